//! Ribbons, beams and trails.

use super::*;

fn beam() -> Ribbon {
    Ribbon::default().points([Vec3::X * -20.0, Vec3::X * 20.0]).width(8.0)
}

#[test]
fn a_beam_has_its_width_and_colours_from_any_side() {
    everywhere(|rig| {
        let ribbon = beam()
            .color_along([(0.0, RED), (0.5, GREEN), (1.0, BLUE)])
            .width_along([(0.5, 1.0), (1.0, 3.0)]);
        let id = rig.scene.add_ribbon(&ribbon, Vec3::ZERO).unwrap();
        let half = SIDE as f32 / 2.0;
        for eye in [Vec3::Z * 50.0, vec3(0.0, 40.0, 10.0)] {
            rig.camera = Camera::new(
                looking_from(eye),
                glam::camera::rh::proj::directx::orthographic(-half, half, -half, half, 0.0, 99.0),
            )
            .unwrap();
            let picture = rig.draw();
            assert_color(picture.at(-11, 0), vec4(0.525, 0.475, 0.0, 1.0));
            assert_color(picture.at(14, 0), vec4(0.0, 0.275, 0.725, 1.0));
            assert!((picture.sum().w - (160.0 + 320.0)).abs() < 4.0);
        }
        rig.scene.set_ribbon(id, &beam(), Vec3::X * 5.0).unwrap();
        assert_eq!(rig.draw().bounds(), [vec2(-15.0, -4.0), vec2(25.0, 4.0)]);
        rig.scene.remove_ribbon(id).unwrap();
        assert_eq!(rig.draw().sum(), Vec4::ZERO);
    });
}

#[test]
fn joints_have_neither_cracks_nor_overlaps() {
    let mut rig = Rig::new();
    let points = [
        vec3(-25.0, -15.0, 0.0),
        vec3(-10.0, 10.3, 9.0),
        vec3(-10.0, 10.3, 9.0),
        vec3(5.0, -9.0, -20.0),
        vec3(25.0, 3.0, 0.0),
    ];
    rig.scene
        .add_ribbon(&Ribbon::default().points(points).width(6.0).look(additive()), Vec3::ZERO)
        .unwrap();
    for (point, color) in rig.draw().pixels() {
        let off_piece = |pair: &[Vec3]| {
            let start = pair[0].truncate();
            let along = (pair[1] - pair[0]).truncate();
            point.distance(
                start
                    + along * ((point - start).dot(along) / along.length_squared()).clamp(0.0, 1.0),
            )
        };
        let distance = points.windows(2).map(off_piece).fold(f32::MAX, f32::min);
        assert!(color.x <= 1.0 && (distance < 6.0 || color.x == 0.0), "at {point}");
        assert!(distance > 2.9 || point.x.abs() > 21.0 || color.x == 1.0, "a crack at {point}");
    }
}

#[test]
fn a_texture_repeats_and_scrolls_along_an_effects_ribbon() {
    let mut rig = Rig::new();
    let texture = rig.image("stripes", &[[RED, RED, RED, RED, GREEN, GREEN, GREEN, GREEN]]);
    let id = rig.spawn(
        Simulator::Auto,
        Effect::default()
            .ribbons([beam().repeat(2.0).scroll(0.5).look(Look::default().texture(texture))]),
    );
    let reds = |rig: &mut Rig| {
        let picture = rig.draw();
        [-17, -12, -7, -2, 3].map(|x| picture.at(x, 0).x > 0.9)
    };
    assert_eq!(reds(&mut rig), [true, true, false, false, true]);
    rig.run(0.5);
    assert_eq!(reds(&mut rig), [false, true, true, false, false]);
    rig.playback(id).stop();
    assert_eq!(rig.draw().sum(), Vec4::ZERO);
}

#[test]
fn a_trail_follows_the_path_for_its_time() {
    on_both(|rig, simulator| {
        let trail = Trail::default()
            .seconds(1.0)
            .segments(10)
            .width_along([])
            .color_along([(0.0, RED), (1.0, BLUE)])
            .look(additive());
        let thrown = burst(1)
            .offset(Vec3::X * -25.0)
            .direction(Direction::Along(Vec3::X))
            .speed(20.0)
            .size(4.0);
        rig.spawn(simulator, thrown.visible(false).trail(trail));
        rig.run(0.25);
        assert_eq!(rig.draw().bounds(), [vec2(-25.0, -2.0), vec2(-20.0, 2.0)]);
        rig.run(2.0);
        let picture = rig.draw();
        assert_eq!(picture.bounds(), [vec2(0.0, -2.0), vec2(20.0, 2.0)]);
        for x in 0..20 {
            let ahead = (x as f32 + 0.5) / 20.0;
            assert_color(picture.at(x, 1), vec4(ahead, 0.0, 1.0 - ahead, 0.0));
        }
    });
}

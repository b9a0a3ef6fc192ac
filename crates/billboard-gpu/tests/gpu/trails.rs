//! Trails that are tubes or crosses, and one ribbon through an emitter's particles.

use super::*;

fn even() -> Trail {
    Trail::default().width_along([])
}

/// Leaves a trail of width 12 from x = -20 to 20.
fn streak(rig: &mut Rig, simulator: Simulator, trail: Trail) {
    rig.clear();
    let emitter = thrown(Vec3::X * 40.0).offset(Vec3::X * -20.0).size(12.0).visible(false);
    rig.spawn(simulator, emitter.color(with_alpha(RED, 0.5)).trail(trail.seconds(2.0)));
    rig.run(1.0);
}

#[test]
fn a_tube_is_round_shows_one_side_and_is_lit_smoothly() {
    on_both(|rig, simulator| {
        let tube = even().section(Section::Tube { sides: 16 });
        streak(rig, simulator, tube.clone());
        let picture = rig.draw();
        assert_eq!(picture.bounds(), [vec2(-20.0, -6.0), vec2(20.0, 6.0)]);
        assert!((picture.sum().x - 240.0).abs() < 2.0, "{}", picture.sum());

        streak(rig, simulator, tube.look(Look::default().shading(Shading::Flat)));
        let from_above = Lighting::default().ambient(Color::BLACK).sun(Color::WHITE);
        rig.scene.set_lighting(from_above.toward_sun(Vec3::Y)).unwrap();
        let picture = rig.draw();
        for y in -5..5 {
            let cosine = ((y as f32 + 0.5) / 6.0).max(0.0);
            assert!((picture.at(3, y).x - 0.5 * cosine).abs() < 0.015, "{y}");
        }
    });
}

#[test]
fn the_two_bands_of_a_cross_are_at_right_angles() {
    on_both(|rig, simulator| {
        streak(rig, simulator, even().section(Section::Cross).look(additive()));
        let picture = rig.draw();
        let rows = |least: f32| (-9..9).filter(|&y| picture.at(0, y).x > least).count() as f32;
        // They show as 12 cos and 12 sin of one angle.
        assert!((rows(0.4).hypot(rows(0.9)) - 12.0).abs() < 1.5, "{} {}", rows(0.4), rows(0.9));
    });
}

/// Particles stay where they are born, ten a second and four metres apart.
fn walk(rig: &mut Rig, simulator: Simulator, emitter: Emitter, seconds: f32) -> Picture {
    rig.clear();
    let id = rig.spawn(simulator, emitter.rate(10.0).size(4.0).visible(false));
    let steps = (seconds * 50.0).round();
    rig.playback(id).teleport(Vec3::X * (24.0 - 40.0 * seconds)).unwrap();
    for step in 1..=steps as u32 {
        rig.playback(id).move_to(Vec3::X * (24.0 - 0.8 * (steps - step as f32))).unwrap();
        rig.run_at(50.0, 0.02);
    }
    rig.draw()
}

#[test]
fn a_ribbon_joins_the_living_in_order_of_birth() {
    let chain = even().through_particles(true);
    let fading = chain.clone().color_along([(0.0, RED), (1.0, BLUE)]);
    on_both(|rig, simulator| {
        // The slots have been reused several times by then.
        let emitter = Emitter::default().life(1.0).capacity(12).trail(fading.clone());
        let picture = walk(rig, simulator, emitter, 3.0);
        assert_eq!(picture.bounds(), [vec2(-14.0, -2.0), vec2(22.0, 2.0)]);
        for x in [-13, 0, 21] {
            let age = (23.5 - x as f32) / 40.0;
            assert_color(picture.at(x, 0), vec4(1.0 - age, 0.0, age, 1.0));
        }
        assert_eq!(rig.view.stats().live, 10);

        let few = Emitter::default().life(9.0).capacity(3).trail(chain.clone());
        assert_eq!(walk(rig, simulator, few, 1.0).bounds(), [vec2(14.0, -2.0), vec2(22.0, 2.0)]);

        // One particle is born in the pit.
        let pit = Collider::default().solid(Solid::Sphere { radius: 1.0 }).response(Response::Die);
        let doomed =
            Emitter::default().life(9.0).trail(chain.clone().section(Section::Tube { sides: 12 }));
        rig.clear();
        rig.scene.environment_mut().add_collider(pit, Vec3::X * 2.0).unwrap();
        let id = rig.spawn(simulator, doomed.rate(10.0).size(4.0).visible(false));
        rig.playback(id).teleport(Vec3::X * -16.0).unwrap();
        for step in 1..=50 {
            rig.playback(id).move_to(Vec3::X * (0.8 * step as f32 - 16.0)).unwrap();
            rig.run_at(50.0, 0.02);
        }
        let picture = rig.draw();
        assert_eq!([-3, -1, 5, 7].map(|x| picture.at(x, 0).w), [1.0, 0.0, 0.0, 1.0]);
    });
}

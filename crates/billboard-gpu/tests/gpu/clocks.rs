//! Flipbooks and custom code in a scene of any age.

use super::*;

const DAY: f32 = 86_400.0;

/// An empty scene does next to nothing in an advance.
fn age(rig: &mut Rig, seconds: f32) {
    (0..(seconds * 4.0) as u32).for_each(|_| rig.scene.advance(0.25).unwrap());
}

#[test]
fn a_billboards_flipbook_starts_when_it_is_added_and_never_jumps() {
    let mut rig = Rig::new();
    let colors = [RED, GREEN, BLUE];
    let texture = rig.image("frames", &[colors]);
    let flipbook = Flipbook::default().columns(3).rate(4.0);
    let look = |flipbook| Look::default().texture(texture.clone()).flipbook(flipbook);
    rig.run(0.6);
    rig.add(square(Vec3::ZERO, 8.0).look(look(flipbook)));
    rig.add(square(Vec3::X * 16.0, 8.0).look(look(flipbook.looping(false))));
    assert_color(rig.draw().at(0, 0), RED);
    rig.scene.advance(0.125).unwrap();
    // Past the wrap of `Fragment.time`, and that of the milliseconds.
    for seconds in [0.0, 4094.0, 4_290_870.0] {
        age(&mut rig, seconds);
        let shown = (0..9).map(|_| {
            rig.scene.advance(0.25).unwrap();
            let picture = rig.draw();
            assert!(seconds == 0.0 || picture.at(16, 0).z > 0.9);
            picture.at(0, 0).truncate().max_position()
        });
        let shown: Vec<_> = shown.collect();
        assert!(shown.windows(2).all(|pair| pair[1] == (pair[0] + 1) % 3), "{shown:?}");
        assert!(seconds > 0.0 || shown[0] == 1);
    }
}

#[test]
fn custom_code_has_a_clock_that_is_smooth_after_a_month() {
    let mut rig = Rig::new();
    age(&mut rig, 30.0 * DAY);
    let shade = "fn shade(f: Fragment) -> vec4f { return vec4(billboard_phase(f.clock, 1.3)); }";
    let update = "fn update(p: ptr<function, Particle>, c: Context) {
        p.tint = vec3(billboard_phase(c.clock, 1.3));
    }";
    rig.scene.define_fragment("phase", shade).unwrap();
    rig.scene.define_gpu_behaviour("phase", update).unwrap();
    rig.scene.define_cpu_behaviour("phase", |particles| {
        particles.tint[0].fill((particles.clock * f64::from(1.3f32)).fract() as f32);
    });
    rig.add(square(Vec3::ZERO, 8.0).look(Look::default().fragment("phase")));
    let stream = Emitter::default().rate(2.0).life(2.0).behaviour("phase").visible(false);
    let ids = SIMULATORS.map(|simulator| rig.spawn(simulator, stream.clone()));
    ids.iter().for_each(|&id| rig.playback(id).seek(f64::from(30.0 * DAY)).unwrap());
    for _ in 0..12 {
        let phase = |scene: &Scene| (scene.time() * f64::from(1.3f32)).fract() as f32;
        let at_start = phase(&rig.scene);
        rig.scene.advance(0.01).unwrap();
        assert!((rig.draw().at(0, 0).x - phase(&rig.scene)).abs() < 2e-3);
        for id in ids {
            assert!((rig.particles(id)[0].color.r - at_start).abs() < 1e-3);
        }
    }
}

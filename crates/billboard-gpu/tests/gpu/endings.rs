//! Lives that end between frames, and trails that outlast them.

use super::*;

#[test]
fn a_short_life_can_show_in_exactly_one_frame() {
    on_both(|rig, simulator| {
        for hertz in [4.0, 30.0, 60.0] {
            for delay in [0.0, 0.004, 0.26] {
                let flash = burst(1).delay(delay).life(0.01).size(8.0).always_shown(true);
                let echo = Emitter::default().parent(Parent::new("flash", Trigger::Death, 1));
                let echo = echo.life(0.002).size(8.0).offset(Vec3::X * 16.0).always_shown(true);
                rig.clear();
                let id =
                    rig.spawn(simulator, Effect::default().emitters([flash.name("flash"), echo]));
                let mut shown = Vec2::ZERO;
                for _ in 0..(hertz * 0.3) as u32 + 4 {
                    rig.scene.advance(1.0 / hertz).unwrap();
                    let picture = rig.draw();
                    shown += vec2(picture.at(0, 0).w, picture.at(16, 0).w);
                }
                assert_eq!(shown, Vec2::ONE, "at {hertz} Hz after {delay} s");
                assert!(rig.playback(id).is_finished());
            }
        }
    });
}

#[test]
fn a_trail_can_play_out_after_its_particle() {
    let trail = Trail::default().seconds(1.0).segments(20).width_along([]).plays_out(true);
    let dart = thrown(Vec3::X * 20.0).size(2.0).aspect(8.0).events(true).trail(trail);
    let wall =
        Collider::default().solid(Solid::Plane { normal: Vec3::NEG_X }).position(Vec3::X * 20.0);
    on_both(|rig, simulator| {
        for dart in [
            dart.clone().life(1.0),
            dart.clone().life(1.3).colliders([wall.clone().response(Response::Die)]),
        ] {
            rig.clear();
            let id = rig.spawn(simulator, dart);
            rig.run(1.5);
            let [low, high] = rig.draw().bounds();
            assert!(
                low.abs_diff_eq(vec2(10.0, -1.0), 0.1) && high == vec2(20.0, 1.0),
                "{low} {high}"
            );
            assert!(rig.particles(id).is_empty() && !rig.playback(id).is_finished());
            rig.run(1.2);
            assert_eq!(rig.draw().sum(), Vec4::ZERO);
            assert!(rig.playback(id).is_finished());
            let deaths = rig.scene.drain_events().filter(|event| event.kind == EventKind::Death);
            assert_eq!(deaths.count(), 1);
        }
    });
}

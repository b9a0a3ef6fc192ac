//! A volume that wraps around the camera.

use super::*;

fn rain() -> Emitter {
    let cloud = Shape::Box { size: vec3(40.0, 0.0, 40.0), shell: false };
    let drops = Emitter::default().rate(2000.0).life(2.0).shape(cloud).offset(Vec3::Y * 20.0);
    drops.speed(-20.0).size(0.2).wrap(vec3(40.0, 0.0, 40.0)).look(additive().near_fade(3.0..=6.0))
}

fn stand_at(rig: &mut Rig, eye: DVec3) {
    rig.camera = lens_camera(Vec3::Z).with_position(eye).unwrap();
}

#[test]
fn rain_is_as_dense_at_any_speed_and_after_a_cut() {
    on_both(|rig, simulator| {
        for emitter in [
            rain(),
            rain().trail(
                Trail::default().seconds(0.05).segments(2).look(additive().near_fade(3.0..=6.0)),
            ),
        ] {
            rig.clear();
            let id = rig.spawn(simulator, Effect::from(emitter).prewarm(2.0));
            let mut eye = DVec3::ZERO;
            let [at_rest, driving] = [0.0, 15.0].map(|speed| {
                let light = (0..30).map(|_| {
                    eye.z -= speed * 0.1;
                    stand_at(rig, eye);
                    rig.scene.advance(0.1).unwrap();
                    rig.draw().sum().x
                });
                light.sum::<f32>() / 30.0
            });
            assert!(
                at_rest > 100.0 && (driving / at_rest - 1.0).abs() < 0.05,
                "{at_rest} {driving}"
            );
            assert!(rig.particles(id).iter().all(|drop| (drop.position.z - eye.z).abs() < 22.0));

            stand_at(rig, DVec3::new(9000.0, 0.0, 77.0));
            let after_cut = rig.draw().sum().x;
            assert!((after_cut / at_rest - 1.0).abs() < 0.2, "{at_rest} {after_cut}");
        }
    });
}

#[test]
fn wrapped_drops_hit_what_is_near_the_camera() {
    on_both(|rig, simulator| {
        let roof = Collider::default().solid(Solid::Box { size: vec3(20.0, 1.0, 20.0) });
        rig.scene
            .environment_mut()
            .add_collider(roof.response(Response::Die), Vec3::X * 5000.0)
            .unwrap();
        stand_at(rig, DVec3::X * 5000.0);
        let id = rig.spawn(simulator, rain());
        rig.flush().unwrap();
        rig.run(2.0);
        let below: Vec<_> =
            rig.particles(id).into_iter().filter(|drop| drop.position.y < 0.0).collect();
        assert!((1400..1600).contains(&below.len()), "{}", below.len());
        assert!(
            below
                .iter()
                .all(|drop| (drop.position.x - 5000.0).abs().max(drop.position.z.abs()) > 9.99)
        );
    });
}

//! Particles and colliders that cross each other's whole thickness many times over in one step.

use super::*;

/// Each with the height of its top above its centre.
fn thin_solids() -> [(Solid, f32); 4] {
    [
        (Solid::Plane { normal: Vec3::Y }, 0.0),
        (Solid::Box { size: vec3(9.0, 0.01, 9.0) }, 0.005),
        (Solid::Sphere { radius: 0.05 }, 0.05),
        (Solid::HeightField(HeightField::default().heights([0.25; 4])), 0.25),
    ]
}

#[test]
fn fast_particles_do_not_tunnel() {
    on_both(|rig, simulator| {
        for (solid, top) in thin_solids() {
            println!("against {solid:?}");
            let wall = Collider::default().solid(solid).position(Vec3::NEG_Y).bounce(1.0);
            let bullets = [Response::Bounce, Response::Stick, Response::Die].map(|response| {
                thrown(Vec3::NEG_Y * 5000.0).colliders([wall.clone().response(response)])
            });
            let id = rig.spawn(simulator, Effect::default().emitters(bullets));
            rig.run(0.1);
            let particles = rig.particles(id);
            let [bounced, stuck] = particles[..] else { panic!("{particles:?}") };
            // Of its 500 m, it flies this far down, and the rest back up.
            let down = 1.0 - top;
            assert_near(bounced.position, Vec3::Y * (500.0 - 2.0 * down), 0.01);
            assert_near(bounced.velocity, Vec3::Y * 5000.0, 0.01);
            assert_near(stuck.position, Vec3::NEG_Y * down, 1e-3);
            rig.clear();
        }
    });
}

#[test]
fn a_fast_collider_bats_the_particles_in_its_way() {
    on_both(|rig, simulator| {
        for (solid, top) in thin_solids() {
            for speed in [0.0, 1000.0] {
                println!("at {speed} m/s against {solid:?}");
                let id = rig.spawn(
                    simulator,
                    burst(1).direction(Direction::Along(Vec3::NEG_Y)).speed(speed),
                );
                // The bat rises by 4 m in one step, at 200 m/s.
                let bat = Collider::default().solid(solid.clone()).bounce(1.0);
                let environment = rig.scene.environment_mut();
                let bat = environment.add_collider(bat, Vec3::Y * -3.0).unwrap();
                environment.move_collider(bat, Vec3::Y).unwrap();
                rig.run_at(50.0, 0.02);

                let impact = (3.0 - top) / (speed + 200.0);
                let rebound = speed + 2.0 * 200.0;
                let height = rebound * (0.02 - impact) - speed * impact;
                let particle = rig.particles(id)[0];
                assert_near(particle.velocity, Vec3::Y * rebound, 0.01);
                assert_near(particle.position, Vec3::Y * height, 0.01);
                rig.clear();
            }
        }
    });
}

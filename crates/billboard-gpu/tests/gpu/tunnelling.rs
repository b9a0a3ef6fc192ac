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

fn slab() -> Collider {
    Collider::default().solid(Solid::Box { size: vec3(6.0, 0.05, 6.0) })
}

fn grain() -> Emitter {
    burst(1).offset(vec3(1.5, 0.03, 0.0))
}

#[test]
fn a_turning_collider_keeps_a_grain_on_its_own_side() {
    type Turn = fn(&mut Rig, PlaybackId, ColliderId, Quat) -> Result<()>;
    let ways: [(Effect, Turn); 4] = [
        (grain().colliders([slab()]).environment_colliders(false).into(), |rig, id, _, turn| {
            rig.playback(id).turn_to(turn)
        }),
        (grain().into(), |rig, _, id, turn| rig.scene.environment_mut().turn_collider(id, turn)),
        (grain().into(), |rig, _, id, turn| {
            rig.scene.environment_mut().set_collider(id, slab().rotation(turn))
        }),
        // Here the slab stands still, and the grain's space turns into it.
        (Effect::from(grain()).space(Space::Local), |rig, id, _, turn| {
            rig.playback(id).turn_to(turn.inverse())
        }),
    ];
    on_both(|rig, simulator| {
        for (way, (effect, turn)) in ways.iter().enumerate() {
            for degrees in [2.0f32, 40.0] {
                rig.clear();
                let slab = rig.scene.environment_mut().add_collider(slab(), Vec3::ZERO).unwrap();
                let id = rig.spawn(simulator, effect.clone());
                rig.run(0.1);
                let rotation = Quat::from_rotation_z(degrees.to_radians());
                turn(rig, id, slab, rotation).unwrap();
                rig.run(1.0 / 60.0);
                let particle = rig.particles(id)[0];
                let up = if way == 3 { Vec3::Y } else { rotation * Vec3::Y };
                let height = particle.position.as_vec3().dot(up);
                assert!(height >= 0.025, "way {way}, {degrees}°: {height}");
                // The surface there moves at 1.5 m times its radians a second; half as much again
                // rebounds.
                let speed = if way == 2 { 0.0 } else { 1.5 * 1.5 * degrees.to_radians() * 60.0 };
                assert!(
                    (particle.velocity.length() - speed).abs() <= 0.06 * speed,
                    "{way}: {particle:?}"
                );
            }
        }
    });
}

#[test]
fn a_stall_lends_the_true_speed_and_a_host_can_state_its_own() {
    on_both(|rig, simulator| {
        let exhaust = Emitter::default().rate(100.0).life(9.0).inherit_velocity(1.0);
        let ship = rig.spawn(simulator, exhaust.clone().environment_colliders(false));
        let dust = rig.spawn(simulator, burst(1).offset(Vec3::Y * 5.0));
        let floor =
            rig.scene.environment_mut().add_collider(slab().bounce(0.0), Vec3::ZERO).unwrap();
        rig.playback(ship).move_to(Vec3::X * 60.0).unwrap();
        rig.scene.environment_mut().move_collider(floor, Vec3::Y * 20.0).unwrap();
        rig.scene.advance(1.0).unwrap();
        let births = rig.particles(ship);
        assert_eq!(births.len(), 25);
        births.iter().for_each(|particle| assert_near(particle.velocity, Vec3::X * 60.0, 1e-3));
        let lifted = rig.particles(dust)[0];
        assert_near(lifted.velocity, Vec3::Y * 20.0, 1e-2);
        assert_near(lifted.position, Vec3::Y * 20.025, 1e-2);

        rig.clear();
        let ship = rig.spawn(simulator, exhaust);
        rig.playback(ship).set_velocity(Vec3::X * 60.0).unwrap();
        for frame in 0..36 {
            rig.playback(ship).move_to(Vec3::X * (frame * 60 / 144) as f32).unwrap();
            rig.scene.advance(1.0 / 144.0).unwrap();
        }
        assert!(rig.particles(ship).iter().all(|particle| particle.velocity == Vec3::X * 60.0));
    });
}

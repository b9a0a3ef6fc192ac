//! Particles that come to rest.

use super::*;

fn slope(friction: f32) -> Emitter {
    let slope = Collider::default().solid(Solid::Plane { normal: vec3(0.3, 1.0, 0.0) });
    burst(1).gravity(Vec3::NEG_Y * 10.0).colliders([slope.friction(friction).bounce(0.0)])
}

#[test]
fn friction_holds_a_particle_on_a_slope_at_any_frame_rate() {
    on_both(|rig, simulator| {
        for (hertz, seconds) in [(10.0, 10.0), (60.0, 10.0), (1000.0, 1.0)] {
            for drag in [0.0, 3.0] {
                rig.clear();
                let id = rig.spawn(simulator, slope(1.0).drag(drag));
                rig.run_at(hertz, seconds);
                let particle = rig.particles(id)[0];
                assert_near(particle.position, Vec3::ZERO, 5e-4);
                assert_eq!(particle.velocity, Vec3::ZERO);
            }
        }
    });
}

#[test]
fn too_little_friction_lets_it_slide_by_coulombs_law() {
    on_both(|rig, simulator| {
        for hertz in [30.0, 240.0] {
            rig.clear();
            let id = rig.spawn(simulator, slope(0.1));
            rig.run_at(hertz, 2.0);
            let (sin, cos) = 0.3f32.atan().sin_cos();
            let distance = 0.5 * 10.0 * (sin - 0.1 * cos) * 4.0;
            assert_near(rig.particles(id)[0].position, vec3(cos, -sin, 0.0) * distance, 5e-3);
        }
    });
}

#[test]
fn a_halted_particle_keeps_its_heading() {
    let wall =
        Collider::default().solid(Solid::Plane { normal: Vec3::NEG_X }).position(Vec3::X * 2.0);
    let floor = Collider::default().friction(1.0);
    let dart = thrown(Vec3::X * 6.0).size(2.0).aspect(10.0);
    let dart = dart.look(Look::default().orientation(Mode::Velocity { stretch: 0.0 }));
    let halted = [
        dart.clone().drag(10.0),
        dart.clone().drag(5000.0),
        dart.clone().colliders([wall.response(Response::Stick)]),
        dart.gravity(Vec3::NEG_Y * 10.0).colliders([floor]),
    ];
    on_both(|rig, simulator| {
        for emitter in &halted {
            rig.clear();
            let id = rig.spawn(simulator, emitter.clone());
            rig.run_at(20.0, 12.0);
            assert_eq!(rig.particles(id)[0].velocity, Vec3::ZERO);
            for orienting in [Orienting::Matrices, Orienting::Shader] {
                rig.set_options(ViewOptions::default().orienting(orienting));
                let [low, high] = rig.draw().bounds();
                assert_eq!(high - low, vec2(20.0, 2.0), "{emitter:?}");
            }
        }
    });
}

#[test]
fn debris_at_rest_can_stop_spinning() {
    let cube = burst(1).offset(Vec3::Y * 5.0).spin(264.0).gravity(Vec3::NEG_Y * 10.0);
    on_both(|rig, simulator| {
        for response in [Response::Bounce, Response::Stick] {
            let cube = cube.clone().colliders([Collider::default().bounce(0.0).response(response)]);
            let ids =
                [true, false].map(|spins| rig.spawn(simulator, cube.clone().spin_at_rest(spins)));
            rig.run(3.0);
            let [restless, still] = ids.map(|id| rig.particles(id)[0].roll.to_degrees());
            // It falls for one second.
            assert!(
                (restless - 792.0).abs() < 0.1 && (still - 264.0).abs() < 5.0,
                "{restless} {still}"
            );
        }
    });
}

#[test]
fn a_stuck_arrow_can_ride_on_its_collider() {
    let shield =
        Collider::default().solid(Solid::Box { size: Vec3::splat(8.0) }).response(Response::Stick);
    let look = Look::default().orientation(Mode::Velocity { stretch: 0.0 });
    let arrow = thrown(Vec3::NEG_X * 30.0).offset(Vec3::X * 9.0).size(2.0).aspect(4.0).look(look);
    on_both(|rig, simulator| {
        let shield = rig.scene.environment_mut().add_collider(shield.clone(), Vec3::ZERO).unwrap();
        let left = rig.spawn(simulator, arrow.clone().visible(false));
        let rider = rig.spawn(simulator, arrow.clone().rides_colliders(true));
        rig.run(0.5);
        for frame in 1..=30 {
            let environment = rig.scene.environment_mut();
            environment.move_collider(shield, Vec3::X * 0.5 * frame as f32).unwrap();
            environment
                .turn_collider(shield, Quat::from_rotation_z((3.0 * frame as f32).to_radians()))
                .unwrap();
            rig.run(1.0 / 30.0);
        }
        assert_near(rig.particles(left)[0].position, Vec3::X * 4.0, 1e-3);
        assert_near(rig.particles(rider)[0].position, [15.0, 4.0, 0.0], 1e-3);
        assert_eq!(rig.draw().bounds(), [vec2(14.0, 0.0), vec2(16.0, 8.0)]);

        // Another collider in the same slot is not the one that it has stuck to.
        rig.scene.environment_mut().remove_collider(shield).unwrap();
        rig.scene.environment_mut().add_collider(Collider::default(), Vec3::NEG_Y * 20.0).unwrap();
        rig.run(0.1);
        assert_near(rig.particles(rider)[0].position, [15.0, 4.0, 0.0], 1e-3);
    });
}

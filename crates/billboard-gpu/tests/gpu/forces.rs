//! Damping, carrying, bounded and varying forces against their closed forms, on both simulators.

use super::*;

/// The particles after a second, which must be the same at a slow and a fast frame rate.
fn after_a_second(emitter: Emitter, check: impl Fn(&[Particle])) {
    on_both(|rig, simulator| {
        for hertz in [40.0, 130.0] {
            let id = rig.spawn(simulator, emitter.clone());
            rig.run_at(hertz, 1.0);
            check(&rig.particles(id));
            rig.clear();
        }
    });
}

fn assert_ends(emitter: Emitter, position: Vec3, velocity: Vec3, tolerance: f64) {
    after_a_second(emitter, |particles| {
        assert_near(particles[0].position, position, tolerance);
        assert_near(particles[0].velocity, velocity, tolerance);
    });
}

#[test]
fn damping_stops_a_particle_after_half_its_speed_squared_over_the_deceleration() {
    let damped = |deceleration| thrown(Vec3::X * 6.0).forces([Force::Damping { deceleration }]);
    assert_ends(damped(2.0), Vec3::X * 5.0, Vec3::X * 4.0, 1e-3);
    assert_ends(damped(11.0), Vec3::X * 18.0 / 11.0, Vec3::ZERO, 1e-3);
    assert_ends(damped(9000.0), Vec3::X * 0.002, Vec3::ZERO, 1e-5);
    // It holds against a weaker gravity.
    assert_ends(damped(20.0).speed(0.0).gravity(Vec3::NEG_Y * 9.0), Vec3::ZERO, Vec3::ZERO, 1e-5);
}

#[test]
fn acceleration_along_the_velocity_and_quadratic_drag_keep_the_direction() {
    let way = vec3(0.6, 0.0, 0.8);
    let along = |acceleration| thrown(way).forces([Force::AlongVelocity { acceleration }]);
    assert_ends(along(4.0), way * 3.0, way * 5.0, 1e-3);
    assert_ends(along(-4.0), way / 8.0, Vec3::ZERO, 1e-3);
    // v = v₀ / (1 + k v₀ t).
    let dragged = thrown(way * 10.0).forces([Force::QuadraticDrag { strength: 0.3 }]);
    assert_ends(dragged, way * 4f32.ln() / 0.3, way * 2.5, 3e-3);
}

#[test]
fn carrying_shows_in_the_velocity_and_is_not_kept() {
    let center = Vec3::X;
    let brief = Curve::from([(0.0, 1.0), (0.5, 0.0)]);
    let gust = VaryingForce::from(Force::Velocity(Vec3::Y * 4.0)).over_life(brief);
    assert_ends(
        thrown(Vec3::X).life(1.5).varying_forces([gust]),
        vec3(1.0, 1.5, 0.0),
        Vec3::X,
        3e-3,
    );
    let radial = |speed| burst(1).forces([Force::RadialVelocity { center, speed }]);
    assert_ends(radial(2.0).drag(5.0), Vec3::X * -2.0, Vec3::X * -2.0, 1e-3);
    assert_ends(radial(-3.0), center, Vec3::ZERO, 1e-3);

    let orbit = Force::OrbitalVelocity { center, axis: Vec3::Y * 2.0, speed: 810.0 };
    after_a_second(thrown(Vec3::Y).forces([orbit]), |particles| {
        assert_near(particles[0].position, vec3(1.0, 1.0, 1.0), 1e-3);
        assert!((particles[0].velocity.length() - 810f32.to_radians()).abs() < 0.15);
    });
}

#[test]
fn a_carried_particle_slides_along_a_collider_or_sticks_to_it() {
    let carried = burst(1).offset(Vec3::Y).forces([Force::Velocity(vec3(1.0, -4.0, 0.0))]);
    assert_ends(carried.clone().colliders([Collider::default()]), Vec3::X, Vec3::X, 1e-3);
    let sticky = Collider::default().response(Response::Stick);
    assert_ends(carried.colliders([sticky]), Vec3::X * 0.25, Vec3::ZERO, 1e-3);
}

#[test]
fn a_bounded_attractor_acts_only_within_its_bounds() {
    let attractor = |is_box, acceleration, push| Force::BoundedAttractor {
        center: Vec3::ZERO,
        size: vec3(2.0, 2.0, 20.0),
        rotation: Quat::from_rotation_y(90f32.to_radians()),
        is_box,
        acceleration,
        push,
        falloff: 1.0,
    };
    let at = |offset, force| burst(1).offset(offset).forces([force]);
    // x″ = -(1 - x / 10), so 10 - x grows as a hyperbolic cosine.
    let rate = 0.1f32.sqrt();
    let pulled = at(Vec3::X * 5.0, attractor(false, 1.0, Vec3::ZERO));
    assert_ends(
        pulled,
        Vec3::X * (10.0 - 5.0 * rate.cosh()),
        Vec3::X * -5.0 * rate * rate.sinh(),
        1e-3,
    );
    let corner = vec3(0.0, 0.8, 0.8);
    assert_ends(at(corner, attractor(false, 9.0, Vec3::X)), corner, Vec3::ZERO, 1e-6);
    assert_ends(
        at(corner, attractor(true, 0.0, Vec3::X)),
        corner + Vec3::X * 0.1,
        Vec3::X * 0.2,
        1e-3,
    );
}

#[test]
fn each_particle_keeps_its_own_factor_and_blend() {
    let lift = VaryingForce::from(Force::Acceleration(Vec3::Y)).factor(1.0..=3.0);
    let shove = VaryingForce::from(Force::Acceleration(Vec3::X))
        .over_life([(0.0, 0.0)])
        .other_over_life([(0.0, 0.0), (1.0, 8.0)]);
    after_a_second(burst(400).life(2.0).varying_forces([lift, shove]), |particles| {
        for Particle { position, velocity, .. } in particles {
            // A constant acceleration in Y, and one that rises with time in X.
            assert_near(*position, velocity / vec3(3.0, 2.0, 1.0), 2e-3);
        }
        let count =
            |test: fn(Vec3) -> bool| particles.iter().filter(|own| test(own.velocity)).count();
        assert_eq!(
            count(|own| (1.0..3.001).contains(&own.y) && (0.0..2.001).contains(&own.x)),
            400
        );
        assert!(count(|own| own.y < 2.0 && own.x < 1.0).abs_diff(100) < 30);
    });
}

#[test]
fn a_varying_wind_is_stable_at_any_drag() {
    let wind = |drag| VaryingForce::from(Force::Wind { velocity: Vec3::X, drag }).factor(2.0);
    let gained = 1.0 - (-2f32).exp();
    assert_ends(
        burst(1).varying_forces([wind(1.0)]),
        Vec3::X * (1.0 - gained / 2.0),
        Vec3::X * gained,
        1e-3,
    );
    assert_ends(burst(1).varying_forces([wind(5000.0)]), Vec3::X, Vec3::X, 1e-3);
}

#[test]
fn a_collision_radius_can_follow_each_particles_size() {
    let solids = [
        (Solid::Plane { normal: Vec3::Y }, 0.0),
        (Solid::Sphere { radius: 1.0 }, 1.0),
        (Solid::Box { size: Vec3::splat(3.0) }, 1.5),
    ];
    for (solid, top) in solids {
        let emitter = burst(20)
            .life(2.0)
            .offset(Vec3::Y * 4.0)
            .gravity(Vec3::NEG_Y * 50.0)
            .size(0.5..=2.0)
            .size_over_life([(0.0, 0.5), (1.0, 1.5)])
            .colliders([Collider::default().solid(solid).bounce(0.0)])
            .collision_radius(0.1)
            .collision_radius_by_size(0.5);
        after_a_second(emitter, |particles| {
            for particle in particles {
                assert_near(particle.position, Vec3::Y * (top + 0.1 + particle.size.x / 2.0), 2e-3);
            }
        });
    }
}

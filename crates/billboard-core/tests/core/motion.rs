//! Motion against closed forms.

use billboard_core::glam::{Quat, Vec2, vec3};
use billboard_core::internal::PlaybackInternals;

use super::*;

const GRAVITY: Vec3 = vec3(0.0, -10.0, 0.0);

#[test]
fn flight_with_drag_and_wind_is_exact_at_any_rate() {
    let start = vec3(3.0, 8.0, -1.0);
    let wind = vec3(-2.0, 0.0, 1.0);
    for (drag, hertz, watched) in
        [(0.7, 60.0, false), (0.7, 5.0, true), (90.0, 50.0, true), (1e-3, 500.0, false)]
    {
        let emitter = thrown(start).gravity(GRAVITY).wind(wind).drag(drag).events(watched);
        let particle = Stage::new(emitter).run_at(hertz, 2.0).only();
        let k = f64::from(drag);
        let terminal = wind.as_dvec3() + GRAVITY.as_dvec3() / k;
        let excess = start.as_dvec3() - terminal;
        let decay = (-2.0 * k).exp();
        assert_near(particle.position, terminal * 2.0 + excess * (1.0 - decay) / k, 1e-3);
        assert_near(particle.velocity, terminal + excess * decay, 1e-3);
    }
}

#[test]
fn a_bounce_reaches_restitution_squared_of_the_height_on_every_solid() {
    let solids = [
        (Solid::Plane { normal: Vec3::Y }, 0.0),
        (Solid::Sphere { radius: 2.0 }, -2.0),
        (Solid::Box { size: Vec3::splat(2.0) }, -1.0),
        (Solid::HeightField(HeightField::default().heights([3.0; 4])), -3.0),
    ];
    for (solid, y) in solids {
        let floor = Collider::default().solid(solid).position(Vec3::Y * y).bounce(0.8);
        let mut stage =
            Stage::new(burst(1).offset(Vec3::Y * 5.0).gravity(GRAVITY).colliders([floor]));
        // The fall takes 1 s and the rise 0.8 s.
        assert_near(stage.run(1.8).only().position, [0.0, 5.0 * 0.64, 0.0], 5e-3);
        assert_near(stage.run(15.0).only().position, Vec3::ZERO, 1e-3);
    }
}

#[test]
fn fast_particles_do_not_tunnel() {
    for solid in [
        Solid::Plane { normal: Vec3::Y },
        Solid::Box { size: vec3(9.0, 0.01, 9.0) },
        Solid::Sphere { radius: 0.05 },
    ] {
        let wall = Collider::default().solid(solid).position(Vec3::NEG_Y).bounce(1.0);
        let particle = Stage::new(thrown(Vec3::NEG_Y * 5000.0).colliders([wall])).run(0.1).only();
        assert_near(particle.position, [0.0, 498.0, 0.0], 0.2);
    }
}

#[test]
fn friction_stops_a_slide_at_the_textbook_distance() {
    for hertz in [60.0, 500.0] {
        let slider =
            thrown(Vec3::X * 4.0).gravity(GRAVITY).colliders([Collider::default().friction(0.4)]);
        assert_near(
            Stage::new(slider).run_at(hertz, 2.0).only().position,
            [16.0 / (2.0 * 4.0), 0.0, 0.0],
            0.05,
        );
    }
}

#[test]
fn slopes_deflect_whether_planes_boxes_or_terrain() {
    let tilt = Quat::from_rotation_z(45f32.to_radians());
    let ramp = HeightField::default().size(Vec2::splat(20.0)).heights([-10.0, 10.0, -10.0, 10.0]);
    let slopes = [
        Collider::default().solid(Solid::Plane { normal: vec3(-1.0, 1.0, 0.0) }),
        Collider::default().solid(Solid::Box { size: vec3(9.0, 1e-3, 9.0) }).rotation(tilt),
        Collider::default().solid(Solid::HeightField(ramp)),
    ];
    for slope in slopes {
        let mut stage =
            Stage::new(thrown(Vec3::NEG_Y * 2.0).offset(Vec3::Y).colliders([slope.bounce(1.0)]));
        assert_near(stage.run(1.0).only().position, [-1.0, 0.0, 0.0], 3e-3);
    }
}

#[test]
fn particles_stick_or_die_and_say_so() {
    let falling = |response| {
        let floor = Collider::default().response(response);
        thrown(vec3(1.0, -2.0, 0.0))
            .offset(Vec3::Y * 1.1)
            .collision_radius(0.1)
            .colliders([floor])
            .events(true)
    };
    let mut stuck = Stage::new(falling(Response::Stick));
    assert_near(stuck.run(2.0).only().position, [0.5, 0.1, 0.0], 1e-3);
    assert_eq!(stuck.simulation.drain_events().count(), 1);

    let mut dead = Stage::new(falling(Response::Die));
    assert!(dead.run(1.0).playback().is_finished());
    let events: Vec<_> = dead.simulation.drain_events().collect();
    assert_eq!(
        events.iter().map(|event| event.kind).collect::<Vec<_>>(),
        [EventKind::Collision, EventKind::Death]
    );
    assert_near(events[0].position, [0.5, 0.1, 0.0], 1e-3);
    assert_near(events[0].normal, Vec3::Y, 1e-6);
}

#[test]
fn a_moving_collider_bats_a_resting_particle() {
    let mut stage = Stage::new(burst(1));
    let bat = Collider::default().solid(Solid::Sphere { radius: 0.1 }).bounce(1.0);
    let bat = stage.run(0.1).simulation.environment_mut().add_collider(bat, Vec3::NEG_X).unwrap();
    stage.simulation.environment_mut().move_collider(bat, Vec3::X).unwrap();
    assert_near(stage.run_at(50.0, 0.02).only().velocity, [200.0, 0.0, 0.0], 0.01);
}

#[test]
fn each_force_pushes_as_its_formula_says() {
    let center = Vec3::ZERO;
    let axis = Vec3::Y;
    let cases = [
        (Force::Acceleration(Vec3::X), Vec3::X),
        (Force::Wind { velocity: Vec3::X * 2.0, drag: 0.5 }, Vec3::X),
        (Force::Radial { center, acceleration: 5.0 }, vec3(0.0, 4.0, 3.0)),
        (Force::Tangential { center, axis, acceleration: 2.0 }, Vec3::X * 2.0),
        (
            Force::Vortex { center, axis, acceleration: 2.0, pull: 4.0, radius: 3.0 },
            vec3(1.0, 0.0, -2.0),
        ),
        (Force::Attractor { center, strength: 2197.0, radius: 12.0 }, vec3(0.0, -4.0, -3.0)),
    ];
    for (force, expected) in cases {
        let emitter = burst(1).offset(vec3(0.0, 4.0, 3.0));
        let mut shared = Stage::new(emitter.clone());
        shared.simulation.environment_mut().add_force(force, Vec3::ZERO).unwrap();
        for stage in [&mut Stage::new(emitter.forces([force])), &mut shared] {
            assert_near(stage.run_at(1000.0, 0.001).only().velocity * 1000.0, expected, 1e-3);
        }
    }
}

#[test]
fn an_orbit_keeps_its_radius() {
    let sun = Force::Attractor { center: Vec3::ZERO, strength: 4.0, radius: 1e-3 };
    let planet = Stage::new(thrown(Vec3::X * 2.0).offset(Vec3::Z).forces([sun])).run(60.0).only();
    assert!((planet.position.length() - 1.0).abs() < 2e-3);
}

#[test]
fn curl_noise_has_its_strength_and_no_divergence() {
    let noise = Force::CurlNoise { acceleration: 3.0, size: 4.0, frequency: 0.0 };
    let at = |point: Vec3| {
        Stage::new(burst(1).offset(point).forces([noise])).run_at(1000.0, 0.001).only().velocity
            * 1e3
    };
    let points = (0..60).map(|i| vec3(i as f32 * 0.37, i as f32 * -0.61, (i * i % 17) as f32));
    for point in points.clone() {
        let divergence: f32 = Vec3::AXES
            .iter()
            .map(|&e| (at(point + e * 0.01) - at(point - e * 0.01)).dot(e) / 0.02)
            .sum();
        assert!(divergence.abs() < 0.03, "{divergence}");
    }
    let typical = (points.map(|point| at(point).length_squared()).sum::<f32>() / 60.0).sqrt();
    assert!((2.4..3.6).contains(&typical), "{typical}");
}

#[test]
fn speed_is_limited_and_scaled_over_life() {
    let limited = Stage::new(burst(1).gravity(GRAVITY).speed_limit(2.0)).run(1.2).only();
    assert_near(limited.velocity, [0.0, -2.0, 0.0], 1e-5);
    assert_near(limited.position, [0.0, -2.2, 0.0], 1e-2);
    let slowing = thrown(Vec3::X * 4.0).life(2.0).speed_over_life([(0.0, 1.0), (0.5, 0.0)]);
    assert_near(Stage::new(slowing).run(1.5).only().position, [2.0, 0.0, 0.0], 1e-3);
}

#[test]
fn appearance_follows_life_and_speed() {
    let emitter = thrown(Vec3::X * 3.0)
        .life(2.0)
        .size(2.0)
        .aspect(3.0)
        .width_over_life([(0.0, 0.0), (1.0, 1.0)])
        .height_over_life([(0.0, 1.0), (0.13, 2.0)])
        .size_by_speed([(2.0, 1.0), (4.0, 2.0)])
        .roll(10.0)
        .spin(40.0)
        .spin_over_life([(0.0, 0.0), (1.0, 2.0)])
        .color(Color::rgb(8.0, 1.0, 1.0))
        .color_over_life([(0.0, Color::WHITE), (1.0, Color::rgba(1.0, 0.0, 1.0, 0.5))])
        .color_by_speed([(0.0, Color::rgb(1.0, 1.0, 0.0)), (12.0, Color::WHITE)]);
    let particle = Stage::new(emitter).run(1.0).only();
    assert_near(particle.size.extend(particle.roll.to_degrees()), [1.5, 18.0, 30.0], 1e-3);
    assert_near(Vec3::from(particle.color), [8.0, 0.5, 0.25], 1e-4);
    assert!((particle.color.a - 0.75).abs() < 1e-4);
}

#[test]
fn bounds_hold_every_particle_of_a_moving_effect() {
    let parent = Emitter::default()
        .name("a")
        .rate(90.0)
        .speed(3.0)
        .spread(180.0)
        .gravity(GRAVITY)
        .inherit_velocity(1.0);
    let child = Emitter::default()
        .parent(Parent::new("a", Trigger::Death, 2))
        .inherit_velocity(1.0)
        .drag(0.3);
    let mut stage = Stage::new(Effect::default().emitters([parent, child]));
    for frame in 0..400 {
        stage.playback().move_to(Vec3::X * (frame as f32 * 0.02).sin() * 400.0).unwrap();
        let bounds = stage.run(1.0 / 60.0).playback().bounds_in(false);
        assert!(bounds.radius < 2000.0);
        assert!(
            stage
                .particles()
                .iter()
                .all(|p| p.position.distance(bounds.center) <= f64::from(bounds.radius))
        );
    }
}

#[test]
fn the_bounding_sphere_holds_particles_of_both_spaces() {
    let spray = Emitter::default().rate(200.0).speed(2.0).spread(180.0);
    let [world, local] = [Space::World, Space::Local].map(|space| spray.clone().space(space));
    for emitters in [vec![world.clone()], vec![local.clone()], vec![world, local.speed(9.0)]] {
        let mut simulation = Simulation::new();
        let id = simulation.spawn(&Effect::default().emitters(emitters), Vec3::ZERO).unwrap();
        for step in 1..60 {
            simulation.playback_mut(id).unwrap().move_to(Vec3::X * 0.1 * step as f32).unwrap();
            simulation.advance(0.02).unwrap();
            let playback = simulation.playback(id).unwrap();
            let (center, radius) = playback.bounding_sphere();
            let distances = playback.particles().map(|own| own.position.distance(center) as f32);
            assert!(distances.fold(0.0, f32::max) <= radius && radius < 30.0, "{radius}");
        }
    }
}

#[test]
fn bounds_hold_random_effects_from_their_first_step_and_start_tight() {
    let mut rng = fastrand::Rng::with_seed(6);
    for _ in 0..200 {
        let mut vector = |most: f32| (vec3(rng.f32(), rng.f32(), rng.f32()) * 2.0 - 1.0) * most;
        let [gravity, wind, center, offset, numbers] = [10.0, 5.0, 3.0, 2.0, 1.0].map(&mut vector);
        let forces = [
            Force::Radial { center, acceleration: 9.0 },
            Force::Attractor { center, strength: 20.0, radius: 0.5 },
            Force::CurlNoise { acceleration: 8.0, size: 2.0, frequency: 1.0 },
        ];
        let solids = [
            Solid::Plane { normal: wind },
            Solid::Sphere { radius: 3.0 },
            Solid::Box { size: Vec3::splat(4.0) },
        ];
        let collider =
            Collider::default().solid(solids[rng.usize(..3)].clone()).position(center).bounce(1.0);
        let parent =
            burst(20).name("a").life(0.2..=50.0).offset(offset).gravity(gravity).wind(wind);
        let parent =
            parent.shape(Shape::Sphere { radius: 2.0, shell: true }).direction(Direction::Outward);
        let parent = parent.speed(numbers.x.abs() * 20.0).drag(numbers.y.max(1e-3) * 4.0);
        let parent = parent
            .forces(Vec::from_iter(forces.get(rng.usize(..6)).copied()))
            .colliders(Vec::from_iter(rng.bool().then_some(collider)));
        let child = Emitter::default()
            .parent(Parent::new("a", Trigger::Every(0.3), 1))
            .inherit_velocity(numbers.z);
        let mut stage = Stage::new(Effect::default().emitters([parent, child.gravity(-gravity)]));
        for _ in 0..60 {
            let bounds = stage.run_at(30.0, 1.0 / 30.0).playback().bounds_in(false);
            let holds =
                |p: &Particle| p.position.distance(bounds.center) <= f64::from(bounds.radius);
            assert!(stage.particles().iter().all(holds), "{:?}", stage.playback().effect());
        }
    }
    // Its whole life would take it 300 m.
    let radius = Stage::new(burst(1).speed(3.0)).run(1.0).playback().bounds_in(false).radius;
    assert!((3.0..6.2).contains(&radius), "{radius}");
}

#[test]
fn bounds_hold_a_particle_that_a_collider_shoves_along_without_a_sweep() {
    let plough =
        |x: f32| Collider::default().solid(Solid::Sphere { radius: 1.0 }).position(Vec3::X * x);
    let mut stage = Stage::new(burst(1));
    let id = stage.simulation.environment_mut().add_collider(plough(-1.0), Vec3::ZERO).unwrap();
    assert!(stage.run(0.1).playback().bounds_in(false).radius < 1.1);
    for frame in 0..100 {
        stage
            .simulation
            .environment_mut()
            .set_collider(id, plough(frame as f32 * 0.1 - 1.0))
            .unwrap();
        stage.run(1.0 / 60.0);
    }
    let bounds = stage.run(0.1).playback().bounds_in(false);
    let position = stage.particles()[0].position;
    assert!(
        position.x > 9.0 && position.distance(bounds.center) <= f64::from(bounds.radius),
        "{bounds:?}"
    );
}

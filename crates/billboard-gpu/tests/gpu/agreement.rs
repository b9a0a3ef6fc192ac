//! The two simulators, particle by particle.

use super::solids::clearance;
use super::*;

/// Metres, and metres per second, after a second and a half.
const TOLERANCE: f32 = 2e-3;

fn stream() -> Emitter {
    Emitter::default().rate(300.0).life(0.6..=1.3).speed(1.0..=3.0).spread(40.0)
}

fn alike(a: &Particle, b: &Particle) -> bool {
    a.position.abs_diff_eq(b.position, TOLERANCE.into())
        && a.velocity.abs_diff_eq(b.velocity, TOLERANCE)
        && a.size.abs_diff_eq(b.size, TOLERANCE)
        && Vec4::from(a.color).abs_diff_eq(b.color.into(), TOLERANCE)
        && (a.age - b.age).abs() < 1e-3
}

/// `share` of the particles must agree. Below 1, it allows for those that rounding sends another
/// way, so the caller must judge the particles of both simulators, which this returns.
#[track_caller]
fn assert_agree(
    rig: &mut Rig,
    effect: impl Into<Effect>,
    share: f32,
    control: impl Fn(&mut Playback, f32),
) -> Vec<Particle> {
    let effect = effect.into();
    let ids = SIMULATORS.map(|simulator| rig.spawn(simulator, effect.clone()));
    for tenth in 0..15 {
        ids.iter().for_each(|&id| control(rig.playback(id), tenth as f32 / 10.0));
        rig.run(0.1);
    }
    let [cpu, gpu] = ids.map(|id| rig.particles(id));
    let twin = |particle: &Particle| {
        gpu.binary_search_by_key(&(particle.emitter, particle.id), |other| {
            (other.emitter, other.id)
        })
    };
    let agreeing = cpu
        .iter()
        .filter(|particle| twin(particle).is_ok_and(|index| alike(particle, &gpu[index])))
        .count();
    let most = cpu.len().max(gpu.len());
    assert!(
        most > 20 && agreeing as f32 >= share * most as f32,
        "{agreeing} of {} and {} agree in {effect:?}",
        cpu.len(),
        gpu.len()
    );
    assert_eq!(rig.playback(ids[1]).live(), gpu.len());
    ids.into_iter().for_each(|id| rig.scene.despawn(id).unwrap());
    [cpu, gpu].concat()
}

/// Checks a particle that has only gravity and one collider to act on it, and says whether it
/// touches that collider.
#[track_caller]
fn assert_obeys_collider(particle: &Particle, emitter: &Emitter) -> bool {
    let collider = &emitter.colliders[0];
    let gap = |point: Vec3| clearance(collider, point) - emitter.collision_radius;
    let position = particle.position.as_vec3();
    assert!(gap(position) > -TOLERANCE, "{particle:?} is inside {collider:?}");
    let touches = gap(position) < TOLERANCE;
    if collider.response == Response::Stick && particle.velocity == Vec3::ZERO {
        assert!(touches, "{particle:?} is stuck in the air above {collider:?}");
    } else if collider.response != Response::Bounce {
        // It claims to have hit nothing, so its parabola must lead back to the emitter, outside
        // the solid at every frame.
        let earlier = |by: f32| position - particle.velocity * by + emitter.gravity * by * by / 2.0;
        assert!(earlier(particle.age).length() < TOLERANCE, "{particle:?} has been deflected");
        for frame in 0..(particle.age * 60.0) as u32 {
            let point = earlier(frame as f32 / 60.0);
            assert!(gap(point) > -TOLERANCE, "{particle:?} has passed through {collider:?}");
        }
    }
    touches
}

#[test]
fn shapes_and_start_values() {
    let mesh = Mesh::default()
        .positions([Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z * 3.0])
        .triangles([[0, 1, 2], [0, 3, 1], [1, 3, 2]]);
    let solid = |shell| {
        let radius = 1.5;
        let size = vec3(1.0, 2.0, 3.0);
        [
            Shape::Box { size, shell },
            Shape::Sphere { radius, shell },
            Shape::Hemisphere { radius, shell },
            Shape::Cone { radius, height: 2.0, shell },
        ]
    };
    let others = [
        Shape::Point,
        Shape::Line { length: 2.0 },
        Shape::Disc { radius: 2.0, inner_radius: 1.0 },
        Shape::Mesh(mesh),
    ];
    let shapes = [solid(false), solid(true), others].concat();
    for device in [Device::Primary, Device::Gl] {
        for direction in [
            Direction::Axis,
            Direction::Outward,
            Direction::Around,
            Direction::Along(vec3(1.0, -2.0, 0.5)),
        ] {
            let emitter = stream()
                .direction(direction)
                .axis(vec3(1.0, 1.0, 0.0))
                .offset(Vec3::Z)
                .velocity_jitter(vec3(0.1, 0.2, 0.3));
            let shapes = shapes.iter().filter(|shape| {
                direction != Direction::Around
                    || !matches!(shape, Shape::Point | Shape::Line { .. })
            });
            let emitters: Vec<_> =
                shapes.map(|shape| emitter.clone().shape(shape.clone())).collect();
            assert_agree(
                &mut Rig::on(device),
                Effect::default().emitters(emitters),
                1.0,
                |_, _| {},
            );
        }
    }
}

#[test]
fn emission_and_control() {
    let mut rig = Rig::new();
    let bursts = [Burst::of(30).time(0.1).cycles(3).interval(0.11)];
    let emitter = stream()
        .rate_per_distance(3.0)
        .bursts(bursts)
        .delay(0.2)
        .duration(0.5)
        .looping(true)
        .inherit_velocity(0.01);
    for space in [Space::World, Space::Local] {
        let effect = Effect::from(emitter.clone().gravity(Vec3::NEG_Y)).space(space).prewarm(0.7);
        assert_agree(&mut rig, effect, 1.0, |playback, time| {
            playback.move_to(vec3(300.0 * time, time, 0.0)).unwrap();
            playback.turn_to(Quat::from_rotation_z(time)).unwrap();
            playback.set_time_scale(0.5 + time).unwrap();
            playback.set_rate_scale(2.0 - time).unwrap();
            playback.burst(0, 5).unwrap();
        });
    }
    assert_agree(&mut rig, stream(), 1.0, |playback, time| match time {
        0.5 => playback.seek(100.0).unwrap(),
        0.8 | 1.0 => playback.set_paused(time < 1.0),
        1.2 => playback.stop(),
        _ => {}
    });
    assert_agree(&mut rig, stream().capacity(70).overflow(Overflow::ReplaceOldest), 1.0, |_, _| {});
}

#[test]
fn forces() {
    let center = vec3(0.5, 1.0, 0.2);
    let axis = vec3(0.2, 1.0, 0.0);
    let forces = [
        Force::Acceleration(Vec3::X),
        Force::Wind { velocity: Vec3::Z * 4.0, drag: 40.0 },
        Force::Radial { center, acceleration: 2.0 },
        Force::Tangential { center, axis, acceleration: 2.0 },
        Force::Vortex { center, axis, acceleration: 4.0, pull: 1.0, radius: 2.0 },
        Force::Attractor { center, strength: 3.0, radius: 1.0 },
        Force::CurlNoise { acceleration: 3.0, size: 4.0, frequency: 0.7 },
    ];
    let mut emitters = forces.map(|force| stream().forces([force])).to_vec();
    emitters.push(stream().gravity(Vec3::NEG_Y * 9.0).wind(Vec3::X).drag(0.7).speed_limit(2.0));
    emitters.push(stream().speed_over_life([(0.0, 2.0), (1.0, 0.0)]));
    for device in [Device::Primary, Device::Gl] {
        let mut rig = Rig::on(device);
        rig.scene
            .environment_mut()
            .add_force(Force::Radial { center: Vec3::ZERO, acceleration: 0.3 }, Vec3::X * 9.0)
            .unwrap();
        assert_agree(&mut rig, Effect::default().emitters(emitters.clone()), 0.999, |_, _| {});
    }
}

#[test]
fn collisions() {
    let heights: Vec<_> = (0..35).map(|index| (index as f32 * 1.7).sin() * 0.2 + 1.0).collect();
    let solids = [
        Solid::Plane { normal: vec3(0.1, 1.0, 0.0) },
        Solid::Sphere { radius: 1.5 },
        Solid::Box { size: vec3(2.0, 2.5, 3.0) },
        Solid::HeightField(HeightField::default().size(vec2(6.0, 4.0)).columns(7).heights(heights)),
    ];
    let mut rig = Rig::new();
    for solid in solids {
        let collider = Collider::default()
            .solid(solid)
            .position(Vec3::Y * -2.0)
            .rotation(Quat::from_rotation_y(0.4))
            .friction(0.2);
        let falling = stream().gravity(Vec3::NEG_Y * 20.0).collision_radius(0.05);
        let emitters = [Response::Bounce, Response::Stick, Response::Die]
            .map(|response| falling.clone().colliders([collider.clone().response(response)]));
        let effect = Effect::default().emitters(emitters.clone());
        let mut touching = 0;
        for particle in assert_agree(&mut rig, effect, 0.98, |_, _| {}) {
            touching += u32::from(assert_obeys_collider(&particle, &emitters[particle.emitter]));
        }
        assert!(touching > 100, "only {touching} particles touch {collider:?}");
    }
}

#[test]
fn a_moving_collider_of_the_scene() {
    let mut rig = Rig::new();
    let paddle =
        rig.scene.environment_mut().add_collider(Collider::default(), Vec3::Y * -2.0).unwrap();
    let ids = SIMULATORS.map(|simulator| rig.spawn(simulator, burst(1)));
    for frame in 1..=30 {
        rig.scene
            .environment_mut()
            .move_collider(paddle, Vec3::Y * (frame as f32 * 0.11 - 2.0))
            .unwrap();
        rig.run(1.0 / 60.0);
    }
    let [cpu, gpu] = ids.map(|id| rig.particles(id)[0]);
    assert!(alike(&cpu, &gpu) && (gpu.velocity.y - 1.5 * 6.6).abs() < 0.01, "{cpu:?} {gpu:?}");
}

#[test]
fn sub_emitters() {
    let floor = Collider::default().position(Vec3::Y * -0.5);
    let parent = stream()
        .rate(40.0)
        .name("parent")
        .gravity(Vec3::NEG_Y * 12.0)
        .colliders([floor])
        .color_random([(0.0, RED), (1.0, BLUE)]);
    let child = |of: &str, on| {
        let link = Parent::new(of, on, 3).chance(0.7).inherit_color(true);
        Emitter::default()
            .parent(link)
            .life(0.3..=0.5)
            .speed(1.0)
            .spread(180.0)
            .inherit_velocity(0.5)
    };
    for on in [Trigger::Birth, Trigger::Every(0.07), Trigger::Collision, Trigger::Death] {
        let emitters =
            [child("child", Trigger::Death), child("parent", on).name("child"), parent.clone()];
        let effect = Effect::default().emitters(emitters);
        let particles = assert_agree(&mut Rig::new(), effect, 0.98, |_, _| {});
        let of_emitter = |index| particles.iter().filter(move |particle| particle.emitter == index);
        assert!(of_emitter(1).count() > 20 && of_emitter(2).count() > 20);
        for particle in of_emitter(2) {
            assert_obeys_collider(particle, &parent);
        }
        // Children fly straight and ignore the floor, but they start where a parent was.
        for child in of_emitter(1) {
            let birthplace = child.position.as_vec3() - child.velocity * child.age;
            let height = clearance(&parent.colliders[0], birthplace);
            assert!(height > -TOLERANCE, "{child:?} was born under the floor");
            assert!(on != Trigger::Collision || height < TOLERANCE, "{child:?} was born aloft");
        }
    }
    let mut rig = Rig::new();
    let replacing =
        child("parent", Trigger::Every(0.05)).capacity(50).overflow(Overflow::ReplaceOldest);
    let id = rig.spawn(Simulator::Gpu, Effect::default().emitters([parent, replacing]));
    rig.run(1.5);
    let ages: Vec<_> = rig
        .particles(id)
        .iter()
        .filter(|particle| particle.emitter == 1)
        .map(|particle| particle.age)
        .collect();
    assert!(ages.len() == 50 && ages.iter().all(|&age| age < 0.08), "{ages:?}");
}

#[test]
fn events() {
    let mut rig = Rig::new();
    let floor = Collider::default().position(Vec3::Y * -0.5);
    let ids = SIMULATORS.map(|simulator| {
        rig.spawn(
            simulator,
            stream().gravity(Vec3::NEG_Y * 9.0).colliders([floor.clone()]).events(true),
        )
    });
    ids.iter().for_each(|&id| rig.playback(id).teleport(Vec3::X * 1000.0).unwrap());
    rig.run(1.5);
    let events: Vec<_> = rig.scene.drain_events().collect();
    let [cpu, gpu] = ids.map(|id| {
        let mut own: Vec<_> = events.iter().filter(|event| event.playback == id).collect();
        own.sort_by_key(|event| event.particle);
        own
    });
    assert!(cpu.len() > 300 && cpu.len() == gpu.len());
    for (a, b) in cpu.into_iter().zip(gpu) {
        assert!(
            (a.kind, a.particle, a.normal) == (b.kind, b.particle, b.normal)
                && a.position.abs_diff_eq(b.position, 2e-3),
            "{a:?} {b:?}"
        );
    }
}

#[test]
fn the_shader_draws_the_size_roll_and_colour_that_the_host_reads() {
    on_both(|rig, simulator| {
        let rising = [(0.0, 0.5), (1.0, 2.0)];
        let falling = [(0.0, 1.5), (0.3, 1.0), (1.0, 0.7)];
        let emitter = burst(40)
            .life(1.0..=2.0)
            .speed(5.0..=25.0)
            .spread(180.0)
            .size(3.0..=6.0)
            .aspect(1.5)
            .roll(0.0..=90.0)
            .spin(-90.0..=90.0);
        let emitter = emitter
            .size_over_life(rising)
            .width_over_life(falling)
            .height_over_life(rising)
            .spin_over_life(falling);
        let emitter = emitter
            .color_over_life([(0.0, Color::WHITE), (1.0, with_alpha(GREEN, 0.2))])
            .color_random([(0.0, RED), (1.0, Color::WHITE)]);
        let id = rig.spawn(
            simulator,
            emitter
                .size_by_speed([(0.0, 1.0), (30.0, 0.5)])
                .color_by_speed([(0.0, BLUE), (20.0, Color::WHITE)]),
        );
        rig.playback(id).set_tint(Color::rgba(2.0, 1.0, 1.0, 0.8)).unwrap();
        rig.run(0.8);
        let drawn = rig.draw();
        let particles = rig.particles(id);
        rig.clear();
        rig.scene
            .add_billboards(
                particles
                    .iter()
                    .map(|p| Billboard::at(p.position).size(p.size).roll(p.roll).color(p.color)),
            )
            .unwrap();
        drawn.assert_like(&rig.draw(), 0.005);
    });
}

#[test]
fn events_of_a_local_effect_are_where_it_was_at_the_time() {
    on_both(|rig, simulator| {
        let id = rig
            .spawn(simulator, Effect::from(burst(1).life(0.01).events(true)).space(Space::Local));
        rig.scene.advance(0.02).unwrap();
        rig.playback(id).teleport(Vec3::X * 50.0).unwrap();
        rig.scene.shift_origin(Vec3::Y).unwrap();
        rig.flush().unwrap();
        assert_eq!(
            rig.scene.drain_events().map(|event| event.position).collect::<Vec<_>>(),
            [DVec3::Y]
        );
    });
}

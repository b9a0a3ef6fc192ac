//! When and where particles are born.

use billboard_core::glam::vec3;

use super::*;

fn fountain(rate: f32) -> Emitter {
    Emitter::default()
        .rate(rate)
        .life(10.0)
        .speed(3.0..=6.0)
        .spread(30.0)
        .gravity(Vec3::NEG_Y * 9.0)
        .drag(0.4)
}

#[test]
fn frame_rate_changes_neither_count_nor_place() {
    for (rate, count) in [(100.0, 200), (0.5, 1)] {
        let effect = fountain(rate).bursts([Burst::of(5).time(0.3).cycles(2).interval(0.7)]);
        let expected = Stage::new(effect.clone()).run(2.0).particles();
        assert_eq!(expected.len(), count + 10);
        for hertz in [30.0, 144.0, 1000.0] {
            assert_alike(
                &Stage::new(effect.clone()).run_at(hertz, 2.0).particles(),
                &expected,
                1e-3,
            );
        }
        let mut jittered = Stage::new(effect);
        [0.003, 0.041, 0.0, 0.017, 0.139]
            .repeat(10)
            .into_iter()
            .for_each(|dt| jittered.simulation.advance(dt).unwrap());
        assert_alike(&jittered.particles(), &expected, 1e-3);
    }
}

#[test]
fn a_fast_emitter_leaves_an_even_trail_and_a_teleport_leaves_none() {
    for emitter in [Emitter::default().rate(600.0), Emitter::default().rate_per_distance(1.0)] {
        let mut stage = Stage::new(emitter.life(9.0));
        for frame in 1..=40 {
            stage.playback().move_to(Vec3::X * 10.0 * frame as f32).unwrap();
            stage.run(1.0 / 60.0);
        }
        let mut places: Vec<_> =
            stage.particles().iter().map(|particle| particle.position.x).collect();
        places.sort_by(f64::total_cmp);
        assert_eq!(places.len(), 400);
        assert!(places.iter().enumerate().all(|(i, x)| (x - (i as f64 + 0.5)).abs() < 1e-3));

        stage.playback().teleport(Vec3::X * 5000.0).unwrap();
        assert!(
            stage
                .run(0.5)
                .particles()
                .iter()
                .all(|p| p.position.x < 400.0 || p.position.x == 5000.0)
        );
    }
}

#[test]
fn a_burst_on_the_first_frame_appears() {
    assert_eq!(Stage::new(burst(65)).run_at(1e5, 1e-5).playback().live(), 65);
}

#[test]
fn delay_duration_and_loops_time_the_births() {
    let timed = Emitter::default().life(99.0).delay(1.0).duration(2.0);
    let pulses = timed.clone().bursts([Burst::of(10).time(0.5).cycles(9).interval(1.0)]);
    let cases = [
        (timed.rate(10.0), [0, 8, 20, 20]),
        (pulses.clone(), [0, 10, 20, 20]),
        (pulses.looping(true), [0, 10, 30, 70]),
    ];
    for (emitter, expected) in cases {
        let mut stage = Stage::new(emitter);
        assert_eq!(
            [0.9, 0.9, 2.0, 4.0].map(|seconds| stage.run(seconds).playback().live()),
            expected
        );
    }
}

#[test]
fn overflow_drops_the_new_or_replaces_the_oldest_and_counts() {
    for (overflow, oldest) in [(Overflow::DropNew, 0.995), (Overflow::ReplaceOldest, 0.295)] {
        let mut stage =
            Stage::new(Emitter::default().rate(100.0).life(1.5).capacity(30).overflow(overflow));
        let greatest_age =
            |stage: &mut Stage| stage.particles().iter().map(|p| p.age).fold(0.0, f32::max);
        assert!((greatest_age(stage.run(1.0)) - oldest).abs() < 1e-3);
        assert_eq!((stage.playback().live(), stage.playback().dropped()), (30, 70));
        assert!(greatest_age(stage.run(1.0)) < 0.6, "emission carries on");
        assert_eq!(stage.playback().live(), 30);

        let mut flood = Stage::new(burst(1000).capacity(7).overflow(overflow));
        assert_eq!((flood.run(0.1).playback().live(), flood.playback().dropped()), (7, 993));
    }
}

#[test]
fn derived_capacity_never_drops() {
    let mut stage = Stage::new(fountain(100.0).life(0.3..=1.0));
    stage.run(2.0).playback().set_rate_scale(50.0).unwrap();
    stage.playback().burst(0, 10_000).unwrap();
    assert_eq!(stage.run(3.0).playback().dropped(), 0);
    assert!((3100..3400).contains(&stage.playback().live()));
}

#[test]
fn bursts_on_command_remember_where_they_were_asked_for() {
    let mut stage = Stage::new(Emitter::default());
    for (x, count) in [(1.0, 2), (7.0, 3)] {
        stage.playback().teleport(Vec3::X * x).unwrap();
        stage.playback().burst(0, count).unwrap();
    }
    let particles = stage.run(0.1).particles();
    assert_eq!([1.0, 7.0].map(|x| particles.iter().filter(|p| p.position.x == x).count()), [2, 3]);
    assert!(stage.playback().burst(1, 1).is_err());
}

#[test]
fn particles_inherit_the_emitters_velocity() {
    let mut stage = Stage::new(burst(1).inherit_velocity(0.5));
    stage.playback().move_to(vec3(0.2, 0.0, 0.0)).unwrap();
    assert_near(stage.run_at(50.0, 0.02).only().velocity, [5.0, 0.0, 0.0], 1e-4);
}

#[test]
fn every_count_is_simulated() {
    for count in [0, 1, 63, 65, 4097, 100_001] {
        let particles = Stage::new(burst(count).speed(1.0)).run(0.5).particles();
        assert_eq!(particles.len(), count as usize);
        assert!(particles.iter().all(|particle| (particle.position.y - 0.5).abs() < 1e-5));
    }
}

#[test]
fn thread_count_changes_nothing() {
    let parent = fountain(40_000.0).name("a").life(0.2..=0.5).colliders([Collider::default()]);
    let child = Emitter::default()
        .parent(Parent::new("a", Trigger::Death, 2))
        .capacity(20_000)
        .speed(1.0)
        .spread(180.0);
    let effect = Effect::default().emitters([parent, child]);
    let [one, five] = [1, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Stage::new(effect.clone()).run(1.0).playback().particles().collect::<Vec<_>>()
        })
    });
    assert!(one.len() > 30_000 && one == five);
}

#[test]
fn a_steady_frame_does_not_allocate() {
    let parent = fountain(9000.0)
        .name("a")
        .life(0.5..=1.0)
        .colliders([Collider::default()])
        .trail(Trail::default());
    let child = Emitter::default().parent(Parent::new("a", Trigger::Death, 2));
    // The counter sees one thread, so the pool has one.
    rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        let mut stage = Stage::new(Effect::default().emitters([parent, child]));
        stage.run(20.0);
        assert_eq!(allocation_counter::measure(|| _ = stage.run(3.0)).count_total, 0);
    });
}

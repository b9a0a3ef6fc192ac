//! Faults of other particle systems, on both simulators.

use super::*;

#[test]
fn particles_fly_into_view_from_an_emitter_outside_it() {
    on_both(|rig, simulator| {
        let id = rig.spawn(
            simulator,
            burst(1).life(2.5).size(4.0).direction(Direction::Along(Vec3::X)).speed(100.0),
        );
        rig.playback(id).teleport(Vec3::X * -200.0).unwrap();
        rig.run(2.0);
        assert_eq!(rig.draw().bounds(), [Vec2::splat(-2.0), Vec2::splat(2.0)]);
    });
}

#[test]
fn an_effect_out_of_view_is_culled_whole() {
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, burst(100).life(1.0).speed(1.0));
        rig.playback(id).teleport(Vec3::X * -200.0).unwrap();
        rig.run(0.1);
        rig.draw();
        let stats = rig.view.stats();
        assert_eq!((stats.live, stats.culled, stats.draws, stats.dispatches), (100, 100, 0, 0));
    });
}

#[test]
fn the_frame_rate_changes_nothing() {
    let mut rig = Rig::new();
    for (rate, count) in [(100.0, 200), (0.5, 1)] {
        let emitter = Emitter::default()
            .rate(rate)
            .duration(2.0)
            .life(10.0)
            .speed(3.0)
            .spread(60.0)
            .gravity(Vec3::NEG_Y)
            .drag(0.4);
        let runs = [30.0, 60.0, 144.0, 1000.0, 0.0].map(|hertz| {
            let id = rig.spawn(Simulator::Gpu, emitter.clone());
            match hertz {
                0.0 => [0.013, 0.047, 0.002, 0.038]
                    .repeat(25)
                    .into_iter()
                    .for_each(|dt| rig.run_at(1.0 / dt, dt)),
                _ => rig.run_at(hertz, 2.5),
            }
            (rig.particles(id), rig.scene.despawn(id)).0
        });
        for particles in &runs {
            assert_eq!(particles.len(), count);
            assert!(
                particles
                    .iter()
                    .zip(&runs[0])
                    .all(|(a, b)| a.position.abs_diff_eq(b.position, 2e-3))
            );
        }
    }
}

#[test]
fn a_fast_emitter_leaves_an_even_trail_and_a_teleport_none() {
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Gpu, Emitter::default().rate(600.0).life(10.0));
    for frame in 1..=5 {
        rig.playback(id).move_to(Vec3::X * 10.0 * frame as f32).unwrap();
        rig.run(1.0 / 60.0);
    }
    rig.playback(id).teleport(Vec3::X * 5000.0).unwrap();
    rig.run(1.0 / 60.0);
    let mut places: Vec<_> = rig.particles(id).iter().map(|particle| particle.position.x).collect();
    places.sort_by(f64::total_cmp);
    let (trail, arrived) = places.split_at(places.partition_point(|&x| x < 51.0));
    assert!(
        trail.len() >= 50 && trail.windows(2).all(|pair| (pair[1] - pair[0] - 1.0).abs() < 0.01),
        "{trail:?}"
    );
    assert!(
        arrived.len() >= 9 && arrived.iter().all(|&x| (x - 5000.0).abs() < 0.01),
        "{arrived:?}"
    );
}

#[test]
fn shifting_the_origin_leaves_the_picture_alone() {
    on_both(|rig, simulator| {
        let lamp = PointLight::default().position(Vec3::Z * 3.0).color(Color::rgb(9.0, 9.0, 9.0));
        rig.scene.set_lighting(Lighting::default().points([lamp])).unwrap();
        rig.spawn(
            simulator,
            burst(200)
                .speed(20.0)
                .spread(180.0)
                .size(2.0)
                .look(Look::default().shading(Shading::Flat)),
        );
        rig.add(square(Vec3::X * 25.0, 6.0).look(
            Look::default().orientation(Orientation::from(Mode::Viewpoint).target(DVec3::Z * 20.0)),
        ));
        rig.scene
            .add_ribbon(
                &Ribbon::default().points([Vec3::ZERO, Vec3::X * 9.0]).width(2.0),
                Vec3::Y * 28.0,
            )
            .unwrap();
        rig.run(0.5);
        let before = rig.draw();
        let offset = DVec3::new(10_000.0, 0.0, -10_000.0);
        rig.scene.shift_origin(offset).unwrap();
        rig.camera = rig.camera.with_position(rig.camera.position() + offset).unwrap();
        before.assert_like(&rig.draw(), 1e-5);
    });
}

#[test]
fn a_burst_on_the_very_first_frame_appears() {
    everywhere(|rig| {
        let id = rig.spawn(Simulator::Auto, burst(1).size(2.0).look(additive()));
        rig.playback(id).burst(0, 2).unwrap();
        rig.scene.advance(1.0 / 60.0).unwrap();
        assert_eq!(rig.draw().at(0, 0).x, 3.0);
        assert_eq!(rig.playback(id).is_on_gpu(), rig.host.renderer.has_compute());
    });
}

#[test]
fn losses_to_capacity_are_counted_and_emission_carries_on() {
    on_both(|rig, simulator| {
        let flood = Emitter::default().rate(600.0).life(1.0).capacity(50);
        let [dropping, replacing] = [Overflow::DropNew, Overflow::ReplaceOldest]
            .map(|overflow| rig.spawn(simulator, flood.clone().overflow(overflow)));
        rig.run(0.5);
        for (id, ages) in [(dropping, 0.4..0.51), (replacing, 0.0..0.09)] {
            let particles = rig.particles(id);
            assert!(
                particles.len() == 50
                    && particles.iter().all(|particle| ages.contains(&particle.age))
            );
            assert!(rig.playback(id).dropped().abs_diff(250) <= 1);
        }
        rig.run(0.8);
        assert!(
            rig.particles(dropping).iter().filter(|particle| particle.age < 0.35).count() == 50
        );
    });
}

#[test]
fn an_edit_keeps_the_particles_and_a_change_of_simulator_replays_them() {
    on_both(|rig, simulator| {
        let emitter = Emitter::default()
            .rate(50.0)
            .life(3.0)
            .speed(20.0)
            .spread(180.0)
            .size(2.0)
            .look(additive());
        let id = rig.spawn(simulator, emitter.clone().color(RED));
        rig.run(1.0);
        let red = rig.draw();
        rig.scene.replace_effect(id, &emitter.color(GREEN).into()).unwrap();
        let green = rig.draw();
        assert!(
            red.sum().x > 100.0
                && red.0.iter().zip(&green.0).all(|(a, b)| a.x == b.y && b.x == 0.0)
        );
        rig.scene
            .set_simulator(
                id,
                if simulator == Simulator::Cpu { Simulator::Gpu } else { Simulator::Cpu },
            )
            .unwrap();
        green.assert_like(&rig.draw(), 0.03);
    });
}

#[test]
fn a_scene_that_goes_undrawn_catches_up() {
    let mut rig = Rig::new();
    let [cpu, gpu] = SIMULATORS
        .map(|simulator| rig.spawn(simulator, Emitter::default().rate(30.0).life(0.99).speed(2.0)));
    (0..1000).for_each(|_| rig.scene.advance(0.01).unwrap());
    let [cpu, gpu] = [cpu, gpu].map(|id| rig.particles(id));
    assert!(cpu.len() >= 29 && cpu.len() == gpu.len());
    assert!(cpu.iter().zip(gpu).all(|(a, b)| a.position.abs_diff_eq(b.position, 1e-3)));
}

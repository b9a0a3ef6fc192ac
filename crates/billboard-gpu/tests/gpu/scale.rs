//! Awkward and large numbers, and what they cost.

use super::*;

/// Specks of one pixel, so that the picture's sum counts them.
fn specks(count: u32) -> Emitter {
    burst(count)
        .size(1.0)
        .shape(Shape::Box { size: vec3(62.0, 62.0, 1.0), shell: false })
        .look(additive())
}

#[test]
fn awkward_numbers_of_particles_are_all_drawn() {
    on_both(|rig, simulator| {
        for count in [0, 1, 63, 65, 257, 2049] {
            let id = rig.spawn(simulator, specks(count));
            rig.run(0.02);
            assert_eq!((rig.draw().sum().x, rig.view.stats().live), (count as f32, count.into()));
            rig.scene.despawn(id).unwrap();
        }
    });
}

#[test]
fn four_million_particles_are_all_simulated_and_drawn_within_their_bytes() {
    const COUNT: u32 = 4_000_000;
    on_both(|rig, simulator| {
        // They start out of view, so only those that the step has moved are drawn.
        rig.spawn(simulator, specks(COUNT).offset(Vec3::Y * -100.0).speed(5000.0));
        rig.scene.advance(0.02).unwrap();
        let sum: f64 = rig.draw().0.iter().map(|pixel| f64::from(pixel.x)).sum();
        let uploaded = rig.view.stats().bytes_uploaded;
        let held = rig.view.stats().particle_bytes;
        // The rasteriser rounds corners, so a speck can just miss a pixel centre or just reach two.
        assert!((sum - f64::from(COUNT)).abs() < 8.0, "{sum}");
        let [most_uploaded, most_held] =
            if simulator == Simulator::Gpu { [100_000, 40 * COUNT] } else { [32 * COUNT, 64] };
        assert!(uploaded <= most_uploaded.into() && held <= most_held.into(), "{uploaded} {held}");
    });
}

#[test]
fn any_number_of_effects_takes_one_draw_and_a_fixed_number_of_dispatches() {
    // On a renderer that has yet to run out of variants.
    let mut rig = Rig::limited(wgpu::Limits::default());
    for simulator in SIMULATORS {
        let costs = [10, 65, 1023, 1100, 10_000].map(|effects| {
            rig.clear();
            for index in 0..effects {
                rig.scene
                    .spawn_on(
                        simulator,
                        &specks(2).life(1.0 + (index % 5) as f32).into(),
                        Vec3::ZERO,
                    )
                    .unwrap();
            }
            rig.add(square(Vec3::Z * -9.0, 1.0).color(Color::BLACK));
            rig.scene.advance(0.02).unwrap();
            assert_eq!(rig.draw().sum().x, 2.0 * effects as f32);
            (rig.view.stats().draws, rig.view.stats().dispatches)
        });
        // One to simulate. Few items take three more, and any number beyond that the same.
        let expected = if simulator == Simulator::Gpu { [4, 4, 4, 22, 22] } else { [0; 5] };
        assert_eq!(costs, expected.map(|dispatches| (1, dispatches)));
    }
}

#[test]
fn idle_and_finished_effects_cost_nothing_and_their_memory_is_reused() {
    let mut rig = Rig::new();
    rig.spawn(Simulator::Gpu, Emitter::default().capacity(1_000_000));
    let sizes = [(); 3].map(|()| {
        let id = rig.spawn(Simulator::Gpu, specks(10_000).life(0.1));
        rig.run(0.3);
        rig.scene.advance(0.02).unwrap();
        rig.draw();
        let stats = rig.view.stats();
        assert!(rig.playback(id).is_finished());
        assert_eq!((stats.live, stats.draws, stats.dispatches, stats.bytes_uploaded), (0, 0, 0, 0));
        stats.particle_bytes
    });
    assert_eq!(sizes, [320_000; 3]);
}

#[test]
fn growing_the_pool_loses_no_particle() {
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Gpu, specks(0));
    let mut total = 0;
    for count in [10, 3000, 1, 20_000, 70_000] {
        rig.playback(id).burst(0, count).unwrap();
        rig.spawn(Simulator::Gpu, specks(count));
        total += 2 * count;
        rig.scene.advance(0.01).unwrap();
        assert_eq!(rig.draw().sum().x, total as f32);
    }
}

#[test]
fn a_scene_beyond_the_device_is_told_what_fits_and_goes_on() {
    let mut rig = Rig::limited(wgpu::Limits {
        max_storage_buffer_binding_size: 1 << 20,
        ..Default::default()
    });
    rig.spawn(Simulator::Gpu, specks(2768));
    rig.run(0.02);
    let greedy = rig.spawn(Simulator::Gpu, specks(50_000));
    rig.scene.advance(0.02).unwrap();
    let (picture, outcome) = rig.try_draw();
    let message = outcome.unwrap_err().to_string();
    assert_eq!(
        message,
        "50000 particles of one emitter exceed `max_storage_buffer_binding_size`; 30000 would fit"
    );
    assert_eq!(picture.sum().x, 2768.0);
    rig.run(0.02);
    rig.scene.despawn(greedy).unwrap();
    rig.spawn(Simulator::Gpu, specks(30_000));
    rig.run(0.02);
    assert_eq!(rig.draw().sum().x, 32_768.0);
}

#[test]
fn profiling_times_the_passes_where_the_device_can() {
    let mut rig = Rig::new();
    rig.set_options(ViewOptions::default().profile(true));
    rig.spawn(Simulator::Gpu, specks(20_000).look(Look::default()));
    for _ in 0..3 {
        rig.scene.advance(0.01).unwrap();
        rig.draw();
    }
    let times = rig.view.stats().gpu_times;
    assert_eq!(
        times.is_some(),
        rig.host.device.features().contains(wgpu::Features::TIMESTAMP_QUERY)
    );
    assert!(
        times.is_none_or(|times| !times.simulate.is_zero()
            && !times.sort.is_zero()
            && times.offscreen.is_zero()),
        "{times:?}"
    );
}

#[test]
fn a_new_effect_is_not_stepped_by_one_that_ends_in_the_same_frame() {
    let mut rig = Rig::new();
    let blast = Force::Radial { center: Vec3::NEG_X, acceleration: 1000.0 };
    rig.spawn(Simulator::Gpu, burst(64).life(0.13).forces([blast]));
    rig.run_at(10.0, 0.1);
    // The old effect's memory is in use for the first two of the next four steps.
    let new = rig.spawn(Simulator::Gpu, burst(64));
    rig.run_at(10.0, 0.1);
    let particles = rig.particles(new);
    assert_eq!(particles.len(), 64);
    assert!(
        particles.iter().all(|p| p.position == DVec3::ZERO && (p.age - 0.1).abs() < 1e-5),
        "{particles:?}"
    );
}

#[test]
fn a_view_keeps_a_draws_memory_while_others_come_and_go_and_frees_it_once_idle() {
    const COUNT: u64 = 50_000;
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Gpu, specks(COUNT as u32));
    rig.run(0.02);
    let held = |rig: &mut Rig| {
        rig.draw();
        rig.view.stats().bytes_held
    };
    let alone = held(&mut rig);
    rig.add(square(Vec3::ZERO, 1.0).look(Look::default().layer(-1)));
    let joined = held(&mut rig);
    assert!(joined < alone + 8 * COUNT, "{alone} {joined}");
    rig.scene.despawn(id).unwrap();
    rig.add(square(Vec3::ZERO, 1.0).look(Look::default().layer(1)));
    assert!(held(&mut rig) >= joined);
    let idle = (0..120).map(|_| held(&mut rig)).min().unwrap();
    assert!(idle <= joined - 48 * COUNT, "{joined} {idle}");
}

//! What differs from one device to the next, and costs that a software driver hides.

use super::*;

fn dots(count: u32) -> Emitter {
    burst(count).size(1.0).shape(Shape::Box { size: vec3(62.0, 62.0, 1.0), shell: false })
}

#[test]
fn dispatches_are_folded_under_a_low_limit() {
    // 2,344 workgroups, where one layer has 1,024.
    let limits = wgpu::Limits { max_compute_workgroups_per_dimension: 32, ..Default::default() };
    let mut rig = Rig::limited(limits);
    rig.share_depth();
    rig.spawn(
        Simulator::Gpu,
        dots(150_000).offset(Vec3::Y * -100.0).speed(5000.0).look(additive()),
    );
    rig.scene.advance(0.02).unwrap();
    for splat_size in [0.0, 4.0] {
        rig.set_options(ViewOptions::default().splat_size(splat_size));
        let sum: f64 = rig.draw().0.iter().map(|pixel| f64::from(pixel.x)).sum();
        assert!((sum - 150_000.0).abs() < 30.0, "{sum}");
    }
}

#[test]
fn mobile_limits_with_no_storage_in_vertex_shaders_have_compute() {
    let limits = wgpu::Limits {
        max_storage_buffers_in_vertex_stage: 0,
        ..wgpu::Limits::downlevel_defaults()
    };
    let mut rig = Rig::limited(limits);
    assert_eq!(rig.host.renderer.why_no_compute(), None);
    rig.share_depth();
    rig.set_options(ViewOptions::default().splat_size(4.0));
    rig.spawn(Simulator::Gpu, dots(3000).look(additive()));
    rig.run(0.02);
    assert_eq!(rig.draw().sum().x, 3000.0);
}

#[test]
fn a_device_without_compute_says_why() {
    let rig = Rig::on(Device::WebGl2);
    let reason = rig.host.renderer.why_no_compute().unwrap().to_string();
    assert!(reason.contains("max_storage_buffers_per_shader_stage"), "{reason}");
}

#[test]
fn splats_and_reduced_layers_do_not_leak_over_multisampled_edges() {
    let mut rig = Rig::new();
    rig.retarget(wgpu::TextureFormat::Rgba16Float, 4);
    // It covers the left half of the column of pixels at 0.
    rig.add_wall(vec3(-15.75, 0.0, 5.0), vec2(32.5, 64.0));
    rig.share_depth();
    let options = ViewOptions::default();
    for (side, options) in
        [(4.0, options.splat_size(8.0)), (40.0, options.resolution(Resolution::Half))]
    {
        for (z, expected) in [(0.0, [0.0, 0.5, 1.0]), (9.0, [1.0; 3])] {
            rig.clear();
            rig.set_options(options);
            let look = additive().reduced_resolution(true);
            rig.spawn(Simulator::Gpu, burst(1).offset(Vec3::Z * z).size(side).look(look));
            rig.run(0.02);
            let picture = rig.draw();
            assert!(rig.view.stats().draws >= 3);
            for (x, expected) in (-1..).zip(expected) {
                assert!((picture.at(x, 0).x - expected).abs() < 0.02, "{x}: {}", picture.at(x, 0));
            }
        }
    }
}

#[test]
fn scattered_billboards_move_with_few_uploads() {
    everywhere(|rig| {
        let hidden = square(Vec3::X * 500.0, 1.0).look(additive());
        let ids = rig.scene.add_billboards(vec![hidden.clone(); 20_000]).unwrap();
        rig.draw();
        for y in [-9.5, 9.5] {
            let moved =
                ids.iter().step_by(20).map(|&id| (id, hidden.clone().position(vec3(0.5, y, 0.0))));
            rig.scene.set_billboards(moved).unwrap();
            let picture = rig.draw();
            assert_eq!([picture.at(0, y.floor() as i32).x, picture.sum().x], [1000.0; 2]);
            let stats = rig.view.stats();
            assert!(stats.uploads <= 16, "{stats:?}");
            assert!(
                !rig.host.renderer.has_compute() || stats.bytes_uploaded < 300_000,
                "{stats:?}"
            );
        }
    });
}

#[test]
fn a_finished_effect_plays_again_however_it_is_woken() {
    on_both(|rig, simulator| {
        let brief = Effect::from(dots(5).life(0.1).look(additive()));
        let id = rig.spawn(simulator, brief.clone());
        for way in 0..4 {
            rig.run(0.3);
            assert!(rig.draw().sum().x == 0.0 && rig.scene.playback(id).unwrap().is_finished());
            match way {
                0 => rig.playback(id).restart(),
                1 => rig.playback(id).burst(0, 5).unwrap(),
                2 => rig.playback(id).seek(0.01).unwrap(),
                _ => rig
                    .scene
                    .replace_effect(id, &dots(0).rate(250.0).look(additive()).into())
                    .unwrap(),
            }
            rig.scene.advance(0.0199).unwrap();
            assert!((rig.draw().sum().x - 5.0).abs() <= 1.0, "way {way}");
        }
    });
}

#[test]
fn a_device_with_smaller_textures_than_webgl_has_is_refused() {
    let limits = wgpu::Limits { max_texture_dimension_2d: 1024, ..Default::default() };
    let (device, queue) = open(Device::Primary, limits);
    let made = Renderer::new(&device, &queue, Target::new(wgpu::TextureFormat::Rgba8Unorm));
    assert!(matches!(made, Err(Error::Unsupported { .. })));
}

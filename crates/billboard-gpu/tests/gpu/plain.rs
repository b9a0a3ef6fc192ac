//! Plain particles have short ways to the screen, which must give the picture of the long way.

use billboard_gpu::glam::camera::{lh, rh};

use super::*;

/// Worked out by a compute shader, by the vertex shader, and by the SIMD kernels.
fn three_ways(rig: &mut Rig) -> [Picture; 3] {
    let options = ViewOptions::default();
    [options.sorting(Sorting::Gpu), options, options.orienting(Orienting::Matrices)].map(
        |options| {
            rig.set_options(options);
            rig.draw()
        },
    )
}

#[test]
fn written_quads_match_the_vertex_shader_and_the_kernels() {
    let eye = vec3(4.0, 3.0, 9.0);
    let up = vec3(0.3, 1.0, 0.0);
    let lens = 2.4;
    let cameras = [
        Camera::new(
            rh::view::look_at_mat4(eye, Vec3::ZERO, up),
            rh::proj::directx::perspective(lens, 1.0, 0.5, 99.0),
        ),
        Camera::new(
            lh::view::look_at_mat4(eye, Vec3::ZERO, up),
            lh::proj::directx::perspective(lens, 1.0, 0.5, 99.0),
        ),
        Ok(flat_camera()),
    ];
    for device in [Device::Primary, Device::Gl] {
        let mut rig = Rig::on(device);
        rig.scene.set_fog(Fog::default().color(BLUE).density(0.02)).unwrap();
        let cloud =
            burst(70).shape(Shape::Sphere { radius: 20.0, shell: false }).size(3.0).aspect(2.0);
        let emitters = [
            cloud
                .clone()
                .color(Color::rgba(3.0, 0.5, 0.1, 0.4))
                .look(Look::default().orientation(Mode::Viewpoint)),
            cloud
                .color(Color::rgba(0.0, 2e4, 0.0, 1e-5))
                .look(additive().orientation(Mode::ViewPlane)),
        ];
        let id = rig.spawn(Simulator::Cpu, Effect::default().emitters(emitters));
        rig.playback(id).set_tint(Color::rgb(0.5, 1.0, 1.0)).unwrap();
        rig.run(0.02);
        for camera in &cameras {
            rig.camera = camera.clone().unwrap();
            let [written, direct, oriented] = three_ways(&mut rig);
            assert!(direct.sum().y > 100.0);
            direct.assert_like(&written, 1e-3);
            direct.assert_like(&oriented, 5e-3);
        }
    }
}

#[test]
fn a_quad_straight_above_the_camera_is_still_a_quad() {
    let mut rig = Rig::new();
    rig.camera = lens_camera(Vec3::Z * 32.0);
    let look = Look::default().orientation(Mode::Viewpoint);
    rig.spawn(Simulator::Cpu, burst(1).offset(vec3(0.0, 5.0, 32.0)).size(40.0).look(look));
    rig.run(0.02);
    // A ceiling 5 m up that ends 20 m ahead starts a quarter of the way from the centre to the top.
    for picture in three_ways(&mut rig) {
        assert_eq!(picture.bounds(), [vec2(-32.0, 8.0), vec2(32.0, 32.0)]);
    }
}

#[test]
fn quads_are_not_bound_by_the_limits_of_buffers() {
    let bytes = 1 << 20;
    let limits = wgpu::Limits {
        max_buffer_size: bytes,
        max_storage_buffer_binding_size: bytes,
        ..Default::default()
    };
    let mut rig = Rig::limited(limits);
    let shape = Shape::Box { size: vec3(62.0, 62.0, 1.0), shell: false };
    rig.spawn(Simulator::Cpu, burst(40_000).size(1.0).shape(shape).look(additive()));
    rig.set_options(ViewOptions::default().sorting(Sorting::Gpu));
    rig.run(0.02);
    assert!((rig.draw().sum().x - 40_000.0).abs() < 3.0);
}

#[test]
fn small_particles_light_exactly_the_pixel_centres_in_their_quads() {
    // The first two have pixel centres on all four edges, of which the top and the left count.
    let cases = [
        (vec2(0.0, 0.0), vec2(1.0, 1.0), [vec2(-1.0, 0.0), vec2(0.0, 1.0)]),
        (vec2(20.5, -7.0), vec2(2.0, 3.0), [vec2(19.0, -8.0), vec2(21.0, -5.0)]),
        (vec2(-3.1, 4.2), vec2(3.7, 3.0), [vec2(-5.0, 3.0), vec2(-1.0, 6.0)]),
        (vec2(5.45, 5.55), vec2(0.2, 0.2), [vec2(5.0, 5.0), vec2(6.0, 6.0)]),
    ];
    everywhere(|rig| {
        for ((center, size, [low, high]), sorting) in
            cases.into_iter().flat_map(|case| [(case, Sorting::Cpu), (case, Sorting::Gpu)])
        {
            rig.clear();
            rig.set_options(ViewOptions::default().sorting(sorting));
            let speck = burst(1).offset(center.extend(0.0)).size(size.x).aspect(size.y / size.x);
            rig.spawn(Simulator::Cpu, speck.color(with_alpha(RED, 0.5)));
            rig.run(0.02);
            let picture = rig.draw();
            assert_eq!(picture.bounds(), [low, high], "{center} with {sorting:?}");
            assert_color(picture.sum(), vec4(0.5, 0.0, 0.0, 0.5) * (high - low).element_product());
        }
    });
}

#[test]
fn a_large_particle_among_small_ones_keeps_its_shape_across_the_near_plane() {
    let mut rig = Rig::new();
    rig.camera = lens_camera(Vec3::Z * 32.0);
    let look = Look::default().orientation(Mode::Viewpoint);
    let ceiling = burst(1).offset(vec3(0.0, 5.0, 32.0)).size(40.0).look(look);
    let unseen = burst(1000).size(0.1).color(with_alpha(RED, 0.0));
    rig.spawn(Simulator::Cpu, Effect::default().emitters([ceiling, unseen]));
    rig.run(0.02);
    for picture in three_ways(&mut rig) {
        assert_eq!(picture.bounds(), [vec2(-32.0, 8.0), vec2(32.0, 32.0)]);
    }
}

#[test]
fn multisampling_smooths_the_edges_of_small_particles() {
    let mut rig = Rig::new();
    rig.retarget(wgpu::TextureFormat::Rgba16Float, 4);
    rig.spawn(Simulator::Gpu, burst(1).size(1.0));
    rig.run(0.02);
    let picture = rig.draw();
    for (x, y) in [(0, 0), (-1, 0), (0, -1), (-1, -1)] {
        assert_color(picture.at(x, y), Vec4::splat(0.25));
    }
}

#[test]
fn quads_of_an_earlier_frame_do_not_show_once_most_are_culled() {
    let mut rig = Rig::new();
    let shape = Shape::Box { size: vec3(62.0, 62.0, 1.0), shell: false };
    let id = rig.spawn(Simulator::Gpu, burst(1100).size(1.0).shape(shape).look(additive()));
    rig.run(0.02);
    for shift in [0.0, 20.0, 41.0, 60.0] {
        rig.scene
            .shift_origin(Vec3::X * shift - rig.scene.playback(id).unwrap().position().as_vec3())
            .unwrap();
        let seen = rig.particles(id).iter().filter(|particle| particle.position.x < 32.0).count();
        assert_eq!(rig.draw().sum().x, seen as f32, "after {shift} m");
    }
}

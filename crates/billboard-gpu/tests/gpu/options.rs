//! Splatting, reduced resolution and trimming, against the plain picture.

use super::*;

/// The plain picture, and the one with these options.
fn without_and_with(rig: &mut Rig, options: ViewOptions) -> [Picture; 2] {
    [ViewOptions::default(), options].map(|options| {
        rig.set_options(options);
        rig.draw()
    })
}

fn cloud(count: u32) -> Emitter {
    burst(count).shape(Shape::Sphere { radius: 22.0, shell: false })
}

fn splatting() -> ViewOptions {
    ViewOptions::default().splat_size(4.0)
}

#[test]
fn splats_match_quads_within_two_percent_across_the_hand_over() {
    on_both(|rig, simulator| {
        rig.camera = lens_camera(Vec3::Z * 32.0);
        rig.add_wall(Vec3::X * -16.0, vec2(22.0, 64.0));
        rig.share_depth();
        let dust = cloud(3000)
            .color(Color::rgba(1.0, 0.5, 0.2, 0.1))
            .look(additive().orientation(Mode::Viewpoint));
        for emitter in [
            dust.clone().size(1.5),
            dust.size(0.5..=6.0).roll(0.0..=90.0).look(additive().texture(Texture::Glow)),
        ] {
            let id = rig.spawn(simulator, emitter);
            rig.run(0.02);
            let [quads, splats] = without_and_with(rig, splatting());
            quads.assert_like(&splats, 0.02);
            assert!(quads != splats && rig.view.stats().draws == 3);
            rig.scene.despawn(id).unwrap();
        }
    });
}

#[test]
fn wide_bright_splats_carry_whole_units_to_their_own_pixels() {
    let mut rig = Rig::new();
    rig.share_depth();
    rig.set_options(ViewOptions::default().splat_size(16.0));
    for (count, color) in [(1, Color::rgb(2.5, 0.25, 7.0)), (9, Color::rgb(0.75, 1.5, 0.125))] {
        rig.clear();
        let patch =
            burst(count).offset(vec3(3.5, -1.5, 0.0)).size(7.0).aspect(5.0 / 7.0).color(color);
        rig.spawn(Simulator::Gpu, patch.look(additive()));
        rig.run(0.02);
        let picture = rig.draw();
        assert_eq!(rig.view.stats().draws, 3);
        for (at, found) in picture.pixels() {
            let covered = (at - vec2(3.5, -1.5)).abs().cmplt(vec2(3.5, 2.5)).all();
            let expected = Vec3::from(color) * (count * u32::from(covered)) as f32;
            assert!(found.truncate().abs_diff_eq(expected, 0.03), "{found} at {at}");
        }
    }
}

#[test]
fn a_million_splats_on_one_pixel_add_up_or_saturate() {
    let mut rig = Rig::new();
    rig.share_depth();
    rig.set_options(splatting());
    rig.spawn(
        Simulator::Gpu,
        burst(1_000_000)
            .offset(Vec3::splat(0.5))
            .size(1.0)
            .color(Color::rgb(0.9, 1e-4, 0.01))
            .look(additive()),
    );
    rig.run(0.02);
    let picture = rig.draw();
    // Each unit of red leaves 1/2048 in green.
    assert!(
        (picture.sum().truncate() / vec3(65504.0, 100.0 + 9e5 / 2048.0, 10_000.0))
            .abs_diff_eq(Vec3::ONE, 0.02),
        "{}",
        picture.sum()
    );
    assert_eq!(picture.sum(), picture.at(0, 0));
}

#[test]
fn splatting_steps_aside_where_order_or_depth_would_be_wrong() {
    let mut rig = Rig::new();
    rig.spawn(Simulator::Gpu, cloud(500).size(1.0).look(additive()));
    rig.run(0.02);
    let plain = rig.draw();
    rig.set_options(splatting());
    let (picture, outcome) = rig.try_draw();
    assert!(
        picture == plain && outcome.unwrap_err().to_string().contains("call `View::set_depth`")
    );
    rig.share_depth();
    rig.add(square(Vec3::ZERO, 30.0).color(Color::BLACK));
    let [quads, splats] = without_and_with(&mut rig, splatting());
    assert!(quads == splats);
}

#[test]
fn a_cutout_hides_splats_and_reduced_layers_and_does_not_turn_them_off() {
    everywhere(|rig| {
        rig.share_depth();
        rig.add(square(vec3(-16.0, 0.0, 0.0), 32.0).color(Color::BLACK).look(cutout()));
        let behind = Shape::Box { size: vec3(64.0, 30.0, 0.0), shell: false };
        rig.spawn(
            Simulator::Auto,
            burst(900).shape(behind).offset(Vec3::NEG_Z).size(1.0).color(RED).look(additive()),
        );
        let sheet = Look::default().reduced_resolution(true).layer(1).soft(4.0);
        rig.add(square(Vec3::NEG_Z, 60.0).color(with_alpha(BLUE, 0.5)).look(sheet));
        rig.add(square(Vec3::Z, 8.0).color(GREEN).look(additive().layer(2).soft(4.0)));
        rig.run(0.02);
        let plain = rig.draw();
        let plain_draws = rig.view.stats().draws;
        rig.set_options(splatting().resolution(Resolution::Half));
        let picture = rig.draw();
        let passes = if rig.host.renderer.has_compute() { 5 } else { 4 };
        assert_eq!(rig.view.stats().draws, plain_draws + passes);
        picture.assert_like(&plain, 0.03);
        assert_color(picture.at(-20, 3), Color::BLACK);
        assert_color(picture.at(-2, 0), GREEN);
    });
}

fn haze() -> Look {
    Look::default().texture(Texture::Glow).reduced_resolution(true)
}

#[test]
fn reduced_resolution_matches_within_three_percent_at_half() {
    everywhere(|rig| {
        rig.camera = lens_camera(Vec3::Z * 40.0);
        rig.share_depth();
        rig.spawn(
            Simulator::Auto,
            cloud(60)
                .size(25.0)
                .color_random([(0.0, with_alpha(RED, 0.4)), (1.0, with_alpha(BLUE, 0.4))])
                .look(haze()),
        );
        rig.run(0.02);
        for (resolution, tolerance) in [(Resolution::Half, 0.03), (Resolution::Quarter, 0.12)] {
            let [full, reduced] =
                without_and_with(rig, ViewOptions::default().resolution(resolution));
            full.assert_like(&reduced, tolerance);
            assert!(full != reduced);
        }
    });
}

#[test]
fn reduced_resolution_leaves_no_halo_at_the_hosts_edges() {
    let mut rig = Rig::new();
    rig.camera = lens_camera(Vec3::Z * 32.0);
    rig.add_wall(vec3(-12.0, 0.0, 0.0), vec2(14.0, 30.0));
    rig.add_wall(vec3(9.5, 0.0, 0.0), vec2(1.0, 50.0));
    rig.share_depth();
    rig.add(
        square(Vec3::Z * -20.0, 300.0).color(GREEN).look(Look::default().reduced_resolution(true)),
    );
    for resolution in [Resolution::Half, Resolution::Quarter] {
        let [full, reduced] =
            without_and_with(&mut rig, ViewOptions::default().resolution(resolution));
        assert_color(full.at(9, 0), Color::BLACK);
        for ((point, expected), found) in full.pixels().zip(reduced.0) {
            assert!(found.abs_diff_eq(expected, 0.02), "{resolution:?} at {point}: {found}");
        }
    }
}

#[test]
fn trimming_changes_no_pixel_but_covers_fewer() {
    let mut rig = Rig::new();
    let spot = |x: u32, y: u32| {
        with_alpha(RED, f32::from(vec2(x as f32 - 40.0, y as f32 - 25.0).length() < 14.0))
    };
    rig.scene.set_image(Texture::named("spot"), Image::from_fn(64, 64, spot).unwrap()).unwrap();
    for texture in [Texture::named("spot"), Texture::Glow, Texture::Smoke, Texture::Spark] {
        let id = rig.add(square(Vec3::ZERO, 66.0).roll(0.2).look(Look::default().texture(texture)));
        let [whole, trimmed] = without_and_with(&mut rig, ViewOptions::default().trim(true));
        whole.assert_like(&trimmed, 2e-3);
        rig.scene.remove_billboard(id).unwrap();
    }
    // Light too faint to count as visible shows where the octagon ends, once it is amplified.
    let faint = |x, y| Color { a: spot(x, y).a.max(1e-4), ..RED };
    rig.scene.set_image(Texture::named("spot"), Image::from_fn(64, 64, faint).unwrap()).unwrap();
    rig.add(
        square(Vec3::ZERO, 65.0)
            .color(Color::rgb(1000.0, 0.0, 0.0))
            .look(Look::default().texture(Texture::named("spot"))),
    );
    let covered = without_and_with(&mut rig, ViewOptions::default().trim(true))
        .map(|picture| picture.0.iter().filter(|pixel| pixel.x > 0.0).count());
    assert!(covered[0] == 4096 && covered[1] < 1100, "{covered:?}");
}

#[test]
fn matrices_from_the_kernels_draw_particles_as_the_shader_does() {
    everywhere(|rig| {
        rig.camera = lens_camera(vec3(20.0, 10.0, 30.0));
        let modes = [Mode::Viewpoint, Mode::Axis(Vec3::Y), Mode::Velocity { stretch: 0.5 }];
        let emitters = modes.map(|mode| {
            cloud(37)
                .size(3.0)
                .speed(6.0)
                .spread(180.0)
                .roll(20.0)
                .look(additive().orientation(mode))
        });
        // The kernels know only the world's axes, so they leave a turned axis to the shader.
        for (space, matrices) in [(Space::World, 111), (Space::Local, 37)] {
            rig.clear();
            let effect = Effect::default().emitters(emitters.clone()).space(space);
            let id = rig.spawn(Simulator::Cpu, effect);
            rig.playback(id).turn_to(Quat::from_rotation_x(1.0)).unwrap();
            rig.run(0.1);
            let options = ViewOptions::default().orienting(Orienting::Matrices);
            let [of_shader, of_matrices] = without_and_with(rig, options);
            of_shader.assert_like(&of_matrices, 0.005);
            assert!(rig.view.stats().bytes_uploaded > matrices * 48);
        }
    });
}

#[test]
fn hard_edged_smoke_matches_within_three_percent_at_half() {
    on_both(|rig, simulator| {
        rig.camera = lens_camera(Vec3::Z * 64.0);
        rig.share_depth();
        let look = Look::default().orientation(Mode::Viewpoint).reduced_resolution(true);
        rig.spawn(
            simulator,
            cloud(100).size(80.0).color(Color::rgba(1.0, 0.5, 0.2, 0.1)).look(look),
        );
        rig.run(0.02);
        let [full, half] =
            without_and_with(rig, ViewOptions::default().resolution(Resolution::Half));
        full.assert_like(&half, 0.03);
        assert!(full != half);
    });
}

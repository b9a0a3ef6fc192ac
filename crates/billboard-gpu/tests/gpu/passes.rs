//! Several passes from one `prepare`, and targets other than one colour with depth.

use billboard_gpu::glam::Mat4;
use billboard_gpu::glam::camera::rh;
use billboard_gpu::wgpu::{CompareFunction, TextureFormat};

use super::*;

fn world() -> Target {
    Target::new(HALF).depth(DEPTH)
}

#[test]
fn a_prepass_two_ranges_of_layers_and_overlays_each_draw_their_own_part() {
    everywhere(|rig| {
        rig.add(square(Vec3::ZERO, 20.0).color(RED).look(cutout()));
        rig.add(square(Vec3::NEG_Z, 40.0).color(GREEN).look(additive().layer(-1)));
        rig.add(square(Vec3::Z, 10.0).color(BLUE).look(additive().layer(1)));
        rig.add(square(Vec3::NEG_Z * 9.0, 4.0).look(Look::default().on_top(true)));
        let tested = world().read_only_depth(true);
        let prepass = Pass::new(Target::depth_only(DEPTH), &[Phase::Cutouts]);
        let solid = Pass::new(tested, &[Phase::Cutouts]);
        let under = Pass::new(tested, &[Phase::Blended]).layers(-128..=-1);
        let over = Pass::new(tested, &[Phase::Blended]).layers(0..=127);
        let labels = Pass::new(Target::new(HALF), &[Phase::Overlays]);
        rig.view.set_passes(&[prepass, solid, under, over, labels]).unwrap();

        let depth = attachment(&rig.host, DEPTH, 1);
        let colors = [0; 4].map(|_| attachment(&rig.host, HALF, 1));
        let mut encoder = rig.host.encoder();
        rig.prepare(&mut encoder);
        assert_eq!([prepass, labels.layers(5..=5)].map(|own| rig.view.draws_in(&own)), [1, 0]);
        rig.render(&mut encoder, &prepass, HostPass::new(&[], &depth, Start::Clear));
        for (pass, color) in [solid, under, over].iter().zip(&colors) {
            rig.render(&mut encoder, pass, HostPass::new(&[color], &depth, Start::Keep));
        }
        rig.render(
            &mut encoder,
            &labels,
            HostPass { colors: &[&colors[3]], ..HostPass::default() },
        );
        rig.host.finish(encoder);
        let sums = colors.map(|own| read(&rig.host, &own, 0).sum());
        let expected =
            [Vec4::from(RED) * 400.0, Vec4::Y * 1200.0, Vec4::Z * 100.0, Vec4::splat(16.0)];
        assert_eq!(sums, expected);
    });
}

#[test]
fn a_later_capture_sees_what_was_drawn_after_prepare() {
    for options in [
        ViewOptions::default(),
        ViewOptions::default().splat_size(4.0).resolution(Resolution::Half),
    ] {
        let mut rig = Rig::new();
        rig.add(square(vec3(-16.0, 0.0, 0.0), 32.0).color(Color::BLACK).look(cutout()));
        rig.add(
            square(Vec3::Z, 16.0).color(RED).look(additive().soft(4.0).reduced_resolution(true)),
        );
        for x in [-20.5, 20.5] {
            let speck = burst(1).offset(vec3(x, 0.5, -1.0)).size(1.0).color(GREEN);
            rig.spawn(Simulator::Gpu, speck.look(additive().layer(1)));
        }
        rig.run(0.02);
        let [solid, blended] =
            [Phase::Cutouts, Phase::Blended].map(|own| Pass::new(world(), &[own]));
        let [color, depth] = [HALF, DEPTH].map(|format| attachment(&rig.host, format, 1));
        rig.view.set_passes(&[solid, blended]).unwrap();
        rig.view.set_depth(Some(&depth)).unwrap();
        rig.set_options(options.capture_later(true));

        let mut encoder = rig.host.encoder();
        rig.prepare(&mut encoder);
        let colors = [&color];
        rig.render(&mut encoder, &solid, HostPass::new(&colors, &depth, Start::Clear));
        let later = HostPass::new(&colors, &depth, Start::Keep);
        let too_early =
            rig.host.renderer.render_pass(&rig.view, &blended, &mut later.begin(&mut encoder));
        assert!(too_early.unwrap_err().to_string().contains("`Renderer::capture`"));
        rig.host.renderer.capture(&mut encoder, &mut rig.view).unwrap();
        rig.render(&mut encoder, &blended, later);
        rig.host.finish(encoder);
        let picture = read(&rig.host, &color, 0);
        assert_color(picture.at(-4, 0), vec4(0.25, 0.0, 0.0, 1.0));
        assert_color(picture.at(4, 0), Vec4::X);
        assert_color(picture.at(-21, 0), Color::BLACK);
        assert_color(picture.at(20, 0), Vec4::Y);
    }
}

#[test]
fn read_only_depth_is_sampled_in_place() {
    let mut rig = Rig::new();
    rig.add(square(Vec3::ZERO, 60.0).look(cutout()));
    let depth = rig.draw_depth(Target::depth_only(DEPTH), &[Phase::Cutouts]);
    rig.clear();
    rig.add(square(Vec3::Z * 3.0, 16.0).look(additive().soft(4.0)));
    let pass = Pass::new(world().read_only_depth(true), Phase::ALL);
    rig.view.set_passes(&[pass]).unwrap();
    rig.view.set_depth(Some(&depth)).unwrap();
    for (in_place, draws) in [(false, 2), (true, 1)] {
        rig.set_options(ViewOptions::default().depth_in_place(in_place));
        let color = attachment(&rig.host, HALF, 1);
        let mut encoder = rig.host.encoder();
        rig.prepare(&mut encoder);
        rig.render(&mut encoder, &pass, HostPass::new(&[&color], &depth, Start::ReadOnly));
        rig.host.finish(encoder);
        assert_color(read(&rig.host, &color, 0).at(0, 0), Vec3::splat(0.75).extend(0.0));
        assert_eq!(rig.view.stats().draws, draws);
    }
}

#[test]
fn each_attachment_gets_its_own_content() {
    let mut rig = Rig::new();
    let turned = cutout().orientation(Mode::Fixed(Quat::from_rotation_y(30f32.to_radians())));
    rig.add(square(Vec3::ZERO, 40.0).color(RED).look(turned));
    rig.add(square(vec3(8.0, 0.0, 30.0), 8.0).color(with_alpha(BLUE, 0.5)));
    rig.add(square(vec3(8.0, 4.0, 31.0), 8.0).color(with_alpha(GREEN, 0.5)).look(additive()));
    use Attachment::*;
    let [untouched, reactive, color, normal] = rig.draw_into([Untouched, Reactive, Color, Normal]);
    assert_eq!(untouched.sum(), Vec4::ZERO);
    assert_color(color.at(8, -2), vec4(0.5, 0.0, 0.5, 1.0));
    assert_eq!(
        [(-8, 0), (8, -2), (8, 2), (8, 6)].map(|(x, y)| reactive.at(x, y).x),
        [0.0, 0.5, 0.75, 0.5]
    );
    for x in [-8, 8] {
        assert_color(normal.at(x, 0), vec4(0.75, 0.5, 0.933, 1.0));
    }
}

#[test]
fn the_stencil_is_tested_against_the_passes_reference() {
    let mut rig = Rig::new();
    rig.add(square(Vec3::ZERO, 4.0));
    let format = TextureFormat::Depth24PlusStencil8;
    let [color, depth] = [HALF, format].map(|format| attachment(&rig.host, format, 1));
    for (reference, mask, pixels) in [(3, 0xff, 16.0), (1, 0xff, 0.0), (1, 1, 16.0)] {
        let target = Target::new(HALF).depth(format).stencil_test(CompareFunction::Equal, mask);
        rig.view.set_target(target).unwrap();
        let mut encoder = rig.host.encoder();
        rig.prepare(&mut encoder);
        let mut pass = HostPass::new(&[&color], &depth, Start::Clear).begin(&mut encoder);
        pass.set_stencil_reference(reference);
        rig.host.renderer.render(&rig.view, &mut pass).unwrap();
        drop(pass);
        rig.host.finish(encoder);
        assert_eq!(read(&rig.host, &color, 0).sum().x, pixels);
    }
}

fn sun_from_the_side() -> Camera {
    let projection = rh::proj::directx::orthographic(-32.0, 32.0, -32.0, 32.0, 0.0, 100.0);
    Camera::new(looking_from(Vec3::X * 50.0), projection).unwrap()
}

fn shadow(rig: &mut Rig, target: Target, phases: &[Phase]) -> Vec<f32> {
    let map = rig.draw_depth(target, phases);
    read(&rig.host, &map, 0).0.iter().map(|own| own.x).filter(|own| *own < 1.0).collect()
}

#[test]
fn a_tree_turns_to_the_light_and_casts_a_biased_shadow() {
    let mut rig = Rig::new();
    let tree = cutout().orientation(Mode::Axis(Vec3::Y)).far_fade(20.0..=21.0);
    rig.add(Billboard::at(Vec3::X * 10.0).size(vec2(4.0, 10.0)).look(tree));
    rig.camera = sun_from_the_side();
    let map = Target::depth_only(DEPTH);
    assert!(shadow(&mut rig, map, Phase::ALL).is_empty(), "it is too far from the sun's camera");
    rig.camera = rig.camera.measured_from(DVec3::Z * 5.0).unwrap();
    let plain = shadow(&mut rig, map, Phase::ALL);
    assert!(plain.len() == 40 && plain.iter().all(|own| (own - 0.4).abs() < 1e-6), "{plain:?}");
    // One unit is the last bit of a float between a quarter and a half.
    let bias = wgpu::DepthBiasState { constant: 1 << 18, ..Default::default() };
    let biased = shadow(&mut rig, map.depth_bias(bias), Phase::ALL);
    assert!((biased[0] - 0.4 - 1.0 / 128.0).abs() < 1e-4, "{biased:?}");
}

#[test]
fn smoke_casts_a_shadow_by_its_opacity_and_light_casts_none() {
    on_both(|rig, simulator| {
        let puff = burst(1).size(40.0).color(with_alpha(RED, 0.3));
        rig.spawn(simulator, puff.clone());
        rig.spawn(simulator, burst(1).size(60.0).look(additive()));
        rig.add(square(Vec3::ZERO, 60.0).look(Look::default().on_top(true)));
        rig.run(0.02);
        let share = |rig: &mut Rig, phases| {
            shadow(rig, Target::depth_only(DEPTH), phases).len() as f32 / 1600.0
        };
        assert_eq!(share(rig, &[Phase::Cutouts]), 0.0);
        assert!((share(rig, Phase::ALL) - 0.3).abs() < 0.02);
    });
}

#[test]
fn an_oblique_near_plane_clips_and_soft_edges_keep_their_distance() {
    for is_reversed in [false, true] {
        let mut rig = Rig::new();
        let mut rows =
            rh::proj::directx::perspective(90f32.to_radians(), 1.0, 0.5, 200.0).transpose();
        // In the camera's coordinates, it keeps what is behind z = x - 27.
        let plane = vec4(1.0, 0.0, -1.0, -27.0) * 0.4;
        rows.z_axis = if is_reversed { rows.w_axis - plane } else { plane };
        rig.camera = Camera::new(looking_from(Vec3::Z * 32.0), rows.transpose()).unwrap();
        assert_eq!(rig.camera.has_reversed_depth(), is_reversed);
        rig.share_depth();
        rig.add_wall(Vec3::NEG_Z * 2.0, Vec2::splat(90.0));
        rig.add(square(Vec3::ZERO, 40.0).look(additive().soft(4.0)));
        let picture = rig.draw();
        let lit = picture.pixels().filter(|own| own.1.x > 0.0);
        assert_eq!(lit.map(|own| own.0.x).fold(f32::MAX, f32::min), -4.5);
        for x in [-3, 15] {
            assert_color(picture.at(x, 9), vec4(0.5, 0.5, 0.5, 1.0));
        }
    }
}

#[test]
fn preloading_covers_every_pass() {
    let mut rig = Rig::limited(wgpu::Limits::default());
    let prepass = Target::depth_only(DEPTH).attachment(HALF, Attachment::Motion);
    rig.view
        .set_passes(&[Pass::new(prepass, &[Phase::Cutouts]), Pass::new(world(), Phase::ALL)])
        .unwrap();
    rig.share_depth();
    rig.set_options(ViewOptions::default().resolution(Resolution::Half));
    let smoke = Look::default().reduced_resolution(true).soft(1.0);
    let effect = Effect::default().emitters([burst(9).look(cutout()), burst(9).look(smoke)]);
    let mut encoder = rig.host.encoder();
    let preload = Preload::new(&rig.host.renderer, &rig.scene, &rig.view, &effect).unwrap();
    preload.finish(&mut encoder, &mut rig.scene).unwrap();
    rig.spawn(Simulator::Gpu, effect);
    rig.scene.advance(0.02).unwrap();
    rig.prepare(&mut encoder);
    assert_eq!((rig.view.stats().compiles, rig.view.stats().draws), (0, 8));
}

#[test]
fn mistakes_in_targets_and_passes_are_refused() {
    let mut rig = Rig::new();
    let nine = (0..9).fold(Target::empty(), |all, _| all.attachment(HALF, Attachment::Untouched));
    let bias = wgpu::DepthBiasState { slope_scale: f32::NAN, ..Default::default() };
    for (target, reason) in [
        (Target::empty(), "no attachment"),
        (nine, "more than eight"),
        (world().stencil_test(CompareFunction::Equal, 1), "no stencil"),
        (world().attachment(TextureFormat::Rg32Uint, Attachment::Motion), "holds integers"),
        (world().depth_bias(bias), "finite"),
    ] {
        let error = rig.view.set_passes(&[Pass::new(target, Phase::ALL)]).unwrap_err();
        assert!(error.to_string().contains(reason), "{error}");
    }
    let pass = Pass::new(world(), Phase::ALL);
    assert!(rig.view.set_passes(&[pass; 17]).is_err() && rig.view.passes().is_empty());
    rig.view.set_passes(&[pass, pass.layers(0..=0)]).unwrap();
    let mut encoder = rig.host.encoder();
    rig.prepare(&mut encoder);
    let mut own = rig.canvas.pass(&mut encoder, Some(1.0));
    let renderer = &rig.host.renderer;
    assert!(
        renderer.render(&rig.view, &mut own).unwrap_err().to_string().contains("`render_pass`")
    );
    assert!(renderer.render_pass(&rig.view, &pass.layers(1..=1), &mut own).is_err());
    assert!(lens_camera(Vec3::Z).measured_from(DVec3::ZERO).is_err());
    assert!(
        Camera::new(Mat4::IDENTITY, Mat4::IDENTITY).unwrap().measured_from(DVec3::NAN).is_err()
    );
}

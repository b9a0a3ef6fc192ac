//! Two eyes from one `prepare`, in two passes and with multiview.

use billboard_gpu::glam::Mat4;
use billboard_gpu::glam::camera::rh;

use super::*;

const EYES: [Eye; 2] = [Eye::Left, Eye::Right];

/// They stand 8 m to each side, 32 m away, and are turned outward by an angle.
fn eyes(degrees: f32) -> [Camera; 2] {
    [-1.0f32, 1.0].map(|side| {
        let view = Mat4::from_rotation_y(side * degrees.to_radians())
            * Mat4::from_translation(vec3(-8.0 * side, 0.0, -32.0));
        Camera::new(view, rh::proj::directx::perspective(90f32.to_radians(), 1.0, 0.5, 200.0))
            .unwrap()
    })
}

/// The scene's cut-outs stand in for the host's geometry.
fn draw_both(rig: &mut Rig, cameras: &[Camera; 2], is_multiview: bool) -> [Picture; 2] {
    let [color, depth] = [HALF, DEPTH].map(|format| attachment(&rig.host, format, 2));
    let target = Target::new(HALF).depth(DEPTH).multiview(is_multiview);
    let drawn = &EYES[..if is_multiview { 1 } else { 2 }];
    let passes = |phase| drawn.iter().map(move |&eye| Pass::new(target, &[phase]).eye(eye));
    let all: Vec<_> = passes(Phase::Cutouts).chain(passes(Phase::Blended)).collect();
    rig.view.set_passes(&all).unwrap();
    for (eye, layer) in EYES.into_iter().zip(0..) {
        rig.view.set_depth_layer(eye, &depth, layer).unwrap();
        rig.view.set_color_layer(eye, &color, layer).unwrap();
    }
    rig.set_options(rig.view.options().capture_later(true));
    let mut encoder = rig.host.encoder();
    rig.host
        .renderer
        .prepare_stereo(&mut encoder, &mut rig.scene, &mut rig.view, cameras.each_ref())
        .unwrap();
    for (phase, start) in [(Phase::Cutouts, Start::Clear), (Phase::Blended, Start::Keep)] {
        if phase == Phase::Blended {
            rig.host.renderer.capture(&mut encoder, &mut rig.view).unwrap();
        }
        for (pass, layer) in passes(phase).zip(0..) {
            let layer = (!is_multiview).then_some(layer);
            rig.render(
                &mut encoder,
                &pass,
                HostPass { layer, ..HostPass::new(&[&color], &depth, start) },
            );
        }
    }
    rig.host.finish(encoder);
    [0, 1].map(|layer| read(&rig.host, &color, layer))
}

/// With multiview, Mesa 22 gets every draw wrong that has a clipped triangle, so these have none.
fn both_ways(test: impl Fn(&mut Rig, bool)) {
    for is_multiview in [false, true] {
        println!("multiview: {is_multiview}");
        test(&mut Rig::new(), is_multiview);
    }
}

#[test]
fn both_eyes_see_one_quad_that_faces_the_point_between_them() {
    both_ways(|rig, is_multiview| {
        rig.spawn(
            Simulator::Gpu,
            burst(1).size(16.0).look(Look::default().orientation(Mode::Viewpoint)),
        );
        rig.run(0.02);
        let [left, right] = draw_both(rig, &eyes(0.0), is_multiview);
        assert_eq!([left.sum().x, right.sum().x], [256.0; 2]);
        assert_eq!(left.bounds(), [vec2(0.0, -8.0), vec2(16.0, 8.0)]);
        assert_eq!(right.bounds(), [vec2(-16.0, -8.0), vec2(0.0, 8.0)]);
        let stereo = rig.view.stats();
        rig.view.set_passes(&[]).unwrap();
        rig.set_options(ViewOptions::default());
        rig.draw();
        assert_eq!(stereo.dispatches, rig.view.stats().dispatches, "it is sorted once");
        assert_eq!(stereo.draws, if is_multiview { 1 } else { 2 });
    });
}

#[test]
fn eyes_that_are_turned_outward_share_an_order_and_lose_nothing_at_their_edges() {
    both_ways(|rig, is_multiview| {
        // By its own depth, the left eye would put the red one in front.
        rig.add(square(vec3(2.0, 0.0, 0.0), 16.0).color(RED));
        rig.add(square(vec3(-2.0, 0.0, 0.2), 16.0).color(GREEN));
        for side in [-1.0, 1.0].into_iter().filter(|_| !is_multiview) {
            rig.add(square(vec3(52.0 * side, 36.0, 0.0), 3.0).color(BLUE));
        }
        for picture in draw_both(rig, &eyes(15.0), is_multiview) {
            let sum = picture.sum();
            assert!(sum.y > 2.5 * sum.x && (sum.z > 2.0 || is_multiview), "{sum}");
        }
    });
}

#[test]
fn each_eye_has_its_own_layer_of_depth_and_colour() {
    both_ways(|rig, is_multiview| {
        rig.add(square(Vec3::ZERO, 8.0).color(RED).look(cutout()));
        rig.add(
            square(Vec3::Z * 0.5, 44.0)
                .color(GREEN)
                .look(additive().soft(2.0).reduced_resolution(true)),
        );
        let glass = Material::default().refraction(Refraction::default().strength(0.0));
        rig.add(
            square(Vec3::Z, 44.0)
                .color(Color::rgb(0.5, 1.0, 1.0))
                .look(Look::default().material(glass)),
        );
        for resolution in [Resolution::Full, Resolution::Half] {
            rig.set_options(ViewOptions::default().resolution(resolution));
            for (picture, x) in draw_both(rig, &eyes(0.0), is_multiview).iter().zip([8, -8]) {
                assert_color(picture.at(x, 0), vec4(0.5, 0.25, 0.0, 1.0));
                assert_color(picture.at(-x, 0), GREEN);
            }
        }
    });
}

#[test]
fn what_a_device_or_a_pair_of_eyes_cannot_do_is_refused() {
    let mut rig = Rig::on(Device::Gl);
    let layers = attachment(&rig.host, DEPTH, 2);
    assert!(
        rig.view
            .set_depth_layer(Eye::Right, &layers, 2)
            .unwrap_err()
            .to_string()
            .contains("that layer")
    );
    let mut encoder = rig.host.encoder();
    let mut prepare = |rig: &mut Rig, eyes| {
        rig.host
            .renderer
            .prepare_stereo(&mut encoder, &mut rig.scene, &mut rig.view, eyes)
            .unwrap_err()
            .to_string()
    };
    let [lens, flat] = [lens_camera(Vec3::Z), flat_camera()];
    assert!(prepare(&mut rig, [&lens, &flat]).contains("`eyes`"));
    rig.view.set_target(Target::new(HALF).multiview(true)).unwrap();
    assert!(prepare(&mut rig, [&lens, &lens]).contains("Features::MULTIVIEW"));
}

//! Occlusion and soft particles under each depth convention.

use billboard_gpu::glam::camera::rh::proj::directx;

use super::*;

/// A wall 32 m away hides the left half. Sprites stand 1 m before it (soft over 4 m), and 4 m
/// behind it.
fn build(rig: &mut Rig) {
    rig.add_wall(Vec3::X * -16.0, vec2(32.0, 64.0));
    rig.add(square(vec3(0.0, 16.0, 1.0), 16.0).color(RED).look(Look::default().soft(4.0)));
    rig.add(square(vec3(0.0, -16.0, -4.0), 16.0).color(GREEN));
    rig.add(square(vec3(0.0, -16.0, 2.0), 16.0).color(with_alpha(BLUE, 0.5)));
    rig.share_depth();
}

fn check(picture: &Picture) {
    assert_color(picture.at(-3, 16), vec4(0.25, 0.0, 0.0, 1.0));
    assert_color(picture.at(3, 16), RED);
    assert_color(picture.at(-3, -16), vec4(0.0, 0.0, 0.5, 1.0));
    assert_color(picture.at(3, -16), vec4(0.0, 0.5, 0.5, 1.0));
}

#[test]
fn standard_reversed_and_infinite_depth_give_one_picture() {
    let lens = 90f32.to_radians();
    let projections = [
        directx::perspective(lens, 1.0, 0.5, 200.0),
        directx::perspective(lens, 1.0, 200.0, 0.5),
        directx::perspective_infinite(lens, 1.0, 0.5),
        directx::perspective_infinite_reverse(lens, 1.0, 0.5),
        directx::orthographic(-32.0, 32.0, -32.0, 32.0, 1.0, 90.0),
        directx::orthographic(-32.0, 32.0, -32.0, 32.0, 90.0, 1.0),
    ];
    everywhere(|rig| {
        build(rig);
        for projection in projections {
            rig.camera = Camera::new(looking_from(Vec3::Z * 32.0), projection).unwrap();
            check(&rig.draw());
        }
    });
}

#[test]
fn soft_particles_read_multisampled_depth() {
    let mut rig = Rig::new();
    rig.retarget(wgpu::TextureFormat::Rgba16Float, 4);
    build(&mut rig);
    check(&rig.draw());
}

#[test]
fn soft_particles_work_in_a_viewport_and_are_hard_without_depth() {
    let mut rig = Rig::new();
    build(&mut rig);
    rig.draw();
    rig.view.set_viewport(16, 0, 32, 32);
    let mut encoder = rig.host.encoder();
    rig.scene.add_billboard(square(Vec3::Z, 64.0).look(additive().soft(2.0))).unwrap();
    rig.host.renderer.prepare(&mut encoder, &mut rig.scene, &mut rig.view, &rig.camera).unwrap();
    let mut pass = rig.canvas.pass(&mut encoder, None);
    pass.set_viewport(16.0, 0.0, 32.0, 32.0, 0.0, 1.0);
    rig.host.renderer.render(&rig.view, &mut pass).unwrap();
    drop(pass);
    rig.host.finish(encoder);
    let picture = rig.canvas.picture(&rig.host);
    assert_eq!(
        [-17, -12, 12, 16].map(|x| picture.at(x, 2).y),
        [0.0, 0.5, 1.0, 0.0].map(|y: f32| y)
    );

    rig.clear();
    build(&mut rig);
    rig.view = View::new(SIDE, SIDE);
    assert_color(rig.draw().at(-3, 16), RED);
}

#[test]
#[cfg(target_os = "linux")]
fn multisampled_depth_on_opengl_is_refused_by_name() {
    let mut rig = Rig::on(Device::Gl);
    // wgpu cannot even make the host's readable multisampled texture there.
    EXPECTS_COMPLAINTS.set(true);
    rig.retarget(wgpu::TextureFormat::Rgba16Float, 4);
    build(&mut rig);
    assert!(rig.try_draw().1.unwrap_err().to_string().contains("reading multisampled depth"));
    EXPECTS_COMPLAINTS.set(false);
}

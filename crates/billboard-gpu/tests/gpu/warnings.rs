//! Likely mistakes are accepted, and named.

use billboard_gpu::glam::camera::rh;

use super::*;

fn fields(rig: &Rig) -> Vec<String> {
    rig.scene.warnings(&rig.view).into_iter().map(|warning| warning.field).collect()
}

#[test]
fn mistakes_in_effects_and_images_are_named_once() {
    let mut rig = Rig::new();
    let sheet = Texture::named("sheet");
    rig.scene.set_image(sheet.clone(), Image::from_fn(100, 20, |_, _| RED).unwrap()).unwrap();
    let cut = |columns| {
        Look::default().texture(sheet.clone()).flipbook(Flipbook::default().columns(columns))
    };
    rig.spawn(Simulator::Auto, burst(1).size(1.0).color(Color::rgb(16.0, 9.0, 3.0)).look(cut(5)));
    assert_eq!(fields(&rig), [""; 0]);

    let bytes = burst(1).color(Color::rgb(255.0, 128.0, 0.0)).look(cut(8).soft(1.0));
    let effect = Effect::default().emitters([bytes, Emitter::default()]);
    let ids = [(); 2].map(|()| rig.spawn(Simulator::Auto, effect.clone()));
    assert_eq!(
        fields(&rig),
        ["emitters[0].color", "emitters[1].rate", "look.flipbook", "look.soft"]
    );
    assert!(effect.warnings()[0].to_string().ends_with("write (1.00, 0.22, 0.00)"));

    rig.share_depth();
    assert!(!fields(&rig).contains(&"look.soft".to_owned()));
    ids.into_iter().for_each(|id| rig.scene.despawn(id).unwrap());
    rig.run(0.1);
    rig.draw();
    assert_eq!(fields(&rig), [""; 0]);
}

#[test]
fn an_opengl_projection_is_named() {
    use rh::proj::{directx, opengl};

    let mut rig = Rig::new();
    for (near, far) in [(0.1, 1000.0), (0.5, 200.0), (1.0, 100.0), (0.01, 500.0)] {
        let projections = [
            (opengl::perspective(1.0, 1.5, near, far), true),
            (opengl::orthographic(-1.0, 1.0, -1.0, 1.0, near, far), true),
            (directx::perspective(1.0, 1.5, near, far), false),
            (directx::perspective(1.0, 1.5, near * 1.2345, far), false),
            (directx::perspective_infinite_reverse(1.0, 1.5, near), false),
            (directx::orthographic(-1.0, 1.0, -1.0, 1.0, near, far), false),
            (directx::orthographic(-1.0, 1.0, -1.0, 1.0, -far, far), false),
        ];
        for (index, (projection, is_opengl)) in projections.into_iter().enumerate() {
            rig.camera = Camera::new(looking_from(Vec3::Z), projection).unwrap();
            rig.draw();
            assert_eq!(fields(&rig) == ["projection"], is_opengl, "{index} from {near} to {far}");
        }
    }
}

#[test]
fn the_reasons_for_a_blank_picture_are_named() {
    let mut rig = Rig::new();
    let id = rig.spawn(Simulator::Cpu, burst(1));
    rig.draw();
    assert_eq!(fields(&rig), ["scene", "size"]);
    rig.playback(id).set_scale(5.0).unwrap();
    rig.run(0.1);
    assert_eq!(fields(&rig), [""; 0]);

    let both =
        rh::proj::directx::perspective(1.0, 1.0, 0.1, 99.0) * looking_from(vec3(1.0, 2.0, 9.0));
    rig.camera = Camera::new(glam::Mat4::IDENTITY, both).unwrap();
    rig.view.resize(0, 0);
    rig.draw();
    assert_eq!(fields(&rig), ["projection", "view"]);
}

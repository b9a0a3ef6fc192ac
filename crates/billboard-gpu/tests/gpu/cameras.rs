//! Cameras that flip the picture.

use billboard_gpu::glam::Mat4;
use billboard_gpu::glam::camera::rh;

use super::*;

/// Red at its top left, green at its top right, and blue below.
fn flag(rig: &mut Rig, position: Vec3) -> Billboard {
    let texture = rig.image("flag", &[[RED, GREEN], [BLUE, BLUE]]);
    square(position, 16.0).look(Look::default().texture(texture).filter(Filter::Nearest))
}

#[test]
fn a_pixel_camera_has_y_down_upright_images_and_greater_z_on_top() {
    everywhere(|rig| {
        rig.camera = Camera::pixels(64.0, 64.0).unwrap();
        let flag = flag(rig, vec3(8.0, 8.0, 1.0));
        let id = rig.add(flag);
        rig.add(square(vec3(8.0, 8.0, 0.0), 16.0));
        let picture = rig.draw();
        assert_eq!(picture.bounds(), [vec2(-32.0, 16.0), vec2(-16.0, 32.0)]);
        assert_color(picture.at(-30, 30), RED);
        assert_color(picture.at(-18, 30), GREEN);
        assert_color(picture.at(-30, 18), BLUE);
        let hit = rig.scene.pick(&rig.view, &rig.camera, vec2(4.0, 12.0)).unwrap();
        assert!(hit.billboard == id && hit.uv.abs_diff_eq(vec2(0.25, 0.75), 1e-3), "{hit:?}");

        // A projection that is flipped by hand keeps its meaning: it flips images too.
        let flipped = rh::proj::directx::orthographic(0.0, 64.0, 64.0, 0.0, -9.0, 20.0);
        rig.camera = Camera::new(Mat4::IDENTITY, flipped).unwrap();
        assert_color(rig.draw().at(-30, 18), RED);
    });
}

#[test]
fn a_mirrored_camera_shows_mirror_images() {
    let mut rig = Rig::new();
    let flag = flag(&mut rig, vec3(10.0, 12.0, 0.0));
    rig.add(flag);
    let direct = rig.draw();
    assert_color(direct.at(4, 18), RED);

    rig.camera = flat_camera().mirrored(Vec3::ZERO, Vec3::Y, Vec3::Y).unwrap();
    let in_water = rig.draw();
    rig.camera = flat_camera().mirrored(Vec3::ZERO, Vec3::X, Vec3::Y).unwrap();
    let in_wall = rig.draw();
    for (at, color) in direct.pixels() {
        let [x, y] = at.floor().as_ivec2().to_array();
        assert_color(in_water.at(x, -1 - y), color);
        assert_color(in_wall.at(-1 - x, y), color);
    }
}

//! Built-in and indexed meshes, drawn.

use std::f32::consts::PI;

use billboard_gpu::glam::Mat4;
use billboard_gpu::glam::camera::{lh, rh};

use super::*;

fn ball() -> Emitter {
    burst(1).size(40.0).mesh(Model::Sphere { radius: 0.5, segments: 48 })
}

#[test]
fn an_indexed_ball_blends_only_its_near_half_under_any_camera_and_mirror() {
    let eye = Vec3::Z * 50.0;
    let upside_down = Mat4::from_scale(vec3(1.0, -1.0, 1.0));
    let right_handed = rh::proj::directx::orthographic(-32.0, 32.0, -32.0, 32.0, 0.0, 100.0);
    let left_handed = lh::proj::directx::orthographic(-32.0, 32.0, -32.0, 32.0, 0.0, 100.0);
    let cameras = [
        flat_camera(),
        Camera::new(looking_from(eye), upside_down * right_handed).unwrap(),
        Camera::new(lh::view::look_at_mat4(eye, Vec3::ZERO, Vec3::Y), left_handed).unwrap(),
    ];
    everywhere(|rig| {
        // The wall cuts the ball in two, so a far half would not show at all.
        rig.add_wall(Vec3::ZERO, Vec2::splat(64.0));
        for (camera, scale) in cameras.into_iter().flat_map(|own| [(own, 1.0), (own, -1.0)]) {
            rig.clear();
            rig.camera = camera;
            let look = Look::default().orientation(Mode::Fixed(Quat::IDENTITY));
            let effect = Effect::from(ball().color(with_alpha(RED, 0.5)).look(look));
            let id = rig.spawn(Simulator::Auto, effect.space(Space::Local));
            rig.playback(id).set_transform(Mat4::from_scale(vec3(scale, 1.0, 1.0))).unwrap();
            rig.run(0.1);
            let light = rig.draw().sum().x;
            assert!((light / (0.5 * PI * 400.0) - 1.0).abs() < 0.02, "{light} at {scale}");
        }
        rig.clear_walls();
        assert_color(rig.draw().at(3, 3), vec4(0.5, 0.0, 0.0, 0.5));
    });
}

#[test]
fn different_meshes_keep_their_own_indices_and_equal_ones_share_a_draw() {
    let solid = Look::default().blend(Blend::Cutout(0.5));
    let ring = Model::Ring { radius: 0.5, inner_radius: 0.25, arc: 360.0, segments: 48 };
    on_both(|rig, simulator| {
        let small = ball().size(16.0).look(solid.clone());
        rig.spawn(simulator, small.clone().offset(Vec3::X * 16.0).color(RED));
        rig.spawn(simulator, small.offset(Vec3::X * -16.0).color(GREEN));
        rig.spawn(
            simulator,
            burst(1).size(16.0).mesh(ring.clone()).color(BLUE).look(solid.clone()),
        );
        rig.run(0.1);
        assert_near(rig.draw().sum().truncate() / (64.0 * PI), vec3(1.0, 1.0, 0.75), 0.04);
        assert_eq!(rig.view.stats().draws, 2);
    });
}

#[test]
fn a_ball_is_lit_by_its_smooth_normals() {
    let mut rig = Rig::new();
    let lighting = Lighting::default().ambient(Color::BLACK).sun(Color::WHITE).toward_sun(Vec3::X);
    rig.scene.set_lighting(lighting).unwrap();
    rig.spawn(Simulator::Auto, ball().look(Look::default().shading(Shading::Flat)));
    rig.run(0.1);
    let picture = rig.draw();
    for x in [-9, 2, 9, 15] {
        assert!((picture.at(x, 4).x - ((x as f32 + 0.5) / 20.0).max(0.0)).abs() < 0.01, "{x}");
    }
}

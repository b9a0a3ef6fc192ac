//! The places where textbook recipes go wrong.

use glam::camera::{lh, rh};
use glam::{DAffine3, DVec3, Mat4, Vec2, Vec3, vec3};

use super::reference::{Viewer, modes};
use super::{assert_near, every_path};
use crate::*;

fn looking(eye: Vec3, forward: Vec3, up: Vec3) -> Viewer {
    Viewer { eye, forward, up, left_handed: false, orthographic: false }
}

#[track_caller]
fn assert_orthonormal(Basis { right, up, look }: Basis) {
    assert_near(vec3(right.length(), up.length(), look.length()), Vec3::ONE, 1e-5);
    assert_near(right.cross(up), look, 1e-5);
}

#[test]
#[expect(clippy::approx_constant, reason = "worked values, to six places")]
fn worked_values() {
    let camera = looking(vec3(4.0, 6.0, 15.0), Vec3::NEG_Z, Vec3::Y).camera();
    let level = [0.970143, 0.0, -0.242536];
    let toward = [0.230769, 0.307692, 0.923077];
    let cases = [
        (Mode::ViewpointUp(Vec3::Y), [level, [-0.074626, 0.951486, -0.298505], toward]),
        (Mode::Axis(Vec3::Y), [level, [0.0, 1.0, 0.0], [0.242536, 0.0, 0.970143]]),
        (
            Mode::Axis(vec3(1.0, 1.0, 0.0)),
            [
                [0.705882, -0.705882, 0.058824],
                [0.707107, 0.707107, 0.0],
                [-0.041595, 0.041595, 0.998268],
            ],
        ),
        (
            Mode::ShortestArc(Vec3::Z),
            [[0.972308, -0.036923, -0.230769], [-0.036923, 0.950769, -0.307692], toward],
        ),
    ];
    for (mode, [right, up, look]) in cases {
        for basis in every_path(&camera, mode, Placement::at(vec3(1.0, 2.0, 3.0))) {
            assert_near(basis.right, right, 2e-6);
            assert_near(basis.up, up, 2e-6);
            assert_near(basis.look, look, 2e-6);
        }
    }
}

#[test]
fn sprites_keep_their_size_towards_the_top_of_the_screen() {
    let camera = looking(Vec3::Z, Vec3::NEG_Z, Vec3::Y).camera();
    for height in [0.0, 1.0, 30.0, 900.0] {
        every_path(&camera, Mode::Viewpoint, Placement::at(Vec3::Y * height))
            .into_iter()
            .for_each(assert_orthonormal);
    }
}

#[test]
fn there_is_no_dead_zone_ahead_or_behind() {
    for degrees in [0.0, 0.01, 0.3, 0.79, 179.3, 179.9, 180.0f32] {
        let toward = vec3(degrees.to_radians().sin(), 0.0, degrees.to_radians().cos());
        let camera = looking(toward * 10.0, -toward, Vec3::Y).camera();
        for mode in [Mode::Viewpoint, Mode::Axis(Vec3::Y), Mode::ShortestArc(Vec3::Z)] {
            for basis in every_path(&camera, mode, Placement::default()) {
                assert_near(basis.look, toward, 1e-4);
                assert_near(basis.up, Vec3::Y, 1e-5);
            }
        }
    }
}

#[test]
fn degenerate_input_gives_one_orthonormal_basis_on_every_path() {
    let slanted = vec3(1.0, 2.0, -2.0);
    for eye in [Vec3::ZERO, Vec3::X, Vec3::Y * 5.0, Vec3::NEG_Y, Vec3::NEG_Z, slanted, -slanted] {
        let camera = looking(eye, Vec3::NEG_Z, Vec3::Y).camera();
        for vector in [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Z, slanted, Vec3::NAN, Vec3::splat(1e30)]
        {
            for (mode, axis) in
                modes(vector).into_iter().flat_map(|mode| [(mode, None), (mode, Some(vector))])
            {
                let bases = every_path(&camera, mode, Placement::default().axis(axis));
                for &basis in &bases {
                    assert_orthonormal(basis);
                    assert_near(basis.right, bases[0].right, 1e-5);
                }
            }
        }
    }
}

#[test]
fn a_camera_passing_over_an_axis_does_not_flicker_while_it_rests_there() {
    for step in -200..=200 {
        let eye = vec3(step as f32 * 1e-4, 10.0, (step % 3) as f32 * 1e-6);
        let camera = looking(eye, Vec3::NEG_Y, Vec3::NEG_Z).camera();
        for basis in every_path(&camera, Mode::Axis(Vec3::Y), Placement::default()) {
            assert_orthonormal(basis);
            if eye.x.abs() < 5e-3 {
                assert_near(basis.right, Vec3::X, 1e-5);
            }
        }
    }
}

#[test]
fn a_scaled_view_is_handled_and_a_view_projection_is_refused() {
    let eye = vec3(4.0, 6.0, 15.0);
    let projection = rh::proj::directx::perspective(1.0, 1.0, 0.1, 50.0);
    let view = rh::view::look_at_mat4(eye, Vec3::ZERO, Vec3::Y);
    let scaled = Camera::new(Mat4::from_scale(vec3(2.0, 3.0, 0.5)) * view, projection).unwrap();
    assert_near(eye, scaled.position(), 1e-4);
    for basis in every_path(&scaled, Mode::ViewPlane, Placement::default()) {
        assert_orthonormal(basis);
        assert_near(basis.look, eye.normalize(), 1e-6);
    }
    let refusal = |view, projection| Camera::new(view, projection).unwrap_err().to_string();
    assert!(refusal(projection * view, projection).contains("view-projection"));
    assert!(refusal(view.transpose(), projection).contains("from_row_vectors"));
    assert!(refusal(view, Mat4::ZERO).contains("singular"));
    assert!(refusal(Mat4::NAN, projection).contains("NaN"));
}

#[test]
fn text_is_upright_and_unmirrored_in_every_convention() {
    for (left_handed, orthographic) in [(false, false), (false, true), (true, false), (true, true)]
    {
        for up in [Vec3::Y, Vec3::Z] {
            let eye = vec3(6.0, -5.0, 4.0) - up * vec3(6.0, -5.0, 4.0).dot(up);
            let camera = Viewer { eye, forward: -eye, up, left_handed, orthographic }.camera();
            let on_screen =
                |point: Vec3| camera.clip_from_relative().project_point3(point - eye).truncate();
            for mode in [
                Mode::ViewPlane,
                Mode::Viewpoint,
                Mode::ViewpointUp(up),
                Mode::Axis(up),
                Mode::AxisViewPlane(up),
            ] {
                for basis in every_path(&camera, mode, Placement::default()) {
                    assert!(on_screen(basis.right).normalize().abs_diff_eq(Vec2::X, 1e-4));
                    assert!(on_screen(basis.up).normalize().abs_diff_eq(Vec2::Y, 1e-4));
                    assert_near(basis.look, eye.normalize(), 1e-5);
                }
            }
        }
    }
}

#[test]
fn row_vector_matrices_are_accepted() {
    // As Direct3D writes them: left-handed, the eye at (0, 0, -5), and the translation in the last
    // row.
    let view =
        [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 5.0, 1.0]];
    let projection = [
        [1.0, 0.0, 0.0, 0.0],
        [0.0, 1.0, 0.0, 0.0],
        [0.0, 0.0, 1.01, 1.0],
        [0.0, 0.0, -0.101, 0.0],
    ];
    let camera = Camera::from_row_vectors(view, projection).unwrap();
    assert_eq!(camera.position(), DVec3::new(0.0, 0.0, -5.0));
    assert_eq!(camera.basis(), Basis { right: Vec3::X, up: Vec3::Y, look: Vec3::NEG_Z });
}

#[test]
fn depth_direction_is_read_from_the_projection() {
    use lh::proj::directx as left;
    use rh::proj::directx as right;
    let cases = [
        (right::perspective(1.0, 1.0, 0.1, 9.0), false, 1.0),
        (right::perspective(1.0, 1.0, 9.0, 0.1), true, 1.0),
        (right::perspective_infinite(1.0, 1.0, 0.1), false, 1.0),
        (right::perspective_infinite_reverse(1.0, 1.0, 0.1), true, 1.0),
        (left::perspective_infinite_reverse(1.0, 1.0, 0.1), true, -1.0),
        (right::orthographic(-1.0, 1.0, -1.0, 1.0, 9.0, 0.0), true, 1.0),
        (left::orthographic(-1.0, 1.0, -1.0, 1.0, 0.0, 9.0), false, -1.0),
        (right::orthographic(-1.0, 1.0, -1.0, 1.0, -9.0, 9.0), false, 1.0),
    ];
    for (projection, reversed, back) in cases {
        let camera = Camera::new(Mat4::IDENTITY, projection).unwrap();
        assert_eq!((camera.has_reversed_depth(), camera.basis().look), (reversed, Vec3::Z * back));
        assert_near(camera.ray(Vec2::ZERO).1, Vec3::Z * -back, 1e-6);
    }
    let symmetric =
        Camera::new(Mat4::IDENTITY, right::orthographic(-1.0, 1.0, -1.0, 1.0, 9.0, -9.0)).unwrap();
    assert_eq!(symmetric.with_reversed_depth(true).basis().look, Vec3::Z);
}

#[test]
fn orthographic_sprites_have_one_shape_everywhere() {
    let camera = Viewer {
        orthographic: true,
        ..looking(vec3(3.0, 4.0, 9.0), vec3(-3.0, -4.0, -9.0), Vec3::Y)
    }
    .camera();
    for mode in modes(vec3(0.2, 1.0, 0.1)) {
        let [center, corner] = [Vec3::ZERO, vec3(7.0, 7.0, -3.0)]
            .map(|at| every_path(&camera, mode, Placement::at(at)));
        assert_eq!(center, corner);
    }
}

#[test]
fn map_coordinates_keep_millimetres() {
    let anchor = DVec3::new(500_000.25, 30.0, 5_400_000.125);
    let camera = looking(Vec3::ZERO, Vec3::NEG_Z, Vec3::Y).camera();
    let camera = camera.with_position(anchor + DVec3::new(0.003, 0.0, 2.0)).unwrap();
    let orientation = Orientation::from(Mode::Viewpoint);
    let mut out = [Mat4::ZERO];
    for level in crate::simd::levels() {
        let batch = Batch { level, ..Batch::new(&[0.001], &[0.0], &[0.0]) }.anchor(anchor);
        batch.matrices_4x4(&orientation, &camera, &mut out).unwrap();
        assert_near(out[0].w_axis.truncate(), [-0.002, 0.0, -2.0], 1e-6);
        assert_near(out[0].z_axis.truncate(), [0.001, 0.0, 1.0], 1e-6);
    }
    assert_near(orientation.basis(&camera, &Placement::at(anchor)).look, [0.0015, 0.0, 1.0], 2e-6);
}

#[test]
fn a_scaled_parent_does_not_shear() {
    let camera = looking(vec3(1.0, 2.0, 9.0), Vec3::NEG_Z, Vec3::Y).camera();
    let sprite = Placement::default().size(Vec2::new(2.0, 1.0)).roll(45f32.to_radians());
    let child = sprite.under(DAffine3::from_scale(DVec3::new(3.0, 1.0, 1.0)));
    for mode in modes(Vec3::Y) {
        let matrix = Orientation::from(mode).matrix(&camera, &child);
        let x = matrix.x_axis;
        let y = matrix.y_axis;
        assert_near(vec3(x.length(), y.length(), x.dot(y)), [6.0, 1.0, 0.0], 1e-5);
    }
}

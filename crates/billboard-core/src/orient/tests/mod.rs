//! The scalar functions and every SIMD level, against worked values, known traps and an `f64`
//! reference.

mod reference;
mod traps;

use glam::{Affine3A, DVec3, Mat4, Vec2, Vec3};
use proptest::prelude::*;

use self::reference::*;
use crate::simd::levels;
use crate::*;

/// Placements as the columns that a batch reads.
struct Columns([Vec<f32>; 9]);

impl Columns {
    fn new(placements: &[Placement]) -> Self {
        let row = |p: &Placement| {
            let at = p.position.as_vec3();
            let axis = p.axis.unwrap_or_default();
            [at.x, at.y, at.z, p.size.x, p.size.y, p.roll, axis.x, axis.y, axis.z]
        };
        Self(std::array::from_fn(|column| placements.iter().map(|p| row(p)[column]).collect()))
    }

    /// Leaves out the columns that `like` has at their defaults, which selects the kernel's shorter
    /// paths.
    fn batch(&self, like: &Placement) -> Batch<'_> {
        let [x, y, z, width, height, roll, ax, ay, az] = &self.0;
        let mut batch = Batch::new(x, y, z);
        batch.sizes = (like.size != Vec2::ONE).then_some([width, height]);
        batch.rolls = (like.roll != 0.0).then_some(roll);
        batch.axes = like.axis.map(|_| [&ax[..], ay, az]);
        batch
    }
}

/// One billboard's basis from the scalar path and from each SIMD level.
fn every_path(
    camera: &Camera,
    orientation: impl Into<Orientation>,
    placement: Placement,
) -> Vec<Basis> {
    let orientation = orientation.into();
    let columns = Columns::new(&[placement]);
    let by_simd = levels().into_iter().map(|level| {
        let mut out = [Basis::default()];
        Batch { level, ..columns.batch(&placement) }.bases(&orientation, camera, &mut out).unwrap();
        out[0]
    });
    by_simd.chain([orientation.basis(camera, &placement)]).collect()
}

#[track_caller]
fn assert_near(found: Vec3, expected: impl Into<DVec3>, tolerance: f64) {
    let expected = expected.into();
    assert!(
        found.as_dvec3().abs_diff_eq(expected, tolerance),
        "found {found}, expected {expected}"
    );
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn every_output_matches_the_reference(
        viewer in viewers(),
        orientation in orientations(),
        mut placements in proptest::collection::vec(placements(), 1..28),
        (sized, rolled, own_axes) in any::<(bool, bool, bool)>(),
    ) {
        for p in &mut placements {
            p.size = if sized { p.size } else { Vec2::ONE };
            p.roll = if rolled { p.roll } else { 0.0 };
            p.axis = p.axis.filter(|_| own_axes);
        }
        let camera = viewer.camera();
        let columns = Columns::new(&placements);
        let count = placements.len();
        let triangle = [Vec2::new(-0.5, -0.5), Vec2::new(0.5, -0.2), Vec2::new(0.1, 0.5)];
        let outline = Outline::Polygon(triangle.into());
        for level in levels() {
            let batch = Batch { level, ..columns.batch(&placements[0]) };
            let mut bases = vec![Basis::default(); count];
            let mut short = vec![Matrix3x4::default(); count];
            let mut full = vec![Mat4::ZERO; count];
            let mut corners = vec![Vec3::ZERO; 3 * count];
            batch.bases(&orientation, &camera, &mut bases)?;
            batch.matrices(&orientation, &camera, &mut short)?;
            batch.matrices_4x4(&orientation, &camera, &mut full)?;
            batch.corners(&orientation, &camera, &outline, &mut corners)?;
            for (index, placement) in placements.iter().enumerate() {
                let Some(expected) = viewer.basis(&orientation, placement) else { continue };
                for basis in [bases[index], orientation.basis(&camera, placement)] {
                    let axes = [basis.right, basis.up, basis.look];
                    for (found, expected) in axes.into_iter().zip(expected) {
                        assert_near(found, expected, 1e-5);
                    }
                }
                let scalar_corners: Vec<_> =
                    orientation.corners(&camera, placement, &outline).collect();
                for (nth, &model) in outline.corners().iter().enumerate() {
                    let point = viewer.point(&orientation, placement, model).unwrap();
                    assert_near(corners[3 * index + nth], point, 5e-5);
                    assert_near(scalar_corners[nth], point, 5e-5);
                    let (authored, facing) = match orientation.plane {
                        ModelPlane::Xy => (model.extend(0.0), Vec3::Z),
                        ModelPlane::Xz => (Vec3::new(-model.x, 0.0, model.y), Vec3::Y),
                    };
                    let scalar = orientation.matrix(&camera, placement);
                    for matrix in [short[index].into(), full[index], scalar] {
                        assert_near(matrix.transform_point3(authored), point, 5e-5);
                        assert_near(matrix.transform_vector3(facing), expected[2], 1e-5);
                    }
                }
            }
        }
    }

    #[test]
    fn a_parent_acts_alike_on_a_batch_and_on_one(
        viewer in viewers(), orientation in orientations(), placement in placements(),
        turn in vectors(3.0),
    ) {
        let scale = Vec3::new(1.5, 0.5, 1.0);
        let rotation = glam::Quat::from_scaled_axis(turn);
        let parent = Affine3A::from_scale_rotation_translation(scale, rotation, turn);
        let camera = viewer.camera();
        let child = placement.under(parent.as_daffine3());
        prop_assume!(viewer.basis(&orientation, &child).is_some());
        let mut out = [Mat4::ZERO];
        let columns = Columns::new(&[placement]);
        columns.batch(&placement).parent(parent).matrices_4x4(&orientation, &camera, &mut out)?;
        prop_assert!(out[0].abs_diff_eq(orientation.matrix(&camera, &child), 1e-4));
    }
}

fn plain_camera() -> Camera {
    Viewer {
        eye: Vec3::Z * 9.0,
        forward: Vec3::NEG_Z,
        up: Vec3::Y,
        left_handed: false,
        orthographic: false,
    }
    .camera()
}

#[test]
fn threads_and_write_only_memory_give_the_same_matrices() {
    let count = 100_003;
    let camera = plain_camera();
    let orientation = Mode::Viewpoint.into();
    let [x, y, z] = [0.37, 0.11, 0.05]
        .map(|step| (0..count).map(|i| (i as f32 * step).sin()).collect::<Vec<_>>());
    let mut matrices = vec![Matrix3x4::default(); count];
    let mut bytes = vec![0; count * 48 + 1];
    let batch = Batch::new(&x, &y, &z);
    batch.matrices(&orientation, &camera, &mut matrices).unwrap();
    batch.write(&orientation, &camera, Layout::Matrix3x4, &mut bytes[1..]).unwrap();
    assert!(bytes[1..] == *bytemuck::cast_slice::<_, u8>(&matrices));
    for (i, matrix) in matrices.into_iter().enumerate() {
        let expected = orientation.matrix(&camera, &Placement::at(Vec3::new(x[i], y[i], z[i])));
        assert!(Mat4::from(matrix).abs_diff_eq(expected, 1e-5));
    }
}

#[test]
fn unequal_lengths_are_refused_and_nothing_is_written() {
    let camera = plain_camera();
    let orientation = Orientation::default();
    let three = [1.0; 3];
    let mut out = [Basis::default(); 3];
    let batch = Batch::new(&three, &three, &three);
    let error = batch.rolls(&three[..2]).bases(&orientation, &camera, &mut out);
    assert_eq!(error, Err(Error::Length { name: "rolls", expected: 3, found: 2 }));
    assert!(matches!(batch.bases(&orientation, &camera, &mut out[..2]), Err(Error::Length { .. })));
    assert_eq!(out, [Basis::default(); 3]);
    assert_eq!(Batch::new(&[], &[], &[]).bases(&orientation, &camera, &mut []), Ok(()));
}

#[test]
fn concave_outlines_are_refused() {
    let dart = [(0.0, 0.0), (1.0, -1.0), (0.0, 1.0), (-1.0, -1.0)].map(Vec2::from);
    let result = Batch::new(&[], &[], &[]).corners(
        &Orientation::default(),
        &plain_camera(),
        &Outline::Polygon(dart.into()),
        &mut [],
    );
    assert!(result.unwrap_err().to_string().contains("convex"));
}

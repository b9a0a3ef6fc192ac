//! The input of the SIMD kernels: many billboards at once.

use glam::{Affine3A, DVec3};

use crate::simd::Level;

/// Billboards as a structure of arrays: the batch form of [`Placement`](super::Placement).
///
/// ```
/// use billboard_core::glam::{Vec3, camera::rh};
/// use billboard_core::{Batch, Camera, Matrix3x4, Mode};
///
/// let view = rh::view::look_at_mat4(Vec3::new(4.0, 6.0, 15.0), Vec3::ZERO, Vec3::Y);
/// let camera = Camera::new(view, rh::proj::directx::perspective(0.8, 1.5, 0.1, 100.0))?;
/// let (x, y, z) = ([1.0, 2.0], [2.0, 0.0], [3.0, 0.0]);
/// let mut trees = [Matrix3x4::default(); 2];
/// Batch::new(&x, &y, &z).matrices(&Mode::Axis(Vec3::Y).into(), &camera, &mut trees)?;
/// assert_eq!(trees[0].rows[1], [0.0, 1.0, 0.0, 2.0]);
/// # Ok::<(), billboard_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Batch<'a> {
    pub(super) positions: [&'a [f32]; 3],
    pub(super) sizes: Option<[&'a [f32]; 2]>,
    pub(super) rolls: Option<&'a [f32]>,
    pub(super) axes: Option<[&'a [f32]; 3]>,
    pub(super) parent: Option<Affine3A>,
    pub(super) anchor: Option<DVec3>,
    pub(super) level: Level,
}

impl<'a> Batch<'a> {
    /// Billboards of size 1 at these positions, in world units.
    pub fn new(x: &'a [f32], y: &'a [f32], z: &'a [f32]) -> Self {
        let level = Level::new();
        Self {
            positions: [x, y, z],
            sizes: None,
            rolls: None,
            axes: None,
            parent: None,
            anchor: None,
            level,
        }
    }

    /// Gives each billboard a width and a height.
    pub fn sizes(self, width: &'a [f32], height: &'a [f32]) -> Self {
        Self { sizes: Some([width, height]), ..self }
    }

    /// Gives each billboard a roll, in radians.
    pub fn rolls(self, radians: &'a [f32]) -> Self {
        Self { rolls: Some(radians), ..self }
    }

    /// Gives each billboard its own axis, or its velocity.
    pub fn axes(self, x: &'a [f32], y: &'a [f32], z: &'a [f32]) -> Self {
        Self { axes: Some([x, y, z]), ..self }
    }

    /// Applies a parent transform, as [`Placement::under`](super::Placement::under) does.
    pub fn parent(self, parent: Affine3A) -> Self {
        Self { parent: Some(parent), ..self }
    }

    /// Measures positions from this world point, and makes the output relative to the camera, for
    /// use with [`Camera::clip_from_relative`](crate::Camera::clip_from_relative). This keeps
    /// precision at map coordinates.
    pub fn anchor(self, anchor: DVec3) -> Self {
        Self { anchor: Some(anchor), ..self }
    }

    /// The number of billboards.
    pub fn len(&self) -> usize {
        self.positions[0].len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

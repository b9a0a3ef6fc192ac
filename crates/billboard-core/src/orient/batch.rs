//! Many billboards at once: checking the slices and sharing them out among threads.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use glam::{Affine3A, DVec3, Mat4, Vec3};

use super::kernel::Kernel;
use super::{Basis, Layout, Matrix3x4, Orientation, Outline, Output};
use crate::effect::check;
use crate::error::{Error, Result};
use crate::simd::{LANES, Level};
use crate::{Camera, parallel};

/// Below this many billboards, waking another thread costs more than it saves.
const SPLIT_ABOVE: usize = 32_768;
/// Floats staged at a time for write-only memory; small enough to stay in the first-level cache.
const TILE: usize = 3072;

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

    /// Measures positions from this world point, and makes the output relative to the camera, for use
    /// with [`Camera::clip_from_relative`]. This keeps precision at map coordinates.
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

    /// Writes each billboard's unit axes.
    ///
    /// # Errors
    /// Here and in the other outputs: if slice lengths disagree. Nothing is written then.
    pub fn bases(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        out: &mut [Basis],
    ) -> Result<()> {
        self.fill(orientation, camera, Layout::Basis, cast_slice_mut(out))
    }

    /// Writes each billboard's 3×4 instance matrix.
    pub fn matrices(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        out: &mut [Matrix3x4],
    ) -> Result<()> {
        self.fill(orientation, camera, Layout::Matrix3x4, cast_slice_mut(out))
    }

    /// Writes each billboard's 4×4 instance matrix.
    pub fn matrices_4x4(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        out: &mut [Mat4],
    ) -> Result<()> {
        self.fill(orientation, camera, Layout::Matrix4x4, cast_slice_mut(out))
    }

    /// Writes the outline's corners for each billboard in turn.
    pub fn corners(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        outline: &Outline,
        out: &mut [Vec3],
    ) -> Result<()> {
        self.fill(orientation, camera, Layout::Corners(outline), cast_slice_mut(out))
    }

    /// Writes any layout to memory of any alignment that is never read, such as mapped staging memory.
    pub fn write(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        layout: Layout<'_>,
        out: impl Output,
    ) -> Result<()> {
        self.check(layout, out.size())?;
        let (kernel, stride) = (Kernel::new(self, orientation, camera, layout), layout.stride());
        let per_tile = (4 * TILE / stride) / LANES * LANES;
        share(0..self.len(), stride, out, &|range, mut out| {
            let mut tile = [0.0; TILE];
            for start in range.clone().step_by(per_tile) {
                let end = range.end.min(start + per_tile);
                let tile = &mut tile[..(end - start) * stride / 4];
                kernel.run(start..end, tile);
                out.write((start - range.start) * stride, cast_slice(tile));
            }
        });
        Ok(())
    }

    fn fill(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        layout: Layout<'_>,
        out: &mut [u8],
    ) -> Result<()> {
        self.check(layout, out.len())?;
        let kernel = Kernel::new(self, orientation, camera, layout);
        if !self.is_empty() {
            share(0..self.len(), layout.stride(), out, &|range, out| {
                kernel.run(range, cast_slice_mut(out))
            });
        }
        Ok(())
    }

    fn check(&self, layout: Layout<'_>, output_bytes: usize) -> Result<()> {
        if let Layout::Corners(outline) = layout {
            check::outline(outline)?;
        }
        self.validate()?;
        fits("output, in bytes", self.len().saturating_mul(layout.stride()), output_bytes)
    }

    /// Checks that the slices have one length.
    #[doc(hidden)]
    pub fn validate(&self) -> Result<()> {
        let mut inputs = (["x", "y", "z"].into_iter().zip(self.positions))
            .chain(["width", "height"].into_iter().zip(self.sizes.into_iter().flatten()))
            .chain(["rolls"].into_iter().zip(self.rolls))
            .chain(["axis x", "axis y", "axis z"].into_iter().zip(self.axes.into_iter().flatten()));
        inputs.try_for_each(|(name, column)| fits(name, self.len(), column.len()))
    }
}

fn fits(name: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::Length { name, expected, found }) }
}

/// Halves the range and its output until the pieces are too small to be worth a thread.
fn share<O: Output>(
    range: Range<usize>,
    stride: usize,
    out: O,
    work: &(impl Fn(Range<usize>, O) + Sync),
) {
    if range.len() <= SPLIT_ABOVE || parallel::threads() == 1 {
        return work(range, out);
    }
    let half = (range.len() / 2).next_multiple_of(LANES);
    let (middle, (first, second)) = (range.start + half, out.split_at(half * stride));
    parallel::join(
        || share(range.start..middle, stride, first, work),
        || share(middle..range.end, stride, second, work),
    );
}

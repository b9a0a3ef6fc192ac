//! A batch's outputs: checking the slices and sharing them out among threads.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut};
use glam::{Mat4, Vec3};

use super::kernel::Kernel;
use super::{Batch, Layout, Matrix3x4, Orientation, Outline, Output};
use crate::camera::{Basis, Camera};
use crate::error::{Error, Result};
use crate::parallel;
use crate::simd::LANES;

/// Below this many billboards, waking another thread costs more than it saves.
const SPLIT_ABOVE: usize = 32_768;
/// Floats staged at a time for write-only memory; small enough to stay in the first-level cache.
const TILE: usize = 3072;

impl Batch<'_> {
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

    /// Writes any layout to memory of any alignment that is never read, such as mapped staging
    /// memory.
    pub fn write(
        &self,
        orientation: &Orientation,
        camera: &Camera,
        layout: Layout<'_>,
        out: impl Output,
    ) -> Result<()> {
        self.check(layout, out.size())?;
        let kernel = Kernel::new(self, orientation, camera, layout);
        let stride = layout.stride();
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
            outline.validate()?;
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
    let middle = range.start + half;
    let (first, second) = out.split_at(half * stride);
    parallel::join(
        || share(range.start..middle, stride, first, work),
        || share(middle..range.end, stride, second, work),
    );
}

//! What a batch writes, and where.

use glam::{Mat4, Vec4};

use super::Outline;

/// The top three rows of a model matrix: 48 bytes. In WGSL, `vec4(point, 1) * mat3x4(row0, row1,
/// row2)`.
#[derive(Clone, Copy, Debug, Default, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Matrix3x4 {
    /// The rows that give world X, Y and Z.
    pub rows: [[f32; 4]; 3],
}

impl From<Matrix3x4> for Mat4 {
    fn from(Matrix3x4 { rows: [x, y, z] }: Matrix3x4) -> Self {
        Self::from_cols(x.into(), y.into(), z.into(), Vec4::W).transpose()
    }
}

/// What [`Batch::write`](super::Batch::write) produces for each billboard, as packed `f32`s.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Layout<'a> {
    /// A [`Basis`](crate::Basis).
    Basis,
    /// A [`Matrix3x4`].
    Matrix3x4,
    /// A column-major 4×4 matrix.
    Matrix4x4,
    /// The X, Y and Z of each corner of this outline.
    Corners(&'a Outline),
}

impl Layout<'_> {
    /// Bytes per billboard.
    pub fn stride(&self) -> usize {
        match self {
            Self::Basis => 36,
            Self::Matrix3x4 => 48,
            Self::Matrix4x4 => 64,
            Self::Corners(outline) => 12 * outline.corners().len(),
        }
    }
}

/// Memory that can be written but perhaps not read, such as a mapped GPU buffer.
pub trait Output: Send + Sized {
    /// The size in bytes.
    fn size(&self) -> usize;
    /// Splits at a byte offset, which is never beyond the size.
    fn split_at(self, offset: usize) -> (Self, Self);
    /// Copies bytes to an offset. They always fit.
    fn write(&mut self, offset: usize, bytes: &[u8]);
}

impl Output for &mut [u8] {
    fn size(&self) -> usize {
        self.len()
    }

    fn split_at(self, offset: usize) -> (Self, Self) {
        self.split_at_mut(offset)
    }

    fn write(&mut self, offset: usize, bytes: &[u8]) {
        self[offset..][..bytes.len()].copy_from_slice(bytes);
    }
}

//! The small values that effects are made of.

use std::ops::RangeInclusive;

use glam::{Vec3, Vec4};

/// Beyond every distance, speed, age and pixel size, and still safe to compute with.
pub const ENDLESS: f32 = 1e20;

/// A number picked uniformly for each particle. In files: `2` or `(1, 3)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Range {
    /// The least value.
    pub min: f32,
    /// The greatest value.
    pub max: f32,
}

impl Range {
    pub(crate) fn at(self, fraction: f32) -> f32 {
        self.min + (self.max - self.min) * fraction
    }

    pub(crate) fn varies(self) -> bool {
        self.min != self.max
    }

    pub(crate) fn magnitude(self) -> f32 {
        self.min.abs().max(self.max.abs())
    }
}

impl From<f32> for Range {
    fn from(value: f32) -> Self {
        Self { min: value, max: value }
    }
}

impl From<RangeInclusive<f32>> for Range {
    fn from(range: RangeInclusive<f32>) -> Self {
        Self { min: *range.start(), max: *range.end() }
    }
}

/// A colour in linear light, not premultiplied. Channels above 1 glow on an HDR target. In files:
/// `(r, g, b)` or `(r, g, b, a)`.
///
/// ```
/// # use billboard_core::{*, glam::*};
/// let ember = Color::rgb(6.0, 2.0, 0.3);
/// let haze = Color::rgba(0.5, 0.5, 0.5, 0.2);
/// let cooling = Emitter::default().color_over_life([(0.0, ember), (1.0, haze)]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    /// Red.
    pub r: f32,
    /// Green.
    pub g: f32,
    /// Blue.
    pub b: f32,
    /// Opacity, from 0 to 1.
    pub a: f32,
}

impl Color {
    /// Leaves what it multiplies unchanged.
    pub const WHITE: Self = Self::rgb(1.0, 1.0, 1.0);
    /// Leaves what it is added to unchanged.
    pub const BLACK: Self = Self::rgb(0.0, 0.0, 0.0);

    /// An opaque colour in linear light.
    pub const fn rgb(r: f32, g: f32, b: f32) -> Self {
        Self::rgba(r, g, b, 1.0)
    }

    /// A colour in linear light, with opacity.
    pub const fn rgba(r: f32, g: f32, b: f32, a: f32) -> Self {
        Self { r, g, b, a }
    }

    /// An opaque colour from the sRGB bytes that a colour picker shows.
    pub fn srgb(r: u8, g: u8, b: u8) -> Self {
        let [r, g, b] = [r, g, b].map(|byte| srgb_to_linear(f32::from(byte) / 255.0));
        Self::rgb(r, g, b)
    }
}

/// Decodes one sRGB channel.
pub fn srgb_to_linear(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

impl From<Color> for Vec4 {
    fn from(color: Color) -> Self {
        Self::new(color.r, color.g, color.b, color.a)
    }
}

impl From<Color> for Vec3 {
    fn from(color: Color) -> Self {
        Self::new(color.r, color.g, color.b)
    }
}

impl From<Vec4> for Color {
    fn from(v: Vec4) -> Self {
        Self::rgba(v.x, v.y, v.z, v.w)
    }
}

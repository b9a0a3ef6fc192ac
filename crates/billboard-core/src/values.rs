//! The small values that effects are made of.

use std::ops::{Add, Mul, RangeInclusive};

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

/// A factor that varies in straight lines between keys and holds beyond the ends. With no keys it
/// is 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
#[non_exhaustive]
pub struct Curve {
    /// Positions, in rising order, and their values.
    pub keys: Vec<(f32, f32)>,
}

/// A colour that varies in straight lines between keys and holds beyond the ends. With no keys it
/// is white.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "files", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
#[non_exhaustive]
pub struct Gradient {
    /// Positions, in rising order, and their colours.
    pub keys: Vec<(f32, Color)>,
}

impl Curve {
    /// The value at a position.
    pub fn at(&self, position: f32) -> f32 {
        interpolate(&self.keys, position).unwrap_or(1.0)
    }

    /// The greatest magnitude.
    #[doc(hidden)]
    pub fn peak(&self) -> f32 {
        self.keys.iter().map(|key| key.1.abs()).reduce(f32::max).unwrap_or(1.0)
    }
}

impl Gradient {
    /// The colour at a position.
    pub fn at(&self, position: f32) -> Color {
        interpolate::<Color, Vec4>(&self.keys, position).map_or(Color::WHITE, Color::from)
    }
}

impl<K: IntoIterator<Item = (f32, f32)>> From<K> for Curve {
    fn from(keys: K) -> Self {
        Self { keys: keys.into_iter().collect() }
    }
}

impl<K: IntoIterator<Item = (f32, Color)>> From<K> for Gradient {
    fn from(keys: K) -> Self {
        Self { keys: keys.into_iter().collect() }
    }
}

fn interpolate<K, V>(keys: &[(f32, K)], position: f32) -> Option<V>
where
    K: Copy + Into<V>,
    V: Add<Output = V> + Mul<f32, Output = V>,
{
    let next = keys.partition_point(|key| key.0 <= position);
    let from = keys.get(next.saturating_sub(1))?;
    let to = keys.get(next).or(keys.last())?;
    let fraction = if to.0 > from.0 { (position - from.0) / (to.0 - from.0) } else { 0.0 };
    Some(from.1.into() * (1.0 - fraction) + to.1.into() * fraction)
}

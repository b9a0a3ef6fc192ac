//! Bevy has its own version of glam, so vectors cross as arrays.

use bevy::prelude::*;
use billboard_gpu::glam;

/// Turns a value of Bevy's into the library's.
///
/// ```
/// # use {bevy::prelude::*, billboard_bevy::*};
/// let hit = billboard::BurstOrigin::at(Vec3::X.into_billboard());
/// let hit = hit.tint(Color::srgb(1.0, 0.5, 0.0).into_billboard());
/// ```
pub trait IntoBillboard {
    /// The library's type.
    type Output;

    /// The same value. Colours are in linear light.
    fn into_billboard(self) -> Self::Output;
}

macro_rules! conversions {
    ($($from:ty => $to:ty: $convert:expr;)*) => {$(
        impl IntoBillboard for $from {
            type Output = $to;

            fn into_billboard(self) -> $to {
                $convert(self)
            }
        }
    )*};
}

conversions! {
    Vec2 => glam::Vec2: |own: Vec2| own.to_array().into();
    Vec3 => glam::Vec3: |own: Vec3| own.to_array().into();
    Quat => glam::Quat: |own: Quat| glam::Quat::from_array(own.to_array());
    Mat4 => glam::Mat4: |own: Mat4| glam::Mat4::from_cols_array(&own.to_cols_array());
    Color => billboard_gpu::Color: |own: Color| own.to_linear().into_billboard();
    LinearRgba => billboard_gpu::Color: |own: LinearRgba| {
        billboard_gpu::Color::rgba(own.red, own.green, own.blue, own.alpha)
    };
}

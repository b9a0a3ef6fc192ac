//! Colour spaces. Opacity is never converted.

use billboard_core::internal::srgb_to_linear;
use glam::{Mat3, Vec3, Vec4, vec3};

pub fn decoded(color: Vec4) -> Vec4 {
    color.map(srgb_to_linear).with_w(color.w)
}

pub fn encoded(color: Vec4) -> Vec4 {
    let encode = |light: f32| match light <= 0.003_130_8 {
        true => 12.92 * light,
        false => 1.055 * light.powf(1.0 / 2.4) - 0.055,
    };
    color.map(encode).with_w(color.w)
}

/// The first matrix of Oklab. The second is linear too, so blending needs no more than this.
const TO_CONES: Mat3 = Mat3::from_cols(
    vec3(0.412_221_46, 0.211_903_5, 0.088_302_46),
    vec3(0.536_332_55, 0.680_699_5, 0.281_718_85),
    vec3(0.051_445_995, 0.107_396_96, 0.629_978_7),
);

/// From sRGB to where a blend is one in Oklab.
pub fn to_perceptual(color: Vec4) -> Vec4 {
    (TO_CONES * decoded(color).truncate()).map(f32::cbrt).extend(color.w)
}

pub fn from_perceptual(color: Vec4) -> Vec4 {
    encoded((TO_CONES.inverse() * color.truncate().powf(3.0)).extend(color.w))
}

/// Godot's change of hue. It is no true rotation, and tints even grey.
pub fn with_hue(color: Vec4, turns: f32) -> Vec4 {
    let luma = vec3(0.299, 0.587, 0.114);
    let grey = Mat3::from_cols(luma, luma, luma);
    let across = Mat3::from_cols(
        vec3(0.168, 0.330, -0.497),
        vec3(-0.328, 0.035, 0.292),
        vec3(1.250, -1.050, -0.203),
    );
    let (sin, cos) = (turns * std::f32::consts::TAU).sin_cos();
    let turn = grey + (Mat3::IDENTITY - grey) * cos + across * sin;
    (turn * color.truncate()).max(Vec3::ZERO).extend(color.w)
}

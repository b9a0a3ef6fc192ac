//! Accelerations that depend on where a particle is.

use std::sync::LazyLock;

use glam::Vec3;

use crate::playback::plan::{Field, FieldKind};
use crate::simd::*;

/// One plane wave of curl noise. It pushes across its own direction, so it has no divergence.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    /// Cycles per unit of noise size, along each axis.
    pub frequency: Vec3,
    /// The push at its crest.
    pub amplitude: Vec3,
    /// In turns.
    pub phase: f32,
    /// Turns per renewal; a multiple of 1/8, so that time can wrap.
    pub rate: f32,
}

/// Directions spread over a half sphere, with lengths in no common ratio so that the sum never repeats.
pub static CURL_WAVES: LazyLock<[Wave; 8]> = LazyLock::new(|| {
    std::array::from_fn(|index| {
        let n = index as f32;
        let height = ((index * 3 % 8) as f32 + 0.5) / 8.0;
        let around = glam::Vec2::from_angle(n * 2.399_963) * (1.0 - height * height).sqrt();
        let direction = Vec3::new(around.x, height, around.y);
        let (a, b) = direction.any_orthonormal_pair();
        let cycles = 1.17f32.powf(n);
        Wave {
            frequency: direction * cycles,
            amplitude: (a * (n * 1.9).cos() + b * (n * 1.9).sin()) * 0.63 / cycles.sqrt(),
            phase: (n * 0.618_034).fract(),
            rate: (n + 4.0) / if index % 2 == 0 { 8.0 } else { -8.0 },
        }
    })
});

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub(super) fn acceleration<S: Simd>(field: &Field, position: Vectors<S>) -> Vectors<S> {
    let simd = position.x.simd;
    let offset = position - field.center;
    match field.kind {
        FieldKind::Radial => offset.unit() * field.strength,
        FieldKind::Vortex => {
            let axis = Vectors::splat(simd, field.axis);
            let across = offset.across(axis);
            let fade = across.dot(across).mul_add(field.scale, 1.0).recip();
            let outward = across.unit();
            (axis.cross(outward) * field.strength - outward * field.extra) * fade
        }
        FieldKind::Attractor => {
            let softened = offset.dot(offset) + field.scale;
            offset * ((softened * softened.sqrt()).recip() * -field.strength)
        }
        FieldKind::Curl => {
            let mut sum = Vectors::splat(simd, Vec3::ZERO);
            for wave in &*CURL_WAVES {
                let turns = offset.dot(Vectors::splat(simd, wave.frequency * field.scale));
                let height = sin_turns(turns + (wave.phase + wave.rate * field.extra));
                sum = sum.plus(Vectors::splat(simd, wave.amplitude), height);
            }
            sum * field.strength
        }
    }
}

//! The waves that curl noise is made of.

use std::sync::LazyLock;

use glam::{Vec2, Vec3};

/// The renewals after which every wave is back at its start, so that time can wrap.
pub const NOISE_PERIOD: f64 = 8.0;

/// One plane wave of noise. It pushes across its own direction, so it has no divergence.
///
/// A sum of such waves is the turbulence of Kraichnan, "Diffusion by a Random Velocity Field"
/// (1970). It has the look of curl noise and needs no derivatives.
#[derive(Clone, Copy, Debug)]
pub struct Wave {
    /// Cycles per unit of noise size, along each axis.
    pub frequency: Vec3,
    /// The push at its crest.
    pub amplitude: Vec3,
    /// In turns.
    pub phase: f32,
    /// Turns per renewal.
    pub rate: f32,
}

/// Directions spread over a half sphere, with lengths in no common ratio so that the sum never
/// repeats.
pub static CURL_WAVES: LazyLock<[Wave; 8]> = LazyLock::new(|| {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    const GOLDEN_SHARE: f32 = 0.618_034;
    std::array::from_fn(|index| {
        let n = index as f32;
        let height = ((index * 3 % 8) as f32 + 0.5) / 8.0;
        let around = Vec2::from_angle(n * GOLDEN_ANGLE) * (1.0 - height * height).sqrt();
        let direction = Vec3::new(around.x, height, around.y);
        let (a, b) = direction.any_orthonormal_pair();
        let cycles = 1.17f32.powf(n);
        let sense = if index % 2 == 0 { 1.0 } else { -1.0 };
        Wave {
            frequency: direction * cycles,
            amplitude: (a * (n * 1.9).cos() + b * (n * 1.9).sin()) * 0.63 / cycles.sqrt(),
            phase: (n * GOLDEN_SHARE).fract(),
            rate: sense * (n + 4.0) / NOISE_PERIOD as f32,
        }
    })
});

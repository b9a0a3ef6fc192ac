//! Forces: how each is lowered, how hard it can push, and its kernel.

use std::sync::LazyLock;

use glam::{Vec2, Vec3};

use super::owner::Owner;
use crate::effect::Force;
use crate::simd::*;

crate::tags! {
    /// The formula of a [`ForceField`].
    pub enum ForceKind: FORCE {
        Radial,
        Vortex,
        Attractor,
        CurlNoise,
    }
}

crate::record! {
    /// A force that depends on where a particle is, during one step.
    pub struct ForceField {
        center: Vec3,
        kind: ForceKind,
        /// A unit vector.
        axis: Vec3,
        /// Multiplies the formula.
        strength: f32,
        /// Vortex: `1 / radius²`. Attractor: `radius²`. Curl noise: `1 / size`.
        scale: f32,
        /// A vortex's acceleration towards its axis.
        pull: f32,
        /// How often the noise has renewed itself, wrapped at `NOISE_PERIOD`.
        renewals: f32,
    }
}

/// The terms of `dv/dt = acceleration - drag·v`, which a step integrates exactly.
#[derive(Clone, Copy, Debug, Default)]
pub struct UniformForces {
    /// In metres per second squared.
    pub acceleration: Vec3,
    /// Per second.
    pub drag: f32,
}

/// The force with its strength multiplied, and a vortex's pull.
#[inline]
pub fn scaled(mut force: Force, factor: f32, pull_factor: f32) -> Force {
    match &mut force {
        Force::Acceleration(vector) | Force::Wind { velocity: vector, .. } => *vector *= factor,
        Force::Radial { acceleration: strength, .. }
        | Force::Tangential { acceleration: strength, .. }
        | Force::Attractor { strength, .. }
        | Force::CurlNoise { acceleration: strength, .. } => *strength *= factor,
        Force::Vortex { acceleration, pull, .. } => {
            *acceleration *= factor;
            *pull *= pull_factor;
        }
    }
    force
}

/// Adds a force to the uniform ones, or returns its field. `time` is halfway through the step.
pub fn lower(
    force: Force,
    owner: &Owner,
    time: f64,
    uniform: &mut UniformForces,
) -> Option<ForceField> {
    let field = |kind, center, strength| ForceField {
        center: owner.point(center),
        kind,
        axis: Vec3::Y,
        strength: owner.length(strength),
        scale: 0.0,
        pull: 0.0,
        renewals: 0.0,
    };
    match force {
        Force::Acceleration(acceleration) => {
            uniform.acceleration += owner.vector(acceleration);
            None
        }
        Force::Wind { velocity, drag } => {
            uniform.acceleration += owner.vector(velocity) * drag;
            uniform.drag += drag;
            None
        }
        Force::Radial { center, acceleration } => {
            Some(field(ForceKind::Radial, center, acceleration))
        }
        Force::Tangential { center, axis, acceleration } => Some(ForceField {
            axis: owner.rotation * axis.normalize(),
            ..field(ForceKind::Vortex, center, acceleration)
        }),
        Force::Vortex { center, axis, acceleration, pull, radius } => Some(ForceField {
            axis: owner.rotation * axis.normalize(),
            scale: owner.length(radius).powi(-2),
            pull: owner.length(pull),
            ..field(ForceKind::Vortex, center, acceleration)
        }),
        Force::Attractor { center, strength, radius } => Some(ForceField {
            scale: owner.length(radius).powi(2),
            ..field(ForceKind::Attractor, center, strength * owner.scale.powi(2))
        }),
        Force::CurlNoise { acceleration, size, frequency } => Some(ForceField {
            scale: owner.length(size).recip(),
            renewals: (time * f64::from(frequency)).rem_euclid(NOISE_PERIOD) as f32,
            ..field(ForceKind::CurlNoise, Vec3::ZERO, acceleration)
        }),
    }
}

/// The greatest acceleration that a field gives anywhere.
pub fn peak(field: &ForceField) -> f32 {
    match field.kind {
        ForceKind::Radial => field.strength.abs(),
        ForceKind::Vortex => field.strength.hypot(field.pull),
        // The maximum of r / (r² + radius²)^1.5.
        ForceKind::Attractor => 0.385 * field.strength.abs() / field.scale,
        ForceKind::CurlNoise => {
            let crests: f32 = CURL_WAVES.iter().map(|wave| wave.amplitude.length()).sum();
            field.strength.abs() * crests
        }
    }
}

/// What a force sees of eight particles.
#[derive(Clone, Copy)]
#[allow(dead_code, reason = "a new force should not have to change its callers")]
pub struct ForceInput<S: Simd> {
    /// Halfway along the step.
    pub position: Vectors<S>,
    /// At its start.
    pub velocity: Vectors<S>,
    /// Halfway through the step, in seconds.
    pub age: Floats<S>,
    /// For random numbers.
    pub id: Words<S>,
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
pub fn acceleration<S: Simd>(field: &ForceField, particles: &ForceInput<S>) -> Vectors<S> {
    let simd = particles.id.simd;
    let offset = particles.position - field.center;
    match field.kind {
        ForceKind::Radial => offset.unit() * field.strength,
        ForceKind::Vortex => {
            let axis = Vectors::splat(simd, field.axis);
            let across = offset.across(axis);
            let fade = across.dot(across).mul_add(field.scale, 1.0).recip();
            let outward = across.unit();
            (axis.cross(outward) * field.strength - outward * field.pull) * fade
        }
        // Plummer softening keeps the pull finite at the centre.
        ForceKind::Attractor => {
            let softened = offset.dot(offset) + field.scale;
            offset * ((softened * softened.sqrt()).recip() * -field.strength)
        }
        ForceKind::CurlNoise => {
            let mut sum = Vectors::splat(simd, Vec3::ZERO);
            for wave in &*CURL_WAVES {
                let turns = offset.dot(Vectors::splat(simd, wave.frequency * field.scale));
                let height = sin_turns(turns + (wave.phase + wave.rate * field.renewals));
                sum = sum.plus(Vectors::splat(simd, wave.amplitude), height);
            }
            sum * field.strength
        }
    }
}

/// The renewals after which every wave is back at its start, so that time can wrap.
const NOISE_PERIOD: f64 = 8.0;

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

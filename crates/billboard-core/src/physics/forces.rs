//! Forces: how each is lowered, and how hard it can push.

use glam::{Quat, Vec3};

use super::noise::{CURL_WAVES, NOISE_PERIOD};
use super::owner::Owner;
use crate::baked::CurveId;
use crate::effect::Force;
use crate::values::Range;

crate::tags! {
    /// The formula of a [`ForceField`].
    pub enum ForceKind: FORCE {
        Radial,
        Vortex,
        Attractor,
        CurlNoise,
        /// An acceleration that varies, and so is not uniform.
        Constant,
        /// A wind that does.
        Wind,
        AlongVelocity,
        QuadraticDrag,
        BoundedBall,
        BoundedBox,
        Velocity,
        RadialVelocity,
        OrbitalVelocity,
    }
}

crate::record! {
    /// A force that differs between particles, during one step.
    pub struct ForceField {
        center: Vec3,
        kind: ForceKind,
        /// A unit vector for what turns, and otherwise the force's own vector.
        axis: Vec3,
        /// Multiplies the formula.
        strength: f32,
        /// Vortex: `1 / radius²`. Attractor: `radius²`. Curl noise: `1 / size`. Bounded: the
        /// falloff.
        scale: f32,
        /// A vortex's acceleration towards its axis.
        pull: f32,
        /// How often the noise has renewed itself, wrapped at `NOISE_PERIOD`.
        renewals: f32,
        /// Whether the next three apply.
        varies: bool,
        factor: Range,
        /// The two that each particle blends.
        curve: CurveId,
        /// Added to that of the random numbers.
        channel: u32,
        /// From simulation space to the axes of its bounds.
        rotation: Quat,
        half_size: Vec3,
        /// No particle's factor is greater.
        peak_factor: f32,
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
        Force::Acceleration(vector)
        | Force::Wind { velocity: vector, .. }
        | Force::Velocity(vector) => *vector *= factor,
        Force::Damping { deceleration: strength } | Force::QuadraticDrag { strength } => {
            *strength *= factor.max(0.0)
        }
        Force::BoundedAttractor { acceleration, push, .. } => {
            *acceleration *= factor;
            *push *= factor;
        }
        Force::Radial { acceleration: strength, .. }
        | Force::Tangential { acceleration: strength, .. }
        | Force::Attractor { strength, .. }
        | Force::AlongVelocity { acceleration: strength }
        | Force::RadialVelocity { speed: strength, .. }
        | Force::OrbitalVelocity { speed: strength, .. }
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
    let field = field_of(force, owner, time);
    match field.kind {
        ForceKind::Constant => uniform.acceleration += field.axis,
        ForceKind::Wind => {
            uniform.acceleration += field.axis * field.strength;
            uniform.drag += field.strength;
        }
        _ => return Some(field),
    }
    None
}

/// The same for every particle, until it is made to vary.
pub fn field_of(force: Force, owner: &Owner, time: f64) -> ForceField {
    let field = |kind, center, strength| ForceField {
        center: owner.point(center),
        kind,
        axis: Vec3::Y,
        strength: owner.length(strength),
        scale: 0.0,
        pull: 0.0,
        renewals: 0.0,
        varies: false,
        factor: 1.0.into(),
        curve: CurveId::default(),
        channel: 0,
        rotation: Quat::IDENTITY,
        half_size: Vec3::ONE,
        peak_factor: 1.0,
    };
    let along = |kind, vector, strength| ForceField {
        axis: owner.vector(vector),
        strength,
        ..field(kind, Vec3::ZERO, 0.0)
    };
    let around = |kind, center, axis: Vec3, strength| ForceField {
        axis: owner.rotation * axis.normalize(),
        ..field(kind, center, strength)
    };
    match force {
        Force::Acceleration(acceleration) => along(ForceKind::Constant, acceleration, 1.0),
        Force::Wind { velocity, drag } => along(ForceKind::Wind, velocity, drag),
        Force::Radial { center, acceleration } => field(ForceKind::Radial, center, acceleration),
        Force::Tangential { center, axis, acceleration } => {
            around(ForceKind::Vortex, center, axis, acceleration)
        }
        Force::Vortex { center, axis, acceleration, pull, radius } => ForceField {
            scale: owner.length(radius).powi(-2),
            pull: owner.length(pull),
            ..around(ForceKind::Vortex, center, axis, acceleration)
        },
        Force::Attractor { center, strength, radius } => ForceField {
            scale: owner.length(radius).powi(2),
            ..field(ForceKind::Attractor, center, strength * owner.scale.powi(2))
        },
        Force::CurlNoise { acceleration, size, frequency } => ForceField {
            scale: owner.length(size).recip(),
            renewals: (time * f64::from(frequency)).rem_euclid(NOISE_PERIOD) as f32,
            ..field(ForceKind::CurlNoise, Vec3::ZERO, acceleration)
        },
        Force::AlongVelocity { acceleration } => {
            field(ForceKind::AlongVelocity, Vec3::ZERO, acceleration)
        }
        Force::Damping { deceleration } => {
            field(ForceKind::AlongVelocity, Vec3::ZERO, -deceleration)
        }
        Force::QuadraticDrag { strength } => {
            along(ForceKind::QuadraticDrag, Vec3::ZERO, strength / owner.length(1.0))
        }
        Force::BoundedAttractor { center, size, rotation, is_box, acceleration, push, falloff } => {
            let kind = if is_box { ForceKind::BoundedBox } else { ForceKind::BoundedBall };
            ForceField {
                axis: owner.vector(push),
                scale: falloff,
                rotation: (owner.rotation * rotation.normalize()).conjugate(),
                half_size: size * owner.length(0.5),
                ..field(kind, center, acceleration)
            }
        }
        Force::Velocity(velocity) => along(ForceKind::Velocity, velocity, 1.0),
        Force::RadialVelocity { center, speed } => field(ForceKind::RadialVelocity, center, speed),
        Force::OrbitalVelocity { center, axis, speed } => ForceField {
            // In turns a second.
            strength: speed / 360.0,
            ..around(ForceKind::OrbitalVelocity, center, axis, 0.0)
        },
    }
}

/// Whether a step shader can be built without it.
pub fn is_rare(force: &Force) -> bool {
    lower(*force, &Owner::IDENTITY, 0.0, &mut UniformForces::default())
        .is_some_and(|field| field.is_rare())
}

impl ForceField {
    /// Whether a step shader can be built without it.
    pub fn is_rare(&self) -> bool {
        self.varies || self.kind > ForceKind::CurlNoise
    }
}

/// The greatest acceleration that a field gives anywhere.
pub fn peak(field: &ForceField) -> f32 {
    let unvaried = match field.kind {
        ForceKind::Radial | ForceKind::AlongVelocity => field.strength.abs(),
        ForceKind::Constant | ForceKind::Wind => field.axis.length() * field.strength,
        ForceKind::BoundedBall | ForceKind::BoundedBox => {
            field.strength.abs() + field.axis.length()
        }
        ForceKind::QuadraticDrag
        | ForceKind::Velocity
        | ForceKind::RadialVelocity
        | ForceKind::OrbitalVelocity => 0.0,
        ForceKind::Vortex => field.strength.hypot(field.pull),
        // The maximum of r / (r² + radius²)^1.5.
        ForceKind::Attractor => 0.385 * field.strength.abs() / field.scale,
        ForceKind::CurlNoise => {
            let crests: f32 = CURL_WAVES.iter().map(|wave| wave.amplitude.length()).sum();
            field.strength.abs() * crests
        }
    };
    unvaried * field.peak_factor
}

/// The greatest speed at which it carries a particle.
pub fn peak_drift(field: &ForceField) -> f32 {
    match field.kind {
        ForceKind::Velocity => field.axis.length() * field.peak_factor,
        ForceKind::RadialVelocity => field.strength.abs() * field.peak_factor,
        ForceKind::OrbitalVelocity => f32::INFINITY,
        _ => 0.0,
    }
}

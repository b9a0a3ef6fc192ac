//! The kernels of the forces.

use glam::Vec3;

use super::forces::{ForceField, ForceKind};
use super::noise::CURL_WAVES;
use super::shapes::on_sphere;
use crate::baked::Curves;
use crate::random::{Channel, randoms};
use crate::simd::*;

/// What a force sees of eight particles.
#[derive(Clone, Copy)]
pub struct ForceInput<S: Simd> {
    /// Halfway along the step, as are the next two.
    pub position: Vectors<S>,
    pub velocity: Vectors<S>,
    /// Through life.
    pub progress: Floats<S>,
    /// For which they move in the step.
    pub seconds: Floats<S>,
    /// For random numbers.
    pub id: Words<S>,
}

/// What the forces of a step add up to.
#[derive(Clone, Copy)]
pub struct Push<S: Simd> {
    pub acceleration: Vectors<S>,
    /// Per second.
    pub drag: Floats<S>,
    /// A deceleration that ends at rest.
    pub damping: Floats<S>,
    /// A velocity that the particles do not keep.
    pub drift: Vectors<S>,
}

#[inline(always)]
fn factor_of<S: Simd>(field: &ForceField, curves: &Curves, particles: &ForceInput<S>) -> Floats<S> {
    let ForceInput { id, progress, .. } = *particles;
    if !field.varies {
        return splat(id.simd, 1.0);
    }
    let blend = randoms(id, Channel::Force, field.channel + 1);
    let over_life = Floats::from_fn(id.simd, |lane| {
        let both = curves.at(field.curve, progress[lane]);
        both.x + (both.y - both.x) * blend[lane]
    });
    let own = randoms(id, Channel::Force, field.channel) * (field.factor.max - field.factor.min);
    (own + field.factor.min) * over_life
}

impl<S: Simd> Push<S> {
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    pub fn add(&mut self, field: &ForceField, curves: &Curves, particles: &ForceInput<S>) {
        let simd = particles.id.simd;
        let offset = particles.position - field.center;
        let axis = Vectors::splat(simd, field.axis);
        let factor = factor_of(field, curves, particles);
        let strength = factor * field.strength;
        let acceleration = match field.kind {
            ForceKind::Radial => offset.unit() * strength,
            ForceKind::Vortex => {
                let across = offset.across(axis);
                let fade = across.dot(across).mul_add(field.scale, 1.0).recip();
                let outward = across.unit();
                (axis.cross(outward) * field.strength - outward * field.pull) * (fade * factor)
            }
            // Plummer softening keeps the pull finite at the centre.
            ForceKind::Attractor => {
                let softened = offset.dot(offset) + field.scale;
                offset * ((softened * softened.sqrt()).recip() * -strength)
            }
            ForceKind::CurlNoise => curl_noise(field, offset) * strength,
            ForceKind::Constant => axis * factor,
            ForceKind::Wind => {
                self.drag += strength.max(0.0);
                axis * strength.max(0.0)
            }
            ForceKind::AlongVelocity => {
                self.damping -= strength.min(0.0);
                particles.velocity.unit() * strength.max(0.0)
            }
            ForceKind::QuadraticDrag => {
                return self.drag += quadratic_drag(strength.max(0.0), particles);
            }
            ForceKind::BoundedBall | ForceKind::BoundedBox => {
                (axis - offset.unit() * field.strength) * (fade_in_bounds(field, offset) * factor)
            }
            ForceKind::Velocity => return self.drift = self.drift.plus(axis, factor),
            ForceKind::RadialVelocity => {
                return self.drift = self.drift + radial_drift(offset, strength, particles);
            }
            ForceKind::OrbitalVelocity => {
                return self.drift = self.drift + orbital_drift(offset, axis, strength, particles);
            }
        };
        self.acceleration = self.acceleration + acceleration;
    }
}

#[inline(always)]
fn curl_noise<S: Simd>(field: &ForceField, offset: Vectors<S>) -> Vectors<S> {
    let simd = offset.x.simd;
    let mut sum = Vectors::splat(simd, Vec3::ZERO);
    for wave in &*CURL_WAVES {
        let turns = offset.dot(Vectors::splat(simd, wave.frequency * field.scale));
        let height = sin_turns(turns + (wave.phase + wave.rate * field.renewals));
        sum = sum.plus(Vectors::splat(simd, wave.amplitude), height);
    }
    sum
}

/// The linear drag that leaves the same speed after the step.
#[inline(always)]
fn quadratic_drag<S: Simd>(strength: Floats<S>, particles: &ForceInput<S>) -> Floats<S> {
    let seconds = particles.seconds.max(1e-6);
    let loss = strength * particles.velocity.length() * seconds;
    Floats::from_fn(loss.simd, |lane| loss[lane].ln_1p()) / seconds
}

#[inline(always)]
fn fade_in_bounds<S: Simd>(field: &ForceField, offset: Vectors<S>) -> Floats<S> {
    let own = offset.rotate(field.rotation) * field.half_size.recip();
    let share = match field.kind == ForceKind::BoundedBox {
        true => own.x.abs().max(own.y.abs()).max(own.z.abs()),
        false => own.length(),
    };
    let fade = |share: f32| if share < 1.0 { (1.0 - share).powf(field.scale) } else { 0.0 };
    Floats::from_fn(share.simd, |lane| fade(share[lane]))
}

/// From the very centre, each particle leaves in a direction of its own.
#[inline(always)]
fn radial_drift<S: Simd>(
    offset: Vectors<S>,
    speed: Floats<S>,
    particles: &ForceInput<S>,
) -> Vectors<S> {
    let ForceInput { id, seconds, .. } = *particles;
    let distance = offset.length();
    let escape =
        on_sphere(randoms(id, Channel::Escape, 0) * 2.0 - 1.0, randoms(id, Channel::Escape, 1));
    offset.unit().or_else(distance.simd_gt(1e-6), escape) * speed.max(-distance / seconds.max(1e-6))
}

/// The velocity along the chord, so that the step ends on the circle.
#[inline(always)]
fn orbital_drift<S: Simd>(
    offset: Vectors<S>,
    axis: Vectors<S>,
    turns_a_second: Floats<S>,
    particles: &ForceInput<S>,
) -> Vectors<S> {
    let seconds = particles.seconds.max(1e-6);
    let (sin, cos) = sin_cos_turns(turns_a_second * seconds * 0.5);
    (axis.cross(offset) * cos - offset.across(axis) * sin) * (sin * 2.0 / seconds)
}

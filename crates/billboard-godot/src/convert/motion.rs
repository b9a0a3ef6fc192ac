//! Gravity, and the forces of the node itself.

use billboard_core::{Curve, Emitter, Force, Range, VaryingForce};
use glam::Vec3;

use super::birth::NUDGE;
use super::source::{Source, is_zero, times};
use crate::sampled::curve::Spline;
use crate::sampled::fit;

/// Godot's damping as friction assumes a particle of this many kilograms.
const MASS: f32 = 0.05;

/// `force` makes one of a given strength.
fn add(
    emitter: &mut Emitter,
    strength: Range,
    curve: Option<&Spline>,
    force: impl Fn(f32) -> Force,
) {
    if is_zero(strength) {
        return;
    }
    let over_life =
        curve.map_or_else(Curve::default, |own| fit::curve(own.positions(), |at| own.at(at)));
    if strength.min == strength.max && over_life.keys.is_empty() {
        return emitter.forces.push(force(strength.min));
    }
    if over_life.keys.is_empty() || over_life.keys.iter().any(|key| key.1 != 0.0) {
        emitter
            .varying_forces
            .push(VaryingForce::from(force(1.0)).factor(strength).over_life(over_life));
    }
}

pub fn apply(source: &Source<'_>, emitter: &mut Emitter) {
    accelerations(source, emitter);
    first_step(source, emitter);
    velocities(source, emitter);
    turbulence(source, emitter);
}

fn accelerations(source: &Source<'_>, emitter: &mut Emitter) {
    let Source { placement, pace, .. } = *source;
    let process = source.process();
    let center = placement.origin;
    let in_world = |own: Vec3| if source.is_local { placement.rotation * own } else { own };
    if !source.is_local {
        emitter.gravity = source.gravity * pace * pace;
    } else if source.gravity != Vec3::ZERO {
        emitter.forces.push(Force::Acceleration(placement.vector(source.gravity) * pace * pace));
    }

    let mut add = |name: &str, factor: f32, force: &dyn Fn(f32) -> Force| {
        let curve = Spline::of(process, &format!("{name}_curve"));
        add(emitter, times(process.range(name, 0.0), factor), curve.as_ref(), force);
    };
    let factor = pace * pace * source.unit();
    add("linear_accel", factor, &|acceleration| Force::AlongVelocity { acceleration });
    add("radial_accel", factor, &|acceleration| Force::Radial { center, acceleration });

    let upward = (-source.gravity).try_normalize().or(source.is_gpu.then_some(Vec3::Y));
    let axis = if source.is_flat { Some(Vec3::Z) } else { upward }.map(in_world);
    let tangential =
        |acceleration| Force::Tangential { center, axis: axis.unwrap_or(Vec3::Y), acceleration };
    add("tangential_accel", if axis.is_some() { factor } else { 0.0 }, &tangential);

    if process.flag("particle_flag_damping_as_friction", false) {
        add("damping", MASS / source.unit(), &|strength| Force::QuadraticDrag { strength });
    } else {
        add("damping", factor, &|deceleration| Force::Damping { deceleration });
    }
}

/// A GPU node applies a whole step's acceleration before it moves a particle, and a CPU node none
/// in the first step. Either is as if the launch were off by half a step's worth.
fn first_step(source: &Source<'_>, emitter: &mut Emitter) {
    let process = source.process();
    let at_birth = |name: &str| {
        let Range { min, max } = process.range(name, 0.0);
        min.midpoint(max)
            * Spline::of(process, &format!("{name}_curve")).map_or(1.0, |own| own.at(0.0))
    };
    let is_friction = process.flag("particle_flag_damping_as_friction", false);
    let along = at_birth("linear_accel") - if is_friction { 0.0 } else { at_birth("damping") };
    let lead = source.step() * if source.is_gpu { 0.5 } else { -0.5 };
    let change = along * source.pace.powi(2) * source.unit() * lead;
    let Range { min, max } = emitter.speed;
    if min >= 0.0 && max > NUDGE && change.abs() > 0.03 * max {
        emitter.speed = Range { min: (min + change).max(0.0), max: (max + change).max(0.0) };
    }
}

fn velocities(source: &Source<'_>, emitter: &mut Emitter) {
    let Source { placement, pace, .. } = *source;
    let process = source.process();
    let pivot = placement.point(process.vector("velocity_pivot", Vec3::ZERO));
    let radial = times(process.range("radial_velocity", 0.0), pace * source.unit());
    let curve = Spline::of(process, "radial_velocity_curve");
    add(emitter, radial, curve.as_ref(), |speed| Force::RadialVelocity { center: pivot, speed });

    let orbit = times(process.range("orbit_velocity", 0.0), 360.0 * pace);
    let curves = Spline::axes(process, "orbit_velocity_curve");
    let around = |axis, center| move |speed| Force::OrbitalVelocity { center, axis, speed };
    if source.is_flat {
        add(
            emitter,
            orbit,
            curves.as_ref().map(|own| &own[0]),
            around(Vec3::NEG_Z, placement.origin),
        );
    } else if source.is_gpu {
        for (curve, axis) in curves.iter().flatten().zip(Vec3::AXES) {
            add(emitter, orbit, Some(curve), around(placement.rotation * axis, pivot));
        }
    }

    let directional = times(process.range("directional_velocity", 1.0), pace);
    for (curve, axis) in
        Spline::axes(process, "directional_velocity_curve").iter().flatten().zip(Vec3::AXES)
    {
        add(emitter, directional, Some(curve), |speed| {
            Force::Velocity(placement.vector(axis) * speed)
        });
    }
}

/// In each step Godot turns the velocity a share of the way towards a noise, and keeps its length.
/// A drag and a noise that would hold the particles' usual speed come near that.
fn turbulence(source: &Source<'_>, emitter: &mut Emitter) {
    let process = source.process();
    if process.flag("turbulence_enabled", false) {
        process.approximate("turbulence_enabled", "became curl noise and drag; tune them by eye");
        let influence = process.range("turbulence_influence", 0.1);
        let steps = source.node.count("fixed_fps", 30).clamp(30, 120) as f32;
        let drag = influence.min.midpoint(influence.max).clamp(0.0, 1.0) * steps * source.pace;
        let fall = source.gravity.length() * source.pace.powi(2) * drag.recip().min(source.cycle);
        let speed = emitter.speed.min.abs().midpoint(emitter.speed.max.abs()) + fall;
        // A greater scale makes larger swirls.
        let scale = process.number("turbulence_noise_scale", 9.0).clamp(0.0, 9.9);
        let size = 0.25 / (1.0 - (scale / 10.0).powf(0.25));
        let drift = process.vector("turbulence_noise_speed", Vec3::ZERO).length();
        let frequency = drift / size + process.number("turbulence_noise_speed_random", 0.2).abs();
        let size = if source.is_2d { 20.0 * size } else { size };
        emitter.drag = drag;
        emitter.forces.push(Force::CurlNoise { acceleration: drag * speed, size, frequency });
    }
    process.skip("turbulence_*");
}

//! Places the forces and colliders of a step.

use super::environment::{Environment, Placed, collider_key};
use super::slice::Slice;
use super::space::SimSpace;
use super::step::{Plan, Step};
use crate::compile::bindings::Settings;
use crate::compile::emitter::CompiledEmitter;
use crate::compile::features::Features;
use crate::effect::parameter::Target;
use crate::limits::MAX_INFLUENCES;
use crate::physics::forces::{ForceField, UniformForces};
use crate::physics::owner::Sweep;
use crate::physics::{colliders, forces};
use crate::values::Range;

fn sweep_of<T>(placed: &Placed<T>, slice: &Slice) -> Sweep {
    slice.sweep(slice.along(placed.previous, placed.position).map(SimSpace::at))
}

pub(super) fn add_forces(
    emitter: &CompiledEmitter,
    settings: &Settings,
    slice: &Slice,
    environment: &Environment,
    step: &mut Step,
    plan: &mut Plan,
) {
    let space = slice.space();
    let halfway = slice.span.start.midpoint(slice.span.end);
    let CompiledEmitter { influences: own, bindings, .. } = emitter;
    let factor = |target| bindings.factor(target, settings);
    let drag = own.drag * factor(Target::Drag);
    let acceleration =
        own.gravity * factor(Target::Gravity) + own.wind * factor(Target::Wind) * drag;
    // Gravity and wind are in the world's axes, and in the effect's unit.
    step.uniform = UniformForces {
        acceleration: space.vector_to_local(acceleration * space.scale.abs()),
        drag,
    };

    let bound_center = |index| {
        let center = bindings.point(Target::ForceCenter(index), settings)?;
        Some(space.to_local(slice.follow(center)[1]))
    };
    let first = plan.fields.len();
    for (index, &force) in own.forces.iter().enumerate() {
        let force = forces::scaled(
            force,
            factor(Target::ForceStrength(index)),
            factor(Target::ForcePull(index)),
        );
        let Some(mut field) = forces::lower(force, &slice.effect(), halfway, &mut step.uniform)
        else {
            continue;
        };
        field.center = bound_center(index).unwrap_or(field.center);
        plan.fields.push(field);
    }
    for (&(force, variation), index) in own.varying_forces.iter().zip(MAX_INFLUENCES..) {
        let bound = factor(Target::ForceStrength(index));
        let mut field = ForceField {
            varies: true,
            factor: Range { min: variation.factor.min * bound, max: variation.factor.max * bound },
            curve: variation.curve,
            channel: variation.channel,
            peak_factor: variation.peak * variation.factor.magnitude() * bound.abs(),
            ..forces::field_of(force, &slice.effect(), halfway)
        };
        field.center = bound_center(index).unwrap_or(field.center);
        plan.fields.push(field);
    }
    for force in environment.forces.values().iter().filter(|_| own.environment_forces) {
        let owner = sweep_of(force, slice).to;
        plan.fields.extend(forces::lower(force.what, &owner, halfway, &mut step.uniform));
    }
    step.fields = first..plan.fields.len();
    if emitter.has(Features::FLAT) {
        step.uniform.acceleration =
            step.uniform.acceleration.reject_from_normalized(step.plane_normal());
    }
}

pub(super) fn add_colliders(
    emitter: &CompiledEmitter,
    settings: &Settings,
    slice: &Slice,
    environment: &Environment,
    step: &mut Step,
    plan: &mut Plan,
) {
    let first = plan.colliders.len();
    let CompiledEmitter { influences: own, bindings, .. } = emitter;
    let radius = own.collision_radius;
    for (index, collider) in own.colliders.iter().enumerate() {
        let sweep = match bindings.point(Target::ColliderPosition(index), settings) {
            Some(point) => slice.effect_sweep_through(collider.position, slice.follow(point)),
            None => slice.effect_sweep(),
        };
        let key = index as u32 + 1;
        plan.colliders.push(colliders::lower(
            collider,
            key,
            [collider.rotation; 2],
            &sweep,
            radius,
        ));
    }
    for (handle, placed) in environment.colliders.iter().filter(|_| own.environment_colliders) {
        let mut sweep = sweep_of(placed, slice);
        let [previous, next] = [placed.previous_rotation, placed.what.rotation];
        let mut rotations = [next; 2];
        if previous != next {
            let at = |share| previous.normalize().slerp(next.normalize(), share as f32);
            rotations = slice.portion.progress().map(at);
            sweep.real_turn *= f32::from(placed.spins);
        }
        let key = collider_key(handle);
        plan.colliders.push(colliders::lower(&placed.what, key, rotations, &sweep, radius));
    }
    step.colliders = first..plan.colliders.len();
}

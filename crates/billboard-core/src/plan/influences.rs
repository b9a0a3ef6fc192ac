//! Places the forces and colliders of a step.

use slotmap::Key;

use super::environment::{Environment, Placed};
use super::slice::Slice;
use super::space::SimSpace;
use super::step::{Plan, Step};
use crate::compile::emitter::Influences;
use crate::physics::owner::Sweep;
use crate::physics::{colliders, forces};

fn sweep_of<T>(placed: &Placed<T>, slice: &Slice) -> Sweep {
    slice.sweep(slice.along(placed.previous, placed.position).map(SimSpace::at))
}

pub(super) fn add_forces(
    own: &Influences,
    slice: &Slice,
    environment: &Environment,
    step: &mut Step,
    plan: &mut Plan,
) {
    let space = slice.space();
    let halfway = slice.span.start.midpoint(slice.span.end);
    // Gravity and wind are in the world's axes, and in the effect's unit.
    step.uniform = own.uniform;
    step.uniform.acceleration = space.vector_to_local(own.uniform.acceleration * space.scale.abs());

    let first = plan.fields.len();
    for &force in &own.forces {
        plan.fields.extend(forces::lower(force, &slice.effect(), halfway, &mut step.uniform));
    }
    for force in environment.forces.values().iter().filter(|_| own.environment_forces) {
        let owner = sweep_of(force, slice).to;
        plan.fields.extend(forces::lower(force.what, &owner, halfway, &mut step.uniform));
    }
    step.fields = first..plan.fields.len();
}

pub(super) fn add_colliders(
    own: &Influences,
    slice: &Slice,
    environment: &Environment,
    step: &mut Step,
    plan: &mut Plan,
) {
    let first = plan.colliders.len();
    let radius = own.collision_radius;
    for (collider, key) in own.colliders.iter().zip(1..) {
        let rotations = [collider.rotation; 2];
        plan.colliders.push(colliders::lower(
            collider,
            key,
            rotations,
            &slice.effect_sweep(),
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
        // The slot and its generation, above the keys of an emitter's own.
        let slot = handle.key.data().as_ffi();
        let key = ((slot >> 32 << 12) | (slot << 6)) as u32;
        plan.colliders.push(colliders::lower(&placed.what, key, rotations, &sweep, radius));
    }
    step.colliders = first..plan.colliders.len();
}

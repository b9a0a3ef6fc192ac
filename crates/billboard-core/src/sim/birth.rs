//! Start positions and velocities.

use std::f32::consts::TAU;

use glam::Vec3;

use super::block::{Block, ExtraColumns};
use super::context::Context;
use super::output::Spawn;
use crate::compile::bindings::BirthFactors;
use crate::compile::features::Features;
use crate::compile::launch::DirectionKind;
use crate::physics::shapes::{self, ShapeSample, in_cube, on_sphere};
use crate::random::{Channel, randoms, randoms_in};
use crate::simd::*;
use crate::state::{Extra, Extras};
use crate::values::ENDLESS;

/// Where and when eight particles are born, before the shape is applied.
struct Origins<S: Simd> {
    id: Words<S>,
    /// Seconds into the step.
    time: Floats<S>,
    position: Vectors<S>,
    /// What they inherit.
    velocity: Vectors<S>,
    tint: Vectors<S>,
    opacity: Floats<S>,
    /// The effect's.
    rotation: Rotations<S>,
    /// How many lanes are real; the next group overwrites the others.
    count: u32,
}

/// What the emitter adds to an origin, in the effect's axes.
struct Launch<S: Simd> {
    offset: Vectors<S>,
    velocity: Vectors<S>,
}

/// Appends the block's newborn. Their ages hold the time of birth within the step until they move.
pub fn append(context: &Context<'_>, spawns: &[Spawn], first_number: u32, block: &mut Block) {
    dispatch!(context.level, simd => fill(simd, context, spawns, first_number, block));
}

#[inline(always)]
fn fill<S: Simd>(
    simd: S,
    context: &Context<'_>,
    spawns: &[Spawn],
    first_number: u32,
    block: &mut Block,
) {
    let emitter = context.emitter;
    let factors = emitter.factors_or(context.step.factors);
    let births = block.newborn.clone();
    let start = block.len;
    block.len += births.len();
    let mut columns = block.columns();
    let mut birth = births.start;
    while birth < births.end {
        let origins = match emitter.has(Features::SUB_EMITTER) {
            true => from_parents(simd, context, spawns, birth),
            false => from_schedule(simd, context, birth),
        };
        let launch = launch(context, &factors, origins.id);
        let offset = origins.rotation.turn(launch.offset);
        let mut velocity = origins.velocity + origins.rotation.turn(launch.velocity);
        if emitter.has(Features::FLAT) {
            velocity = velocity.across(Vectors::splat(simd, context.step.plane_normal()));
        }

        let at = start + (birth - births.start) as usize;
        (origins.position + offset).store(&mut columns.position, at);
        velocity.store(&mut columns.velocity, at);
        store(origins.time, columns.age, at);
        store(origins.id.bitcast(), columns.id, at);
        if emitter.storage.extras != Extras::default() {
            let numbers = lane_numbers(simd) + first_number.wrapping_add(birth);
            store_extras(&origins, &factors, numbers, &mut columns.extras, at);
        }
        birth += origins.count;
    }
}

#[inline(always)]
fn store_extras<S: Simd>(
    origins: &Origins<S>,
    factors: &BirthFactors,
    numbers: Words<S>,
    extras: &mut ExtraColumns<'_>,
    at: usize,
) {
    let zero = splat(numbers.simd, 0.0);
    let Vectors { x: red, y: green, z: blue } = origins.tint * factors.tint.truncate();
    extras.store(Extra::Tint, at, [red, green, blue, numbers.bitcast()]);
    extras.store(
        Extra::Factors,
        at,
        [origins.opacity * factors.tint.w, zero + factors.size, zero + factors.life, zero],
    );
    extras.store(Extra::Clocks, at, [zero, zero + ENDLESS, zero, zero]);
    extras.store(Extra::Rotation, at, origins.rotation.words());
    extras.store(Extra::Anchor, at, [zero; 4]);
    extras.store(Extra::Drift, at, [zero; 4]);
}

#[inline(always)]
fn from_schedule<S: Simd>(simd: S, context: &Context<'_>, birth: u32) -> Origins<S> {
    let run = &context.runs[context.runs.partition_point(|run| run.first <= birth) - 1];
    let index = lane_numbers(simd) + (birth - run.first);
    let nth = to_floats(index);
    let time = (nth * run.time_step + run.time).min(context.step.dt);

    // Within one step, normalising a straight blend is as good as a spherical one.
    let blend = time / context.step.dt;
    let turn = run.end_rotation - run.start_rotation;
    let axis = Vectors::splat(simd, run.start_rotation.xyz())
        .plus(Vectors::splat(simd, turn.xyz()), blend);
    let w = blend * turn.w + run.start_rotation.w;

    Origins {
        id: (index + run.id) << 1,
        time,
        position: Vectors::splat(simd, run.origin).plus(Vectors::splat(simd, run.origin_step), nth),
        velocity: Vectors::splat(simd, run.velocity),
        tint: Vectors::splat(simd, run.tint.truncate()),
        opacity: splat(simd, run.tint.w),
        rotation: Rotations { axis, w }.normalized(),
        count: (run.first + run.count - birth).min(LANES as u32),
    }
}

#[inline(always)]
fn from_parents<S: Simd>(
    simd: S,
    context: &Context<'_>,
    spawns: &[Spawn],
    birth: u32,
) -> Origins<S> {
    let each = context.emitter.params.births_per_trigger;
    let births: [u32; LANES] = std::array::from_fn(|lane| birth + lane as u32);
    let parents = births.map(|birth| &spawns[((birth / each) as usize).min(spawns.len() - 1)]);
    let time = Floats::from_fn(simd, |lane| parents[lane].time);
    let mut position = Vectors::gather(simd, &parents.map(|parent| parent.position));
    let mut velocity = Vectors::gather(simd, &parents.map(|parent| parent.velocity));
    let is_pooled = context.emitter.has(Features::POOLED);
    let mut rotation = Rotations::splat(simd, context.step.rotation);
    if is_pooled {
        rotation.axis = Vectors::gather(simd, &parents.map(|parent| parent.rotation.xyz()));
        rotation.w = Floats::from_fn(simd, |lane| parents[lane].rotation.w);
    }
    if context.emitter.has(Features::OTHER_SPACE) {
        let space = &context.step.parent_space;
        position = (position.rotate(space.rotation) + space.position)
            .plus(Vectors::splat(simd, space.velocity), time - context.step.dt);
        velocity = velocity.rotate(space.rotation) + space.velocity;
        if is_pooled {
            rotation = Rotations::splat(simd, space.rotation).after(rotation);
        }
    }
    Origins {
        id: Words::from_fn(simd, |lane| parents[lane].id.wrapping_add(births[lane] % each) << 1),
        time,
        position,
        velocity: velocity * context.emitter.params.inherit_velocity,
        tint: Vectors::gather(simd, &parents.map(|parent| parent.tint.truncate())),
        opacity: Floats::from_fn(simd, |lane| parents[lane].tint.w),
        rotation,
        count: LANES as u32,
    }
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn launch<S: Simd>(context: &Context<'_>, factors: &BirthFactors, id: Words<S>) -> Launch<S> {
    let emitter = context.emitter;
    let simd = id.simd;
    let params = &emitter.params;
    let mut sample = shapes::sample(&emitter.shape, context.step.deformation.as_ref(), id);
    if emitter.has(Features::RESHAPED) {
        sample = shapes::reshape(&emitter.shape.params, sample);
    }
    let ShapeSample { point, outward } = sample;
    let mut direction = match params.direction_kind {
        DirectionKind::Fixed => Vectors::splat(simd, params.direction),
        DirectionKind::Outward => outward,
        DirectionKind::Around if emitter.shape.params.is_flat => {
            Vectors::new(-point.y, point.x, splat(simd, 0.0)).unit()
        }
        DirectionKind::Around => Vectors::new(point.z, splat(simd, 0.0), -point.x).unit(),
    };
    let is_flat = emitter.has(Features::FLAT);
    if emitter.has(Features::FAN) {
        direction =
            in_rectangle(direction, params.fan_across, [factors.spread, params.fan_spread], id);
    } else if factors.spread > 0.0 && !is_flat {
        let height = randoms(id, Channel::Spread, 0) * (factors.spread.cos() - 1.0) + 1.0;
        direction = about(direction, on_sphere(height, randoms(id, Channel::Spread, 1)));
    }
    direction = direction.rotate(params.axis);
    let mut offset = (point * factors.shape).rotate(params.axis);
    if is_flat && !emitter.has(Features::FAN) {
        direction = fanned(direction, stray(id, 0, factors.spread));
    }
    if is_flat {
        offset.z = splat(simd, 0.0);
    }
    let mut velocity = direction * (randoms_in(id, Channel::Speed, params.speed) * factors.speed);
    if params.velocity_jitter != Vec3::ZERO {
        velocity = velocity + in_cube(id, Channel::Jitter) * (2.0 * params.velocity_jitter);
    }
    Launch { offset: offset + params.offset, velocity }
}

/// Up to this many radians either way, in turns.
#[inline(always)]
fn stray<S: Simd>(id: Words<S>, nth: u32, spread: f32) -> Floats<S> {
    (randoms(id, Channel::Spread, nth) * 2.0 - 1.0) * (spread / TAU)
}

/// A direction that strays towards `across` by the first angle, and out of that plane by the
/// second.
#[inline(always)]
fn in_rectangle<S: Simd>(
    middle: Vectors<S>,
    across: Vec3,
    spreads: [f32; 2],
    id: Words<S>,
) -> Vectors<S> {
    let side = Vectors::splat(id.simd, across).across(middle);
    let any_side = about(middle, Vectors::splat(id.simd, Vec3::X));
    let side = side.unit().or_else(side.dot(side).simd_ge(1e-6), any_side);
    let (yaw_sin, yaw_cos) = sin_cos_turns(stray(id, 0, spreads[0]));
    let (pitch_sin, pitch_cos) = sin_cos_turns(stray(id, 1, spreads[1]));
    ((middle * yaw_cos).plus(side, yaw_sin) * pitch_cos).plus(middle.cross(side), pitch_sin)
}

/// A direction within the XY plane, some turns from the one given.
#[inline(always)]
fn fanned<S: Simd>(direction: Vectors<S>, turns: Floats<S>) -> Vectors<S> {
    let zero = splat(turns.simd, 0.0);
    let Vectors { x, y, .. } = Vectors::new(direction.x, direction.y, zero).unit();
    let (sin, cos) = sin_cos_turns(turns);
    Vectors::new(x * cos - y * sin, x * sin + y * cos, zero)
}

/// Moves `local` so that its Y axis lands on `pole`, by a Householder reflection in whichever
/// plane is well conditioned.
#[inline(always)]
fn about<S: Simd>(pole: Vectors<S>, local: Vectors<S>) -> Vectors<S> {
    let simd = pole.x.simd;
    let side = pole.y.simd_lt(-0.5).select(splat(simd, -1.0), splat(simd, 1.0));
    let mirror = Vectors::new(pole.x, pole.y + side, pole.z);
    local.plus(mirror, local.dot(mirror) * -2.0 / mirror.dot(mirror)) * -side
}

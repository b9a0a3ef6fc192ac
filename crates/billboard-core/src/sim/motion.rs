//! Moves particles through one step.

use glam::Vec3;

use super::block::{Block, Columns, DEAD};
use super::context::Context;
use super::integrate::Motion;
use super::offspring::{self, Contact, ParticleStep};
use super::state::{STUCK, State};
use crate::compile::emitter::Features;
use crate::physics::drag::drag_integrals;
use crate::physics::forces::UniformForces;
use crate::random::{Channel, randoms_in};
use crate::simd::*;

/// Which of a block's particles to move.
#[derive(Clone, Copy)]
enum Cohort {
    /// All, which were alive before this step.
    Living,
    /// Those from this index on. Their ages hold their time of birth within the step.
    NewbornFrom(usize),
}

/// Moves the particles that were alive before this step, and removes those that die.
/// `next_number` is the birth number after this step's last.
pub fn advance_living(context: &Context<'_>, next_number: u32, block: &mut Block) {
    if !context.step.ballistic {
        return advance(context, next_number, block, Cohort::Living);
    }
    if dispatch!(context.level, simd => advance_ballistic(simd, context, block)) {
        block.remove_dead(context.level, 0);
    }
}

/// The same for the particles from `start` on, which were born in this step.
pub fn advance_newborn(context: &Context<'_>, next_number: u32, block: &mut Block, start: usize) {
    advance(context, next_number, block, Cohort::NewbornFrom(start));
}

fn advance(context: &Context<'_>, next_number: u32, block: &mut Block, cohort: Cohort) {
    if dispatch!(context.level, simd => advance_general(simd, context, next_number, block, cohort))
    {
        block.remove_dead(context.level, cohort.start());
    }
}

impl Cohort {
    fn start(self) -> usize {
        match self {
            Self::Living => 0,
            Self::NewbornFrom(start) => start,
        }
    }
}

/// The whole step for particles under gravity, wind and drag alone. Returns whether any died.
#[inline(always)]
fn advance_ballistic<S: Simd>(simd: S, context: &Context<'_>, block: &mut Block) -> bool {
    let step = context.step;
    let UniformForces { acceleration, drag } = step.uniform;
    let gains = drag_integrals(drag, step.dt);
    let travel = splat(simd, gains.velocity);
    let drift = acceleration * gains.position + step.shift;
    let kept = 1.0 - drag * gains.velocity;
    let gained = acceleration * gains.velocity;

    let len = block.len;
    let padded = len.next_multiple_of(LANES);
    let Columns { position, velocity, age, id, .. } = block.columns();
    // One axis at a time: two streams suit the prefetcher better than seven.
    for (axis, (positions, velocities)) in position.into_iter().zip(velocity).enumerate() {
        let drift = drift[axis];
        let gained = gained[axis];
        let positions = positions[..padded].chunks_exact_mut(LANES);
        for (x, v) in positions.zip(velocities.chunks_exact_mut(LANES)) {
            let velocity = load(simd, v, 0);
            store(load(simd, x, 0) + velocity.mul_add(travel, drift), x, 0);
            store(velocity.mul_add(kept, gained), v, 0);
        }
    }

    // The padding must not count as a death.
    age[len..padded].fill(-DEAD);
    let life = context.emitter.params.life;
    let mut any_died = Mask::splat(simd, false);
    for (ages, ids) in age[..padded].chunks_exact_mut(LANES).zip(id.chunks_exact(LANES)) {
        let older = load(simd, ages, 0) + step.dt;
        let died = older.simd_ge(randoms_in(load(simd, ids, 0).bitcast(), Channel::Life, life));
        store(died.select(splat(simd, DEAD), older), ages, 0);
        any_died |= died;
    }
    any_died.any_true()
}

/// Returns whether any particle is gone.
#[inline(always)]
fn advance_general<S: Simd>(
    simd: S,
    context: &Context<'_>,
    next_number: u32,
    block: &mut Block,
    cohort: Cohort,
) -> bool {
    let Context { step, emitter, .. } = *context;
    let is_newborn = matches!(cohort, Cohort::NewbornFrom(_));
    let is_watched = emitter.has(Features::EVENTS | Features::HAS_CHILDREN | Features::TRAIL);
    let trail_points = emitter.storage.trail_points;
    let len = block.len;
    let mut columns = block.columns();
    let (rescale, shift) = if is_newborn { (1.0, Vec3::ZERO) } else { (step.rescale, step.shift) };
    if rescale != 1.0 || shift != Vec3::ZERO {
        columns.trail.iter_mut().for_each(|point| *point = *point * rescale + shift);
    }
    let zero = splat(simd, 0.0);
    let none = Mask::splat(simd, false);
    let mut any_gone = false;

    for at in (cohort.start()..len).step_by(LANES) {
        let exists = lane_numbers(simd).simd_lt((len - at) as u32);
        let id: Words<S> = load(simd, columns.id, at).bitcast();
        let life = randoms_in(id, Channel::Life, emitter.params.life);
        let stored_age = load(simd, columns.age, at);
        let time = if is_newborn { stored_age } else { zero };
        let age = if is_newborn { zero } else { stored_age.min(life) };
        let expires = (age + (-time + step.dt)).simd_ge(life);
        let seconds = expires.select(life - age, -time + step.dt);
        let stuck = (id & STUCK).simd_eq(STUCK);
        let from = Vectors::load(simd, &columns.position, at) * rescale + shift;
        let from_velocity = Vectors::load(simd, &columns.velocity, at) * rescale;

        let remaining = (exists & !stuck).select(seconds, zero);
        let mut motion = Motion::new(from, from_velocity, time, remaining, stuck);
        motion.integrate(context, id, age + seconds * 0.5, life);

        let end_time = motion.killed.select(motion.time, time + seconds);
        let end_age = age + motion.killed.select(motion.time - time, seconds);
        let magnitude = motion.position.dot(motion.position) + motion.velocity.dot(motion.velocity);
        let is_finite = magnitude.simd_lt(1e36);
        let died = expires | motion.killed;
        let mut replaced = none;
        if emitter.has(Features::REPLACES_OLDEST) {
            let number: Words<S> = load(simd, columns.number, at).bitcast();
            let births_since = Words::splat(simd, next_number) - number;
            replaced = births_since.simd_gt(emitter.params.capacity) & !died & exists;
            columns.output.replaced += u64::from(replaced.to_bitmask().count_ones());
        }
        let gone = died | replaced | !is_finite;
        any_gone |= (gone & exists).any_true();
        motion.position.store(&mut columns.position, at);
        motion.velocity.store(&mut columns.velocity, at);
        store(gone.select(splat(simd, DEAD), end_age), columns.age, at);
        store(motion.stuck.select(id | STUCK, id).bitcast(), columns.id, at);

        if !is_watched {
            continue;
        }
        let notable = died | motion.touched | offspring::due(context, age, end_age, is_newborn);
        for lane in set_lanes(notable & exists & is_finite & !replaced) {
            let tint = match emitter.storage.has_extras {
                true => Vec3::from([0, 1, 2].map(|channel| columns.tint[channel][at + lane])),
                false => Vec3::ONE,
            };
            let state = |position: &Vectors<S>, velocity: &Vectors<S>, age| State {
                position: position.lane(lane),
                velocity: velocity.lane(lane),
                age,
                id: id[lane],
                tint,
            };
            let contact_age = age[lane] + motion.contact_time[lane] - time[lane];
            let particle = ParticleStep {
                start: state(&from, &from_velocity, age[lane]),
                end: state(&motion.position, &motion.velocity, end_age[lane]),
                start_time: time[lane],
                end_time: end_time[lane],
                contact: motion.touched.test(lane).then(|| Contact {
                    state: state(&motion.contact_point, &motion.contact_velocity, contact_age),
                    normal: motion.contact_normal.lane(lane),
                }),
                is_newborn,
                died: died.test(lane),
            };
            let trail = &mut columns.trail[(at + lane) * trail_points..][..trail_points];
            particle.record(context, trail, columns.output);
        }
    }
    any_gone
}

//! Moves particles through one step.

use glam::Vec3;

use super::appearance::Appearance;
use super::block::{Block, Columns, DEAD, ExtraColumns};
use super::context::Context;
use super::integrate::Motion;
use super::offspring::{self, Contact, ParticleStep};
use super::riding;
use crate::compile::features::Features;
use crate::physics::drag::drag_integrals;
use crate::physics::forces::UniformForces;
use crate::random::{Channel, randoms_in};
use crate::simd::*;
use crate::state::{Extra, STUCK, State};
use crate::values::ENDLESS;

/// Times that differ by less than this factor differ only by rounding.
pub const SAME_TIME: f32 = 1.0001;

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
pub(super) fn advance_living(context: &Context<'_>, next_number: u32, block: &mut Block) {
    if !context.step.ballistic {
        return advance(context, next_number, block, Cohort::Living);
    }
    if dispatch!(context.level, simd => advance_ballistic(simd, context, block)) {
        block.remove_dead(context.level, 0);
    }
}

/// The same for the particles from `start` on, which were born in this step.
pub(super) fn advance_newborn(
    context: &Context<'_>,
    next_number: u32,
    block: &mut Block,
    start: usize,
) {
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

/// The time that eight particles have in a step.
#[derive(Clone, Copy)]
struct Lifespan<S: Simd> {
    life: Floats<S>,
    /// At the start.
    age: Floats<S>,
    /// Seconds into the step at which they set off, and for which they go on.
    time: Floats<S>,
    seconds: Floats<S>,
    /// Whether that is all the time that they have.
    expires: Mask<S>,
    /// Whether only a trail is left.
    is_dead: Mask<S>,
}

impl<S: Simd> Lifespan<S> {
    #[inline(always)]
    fn of(
        context: &Context<'_>,
        columns: &mut Columns<'_>,
        id: Words<S>,
        at: usize,
        is_newborn: bool,
    ) -> Self {
        let simd = id.simd;
        let Context { step, emitter, .. } = *context;
        let mut life = randoms_in(id, Channel::Life, emitter.params.life);
        if let Some([_, _, factor, _]) = columns.extras.load(simd, Extra::Factors, at) {
            life *= factor;
        }
        let mut last_age = life;
        let mut is_dead = Mask::splat(simd, false);
        if let Some([_, died_at, ..]) = columns.extras.load(simd, Extra::Clocks, at) {
            let playing_out = emitter.params.trail_points as f32 / emitter.params.trail_rate;
            is_dead = died_at.simd_lt(ENDLESS);
            last_age = is_dead.select(died_at + playing_out, life);
        }
        let zero = splat(simd, 0.0);
        let stored = load(simd, columns.age, at);
        let time = if is_newborn { stored } else { zero };
        let age = if is_newborn { zero } else { stored.min(last_age) };
        let available = -time + step.dt;
        let mut expires = (age + available).simd_ge(last_age);
        let mut seconds = expires.select(last_age - age, available);
        if emitter.has(Features::ALWAYS_SHOWN) && step.since_frame >= 0.0 {
            let is_recent =
                age.simd_lt(step.since_frame * SAME_TIME) | Mask::splat(simd, is_newborn);
            let is_unseen = is_recent & age.simd_lt(life) & !is_dead;
            seconds = is_unseen.select(available.min(life * 0.5 - age).max(0.0), seconds);
            expires &= !is_unseen;
        }
        Self { life, age, time, seconds, expires, is_dead }
    }
}

/// Brings eight particles into their box, with their trails.
#[inline(always)]
fn wrap<S: Simd>(
    context: &Context<'_>,
    positions: Vectors<S>,
    exists: Mask<S>,
    trails: &mut [Vec3],
) -> Vectors<S> {
    let size = context.emitter.params.wrap;
    let sides = (positions - context.step.wrap_center) * size.max(Vec3::splat(1e-4)).recip();
    let whole = Vectors::new(
        sides.x.round_ties_even(),
        sides.y.round_ties_even(),
        sides.z.round_ties_even(),
    );
    let jump = whole * -size;
    let points = context.emitter.storage.trail_points;
    if points > 0 {
        for lane in set_lanes(exists & jump.dot(jump).simd_gt(0.0)) {
            trails[lane * points..][..points]
                .iter_mut()
                .for_each(|point| *point += jump.lane(lane));
        }
    }
    positions + jump
}

/// For the eight particles from `at` on, at the age with which they end the step.
#[inline(always)]
fn sized_radius<S: Simd>(
    context: &Context<'_>,
    extras: &ExtraColumns<'_>,
    at: usize,
    id: Words<S>,
    age: Floats<S>,
    velocity: Vectors<S>,
) -> Floats<S> {
    let width = |lane: usize| {
        let state = State {
            id: id[lane],
            age: age[lane],
            velocity: velocity.lane(lane),
            ..extras.state(at + lane)
        };
        Appearance::of(context.emitter, &state).size.x
    };
    Floats::from_fn(id.simd, width) * context.emitter.params.collision_radius_by_size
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
    let mut any_gone = false;
    for at in (cohort.start()..len).step_by(LANES) {
        let exists = lane_numbers(simd).simd_lt((len - at) as u32);
        let id: Words<S> = load(simd, columns.id, at).bitcast();
        let span = Lifespan::of(context, &mut columns, id, at, is_newborn);
        let Lifespan { life, age, time, seconds, expires, is_dead } = span;
        let stuck = (id & STUCK).simd_eq(STUCK);
        let mut from = Vectors::load(simd, &columns.position, at) * rescale + shift;
        if emitter.has(Features::WRAPS) {
            from = wrap(context, from, exists, &mut columns.trail[at * trail_points..]);
        }
        let from_velocity = Vectors::load(simd, &columns.velocity, at) * rescale;
        let remaining = (exists & !stuck & !is_dead).select(seconds, zero);
        let mut own_velocity = from_velocity;
        if let Some([x, y, z, _]) = columns.extras.load(simd, Extra::Drift, at) {
            own_velocity = own_velocity - Vectors::new(x, y, z) * rescale;
        }
        let mut motion = Motion::new(from, own_velocity, time, remaining, stuck);
        if emitter.has(Features::SIZED_COLLISIONS) && !context.colliders.is_empty() {
            motion.radius =
                sized_radius(context, &columns.extras, at, id, age + seconds, from_velocity);
        }
        motion.integrate(context, id, age + seconds * 0.5, life);
        if emitter.has(Features::DRIFTS) {
            let drift = motion.push.drift * motion.stuck.select(zero, zero + 1.0);
            motion.velocity = motion.velocity + drift;
            columns.extras.store(Extra::Drift, at, [drift.x, drift.y, drift.z, zero]);
        }
        if emitter.has(Features::RIDES) {
            riding::ride(context, &mut motion, &mut columns.extras, at);
        }

        let end_time = motion.killed.select(motion.time, time + seconds);
        let end_age = age + motion.killed.select(motion.time - time, seconds);
        let magnitude = motion.position.dot(motion.position) + motion.velocity.dot(motion.velocity);
        let is_finite = magnitude.simd_lt(1e36);
        let died = (expires | motion.killed) & !is_dead;
        let mut gone =
            if emitter.has(Features::TRAIL_PLAYS_OUT) { expires & is_dead } else { died };
        let mut replaced = Mask::splat(simd, false);
        if emitter.has(Features::REPLACES_OLDEST)
            && let Some([.., number]) = columns.extras.load(simd, Extra::Tint, at)
        {
            let births_since = Words::splat(simd, next_number) - number.bitcast::<Words<S>>();
            replaced = births_since.simd_gt(emitter.params.capacity) & !gone & exists;
            columns.output.replaced += u64::from(replaced.to_bitmask().count_ones());
        }
        gone |= replaced | !is_finite;
        any_gone |= (gone & exists).any_true();

        motion.position.store(&mut columns.position, at);
        motion.velocity.store(&mut columns.velocity, at);
        store(gone.select(splat(simd, DEAD), end_age), columns.age, at);
        store(motion.stuck.select(id | STUCK, id).bitcast(), columns.id, at);
        if let Some([mut rested, mut died_at, ..]) = columns.extras.load(simd, Extra::Clocks, at) {
            if emitter.has(Features::STOPS_SPINNING) {
                rested += ((motion.is_still | motion.stuck) & !is_dead).select(seconds, zero);
            }
            died_at = died.select(end_age, died_at);
            columns.extras.store(Extra::Clocks, at, [rested, died_at, zero, zero]);
        }
        if !is_watched {
            continue;
        }

        let notable = died | motion.touched | offspring::due(context, age, end_age, is_newborn);
        for lane in set_lanes(notable & exists & is_finite & !replaced) {
            let extras = columns.extras.state(at + lane);
            let state = |position: &Vectors<S>, velocity: &Vectors<S>, age| State {
                position: position.lane(lane),
                velocity: velocity.lane(lane),
                age,
                id: id[lane],
                ..extras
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
                    collider: motion.contact_key[lane],
                }),
                is_newborn,
                died: died.test(lane),
                was_dead: is_dead.test(lane),
            };
            let trail = &mut columns.trail[(at + lane) * trail_points..][..trail_points];
            particle.record(context, trail, columns.output);
        }
    }
    any_gone
}

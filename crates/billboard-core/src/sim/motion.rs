//! Moves particles through one step.
//!
//! Constant acceleration and linear drag are integrated exactly. Other forces are sampled halfway along
//! the step, which keeps orbits from gaining energy.

use glam::Vec3;

use super::appearance::State;
use super::block::{Block, Columns, DEAD};
use super::collide::{Impact, MAX_IMPACTS, Path, REST_TIME, first_impact};
use super::offspring::{self, Contact, Journey};
use super::{Context, forces};
use crate::effect::Overflow;
use crate::random::{Channel, randoms_in};
use crate::simd::*;

/// For `dv/dt = a - drag·v`: over `seconds`, velocity gains the first result times the initial `dv/dt`, and
/// position gains the second times it, beyond `v·seconds`.
pub(crate) fn drag_integrals(drag: f32, seconds: f32) -> (f32, f32) {
    let (drag, seconds) = (f64::from(drag), f64::from(seconds));
    if drag * seconds < 1e-6 {
        return (seconds as f32, (0.5 * seconds * seconds) as f32);
    }
    let first = -(-drag * seconds).exp_m1() / drag;
    (first as f32, ((seconds - first) / drag) as f32)
}

#[cfg_attr(not(target_family = "wasm"), inline(always))]
#[cfg_attr(target_family = "wasm", inline(never))]
fn drag_integrals_each<S: Simd>(drag: f32, seconds: Floats<S>) -> (Floats<S>, Floats<S>) {
    let decay = seconds * drag;
    // (z - 1 + e^-z) / z², by its series where the direct form would cancel.
    let mut series = splat(decay.simd, 1.0 / 40_320.0);
    for term in [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5] {
        series = series.mul_add(-decay, term);
    }
    let second = series * seconds * seconds;
    let first = seconds - second * drag;
    let gentle = decay.simd_lt(0.5);
    if gentle.all_true() {
        return (first, second);
    }
    let direct = Floats::from_fn(decay.simd, |lane| (1.0 - (-decay[lane]).exp()) / drag);
    (gentle.select(first, direct), gentle.select(second, (seconds - direct) / drag))
}

/// Moves the particles that were alive before this step, and removes those that die.
/// `head` is the birth number after this step's last.
pub(super) fn advance_living(context: &Context<'_>, head: u32, block: &mut Block) {
    if context.step.ballistic {
        if dispatch!(context.level, simd => coast(simd, context, block)) {
            block.remove_dead(context.level, 0);
        }
    } else {
        advance(context, head, block, 0, false);
    }
}

/// Moves the particles from `start` on. The ages of `newborn` ones hold their time of birth in the step.
pub(super) fn advance(
    context: &Context<'_>,
    head: u32,
    block: &mut Block,
    start: usize,
    newborn: bool,
) {
    if dispatch!(context.level, simd => each_group(simd, context, head, block, start, newborn)) {
        block.remove_dead(context.level, start);
    }
}

/// The whole step for particles under gravity, wind and drag alone. Returns whether any died.
#[inline(always)]
fn coast<S: Simd>(simd: S, context: &Context<'_>, block: &mut Block) -> bool {
    let (step, life, len) = (context.step, context.emitter.life, block.len);
    let (first, second) = drag_integrals(step.drag, step.dt);
    let (travel, drift) = (splat(simd, first), step.acceleration * second + step.shift);
    let (kept, gained) = (1.0 - step.drag * first, step.acceleration * first);
    let Columns { position, velocity, age, id, .. } = block.columns();
    let padded = len.next_multiple_of(LANES);

    // One axis at a time: two streams suit the prefetcher better than seven.
    for (axis, (positions, velocities)) in position.into_iter().zip(velocity).enumerate() {
        let (drift, gained) = (drift[axis], gained[axis]);
        for (x, v) in
            positions[..padded].chunks_exact_mut(LANES).zip(velocities.chunks_exact_mut(LANES))
        {
            let velocity = load(simd, v, 0);
            store(load(simd, x, 0) + velocity.mul_add(travel, drift), x, 0);
            store(velocity.mul_add(kept, gained), v, 0);
        }
    }
    age[len..padded].fill(-DEAD);
    let mut any_died = Mask::splat(simd, false);
    for (ages, ids) in age[..padded].chunks_exact_mut(LANES).zip(id.chunks_exact(LANES)) {
        let older = load(simd, ages, 0) + step.dt;
        let died = older.simd_ge(randoms_in(load(simd, ids, 0).bitcast(), Channel::Life, life));
        store(died.select(splat(simd, DEAD), older), ages, 0);
        any_died |= died;
    }
    any_died.any_true()
}

/// Eight particles on their way through a step.
#[derive(Clone, Copy)]
struct Flight<S: Simd> {
    position: Vectors<S>,
    velocity: Vectors<S>,
    acceleration: Vectors<S>,
    /// Seconds into the step.
    time: Floats<S>,
    /// Seconds of motion still to come.
    remaining: Floats<S>,
    stuck: Mask<S>,
    killed: Mask<S>,
    /// Whether it has hit something in this step; the `contact_` fields describe the first hit.
    touched: Mask<S>,
    contact_time: Floats<S>,
    contact_point: Vectors<S>,
    contact_velocity: Vectors<S>,
    contact_normal: Vectors<S>,
}

#[inline(always)]
fn each_group<S: Simd>(
    simd: S,
    context: &Context<'_>,
    head: u32,
    block: &mut Block,
    start: usize,
    newborn: bool,
) -> bool {
    let (step, emitter, recipe, len) = (context.step, context.emitter, context.recipe, block.len);
    let mut columns = block.columns();
    let observed = emitter.events || !recipe.children.is_empty() || recipe.trail_points > 0;
    let shift = if newborn { Vec3::ZERO } else { step.shift };
    if shift != Vec3::ZERO {
        columns.trail.iter_mut().for_each(|point| *point += shift);
    }
    let (zero, none) = (splat(simd, 0.0), Mask::splat(simd, false));
    let mut any_died = false;
    for at in (start..len).step_by(LANES) {
        let exists = lane_numbers(simd).simd_lt((len - at) as u32);
        let id: Words<S> = load(simd, columns.id, at).bitcast();
        let life = randoms_in(id, Channel::Life, emitter.life);
        let stored_age = load(simd, columns.age, at);
        let (time, age) = if newborn { (stored_age, zero) } else { (zero, stored_age.min(life)) };
        let expires = (age + (-time + step.dt)).simd_ge(life);
        let seconds = expires.select(life - age, -time + step.dt);
        let stuck = (id & 1).simd_eq(1);
        let from = Vectors::load(simd, &columns.position, at) + shift;
        let from_velocity = Vectors::load(simd, &columns.velocity, at);

        let mut flight = Flight {
            position: from,
            velocity: from_velocity,
            acceleration: Vectors::splat(simd, step.acceleration),
            time,
            remaining: (exists & !stuck).select(seconds, zero),
            stuck,
            killed: none,
            touched: none,
            contact_time: zero,
            contact_point: from,
            contact_velocity: from,
            contact_normal: from,
        };
        flight.fly(context, (age + seconds * 0.5) / life);

        let end_time = flight.killed.select(flight.time, time + seconds);
        let end_age = age + flight.killed.select(flight.time - time, seconds);
        let sound = (flight.position.dot(flight.position) + flight.velocity.dot(flight.velocity))
            .simd_lt(1e36);
        let died = expires | flight.killed;
        let mut replaced = none;
        if emitter.overflow == Overflow::ReplaceOldest {
            let number: Words<S> = load(simd, columns.number, at).bitcast();
            replaced =
                (Words::splat(simd, head) - number).simd_gt(recipe.capacity) & !died & exists;
            columns.outbox.dropped += u64::from(replaced.to_bitmask().count_ones());
        }
        let gone = died | replaced | !sound;
        any_died |= (gone & exists).any_true();
        flight.position.store(&mut columns.position, at);
        flight.velocity.store(&mut columns.velocity, at);
        store(gone.select(splat(simd, DEAD), end_age), columns.age, at);
        store(flight.stuck.select(id | 1, id).bitcast(), columns.id, at);

        if observed {
            let notable = died | flight.touched | offspring::due(context, age, end_age, newborn);
            for lane in set_lanes(notable & exists & sound & !replaced) {
                let tint = if recipe.extended {
                    [0, 1, 2].map(|c| columns.tint[c][at + lane])
                } else {
                    [1.0; 3]
                };
                let state = |position: &Vectors<S>, velocity: &Vectors<S>, age| State {
                    position: position.lane(lane),
                    velocity: velocity.lane(lane),
                    age,
                    id: id[lane],
                    tint: tint.into(),
                };
                let contact_age = age[lane] + flight.contact_time[lane] - time[lane];
                let journey = Journey {
                    start: state(&from, &from_velocity, age[lane]),
                    end: state(&flight.position, &flight.velocity, end_age[lane]),
                    times: [time[lane], end_time[lane]],
                    contact: flight.touched.test(lane).then(|| Contact {
                        state: state(&flight.contact_point, &flight.contact_velocity, contact_age),
                        normal: flight.contact_normal.lane(lane),
                    }),
                    newborn,
                    died: died.test(lane),
                };
                let trail =
                    &mut columns.trail[(at + lane) * recipe.trail_points..][..recipe.trail_points];
                journey.record(context, trail, columns.outbox);
            }
        }
    }
    any_died
}

impl<S: Simd> Flight<S> {
    /// `progress` is the share of each life that has passed halfway through the step.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    fn fly(&mut self, context: &Context<'_>, progress: Floats<S>) {
        let (simd, step) = (progress.simd, context.step);
        let mut pace = splat(simd, 1.0);
        if !context.emitter.speed_over_life.keys.is_empty() {
            pace = Floats::from_fn(simd, |lane| context.recipe.shape.at(progress[lane]).w);
        }
        let halfway = self.position.plus(self.velocity, self.remaining * pace * 0.5);
        for field in context.fields {
            self.acceleration = self.acceleration + forces::acceleration(field, halfway);
        }
        for _ in 0..MAX_IMPACTS {
            let (first, second) = drag_integrals_each(step.drag, self.remaining);
            let change = self.acceleration - self.velocity * step.drag;
            let mut velocity = self.velocity.plus(change, first);
            let mut travel = (self.velocity * self.remaining).plus(change, second);
            if let Some(limit) = context.emitter.speed_limit {
                velocity = shortened(velocity, splat(simd, limit));
                travel = shortened(travel, self.remaining * limit);
            }
            let left = -self.time + step.dt;
            let end = self.position.plus(travel, pace);
            let path = Path { start: self.position, end, time_left: [left, left - self.remaining] };
            match first_impact(context.obstacles, path, self.remaining.simd_gt(0.0)) {
                Some(impact) => self.meet(impact, end, velocity),
                None => return (self.position, self.velocity) = (end, velocity),
            }
        }
    }

    /// Goes as far towards `end` as each lane gets, and responds to what it hits there.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    fn meet(&mut self, impact: Impact<S>, end: Vectors<S>, end_velocity: Vectors<S>) {
        let zero = splat(end.x.simd, 0.0);
        let (hit, normal) = (impact.fraction.simd_le(1.0), impact.normal);
        let fraction = impact.fraction.min(1.0);
        let spent = self.remaining * fraction;
        self.position = (self.position.plus(end - self.position, fraction) + impact.correction)
            .or_else(hit, end);
        self.time += spent;
        self.remaining -= spent;

        let arriving =
            self.velocity.plus(end_velocity - self.velocity, fraction) - impact.surface_velocity;
        let approach = (-arriving.dot(normal)).max(0.0);
        let leaving = arriving.dot(normal).max(0.0);
        let pressure = (-self.acceleration.dot(normal)).max(0.0);
        let rests = approach.simd_le(pressure * REST_TIME);
        let along = arriving.across(normal);
        let braking = impact.friction * (approach + pressure * self.remaining);
        let sliding = shortened(along, (along.length() - braking).max(0.0));
        let bouncing = (along * (-impact.friction + 1.0)).plus(normal, approach * impact.bounce);
        let response =
            sliding.or_else(rests, bouncing).plus(normal, leaving) + impact.surface_velocity;
        self.acceleration = self.acceleration.plus(normal, rests.select(pressure, zero));

        let ends = impact.sticks | impact.kills;
        let first_touch = hit & (ends | !rests) & !self.touched;
        self.touched |= first_touch;
        self.contact_time = first_touch.select(self.time, self.contact_time);
        self.contact_point = self.position.or_else(first_touch, self.contact_point);
        self.contact_velocity = response.or_else(first_touch, self.contact_velocity);
        self.contact_normal = normal.or_else(first_touch, self.contact_normal);

        self.velocity = Vectors::new(zero, zero, zero)
            .or_else(impact.sticks, response.or_else(hit, end_velocity));
        self.remaining = ends.select(zero, self.remaining);
        self.stuck |= impact.sticks;
        self.killed |= impact.kills;
    }
}

#[inline(always)]
fn shortened<S: Simd>(vectors: Vectors<S>, longest: Floats<S>) -> Vectors<S> {
    vectors * (longest / vectors.length().max(1e-12)).min(1.0)
}

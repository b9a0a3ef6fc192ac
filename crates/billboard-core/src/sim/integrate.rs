//! Follows particles through one step, from impact to impact.
//!
//! Constant acceleration and linear drag are integrated exactly. Other forces are sampled halfway
//! along the step, as in the position Verlet method, which keeps orbits from gaining energy.

use glam::Vec3;

use super::context::Context;
use crate::compile::features::Features;
use crate::physics::colliders::{Impact, MAX_IMPACTS, Path, REST_TIME, first_impact};
use crate::physics::drag::drag_integrals_each;
use crate::physics::push::{ForceInput, Push};
use crate::simd::*;

/// A particle that turns by its velocity keeps this speed when it halts, and with it its heading.
pub const HEADING_SPEED: f32 = 1e-9;
/// A step that leaves less than this share of a speed leaves only rounding.
pub const HALTED_SHARE: f32 = 1e-5;
/// A supported particle that slides slower than this is at rest.
pub const STILL_SPEED: f32 = 1e-4;

/// The surface that a particle lies on.
#[derive(Clone, Copy)]
struct Support<S: Simd> {
    exists: Mask<S>,
    normal: Vectors<S>,
    velocity: Vectors<S>,
    /// The most that friction can decelerate it.
    grip: Floats<S>,
}

/// Eight particles on their way through a step.
#[derive(Clone, Copy)]
pub(super) struct Motion<S: Simd> {
    pub position: Vectors<S>,
    pub velocity: Vectors<S>,
    pub push: Push<S>,
    /// The velocity before it halted, if it has.
    heading: Vectors<S>,
    support: Support<S>,
    /// Seconds into the step.
    pub time: Floats<S>,
    /// Seconds of motion still to come.
    remaining: Floats<S>,
    /// The part of its collision radius that follows its size.
    pub radius: Floats<S>,
    pub stuck: Mask<S>,
    /// The key of the collider that it has stuck to in this step, or zero.
    pub stuck_to: Words<S>,
    pub killed: Mask<S>,
    /// Whether it ends the step at rest on a surface.
    pub is_still: Mask<S>,
    /// Whether it has hit something in this step; the `contact_` fields describe the first hit.
    pub touched: Mask<S>,
    pub contact_time: Floats<S>,
    pub contact_point: Vectors<S>,
    pub contact_velocity: Vectors<S>,
    pub contact_normal: Vectors<S>,
    pub contact_key: Words<S>,
}

impl<S: Simd> Motion<S> {
    #[inline(always)]
    pub fn new(
        position: Vectors<S>,
        velocity: Vectors<S>,
        time: Floats<S>,
        remaining: Floats<S>,
        stuck: Mask<S>,
    ) -> Self {
        let zero = Vectors::splat(time.simd, Vec3::ZERO);
        let none = Mask::splat(time.simd, false);
        Self {
            position,
            velocity,
            push: Push { acceleration: zero, drag: zero.x, damping: zero.x, drift: zero },
            heading: velocity,
            support: Support { exists: none, normal: zero, velocity: zero, grip: zero.x },
            time,
            remaining,
            radius: zero.x,
            stuck,
            stuck_to: Words::splat(time.simd, 0),
            killed: none,
            is_still: none,
            touched: none,
            contact_time: zero.x,
            contact_point: zero,
            contact_velocity: zero,
            contact_normal: zero,
            contact_key: Words::splat(zero.x.simd, 0),
        }
    }

    /// `age` is that halfway through the step.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    pub fn integrate(
        &mut self,
        context: &Context<'_>,
        id: Words<S>,
        age: Floats<S>,
        life: Floats<S>,
    ) {
        let simd = id.simd;
        let Context { step, emitter, .. } = *context;
        let progress = age / life;
        let mut pace = splat(simd, 1.0);
        if emitter.has(Features::SPEED_CURVE) {
            let curve = emitter.params.scale_curve;
            pace = Floats::from_fn(simd, |lane| emitter.curves.at(curve, progress[lane]).w);
        }
        self.push.acceleration = Vectors::splat(simd, step.uniform.acceleration);
        self.push.drag = splat(simd, step.uniform.drag);
        let input = ForceInput {
            position: self.position.plus(self.velocity, self.remaining * pace * 0.5),
            velocity: self.velocity.plus(self.push.acceleration, self.remaining * 0.5),
            progress,
            seconds: self.remaining * pace,
            id,
        };
        for field in context.fields {
            self.push.add(field, &emitter.curves, &input);
        }
        let plane = emitter.has(Features::FLAT).then(|| step.plane_normal());
        if let Some(normal) = plane {
            let normal = Vectors::splat(simd, normal);
            self.push.acceleration = self.push.acceleration.across(normal);
            self.push.drift = self.push.drift.across(normal);
        }

        let start = self.position;
        for impacts in 0..MAX_IMPACTS {
            if !self.fly(context, pace, impacts) {
                break;
            }
        }
        if let Some(normal) = plane {
            let normal = Vectors::splat(simd, normal);
            self.position = self.position.plus(normal, (start - self.position).dot(normal));
            self.velocity = self.velocity.across(normal);
        }
        if emitter.has(Features::KEEPS_HEADING) {
            let least = (self.heading.length() * HALTED_SHARE).max(2.0 * HEADING_SPEED);
            let has_halted = self.velocity.length().simd_lt(least);
            self.velocity =
                (self.heading.unit() * HEADING_SPEED).or_else(has_halted, self.velocity);
        }
    }

    /// Goes on to the next impact or to the end of the step. Returns whether there was an impact.
    #[inline(always)]
    fn fly(&mut self, context: &Context<'_>, pace: Floats<S>, impacts: u32) -> bool {
        let is_first = impacts == 0;
        let Context { step, emitter, .. } = *context;
        let moving = self.remaining.simd_gt(0.0);
        let Push { acceleration, drag, damping, drift } = self.push;
        let gains = drag_integrals_each(drag, self.remaining);
        let mut change = acceleration - self.velocity * drag;
        let mut velocity = self.velocity.plus(change, gains.velocity);
        // The share of the time in which it moves.
        let mut moved = splat(pace.simd, 1.0);
        if damping.simd_gt(0.0).any_true() {
            let most = damping * gains.velocity;
            let loss = (self.velocity - velocity).plus(self.velocity.unit(), most).length();
            let until_rest = (self.velocity.length() / loss.max(1e-12)).min(1.0);
            moved = velocity.length().simd_lt(most).select(until_rest, moved);
            let braking = shortened(velocity, most);
            change = change - braking * gains.velocity.max(1e-12).recip();
            velocity = velocity - braking;
        }
        if !is_first {
            // Coulomb friction: it takes as much of the sliding as the surface's grip allows.
            let Support { exists, normal, velocity: of_surface, grip } = self.support;
            let slip = (velocity - of_surface).across(normal);
            let braking = shortened(slip, grip * gains.velocity);
            let holds = exists & moving & (slip - braking).length().simd_le(STILL_SPEED);
            change = change - braking * gains.velocity.max(1e-12).recip();
            let is_lifting = (velocity - of_surface).dot(normal).simd_gt(STILL_SPEED);
            self.is_still |= holds & !is_lifting;
            velocity = of_surface.or_else(holds & !is_lifting, velocity - braking);
        }
        let mut travel = (self.velocity * self.remaining).plus(change, gains.position) * moved;
        if emitter.has(Features::SPEED_LIMIT) {
            velocity = shortened(velocity, splat(pace.simd, emitter.params.speed_limit));
            travel = shortened(travel, self.remaining * emitter.params.speed_limit);
        }
        let time_left = -self.time + step.dt;
        let path = Path {
            start: self.position,
            end: self.position.plus(travel.plus(drift, self.remaining), pace),
            time_left_at_start: time_left,
            time_left_at_end: time_left - self.remaining,
            is_first,
            radius: self.radius,
        };
        let Some(impact) = first_impact(context.colliders, path, moving) else {
            self.position = path.end;
            self.velocity = velocity;
            return false;
        };
        self.respond(impact, path.end, velocity);
        if impacts + 1 == MAX_IMPACTS {
            // It waits at the surface, which may be going on.
            self.position = self.position.plus(impact.surface_velocity, self.remaining);
        }
        true
    }

    /// Goes as far towards `end` as each lane gets, and responds to what it hits there.
    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    #[cfg_attr(target_family = "wasm", inline(never))]
    fn respond(&mut self, impact: Impact<S>, end: Vectors<S>, end_velocity: Vectors<S>) {
        let zero = splat(end.x.simd, 0.0);
        let hit = impact.fraction.simd_le(1.0);
        let normal = impact.normal;
        let fraction = impact.fraction.min(1.0);
        let spent = self.remaining * fraction;
        let met = self.position.plus(end - self.position, fraction) + impact.correction;
        self.position = met.or_else(hit, end);
        self.time += spent;
        self.remaining -= spent;

        let met_at = self.velocity.plus(end_velocity - self.velocity, fraction);
        let arriving = met_at - impact.surface_velocity;
        let approach = (-arriving.dot(normal)).max(0.0);
        let leaving = arriving.dot(normal).max(0.0);
        let pressure = (-self.push.acceleration.dot(normal)).max(0.0);
        let rests = hit & approach.simd_le(pressure * REST_TIME);
        let along = arriving.across(normal);
        let sliding = along - shortened(along, impact.friction * approach);
        let bouncing = (along * (-impact.friction + 1.0)).plus(normal, approach * impact.bounce);
        let response =
            sliding.or_else(rests, bouncing).plus(normal, leaving) + impact.surface_velocity;
        self.push.acceleration = self.push.acceleration.plus(normal, rests.select(pressure, zero));
        // What carries it goes on along the surface.
        self.push.drift = self.push.drift.plus(normal, (-self.push.drift.dot(normal)).max(0.0));
        self.support = Support {
            exists: self.support.exists | rests,
            normal: normal.or_else(rests, self.support.normal),
            velocity: impact.surface_velocity.or_else(rests, self.support.velocity),
            grip: rests.select(impact.friction * pressure, self.support.grip),
        };

        let ends = impact.sticks | impact.kills;
        let first_touch = hit & (ends | !rests) & !self.touched;
        self.touched |= first_touch;
        self.contact_time = first_touch.select(self.time, self.contact_time);
        self.contact_point = self.position.or_else(first_touch, self.contact_point);
        self.contact_velocity = response.or_else(first_touch, self.contact_velocity);
        self.contact_normal = normal.or_else(first_touch, self.contact_normal);
        self.contact_key = first_touch.select(impact.key, self.contact_key);

        self.position = self.position.or_else(ends, self.position + impact.carry);
        let unstuck = response.or_else(hit, end_velocity);
        self.velocity = Vectors::new(zero, zero, zero).or_else(impact.sticks, unstuck);
        self.heading = met_at.or_else(impact.sticks, self.heading);
        self.remaining = ends.select(zero, self.remaining);
        self.stuck |= impact.sticks;
        self.stuck_to = impact.sticks.select(impact.key, self.stuck_to);
        self.killed |= impact.kills;
    }
}

#[inline(always)]
fn shortened<S: Simd>(vectors: Vectors<S>, longest: Floats<S>) -> Vectors<S> {
    vectors * (longest / vectors.length().max(1e-12)).min(1.0)
}

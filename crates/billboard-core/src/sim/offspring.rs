//! What a particle leaves behind in a step: births for sub-emitters, events and trail points.

use glam::{Vec3, Vec4};

use super::appearance::Appearance;
use super::context::Context;
use super::output::{BlockOutput, LocalEvent, Spawn};
use crate::compile::features::Features;
use crate::compile::lineage::{ChildLink, TriggerKind};
use crate::random::{Channel, derive, random};
use crate::simd::*;
use crate::state::{STUCK, State};

/// The most ticks of a trail or an `Every` trigger in one step. Only the latest count.
pub const MAX_TICKS: u32 = 64;
/// Impacts of one particle get different random numbers when its age differs by one part in this
/// many of a second.
pub const IMPACTS_PER_SECOND: f32 = 8.0;
/// Sub-emitters take their seeds from the channels that follow this one.
pub const FIRST_CHILD_CHANNEL: u32 = 64;

pub(super) struct Contact {
    pub state: State,
    pub normal: Vec3,
    /// Its key.
    pub collider: u32,
}

/// What happened to one particle in one step.
pub(super) struct ParticleStep {
    pub start: State,
    pub end: State,
    /// Seconds into the step.
    pub start_time: f32,
    pub end_time: f32,
    pub contact: Option<Contact>,
    pub is_newborn: bool,
    pub died: bool,
    /// Whether only its trail was left.
    pub was_dead: bool,
}

/// The lanes that reach a tick of their trail or of a sub-emitter between two ages.
#[inline(always)]
pub(super) fn due<S: Simd>(
    context: &Context<'_>,
    from: Floats<S>,
    to: Floats<S>,
    is_newborn: bool,
) -> Mask<S> {
    let emitter = context.emitter;
    let of_trail = emitter.has(Features::TRAIL).then_some(emitter.params.trail_rate);
    let mut due = Mask::splat(from.simd, is_newborn);
    for rate in emitter.children.iter().map(|link| link.rate).chain(of_trail) {
        due |= (to * rate).floor().simd_gt((from * rate).floor());
    }
    due
}

impl ParticleStep {
    pub fn record(&self, context: &Context<'_>, trail: &mut [Vec3], output: &mut BlockOutput) {
        let emitter = context.emitter;
        if emitter.has(Features::TRAIL) {
            self.extend_trail(emitter.params.trail_rate, trail);
        }
        if self.was_dead {
            return;
        }
        for link in &emitter.children {
            self.follow_link(context, link, output);
        }
        if emitter.has(Features::EVENTS) {
            let event = |state: &State, normal, collider| LocalEvent {
                id: state.id,
                position: state.position,
                velocity: state.velocity,
                normal,
                collider,
            };
            output.events.extend(
                self.contact.as_ref().map(|hit| event(&hit.state, hit.normal, hit.collider)),
            );
            output.events.extend(self.died.then(|| event(&self.end, Vec3::ZERO, 0)));
        }
    }

    fn extend_trail(&self, rate: f32, trail: &mut [Vec3]) {
        if self.is_newborn {
            trail.fill(self.start.position);
        }
        for (tick, state) in self.ticks(rate) {
            trail[tick as usize % trail.len()] = state.position;
        }
    }

    fn follow_link(&self, context: &Context<'_>, link: &ChildLink, output: &mut BlockOutput) {
        let mut trigger =
            |ordinal, state: &State| self.trigger(context, link, ordinal, state, output);
        match link.trigger {
            TriggerKind::Birth if self.is_newborn => trigger(0, &self.start),
            TriggerKind::Death if self.died => trigger(0, &self.end),
            TriggerKind::Birth | TriggerKind::Death => {}
            TriggerKind::Collision => {
                if let Some(Contact { state, .. }) = &self.contact {
                    trigger((state.age * IMPACTS_PER_SECOND) as u32, state);
                }
            }
            TriggerKind::Every => {
                for (tick, state) in self.ticks(link.rate) {
                    trigger(tick, &state);
                }
            }
        }
    }

    /// The state at each whole multiple of `1 / rate` seconds of age within the step.
    fn ticks(&self, rate: f32) -> impl Iterator<Item = (u32, State)> {
        let Self { start, end, .. } = *self;
        let last = (end.age * rate) as u32;
        let first = ((start.age * rate) as u32).max(last.saturating_sub(MAX_TICKS)) + 1;
        (first..=last).map(move |tick| {
            let age = tick as f32 / rate;
            let blend = ((age - start.age) / (end.age - start.age)).clamp(0.0, 1.0);
            let position = start.position.lerp(end.position, blend);
            let velocity = start.velocity.lerp(end.velocity, blend);
            (tick, State { position, velocity, age, ..start })
        })
    }

    /// `ordinal` tells this trigger from the particle's others, at any frame rate.
    fn trigger(
        &self,
        context: &Context<'_>,
        link: &ChildLink,
        ordinal: u32,
        state: &State,
        output: &mut BlockOutput,
    ) {
        let id = derive(derive(state.id | STUCK, FIRST_CHILD_CHANNEL + link.child), ordinal);
        let child = link.child as usize;
        if random(id, Channel::Chance) >= link.chance || context.round[child].is_off {
            return;
        }
        output.triggers[child] += 1;
        if output.triggers[child] > context.round[child].trigger_room {
            return;
        }
        let mut tint = match context.emitter.has(Features::POOLED) {
            true => state.tint.extend(state.factors.opacity),
            false => Vec4::ONE,
        };
        if link.inherits_color {
            tint = Appearance::of(context.emitter, state).color.with_w(tint.w);
        }
        let latest = self.end_time.min(context.step.dt);
        let time = (self.start_time + (state.age - self.start.age)).clamp(0.0, latest);
        let spawn = Spawn {
            position: state.position,
            time,
            velocity: state.velocity,
            id,
            tint,
            rotation: state.rotation,
        };
        output.spawns.push((child, spawn));
    }
}

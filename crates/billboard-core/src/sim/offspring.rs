//! What a particle leaves behind in a step: births for sub-emitters, events and trail points.

use glam::Vec3;

use super::Context;
use super::appearance::State;
use super::block::LocalEvent;
use crate::effect::Trigger;
use crate::limits::MAX_EMITTERS;
use crate::random::{Channel, derive, random};
use crate::simd::*;

/// The most ticks of a trail or an `Every` trigger in one step. Only the latest count.
pub const MAX_TICKS: u32 = 64;
/// Impacts of one particle get different random numbers when its age differs in this many parts of a second.
pub const IMPACTS_PER_SECOND: f32 = 8.0;

/// One trigger, waiting for its sub-emitter's step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spawn {
    pub position: Vec3,
    pub velocity: Vec3,
    pub tint: Vec3,
    /// Seconds into the step.
    pub time: f32,
    /// The first child's id, before its shift past the stuck flag.
    pub id: u32,
}

/// A block's results. Collecting them block by block makes their order independent of threads.
#[derive(Debug, Default)]
pub(crate) struct Outbox {
    /// With the sub-emitter's index.
    pub spawns: Vec<(usize, Spawn)>,
    /// Triggers by sub-emitter, including those that found no room.
    pub triggers: [u32; MAX_EMITTERS],
    pub events: Vec<LocalEvent>,
    pub dropped: u64,
}

pub(super) struct Contact {
    pub state: State,
    pub normal: Vec3,
}

/// One particle's step.
pub(super) struct Journey {
    pub start: State,
    pub end: State,
    /// Seconds into the step at the start and the end.
    pub times: [f32; 2],
    pub contact: Option<Contact>,
    pub newborn: bool,
    pub died: bool,
}

/// The lanes that reach a tick of their trail or of a sub-emitter between two ages.
#[inline(always)]
pub(super) fn due<S: Simd>(
    context: &Context<'_>,
    from: Floats<S>,
    to: Floats<S>,
    newborn: bool,
) -> Mask<S> {
    let links = context
        .recipe
        .children
        .iter()
        .filter_map(|&i| context.program.effect.emitters[i].parent.as_ref());
    let rates = links.filter_map(|link| {
        if let Trigger::Every(seconds) = link.on { Some(seconds.recip()) } else { None }
    });
    let mut due = Mask::splat(from.simd, newborn);
    for rate in rates.chain((context.recipe.trail_points > 0).then_some(context.recipe.trail_rate))
    {
        due |= (to * rate).floor().simd_gt((from * rate).floor());
    }
    due
}

impl Journey {
    pub fn record(&self, context: &Context<'_>, trail: &mut [Vec3], outbox: &mut Outbox) {
        if !trail.is_empty() {
            if self.newborn {
                trail.fill(self.start.position);
            }
            for (tick, state) in self.ticks(context.recipe.trail_rate) {
                trail[tick as usize % trail.len()] = state.position;
            }
        }
        for &child in &context.recipe.children {
            let Some(link) = &context.program.effect.emitters[child].parent else { continue };
            let mut trigger =
                |ordinal, state: &State| self.trigger(context, child, ordinal, state, outbox);
            match (link.on, &self.contact) {
                (Trigger::Birth, _) if self.newborn => trigger(0, &self.start),
                (Trigger::Death, _) if self.died => trigger(0, &self.end),
                (Trigger::Collision, Some(Contact { state, .. })) => {
                    trigger((state.age * IMPACTS_PER_SECOND) as u32, state);
                }
                (Trigger::Every(seconds), _) => {
                    self.ticks(seconds.recip()).for_each(|(tick, state)| trigger(tick, &state));
                }
                _ => {}
            }
        }
        if context.emitter.events {
            let contact = self.contact.as_ref().map(|contact| (&contact.state, contact.normal));
            for (state, normal) in
                contact.into_iter().chain(self.died.then_some((&self.end, Vec3::ZERO)))
            {
                outbox.events.push(LocalEvent {
                    id: state.id,
                    position: state.position,
                    velocity: state.velocity,
                    normal,
                });
            }
        }
    }

    /// The state at each whole multiple of `1 / rate` seconds of age within the step.
    fn ticks(&self, rate: f32) -> impl Iterator<Item = (u32, State)> {
        let (start, end) = (self.start, self.end);
        let last = (end.age * rate) as u32;
        let first = ((start.age * rate) as u32).max(last.saturating_sub(MAX_TICKS)) + 1;
        (first..=last).map(move |tick| {
            let age = tick as f32 / rate;
            let blend = ((age - start.age) / (end.age - start.age)).clamp(0.0, 1.0);
            let (position, velocity) = (
                start.position.lerp(end.position, blend),
                start.velocity.lerp(end.velocity, blend),
            );
            (tick, State { position, velocity, age, ..start })
        })
    }

    fn trigger(
        &self,
        context: &Context<'_>,
        child: usize,
        ordinal: u32,
        state: &State,
        outbox: &mut Outbox,
    ) {
        let Some(link) = &context.program.effect.emitters[child].parent else { return };
        let id = derive(derive(state.id | 1, 64 + child as u32), ordinal);
        if random(id, Channel::Chance) >= link.chance {
            return;
        }
        outbox.triggers[child] += 1;
        if outbox.triggers[child] > context.siblings[child].trigger_room {
            return;
        }
        let parent = context.program.recipes[child].lineage.parent.filter(|_| link.inherit_color);
        let tint = parent
            .map_or(Vec3::ONE, |parent| context.program.appearance(parent, state).color.truncate());
        let time = (self.times[0] + (state.age - self.start.age))
            .clamp(0.0, self.times[1].min(context.step.dt));
        outbox.spawns.push((
            child,
            Spawn { position: state.position, velocity: state.velocity, tint, time, id },
        ));
    }
}

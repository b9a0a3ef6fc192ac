//! What the CPU must remember to make sense of a frame's counts and events when they arrive.

use std::any::Any;
use std::sync::Arc;

use billboard_core::internal::{LocalEvent, PlaybackInternals, SimSpace, SimulationInternals};
use billboard_core::{Environment, Event, PlaybackId, Simulation};
use glam::DVec3;

use super::records::{EVENT_COUNTER, EventReport, StepCounters};
use crate::device::layout::Texel;

const COUNTER_WORDS: u32 = 4 * StepCounters::TEXELS;

/// One step of one emitter, whose [`StepCounters`] are on their way.
#[derive(Debug)]
pub struct CountedStep {
    pub playback: PlaybackId,
    pub epoch: u32,
    /// Scheduled births.
    pub births: u32,
    pub births_per_trigger: u32,
    pub trigger_room: u32,
    /// The most births that the step attempts.
    pub most_births: u32,
}

impl CountedStep {
    pub fn without_births(playback: PlaybackId, epoch: u32) -> Self {
        Self { playback, epoch, births: 0, births_per_trigger: 0, trigger_room: 0, most_births: 0 }
    }

    fn report(&self, counters: StepCounters, simulation: &mut Simulation) {
        let births = |triggers: u32| {
            u64::from(self.births) + u64::from(triggers) * u64::from(self.births_per_trigger)
        };
        let attempted =
            births(counters.triggers.min(self.trigger_room)).min(self.most_births.into());
        let born = u64::from(counters.claimed).min(attempted);
        let replaced = u64::from(counters.replaced);
        let live_change = born as i64 - (u64::from(counters.died) + replaced) as i64;
        let dropped = births(counters.triggers) - born + replaced;
        if let Some(playback) = simulation.playback_for_backend(self.playback)
            && playback.epoch() == self.epoch
            && let Some(queue) = playback.queue_mut()
        {
            queue.report_counts(live_change, dropped);
        }
    }
}

/// A step that can report events.
#[derive(Debug)]
pub struct EventSource {
    /// Among the counted steps.
    pub step: usize,
    pub emitter: usize,
    pub space: SimSpace,
}

/// The results are a texel that counts the events, the counters of each step, and then the events.
#[derive(Debug, Default)]
pub struct PendingReadback {
    pub steps: Vec<CountedStep>,
    /// In the order of their steps.
    pub event_sources: Vec<EventSource>,
    pub event_room: u32,
    /// How far the world's origin has moved since.
    pub shift: DVec3,
    /// Keeps the table's records from being reused while the GPU may read them.
    held: Vec<Arc<dyn Any + Send + Sync>>,
}

impl PendingReadback {
    /// The word at which a step's counters start.
    pub fn counters_of(step: usize) -> u32 {
        (step as u32 + 1) * COUNTER_WORDS
    }

    pub fn clear(&mut self) {
        self.steps.clear();
        self.event_sources.clear();
        self.event_room = 0;
        self.shift = DVec3::ZERO;
        self.held.clear();
    }

    /// Effects are often spawned in runs of copies, which need only one hold.
    pub fn hold<T: Any + Send + Sync>(&mut self, records: &Arc<T>) {
        let is_same = |last: &Arc<_>| std::ptr::addr_eq(Arc::as_ptr(last), Arc::as_ptr(records));
        if !self.held.last().is_some_and(is_same) {
            self.held.push(records.clone());
        }
    }

    pub fn counter_texels(&self) -> usize {
        1 + self.steps.len()
    }

    pub fn event_texels(&self) -> usize {
        (self.event_room * EventReport::TEXELS) as usize
    }

    /// Hands the results to the playbacks.
    pub fn report(&mut self, results: &[Texel], simulation: &mut Simulation) {
        let (counters, events) = results.split_at(self.counter_texels());
        for (step, texel) in self.steps.iter().zip(&counters[1..]) {
            if step.births > 0 || *texel != [0; 4] {
                step.report(StepCounters::decode(&[*texel]), simulation);
            }
        }

        let reported = counters[0][EVENT_COUNTER as usize];
        let events = events.chunks_exact(EventReport::TEXELS as usize).take(reported as usize);
        let mut events: Vec<_> = events.map(EventReport::decode).collect();
        // Invocations race to report, so their order means nothing until it is sorted.
        events.sort_by_key(|event| (event.counters, event.id >> 1));
        let events = events
            .iter()
            .filter_map(|event| self.locate(event, simulation.environment()))
            .collect();
        simulation.report_events(events, reported.saturating_sub(self.event_room).into());
        self.held.clear();
    }

    fn locate(&self, report: &EventReport, environment: &Environment) -> Option<Event> {
        let EventReport { position, counters, velocity, id, normal, collider } = *report;
        let step = (counters / COUNTER_WORDS).checked_sub(1)? as usize;
        let index = self.event_sources.binary_search_by_key(&step, |source| source.step).ok()?;
        let source = &self.event_sources[index];
        let space = SimSpace { origin: source.space.origin + self.shift, ..source.space };
        let event = LocalEvent { id, position, velocity, normal, collider };
        Some(space.event(self.steps[step].playback, source.emitter, &event, environment))
    }
}

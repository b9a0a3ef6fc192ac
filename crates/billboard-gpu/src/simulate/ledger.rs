//! What the CPU must remember to make sense of the GPU's counts, events and particles when they arrive.

use std::any::Any;
use std::sync::Arc;

use billboard_core::internal::{Frame, LocalEvent, Program, State};
use billboard_core::{Color, Playback, PlaybackId, Simulation};
use glam::{DVec3, Vec3};

use super::pool::Pool;
use crate::device::Recorder;
use crate::device::readback::Readback;
use crate::layout::*;
use crate::scene::effects::Entry;

/// One step of one emitter.
#[derive(Debug)]
pub struct Tally {
    pub effect: PlaybackId,
    pub epoch: u32,
    /// Scheduled births.
    pub births: u32,
    pub births_per_trigger: u32,
    pub trigger_room: u32,
    /// The most births that the step attempts.
    pub most_births: u32,
}

impl Tally {
    pub fn without_births(entry: &Entry) -> Self {
        let (effect, epoch) = (entry.id, entry.epoch);
        Self { effect, epoch, births: 0, births_per_trigger: 0, trigger_room: 0, most_births: 0 }
    }
}

/// A step that can report events.
#[derive(Debug)]
pub struct Reporter {
    pub tally: usize,
    pub emitter: usize,
    pub frame: Frame,
}

/// The results are a texel whose first word counts the events, a texel for each tally, and then the events.
#[derive(Debug, Default)]
pub struct Ledger {
    pub tallies: Vec<Tally>,
    /// In the order of their tallies.
    pub reporters: Vec<Reporter>,
    pub event_room: u32,
    /// How far the world's origin has moved since.
    pub shift: DVec3,
    /// Keeps the table's records from being reused while the GPU may read them.
    pub held: Vec<Arc<dyn Any + Send + Sync>>,
}

impl Ledger {
    /// The word at which a tally's counters start.
    pub fn counters(tally: usize) -> u32 {
        (tally as u32 + 1) * COUNTER_WORDS
    }

    /// Effects are often spawned in runs of copies, which need only one hold.
    pub fn hold<T: Any + Send + Sync>(&mut self, records: &Arc<T>) {
        if !self
            .held
            .last()
            .is_some_and(|last| std::ptr::addr_eq(Arc::as_ptr(last), Arc::as_ptr(records)))
        {
            self.held.push(records.clone());
        }
    }

    /// The sizes of the counters and of the events.
    pub fn result_texels(&self) -> [usize; 2] {
        [1 + self.tallies.len(), (self.event_room * EVENT_TEXELS) as usize]
    }

    pub fn settle(&mut self, results: &[Texel], simulation: &mut Simulation) {
        let (counters, events) = results.split_at(self.result_texels()[0]);
        for (tally, counts) in self.tallies.iter().zip(&counters[1..]) {
            if tally.births == 0 && *counts == [0; 4] {
                continue;
            }
            let count = |counter: u32| u64::from(counts[counter as usize]);
            let births = |triggers: u64| {
                u64::from(tally.births) + triggers * u64::from(tally.births_per_trigger)
            };
            let attempted = births(count(COUNTER_TRIGGERS).min(tally.trigger_room.into()))
                .min(tally.most_births.into());
            let (born, replaced) = (count(COUNTER_CLAIMED).min(attempted), count(COUNTER_REPLACED));
            if let Some(playback) = simulation.simulated_mut(tally.effect)
                && playback.epoch() == tally.epoch
            {
                let change = born as i64 - (count(COUNTER_DIED) + replaced) as i64;
                playback.count_gpu_step(change, births(count(COUNTER_TRIGGERS)) - born + replaced);
            }
        }

        let reported = counters[0][0];
        let mut events: Vec<_> =
            events.chunks_exact(EVENT_TEXELS as usize).take(reported as usize).collect();
        // Invocations race to report, so their order means nothing until it is sorted.
        events.sort_by_key(|event| (event[0][3], event[1][3] >> 1));
        let events = events.iter().filter_map(|event| {
            let tally = (event[0][3] / COUNTER_WORDS).checked_sub(1)? as usize;
            let reporter = &self.reporters
                [self.reporters.binary_search_by_key(&tally, |own| own.tally).ok()?];
            let [position, velocity, normal] =
                [0, 1, 2].map(|texel| to_vec4(event[texel]).truncate());
            let frame = Frame { origin: reporter.frame.origin + self.shift, ..reporter.frame };
            Some(frame.event(
                self.tallies[tally].effect,
                reporter.emitter,
                &LocalEvent { id: event[1][3], position, velocity, normal },
            ))
        });
        simulation.report(
            events.collect::<Vec<_>>().into_iter(),
            reported.saturating_sub(self.event_room).into(),
        );
        self.held.clear();
    }
}

/// A copy of one playback's particles, on its way back.
#[derive(Debug)]
pub struct Snapshot {
    pub readback: Readback,
    pub frame: Frame,
    effect: PlaybackId,
    epoch: u32,
    program: Arc<Program>,
    tint: Color,
    /// Slots and their stride, by emitter.
    layouts: Vec<[u32; 2]>,
}

impl Snapshot {
    pub fn request(
        recorder: &mut Recorder<'_>,
        pool: &Pool,
        entry: &Entry,
        playback: &mut Playback,
    ) -> Option<Self> {
        let emitters =
            || entry.emitters.iter().map(|state| &state.slots).zip(&entry.baked.emitters);
        let bytes = |slots: u32, stride: u32| u64::from(slots) * u64::from(stride) * TEXEL_BYTES;
        let total = emitters().map(|(slots, baked)| bytes(slots.written, baked.stride)).sum();
        let Some(source) = pool.buffer.get().filter(|_| total > 0) else {
            playback.set_snapshot(Vec::new());
            return None;
        };
        let (mut readback, mut offset) = (Readback::default(), 0);
        let copy = readback.reserve(recorder.gpu, total);
        for (slots, baked) in emitters() {
            for (region, count) in slots.within(slots.written) {
                let size = bytes(count, baked.stride);
                recorder.encoder.copy_buffer_to_buffer(
                    source,
                    bytes(region.lease.start, 1),
                    &copy,
                    offset,
                    size,
                );
                offset += size;
            }
        }
        readback.request(recorder);
        let layouts = emitters().map(|(slots, baked)| [slots.written, baked.stride]).collect();
        Some(Self {
            readback,
            frame: playback.frame(),
            effect: entry.id,
            epoch: entry.epoch,
            program: entry.baked.program.clone(),
            tint: playback.tint(),
            layouts,
        })
    }

    /// If the copy has not arrived, or is of particles that have since been thrown away, it asks again.
    pub fn deliver(mut self, simulation: &mut Simulation) {
        let Ok(playback) = simulation.playback_mut(self.effect) else { return };
        let Some(texels) = self.readback.take().filter(|_| playback.epoch() == self.epoch) else {
            return playback.request_particles();
        };
        let (program, mut rest, mut particles) = (&self.program, texels, Vec::new());
        for (emitter, &[count, stride]) in self.layouts.iter().enumerate() {
            let own;
            (own, rest) = rest.split_at((count * stride) as usize);
            let states = own.chunks_exact(stride as usize).map(|slot| State {
                position: to_vec4(slot[0]).truncate(),
                age: to_vec4(slot[0]).w,
                velocity: to_vec4(slot[1]).truncate(),
                id: slot[1][3],
                tint: if program.recipes[emitter].extended {
                    to_vec4(slot[2]).truncate()
                } else {
                    Vec3::ONE
                },
            });
            let living = states.filter(|state| state.age >= 0.0);
            particles.extend(
                living.map(|state| self.frame.particle(program, emitter, &state, self.tint)),
            );
        }
        playback.set_snapshot(particles);
    }
}

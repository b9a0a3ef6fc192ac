//! A copy of one playback's GPU particles, on its way back.

use std::sync::Arc;

use billboard_core::internal::{CompiledEffect, PlaybackInternals, SimSpace, State, Styling};
use billboard_core::{Playback, PlaybackId, Simulation};

use super::playback::ScenePlayback;
use super::pool::Pool;
use crate::device::layout::TEXEL_BYTES;
use crate::device::readback::Readback;
use crate::device::recorder::Recorder;

#[derive(Debug)]
struct CopiedEmitter {
    space: SimSpace,
    styling: Styling,
    slots: usize,
    stride: usize,
}

#[derive(Debug)]
pub struct Snapshot {
    pub readback: Readback,

    playback: PlaybackId,
    epoch: u32,
    effect: Arc<CompiledEffect>,
    emitters: Vec<CopiedEmitter>,
}

impl Snapshot {
    /// Where there is nothing to copy, it answers the playback at once.
    pub fn request(
        recorder: &mut Recorder<'_>,
        pool: &Pool,
        own: &ScenePlayback,
        playback: &mut Playback,
    ) -> Option<Self> {
        let emitters = || own.emitters.iter().map(|memory| &memory.slots).zip(&own.assets.emitters);
        let bytes = |slots: u32, stride: u32| u64::from(slots) * u64::from(stride) * TEXEL_BYTES;
        let total = emitters().map(|(slots, assets)| bytes(slots.written, assets.stride)).sum();
        let Some(source) = pool.buffer.get().filter(|_| total > 0) else {
            playback.queue_mut()?.report_particles(Vec::new());
            return None;
        };

        let mut readback = Readback::default();
        let copy = readback.reserve(recorder.gpu, total);
        let mut offset = 0;
        for (slots, assets) in emitters() {
            for (region, count) in slots.within(slots.written) {
                let start = u64::from(region.lease.start) * TEXEL_BYTES;
                let size = bytes(count, assets.stride);
                recorder.encoder.copy_buffer_to_buffer(source, start, &copy, offset, size);
                offset += size;
            }
        }
        readback.request(recorder);
        let emitters =
            emitters().zip(&own.assets.compiled.emitters).map(|((slots, assets), emitter)| {
                CopiedEmitter {
                    styling: playback.styling(&emitter.bindings),
                    space: playback.space(assets.is_local),
                    slots: slots.written as usize,
                    stride: assets.stride as usize,
                }
            });
        Some(Self {
            readback,

            playback: own.id,
            epoch: own.epoch,
            effect: own.assets.compiled.clone(),

            emitters: emitters.collect(),
        })
    }

    pub fn shift_origin(&mut self, offset: glam::DVec3) {
        self.emitters.iter_mut().for_each(|emitter| emitter.space.origin += offset);
    }

    /// If the copy has not arrived, or is of particles that have since been thrown away, it asks
    /// again.
    pub fn deliver(mut self, simulation: &mut Simulation) {
        let Ok(playback) = simulation.playback_mut(self.playback) else { return };
        let Some(mut texels) = self.readback.take().filter(|_| playback.epoch() == self.epoch)
        else {
            return playback.request_particles();
        };
        let mut particles = Vec::new();
        for (index, CopiedEmitter { space, styling, slots, stride }) in
            self.emitters.into_iter().enumerate()
        {
            let extras = self.effect.emitters[index].storage.extras;
            let own = texels.split_off(..slots * stride).unwrap_or_default();
            let states =
                own.chunks_exact(stride).map(|slot| State::unpack(extras, |texel| slot[texel]));
            for state in states.filter(State::is_alive) {
                particles.push(space.particle(&self.effect, index, &state, styling));
            }
        }
        if let Some(queue) = playback.queue_mut() {
            queue.report_particles(particles);
        }
    }
}

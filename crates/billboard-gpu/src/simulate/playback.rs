//! What a scene keeps beside each playback.

use std::sync::Arc;

use billboard_core::internal::PlaybackInternals;
use billboard_core::{Playback, PlaybackId, Result};
use smallvec::SmallVec;

use super::pool::Slots;
use super::strips::StripMemory;
use crate::assets::effect::EffectAssets;
use crate::assets::history::Track;
use crate::assets::table::Table;

/// Where an effect's particles are simulated. Both give the same particles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simulator {
    /// The GPU if the device has compute shaders and every behaviour has WGSL, and otherwise the
    /// CPU.
    #[default]
    Auto,
    /// Particles and events can be read at once, and are uploaded each frame.
    Cpu,
    /// Nothing is uploaded per particle. Counts, events and particles come back a few frames late.
    Gpu,
}

#[derive(Debug)]
pub struct ScenePlayback {
    pub id: PlaybackId,
    pub serial: u64,
    pub assets: Arc<EffectAssets>,
    /// The one that the host asked for.
    pub simulator: Simulator,
    /// A frame visits every playback, so the first emitter is inline to spare a cache miss.
    pub emitters: SmallVec<[EmitterMemory; 1]>,
    pub strips: Vec<StripMemory>,
    /// The playback's epoch to which `emitters` belongs.
    pub epoch: u32,
    /// Whether the host has been told that it does not fit.
    pub refused: bool,
    /// Whether it has finished, and the host has not touched it since. Frames then pass it by.
    pub is_dormant: bool,
    pub track: Option<Box<Track>>,
}

/// Where an emitter's particles are on the GPU.
#[derive(Debug, Default)]
pub struct EmitterMemory {
    /// In the pool, if the GPU simulates it.
    pub slots: Slots,
    /// In the stream, if the CPU does.
    pub stream_address: u32,
    pub streamed: u32,
}

impl ScenePlayback {
    pub fn new(
        id: PlaybackId,
        playback: &Playback,
        assets: Arc<EffectAssets>,
        simulator: Simulator,
    ) -> Self {
        let serial = playback.serial();
        let mut own = Self {
            id,
            serial,
            assets,
            simulator,
            emitters: SmallVec::new(),
            strips: Vec::new(),
            epoch: 0,
            refused: false,
            is_dormant: false,
            track: None,
        };
        own.restart(playback.epoch());
        own
    }

    /// Forgets every particle.
    pub fn restart(&mut self, epoch: u32) {
        self.emitters = self.assets.emitters.iter().map(|_| EmitterMemory::default()).collect();
        self.epoch = epoch;
    }

    #[inline]
    pub fn write_strips(&mut self, playback: &Playback, table: &mut Table) -> Result<()> {
        self.strips.resize_with(self.assets.strips.len(), StripMemory::default);
        self.strips
            .iter_mut()
            .enumerate()
            .try_for_each(|(index, own)| own.write(playback, index, table))
    }

    /// Whether this is the first time that it does not fit.
    pub fn is_first_refusal(&mut self) -> bool {
        !std::mem::replace(&mut self.refused, true)
    }
}

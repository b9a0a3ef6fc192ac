//! Keeps each batch's memory from frame to frame, whatever other batches come and go.

use std::collections::BTreeMap;

use super::batch::Batch;
use super::config::BatchKey;
use super::listing::ListMemory;
use crate::device::memory::Texture;

/// Memory that no batch has used for this many frames is freed. Until then, an effect can leave the
/// view and return without an allocation.
const MOST_IDLE_FRAMES: u32 = 120;
/// Bounds what a host can pile up by changing layers in every frame.
const MOST_IDLE_MEMORIES: usize = 8;

#[derive(Debug, Default)]
pub struct BatchMemory {
    pub list: ListMemory,
    /// For each eye.
    pub reduced: [Texture; 2],
    idle_frames: u32,
}

#[derive(Debug, Default)]
pub struct BatchCache(BTreeMap<BatchKey, BatchMemory>);

impl BatchCache {
    pub fn begin_frame(&mut self) {
        let mut idle = 0;
        self.0.retain(|_, memory| {
            let was_used = memory.idle_frames == 0;
            idle += usize::from(!was_used);
            memory.idle_frames += 1;
            was_used || (memory.idle_frames <= MOST_IDLE_FRAMES && idle <= MOST_IDLE_MEMORIES)
        });
    }

    /// The memory that the batch had, or else a new one.
    pub fn of(&mut self, batch: &Batch<'_>) -> &mut BatchMemory {
        let memory = self.0.entry(batch.key).or_default();
        memory.idle_frames = 0;
        memory
    }

    pub fn bytes(&self) -> u64 {
        self.0
            .values()
            .map(|memory| {
                memory.list.bytes() + memory.reduced.iter().map(Texture::bytes).sum::<u64>()
            })
            .sum()
    }
}

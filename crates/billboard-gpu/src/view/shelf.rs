//! Keeps each batch's memory from frame to frame, whatever other batches come and go.

use std::collections::BTreeMap;

use super::batch::Batch;
use super::listing::ListMemory;
use super::rules::Key;
use crate::device::memory::Texture;

/// Memory that no batch has used for this many frames is freed. Until then, an effect can leave the view and
/// return without an allocation.
const MOST_IDLE_FRAMES: u32 = 120;

#[derive(Debug, Default)]
pub struct BatchMemory {
    pub list: ListMemory,
    pub reduced: Texture,
    idle_frames: u32,
}

#[derive(Debug, Default)]
pub struct Shelf(BTreeMap<Key, BatchMemory>);

impl Shelf {
    pub fn begin_frame(&mut self) {
        self.0.retain(|_, memory| {
            memory.idle_frames += 1;
            memory.idle_frames <= MOST_IDLE_FRAMES
        });
    }

    /// Gives each batch the memory that it had, or else one that is idle. So there are never more memories than
    /// one frame has had batches.
    pub fn assign(&mut self, batches: &[Batch<'_>]) {
        for batch in batches {
            self.0.entry(batch.key).and_modify(|memory| memory.idle_frames = 0);
        }
        for batch in batches {
            if !self.0.contains_key(&batch.key) {
                let idle = self.0.iter().find(|(_, memory)| memory.idle_frames > 0).map(|(&key, _)| key);
                let spare = idle.and_then(|key| self.0.remove(&key)).unwrap_or_default();
                self.0.insert(batch.key, BatchMemory { idle_frames: 0, ..spare });
            }
        }
    }

    pub fn of(&mut self, batch: &Batch<'_>) -> &mut BatchMemory {
        self.0.entry(batch.key).or_default()
    }

    pub fn bytes(&self) -> u64 {
        self.0.values().map(|memory| memory.list.bytes() + memory.reduced.bytes()).sum()
    }
}

//! The scene's long-lived records: a heap of texels, of which only the changed ones are uploaded.

use std::ops::Range;

use billboard_core::internal::record::Record;
use billboard_core::{Error, Result};

use super::heap::{Heap, Lease};
use super::patch;
use crate::device::capabilities::Capabilities;
use crate::device::layout::{TEXEL_BYTES, Texel};
use crate::device::memory::DataTexture;
use crate::device::receipts::Receipts;
use crate::device::recorder::Recorder;
use crate::limits::MAX_TABLE_BYTES;

const MOST_TEXELS: u32 = (MAX_TABLE_BYTES / TEXEL_BYTES) as u32;
/// Beyond this many separate runs, a compute shader puts the changes in place. Without one, the
/// gaps between them are uploaded too. A run takes up to three writes.
const MOST_RUNS: usize = 4;
/// Bounds the list of changes in a scene that is never drawn.
const MOST_CHANGES: usize = 1 << 16;

/// A table on one device.
#[derive(Debug, Default)]
pub struct TableMemory {
    pub texture: DataTexture,
    patches: Receipts,
}

#[derive(Debug)]
pub struct Table {
    heap: Heap,
    limit: &'static str,
    texels: Vec<Texel>,
    changed: Vec<Range<u32>>,
}

impl Table {
    pub fn new(capabilities: &Capabilities) -> Self {
        let limit = if capabilities.data_texels() < MOST_TEXELS {
            "max_texture_dimension_2d"
        } else {
            "MAX_TABLE_BYTES"
        };
        Self {
            heap: Heap::new(capabilities.data_texels().min(MOST_TEXELS)),
            limit,
            texels: Vec::new(),
            changed: Vec::new(),
        }
    }

    pub fn lease(&mut self, texels: usize) -> Result<Lease> {
        let lease =
            self.heap.lease(texels as u64).map_err(|fits| too_large(self.limit, texels, fits))?;
        self.texels.resize(self.heap.end as usize, [0; 4]);
        Ok(lease)
    }

    pub fn store(&mut self, texels: &[Texel]) -> Result<Lease> {
        let lease = self.lease(texels.len())?;
        self.write(lease.start, texels);
        Ok(lease)
    }

    /// Returns the address of the first record, or zero if there is none.
    pub fn store_list(&mut self, leases: &mut Vec<Lease>, records: &[impl Record]) -> Result<u32> {
        if records.is_empty() {
            return Ok(0);
        }
        let mut texels = Vec::new();
        records.iter().for_each(|record| record.append_to(&mut texels));
        let lease = self.store(&texels)?;
        let address = lease.start;
        leases.push(lease);
        Ok(address)
    }

    /// The texels from an address on, to decode a record from.
    pub fn from(&self, address: u32) -> &[Texel] {
        &self.texels[address as usize..]
    }

    pub fn write(&mut self, address: u32, texels: &[Texel]) {
        let place = &mut self.texels[address as usize..][..texels.len()];
        if place == texels {
            return;
        }
        place.copy_from_slice(texels);
        let end = address + texels.len() as u32;
        match self.changed.last_mut() {
            Some(last) if last.end == address => last.end = end,
            _ => self.changed.push(address..end),
        }
        if self.changed.len() > 2 * MOST_CHANGES {
            self.merge_changes(MOST_CHANGES);
        }
    }

    /// Joins runs across the smallest gaps until no more than `most` are left.
    fn merge_changes(&mut self, most: usize) {
        self.changed.sort_unstable_by_key(|range| range.start);
        for gap in (0..u32::BITS).map(|power| (1 << power) - 1) {
            self.changed.dedup_by(|next, kept| {
                let joins = next.start <= kept.end + gap;
                kept.end = if joins { kept.end.max(next.end) } else { kept.end };
                joins
            });
            if self.changed.len() <= most {
                break;
            }
        }
    }

    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        memory: &mut TableMemory,
    ) -> wgpu::TextureView {
        if memory.patches.take_loss() {
            *memory = TableMemory::default();
        }
        let before = memory.texture.capacity();
        let view = memory.texture.reserve(recorder.gpu, "billboard table", self.texels.len());
        let capacity = memory.texture.capacity();
        if self.heap.end > capacity {
            recorder.refuse(too_large("max_texture_dimension_2d", self.texels.len(), capacity));
        }
        if capacity != before {
            self.changed.clear();
            memory.patches = Receipts::default();
            memory.texture.write(recorder, 0, &self.texels);
        }

        self.merge_changes(usize::MAX);
        // A write to the queue could overtake a patch that has not been submitted yet.
        let must_wait = memory.patches.any_pending() && !self.changed.is_empty();
        if (self.changed.len() > MOST_RUNS || must_wait)
            && self.heap.end <= capacity
            && patch::record(recorder, &view, &self.texels, &self.changed)
        {
            memory.patches.request(recorder);
            self.changed.clear();
        }
        self.merge_changes(MOST_RUNS);
        for range in self.changed.drain(..) {
            let texels = &self.texels[range.start as usize..range.end as usize];
            memory.texture.write(recorder, range.start, texels);
        }
        view
    }
}

fn too_large(limit: &'static str, requested: usize, fits: u32) -> Error {
    let requested = requested as u64 * TEXEL_BYTES;
    let fits = u64::from(fits) * TEXEL_BYTES;
    Error::Limit { what: "bytes of scene data", limit, requested, fits }
}

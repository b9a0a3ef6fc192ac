//! The one buffer that holds every GPU particle.

use billboard_core::{Error, Result};
use smallvec::SmallVec;

use crate::assets::heap::{Heap, Lease};
use crate::device::memory::{Buffer, STORAGE};
use crate::device::{Capabilities, Recorder};
use crate::layout::TEXEL_BYTES;

#[derive(Debug)]
pub struct Pool {
    heap: Heap,
    limit: &'static str,
    /// Regions that hold no particle once this frame's steps have run, and that those steps may still write.
    retired: Vec<Region>,
    pub buffer: Buffer,
}

/// Consecutive slots of one emitter.
#[derive(Debug)]
pub struct Region {
    pub lease: Lease,
    pub first: u32,
    pub count: u32,
}

/// An emitter's slots. It grows by adding a region, so that no particle ever moves.
#[derive(Debug, Default)]
pub struct Slots {
    regions: SmallVec<[Region; 1]>,
    /// Slots beyond these hold no particle, whatever their bytes say.
    pub written: u32,
    /// The number of the next scheduled birth.
    pub next_birth: u32,
    /// The acceleration and drag of its last step, under which it coasts.
    pub last_forces: [f32; 4],
    /// For a sub-emitter that replaces its oldest: where the GPU counts its births, and its steps so far.
    pub birth_counter: Option<Box<(Lease, u64)>>,
}

impl Slots {
    pub fn capacity(&self) -> u32 {
        self.regions.last().map_or(0, |region| region.first + region.count)
    }

    pub fn regions(&self) -> usize {
        self.regions.len()
    }

    /// The regions that hold some of the first `extent` slots, and how many each holds.
    pub fn within(&self, extent: u32) -> impl Iterator<Item = (&Region, u32)> {
        let used = self.regions.iter().take_while(move |region| region.first < extent);
        used.map(move |region| (region, region.count.min(extent - region.first)))
    }
}

impl Pool {
    pub fn new(can: &Capabilities) -> Self {
        let heap = Heap::new((can.storage_bytes / TEXEL_BYTES).max(1) as u32);
        Self { heap, limit: can.storage_limit, retired: Vec::new(), buffer: Buffer::default() }
    }

    /// Takes back the regions beyond the first `extent` slots. They are not leased again before `free_retired`.
    pub fn retire(&mut self, slots: &mut Slots, extent: u32) {
        slots.written = slots.written.min(extent);
        while slots.regions.last().is_some_and(|region| region.first >= slots.written) {
            self.retired.extend(slots.regions.pop());
        }
    }

    /// For when all of a frame's steps have their memory.
    pub fn free_retired(&mut self) {
        self.retired.clear();
    }

    /// Makes room for `needed` particles, or for `hoped` if that many fit.
    pub fn provide(
        &mut self,
        slots: &mut Slots,
        stride: u32,
        needed: u32,
        hoped: u32,
    ) -> Result<()> {
        let first = slots.capacity();
        if needed <= first {
            return Ok(());
        }
        let mut lease = |total: u32| {
            self.heap
                .lease(u64::from(total - first) * u64::from(stride))
                .map(|lease| (lease, total))
        };
        let (lease, total) =
            lease(hoped.max(needed)).or_else(|_| lease(needed)).map_err(|free| Error::Limit {
                what: "particles of one emitter",
                limit: self.limit,
                requested: needed.into(),
                fits: (first + free / stride).into(),
            })?;
        slots.regions.push(Region { lease, first, count: total - first });
        Ok(())
    }

    pub fn provide_birth_counter(&mut self, slots: &mut Slots) -> Result<()> {
        if slots.birth_counter.is_none() {
            let full = |_| Error::Limit {
                what: "particles of one emitter",
                limit: self.limit,
                requested: 1,
                fits: 0,
            };
            slots.birth_counter = Some(Box::new((self.heap.lease(2).map_err(full)?, 0)));
        }
        Ok(())
    }

    /// The buffer, large enough for every lease and holding what it held.
    pub fn grow(&mut self, recorder: &mut Recorder<'_>) -> wgpu::Buffer {
        let old = self.buffer.get().cloned();
        let new = self.buffer.reserve(
            recorder.gpu,
            "billboard particles",
            STORAGE,
            u64::from(self.heap.end) * TEXEL_BYTES,
        );
        if let Some(old) = old.filter(|old| old.size() < new.size()) {
            recorder.encoder.copy_buffer_to_buffer(&old, 0, &new, 0, old.size());
        }
        new
    }
}

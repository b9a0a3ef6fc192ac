//! The one buffer that holds every GPU particle.

use billboard_core::internal::UniformForces;
use billboard_core::{Error, Result};
use smallvec::SmallVec;

use super::records::BirthTotal;
use crate::assets::heap::{Heap, Lease};
use crate::device::capabilities::Capabilities;
use crate::device::layout::TEXEL_BYTES;
use crate::device::memory::{Buffer, STORAGE};
use crate::device::recorder::Recorder;

#[derive(Debug)]
pub struct Pool {
    heap: Heap,
    limit: &'static str,
    /// Regions that hold no particle once this frame's steps have run, and that those steps may
    /// still write.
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
    /// Those of its last step, under which it coasts.
    pub last_forces: UniformForces,
    /// Only for a sub-emitter that replaces its oldest.
    pub birth_totals: Option<Box<BirthTotals>>,
}

/// The two records in which the GPU counts an emitter's births.
#[derive(Debug)]
pub struct BirthTotals {
    pub lease: Lease,
    /// The steps so far.
    pub turns: u64,
}

impl Slots {
    pub fn capacity(&self) -> u32 {
        self.regions.last().map_or(0, |region| region.first + region.count)
    }

    pub fn regions(&self) -> usize {
        self.regions.len()
    }

    /// The regions that hold some of the first `used` slots, and how many each holds.
    pub fn within(&self, used: u32) -> impl Iterator<Item = (&Region, u32)> {
        let regions = self.regions.iter().take_while(move |region| region.first < used);
        regions.map(move |region| (region, region.count.min(used - region.first)))
    }
}

impl Pool {
    pub fn new(capabilities: &Capabilities) -> Self {
        let heap = Heap::new((capabilities.storage_bytes / TEXEL_BYTES).max(1) as u32);
        Self {
            heap,
            limit: capabilities.storage_limit,
            retired: Vec::new(),
            buffer: Buffer::default(),
        }
    }

    /// Takes back the regions beyond the first `used` slots. They are not leased again before
    /// `free_retired`.
    pub fn retire(&mut self, slots: &mut Slots, used: u32) {
        slots.written = slots.written.min(used);
        while slots.regions.last().is_some_and(|region| region.first >= slots.written) {
            self.retired.extend(slots.regions.pop());
        }
    }

    /// For when all of a frame's steps have their memory.
    pub fn free_retired(&mut self) {
        self.retired.clear();
    }

    /// Adds a region, so that there are `needed` slots, or `hoped` if that many fit.
    pub fn grow_slots(
        &mut self,
        slots: &mut Slots,
        stride: u32,
        needed: u32,
        hoped: u32,
    ) -> Result<()> {
        let first = slots.capacity();
        let mut region = |total: u32| {
            let count = total - first;
            let lease = self.heap.lease(u64::from(count) * u64::from(stride))?;
            Ok::<_, u32>(Region { lease, first, count })
        };
        let region = region(hoped.max(needed)).or_else(|_| region(needed));
        slots.regions.push(region.map_err(|free| self.full(needed, first + free / stride))?);
        Ok(())
    }

    pub fn provide_birth_totals(&mut self, slots: &mut Slots) -> Result<()> {
        if slots.birth_totals.is_none() {
            let lease = self.heap.lease((2 * BirthTotal::TEXELS).into());
            let lease = lease.map_err(|_| self.full(1, 0))?;
            slots.birth_totals = Some(Box::new(BirthTotals { lease, turns: 0 }));
        }
        Ok(())
    }

    fn full(&self, requested: u32, fits: u32) -> Error {
        let what = "particles of one emitter";
        Error::Limit { what, limit: self.limit, requested: requested.into(), fits: fits.into() }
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

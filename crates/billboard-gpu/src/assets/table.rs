//! The scene's long-lived records: a heap of texels, of which only the changed ones are uploaded.

use std::ops::Range;

use billboard_core::{Error, Result};

use super::heap::{Heap, Lease};
use crate::device::capabilities::Capabilities;
use crate::device::layout::{TEXEL_BYTES, Texel};
use crate::device::memory::DataTexture;
use crate::device::recorder::Recorder;
use crate::limits::MAX_TABLE_BYTES;

const MOST_TEXELS: u32 = (MAX_TABLE_BYTES / TEXEL_BYTES) as u32;
/// Beyond this many separate writes, it is cheaper to upload the gaps between them too.
const MOST_WRITES: usize = 1024;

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
        if self.changed.len() > 64 * MOST_WRITES {
            self.merge_changes();
        }
    }

    fn merge_changes(&mut self) {
        self.changed.sort_unstable_by_key(|range| range.start);
        for gap in (0..u32::BITS).map(|power| (1 << power) - 1) {
            self.changed.dedup_by(|next, kept| {
                let joins = next.start <= kept.end + gap;
                kept.end = if joins { kept.end.max(next.end) } else { kept.end };
                joins
            });
            if self.changed.len() <= MOST_WRITES {
                break;
            }
        }
    }

    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        texture: &mut DataTexture,
    ) -> wgpu::TextureView {
        let before = texture.capacity();
        let view = texture.reserve(recorder.gpu, "billboard table", self.texels.len());
        if texture.capacity() != before {
            self.changed.clear();
            self.changed.push(0..self.heap.end);
        }
        if self.heap.end > texture.capacity() {
            recorder.refuse(too_large(
                "max_texture_dimension_2d",
                self.texels.len(),
                texture.capacity(),
            ));
        }
        self.merge_changes();
        for range in self.changed.drain(..) {
            texture.write(
                recorder,
                range.start,
                &self.texels[range.start as usize..range.end as usize],
            );
        }
        view
    }
}

fn too_large(limit: &'static str, requested: usize, fits: u32) -> Error {
    let requested = requested as u64 * TEXEL_BYTES;
    let fits = u64::from(fits) * TEXEL_BYTES;
    Error::Limit { what: "bytes of scene data", limit, requested, fits }
}

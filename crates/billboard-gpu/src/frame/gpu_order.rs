//! Compacts and sorts one batch's items in compute shaders, and sets up its indirect draw.
//!
//! The sort is the count, scan and scatter of Satish, Harris and Garland, "Designing Efficient
//! Sorting Algorithms for Manycore GPUs" (2009).

use billboard_core::Result;
use billboard_shaders::internal::{common, order};
use wgpu::{BufferUsages, ComputePipeline, ShaderStages};

use super::indices::Topology;
use super::records::{FIRST_MARK, Outcome};
use crate::device::bindings::{self, Binding, Group, one_of};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::{JOB_SIZE, uniform};
use crate::device::memory::{Buffer, STORAGE, Uniforms};
use crate::device::pipelines::Module;
use crate::device::profiler::Counter;
use crate::device::recorder::{ComputePass, Recorder};
use crate::device::wgsl::{Wgsl, constants, word_of};

/// The numbers that one workgroup scans, and the most items that one sorts.
const SCAN_BLOCK: u32 = 1024;
const SORT_TILE: u32 = 2048;
const DIGITS: u32 = 256;
/// Up to this many items are ranked in one dispatch.
const FEW_ITEMS: u32 = 2048;

const DIGIT_BITS: u32 = DIGITS.ilog2();
const PASSES: u32 = u32::BITS / DIGIT_BITS;

uniform! {
    pub struct OrderUniform {
        /// Items before culling, padded to whole jobs.
        slots: u32 => "u32",
        /// Enough tiles to sort them all.
        tiles: u32 => "u32",
        /// Where in the tallies the sums are, and where among those the blocks' totals are.
        sums: u32 => "u32",
        totals: u32 => "u32",
        items_per_instance: u32 => "u32",
        indices_per_instance: u32 => "u32",
        /// The lowest bit of the digit that this pass sorts by.
        shift: u32 => "u32",
        is_sorted: u32 => "u32",
    }
}

pub fn source() -> Wgsl {
    constants!(Wgsl::new(), SCAN_BLOCK, DIGITS, FEW_ITEMS, FIRST_MARK)
        .uniform::<OrderUniform>()
        .word_offsets::<Outcome>()
        .files([common::JOBS, order::SCAN, order::COMPACT, order::RANK, order::SORT])
}

/// The order in which a batch's items are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    AsListed,
    /// Back to front.
    ByDepth,
    /// For many items whose order does not show. Neighbours in the list then touch the same pixels.
    ByTile,
}

/// What a batch asks for.
#[derive(Clone, Copy)]
pub struct Ordering {
    pub jobs: u32,
    /// In all those jobs, some of which are not full.
    pub items: u32,
    pub order: Order,
    /// Whether each entry is a slot and a key for ties. The real entries then follow the bits.
    pub has_ties: bool,
    pub topology: Topology,
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct OrderPipelinesKey;

#[derive(Clone)]
pub struct OrderPipelines {
    layout: wgpu::BindGroupLayout,
    count_survivors: ComputePipeline,
    total_survivors: ComputePipeline,
    compact: ComputePipeline,
    rank: ComputePipeline,
    relist: ComputePipeline,
    count_digits: ComputePipeline,
    scan_digits: ComputePipeline,
    total_digits: ComputePipeline,
    scatter: ComputePipeline,
}

impl CacheKey for OrderPipelinesKey {
    type Made = Result<OrderPipelines>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        use Binding::{DynamicUniform, ReadOnlyStorage as Read, Storage};
        gpu.checked("compute shaders", "use `Sorting::Cpu`", || {
            let entries = (0..).zip([DynamicUniform, Read, Storage, Storage]);
            let layout = bindings::layout(gpu, "billboard order", ShaderStages::COMPUTE, entries);
            let module = Module::new(gpu, "billboard order", source(), &[&layout]);
            OrderPipelines {
                count_survivors: module.compute("count_survivors"),
                total_survivors: module.compute("total_survivors"),
                compact: module.compute("compact"),
                rank: module.compute("rank"),
                relist: module.compute("relist"),
                count_digits: module.compute("count_digits"),
                scan_digits: module.compute("scan_digits"),
                total_digits: module.compute("total_digits"),
                scatter: module.compute("scatter"),
                layout,
            }
        })
    }
}

#[derive(Debug, Default)]
pub struct OrderMemory {
    entries: Buffer,
    list: Buffer,
    tallies: Buffer,
    uniforms: Uniforms,
    groups: [Group; 2],
}

/// One frame's use of an [`OrderMemory`].
pub struct GpuOrder {
    /// What culling writes: an item and a key in each slot.
    pub entries: wgpu::Buffer,
    /// The [`Outcome`], a bit for each slot, and the sums.
    pub tallies: wgpu::Buffer,
    /// What resolving reads.
    pub list: wgpu::Buffer,
    ordering: Ordering,
    uniform: OrderUniform,
    alignment: u32,
    pipelines: OrderPipelines,
    /// From the entries to the list, and back.
    groups: [wgpu::BindGroup; 2],
}

impl OrderMemory {
    /// Clears the outcome and the bits.
    pub fn begin(
        &mut self,
        recorder: &mut Recorder<'_>,
        pipelines: OrderPipelines,
        ordering: Ordering,
    ) -> GpuOrder {
        let gpu = recorder.gpu;
        let slots = ordering.jobs * JOB_SIZE;
        let marks_end = FIRST_MARK + slots / 32;
        let tiles = ordering.items.div_ceil(SORT_TILE).max(1);
        let uniform = OrderUniform {
            slots,
            tiles,
            sums: marks_end + if ordering.has_ties { 2 * slots } else { 0 },
            totals: (DIGITS * tiles).max(slots / 32),
            items_per_instance: ordering.topology.items_per_instance(),
            indices_per_instance: ordering.topology.indices_per_instance(),
            shift: 0,
            is_sorted: (ordering.order == Order::ByDepth).into(),
        };
        let list_bytes = 8 * u64::from(slots);
        let words = uniform.sums + uniform.totals + uniform.totals.div_ceil(SCAN_BLOCK);
        let entries = self.entries.reserve(gpu, "billboard entries", STORAGE, list_bytes);
        let list = self.list.reserve(gpu, "billboard list", STORAGE, list_bytes);
        let usage = STORAGE | BufferUsages::INDIRECT;
        let tallies = self.tallies.reserve(gpu, "billboard tallies", usage, 4 * u64::from(words));
        // One for each pass, and then one for ranking by the keys for ties.
        let passes: [_; PASSES as usize + 1] = std::array::from_fn(|pass| match pass as u32 {
            PASSES => OrderUniform { is_sorted: 1, ..uniform },
            pass => OrderUniform { shift: pass * DIGIT_BITS, ..uniform },
        });
        let uniforms = self.uniforms.upload(recorder, "billboard order", &passes);
        recorder.encoder.clear_buffer(&tallies, 0, Some(4 * u64::from(marks_end)));
        let groups = [(0, &entries, &list), (1, &list, &entries)].map(|(way, from, to)| {
            let storage = [from, to, &tallies].map(wgpu::Buffer::as_entire_binding);
            let resources = [one_of::<OrderUniform>(&uniforms)].into_iter().chain(storage);
            self.groups[way].bind(gpu, "billboard order", &pipelines.layout, (0..).zip(resources))
        });
        let alignment = gpu.capabilities.uniform_alignment;
        // One pass leaves the result where the entries were.
        let list = if ordering.order == Order::ByTile { entries.clone() } else { list };
        GpuOrder { entries, tallies, list, ordering, uniform, alignment, pipelines, groups }
    }

    pub fn bytes(&self) -> u64 {
        self.entries.bytes() + self.list.bytes() + self.tallies.bytes() + self.uniforms.bytes()
    }
}

impl GpuOrder {
    /// Where culling counts what is out of view.
    pub fn culled_counter(&self) -> Counter {
        Counter { buffer: self.tallies.clone(), offset: 4 * word_of::<Outcome>("culled") as u64 }
    }

    /// Lists the survivors and sets up the draw. If they are few, it sorts them too.
    pub fn compact(&self, pass: &mut ComputePass<'_>) {
        if self.ordering.has_ties {
            self.list_survivors(pass, PASSES);
            if self.ordering.items > FEW_ITEMS {
                self.sort(pass);
            }
            pass.pass.set_bind_group(0, &self.groups[1], &[0]);
            pass.dispatch(&self.pipelines.relist, self.ordering.jobs);
        }
        self.list_survivors(pass, 0);
    }

    fn list_survivors(&self, pass: &mut ComputePass<'_>, uniform: u32) {
        pass.pass.set_bind_group(0, &self.groups[0], &[uniform * self.alignment]);
        if self.ordering.items <= FEW_ITEMS {
            return pass
                .dispatch(&self.pipelines.rank, self.ordering.items.div_ceil(JOB_SIZE).max(1));
        }
        let words = self.uniform.slots / 32;
        pass.dispatch(&self.pipelines.count_survivors, words.div_ceil(SCAN_BLOCK));
        pass.dispatch(&self.pipelines.total_survivors, 1);
        pass.dispatch(&self.pipelines.compact, words.div_ceil(JOB_SIZE));
    }

    pub fn needs_sorting(&self) -> bool {
        self.ordering.order != Order::AsListed && self.ordering.items > FEW_ITEMS
    }

    pub fn sort(&self, pass: &mut ComputePass<'_>) {
        let OrderUniform { tiles, totals, .. } = self.uniform;
        let passes = if self.ordering.order == Order::ByTile { 1 } else { PASSES };
        for digit in 0..passes {
            let group = &self.groups[1 - digit as usize % 2];
            pass.pass.set_bind_group(0, group, &[digit * self.alignment]);
            pass.dispatch(&self.pipelines.count_digits, tiles);
            pass.dispatch(&self.pipelines.scan_digits, totals.div_ceil(SCAN_BLOCK));
            pass.dispatch(&self.pipelines.total_digits, 1);
            pass.dispatch(&self.pipelines.scatter, tiles);
        }
    }
}

//! Compacts and sorts one batch's items in compute shaders, and sets up its indirect draw.
//!
//! The sort is the count, scan and scatter of Satish, Harris and Garland, "Designing Efficient
//! Sorting Algorithms for Manycore GPUs" (2009).

use billboard_core::Result;
use billboard_shaders::internal::{common, order};
use wgpu::{BufferUsages, ComputePipeline, ShaderStages};

use super::indices::Topology;
use super::records::NO_ITEM;
use crate::device::bindings::{self, Binding, Group, one_of};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::{JOB_SIZE, uniform};
use crate::device::memory::{Buffer, STORAGE, Uniforms};
use crate::device::pipelines::Module;
use crate::device::profiler::Counter;
use crate::device::recorder::{ComputePass, Recorder};
use crate::device::wgsl::{Wgsl, constants};

/// The numbers that one workgroup scans, and the most items that one sorts.
const SCAN_BLOCK: u32 = 1024;
const SORT_TILE: u32 = 2048;
const DIGITS: u32 = 256;

const DIGIT_BITS: u32 = DIGITS.ilog2();
const PASSES: u32 = u32::BITS / DIGIT_BITS;

uniform! {
    pub struct OrderUniform {
        /// Items before culling, padded to whole jobs.
        slots: u32 => "u32",
        /// Enough tiles to sort them all.
        tiles: u32 => "u32",
        /// Where in `sums` the blocks' totals are.
        totals: u32 => "u32",
        /// Turns a word of marks into a word of survivors.
        mark_flip: u32 => "u32",
        items_per_instance: u32 => "u32",
        indices_per_instance: u32 => "u32",
        /// The lowest bit of the digit that this pass sorts by.
        shift: u32 => "u32",
        padding: u32 => "u32",
    }
}

/// Adds what reads the results of culling and scanning.
pub fn survivors(wgsl: Wgsl) -> Wgsl {
    constants!(wgsl, SCAN_BLOCK).uniform::<OrderUniform>().files([order::SURVIVORS])
}

pub fn source() -> Wgsl {
    survivors(constants!(Wgsl::new(), DIGITS, NO_ITEM)).files([
        common::JOBS,
        order::SCAN,
        order::COMPACT,
        order::SORT,
    ])
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct OrderPipelinesKey;

#[derive(Clone)]
pub struct OrderPipelines {
    layout: wgpu::BindGroupLayout,
    count_survivors: ComputePipeline,
    total_survivors: ComputePipeline,
    compact: ComputePipeline,
    compact_few: ComputePipeline,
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
            let entries = (0..).zip([DynamicUniform, Read, Storage, Read, Storage, Storage]);
            let layout = bindings::layout(gpu, "billboard order", ShaderStages::COMPUTE, entries);
            let module = Module::new(gpu, "billboard order", source(), &[&layout]);
            OrderPipelines {
                count_survivors: module.compute("count_survivors", &[]),
                total_survivors: module.compute("total_survivors", &[]),
                compact: module.compute("compact", &[]),
                compact_few: module.compute("compact_few", &[]),
                count_digits: module.compute("count_digits", &[]),
                scan_digits: module.compute("scan_digits", &[]),
                total_digits: module.compute("total_digits", &[]),
                scatter: module.compute("scatter", &[]),
                layout,
            }
        })
    }
}

#[derive(Debug, Default)]
pub struct OrderMemory {
    entries: Buffer,
    list: Buffer,
    marks: Buffer,
    sums: Buffer,
    outcome: Buffer,
    uniforms: Uniforms,
    groups: [Group; 2],
}

/// One frame's use of an [`OrderMemory`].
pub struct GpuOrder {
    /// What culling writes: an item and a key in each slot, and a bit for each slot.
    pub entries: wgpu::Buffer,
    pub marks: wgpu::Buffer,
    /// What drawing reads.
    pub list: wgpu::Buffer,
    pub outcome: wgpu::Buffer,
    sums: wgpu::Buffer,
    uniforms: wgpu::Buffer,
    uniform: OrderUniform,
    alignment: u32,
    pipelines: OrderPipelines,
    /// From the entries to the list, and back.
    groups: [wgpu::BindGroup; 2],
}

impl OrderMemory {
    /// Clears the marks. A set bit will mean a survivor if those are expected to be few, and
    /// otherwise the opposite.
    pub fn begin(
        &mut self,
        recorder: &mut Recorder<'_>,
        pipelines: OrderPipelines,
        jobs: u32,
        topology: Topology,
        few_survive: bool,
    ) -> GpuOrder {
        let gpu = recorder.gpu;
        let slots = jobs * JOB_SIZE;
        let tiles = slots.div_ceil(SORT_TILE);
        let uniform = OrderUniform {
            slots,
            tiles,
            totals: DIGITS * tiles,
            mark_flip: if few_survive { 0 } else { u32::MAX },
            items_per_instance: topology.items_per_instance(),
            indices_per_instance: topology.indices_per_instance(),
            ..Default::default()
        };
        let list_bytes = 8 * u64::from(slots.next_multiple_of(uniform.items_per_instance));
        let mark_bytes = u64::from(slots / 8 + 4);
        let sum_words = uniform.totals + uniform.totals.div_ceil(SCAN_BLOCK);
        let entries = self.entries.reserve(gpu, "billboard entries", STORAGE, list_bytes);
        let list = self.list.reserve(gpu, "billboard list", STORAGE, list_bytes);
        let marks = self.marks.reserve(gpu, "billboard marks", STORAGE, mark_bytes);
        let sums = self.sums.reserve(gpu, "billboard sums", STORAGE, 4 * u64::from(sum_words));
        let outcome =
            self.outcome.reserve(gpu, "billboard draw", STORAGE | BufferUsages::INDIRECT, 24);
        let passes: [_; PASSES as usize] =
            std::array::from_fn(|pass| OrderUniform { shift: pass as u32 * DIGIT_BITS, ..uniform });
        let uniforms = self.uniforms.upload(recorder, "billboard order", &passes);
        recorder.encoder.clear_buffer(&marks, 0, Some(mark_bytes));
        let groups = [(0, &entries, &list), (1, &list, &entries)].map(|(way, from, to)| {
            let storage = [from, to, &marks, &sums, &outcome].map(wgpu::Buffer::as_entire_binding);
            let resources = [one_of::<OrderUniform>(&uniforms)].into_iter().chain(storage);
            self.groups[way].bind(gpu, "billboard order", &pipelines.layout, (0..).zip(resources))
        });
        GpuOrder {
            entries,
            marks,
            list,
            outcome,
            sums,
            uniforms,
            uniform,
            alignment: gpu.capabilities.uniform_alignment,
            pipelines,
            groups,
        }
    }

    pub fn bytes(&self) -> u64 {
        let storage = [&self.entries, &self.list, &self.marks, &self.sums, &self.outcome];
        storage.map(Buffer::bytes).iter().sum::<u64>() + self.uniforms.bytes()
    }
}

impl GpuOrder {
    /// Where culling counts what is out of view.
    pub fn culled_counter(&self) -> Counter {
        Counter { buffer: self.marks.clone(), offset: u64::from(self.uniform.slots / 8) }
    }

    /// What `write_quads.wgsl` binds after the batch's uniform: the sorted list or the entries, and
    /// what places them.
    pub fn for_quads(&self, sorted: bool) -> [wgpu::BindingResource<'_>; 5] {
        let items = if sorted { &self.list } else { &self.entries };
        let [items, outcome, marks, sums] =
            [items, &self.outcome, &self.marks, &self.sums].map(wgpu::Buffer::as_entire_binding);
        [items, outcome, marks, sums, one_of::<OrderUniform>(&self.uniforms)]
    }

    /// Sums the marks, and sets up the draw.
    pub fn count(&self, pass: &mut ComputePass<'_>) {
        let words = self.uniform.slots / 32;
        pass.pass.set_bind_group(0, &self.groups[0], &[0]);
        pass.dispatch(&self.pipelines.count_survivors, words.div_ceil(SCAN_BLOCK));
        pass.dispatch(&self.pipelines.total_survivors, 1);
    }

    /// Counts, and then lists the survivors.
    pub fn compact(&self, pass: &mut ComputePass<'_>) {
        let slots = self.uniform.slots;
        self.count(pass);
        match self.uniform.mark_flip {
            0 => pass.dispatch(&self.pipelines.compact_few, (slots / 32).div_ceil(JOB_SIZE)),
            _ => pass.dispatch(&self.pipelines.compact, slots / JOB_SIZE),
        }
    }

    /// An even number of passes leaves the result in the list.
    pub fn sort(&self, pass: &mut ComputePass<'_>) {
        let OrderUniform { tiles, totals, .. } = self.uniform;
        for digit in 0..PASSES {
            let group = &self.groups[1 - digit as usize % 2];
            pass.pass.set_bind_group(0, group, &[digit * self.alignment]);
            pass.dispatch(&self.pipelines.count_digits, tiles);
            pass.dispatch(&self.pipelines.scan_digits, totals.div_ceil(SCAN_BLOCK));
            pass.dispatch(&self.pipelines.total_digits, 1);
            pass.dispatch(&self.pipelines.scatter, tiles);
        }
    }
}

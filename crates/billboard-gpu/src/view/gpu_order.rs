//! Compacts and sorts one batch's items in compute shaders, and sets up its indirect draw.

use wgpu::BufferUsages;

use super::indices::Topology;
use crate::device::bindings::{Group, one_of};
use crate::device::memory::{Buffer, STORAGE, Uniforms};
use crate::device::pipelines::ComputePipelines;
use crate::device::{ComputePass, Recorder};
use crate::layout::*;

const DIGIT_BITS: u32 = DIGITS.ilog2();
const PASSES: u32 = u32::BITS / DIGIT_BITS;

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
    /// From the entries to the list, and back.
    groups: [wgpu::BindGroup; 2],
}

impl OrderMemory {
    /// Clears the marks. A set bit will mean a survivor if those are expected to be few, and otherwise the opposite.
    pub fn begin(
        &mut self,
        recorder: &mut Recorder<'_>,
        pipelines: &ComputePipelines,
        jobs: u32,
        topology: Topology,
        few_survive: bool,
    ) -> GpuOrder {
        let (gpu, slots) = (recorder.gpu, jobs * JOB_SIZE);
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
        let (mark_bytes, sum_words) =
            (u64::from(slots / 8 + 4), uniform.totals + uniform.totals.div_ceil(SCAN_BLOCK));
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
            self.groups[way].bind(
                gpu,
                "billboard order",
                &pipelines.layouts.order,
                (0..).zip(resources),
            )
        });
        GpuOrder {
            entries,
            marks,
            list,
            outcome,
            sums,
            uniforms,
            uniform,
            alignment: gpu.can.uniform_alignment,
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
    pub fn culled_count(&self) -> (wgpu::Buffer, u64) {
        (self.marks.clone(), u64::from(self.uniform.slots / 8))
    }

    /// What `write_quads.wgsl` binds after the batch's uniform: the sorted list or the entries, and what places them.
    pub fn for_quads(&self, sorted: bool) -> [wgpu::BindingResource<'_>; 5] {
        let items = if sorted { &self.list } else { &self.entries };
        let [items, outcome, marks, sums] =
            [items, &self.outcome, &self.marks, &self.sums].map(wgpu::Buffer::as_entire_binding);
        [items, outcome, marks, sums, one_of::<OrderUniform>(&self.uniforms)]
    }

    /// Sums the marks, and sets up the draw.
    pub fn count(&self, pass: &mut ComputePass<'_>, pipelines: &ComputePipelines) {
        let [count, total, ..] = &pipelines.compact;
        pass.pass.set_bind_group(0, &self.groups[0], &[0]);
        pass.dispatch(count, (self.uniform.slots / 32).div_ceil(SCAN_BLOCK));
        pass.dispatch(total, 1);
    }

    /// Counts, and then lists the survivors.
    pub fn compact(&self, pass: &mut ComputePass<'_>, pipelines: &ComputePipelines) {
        let (slots, [.., many, few]) = (self.uniform.slots, &pipelines.compact);
        self.count(pass, pipelines);
        match self.uniform.mark_flip {
            0 => pass.dispatch(few, (slots / 32).div_ceil(JOB_SIZE)),
            _ => pass.dispatch(many, slots / JOB_SIZE),
        }
    }

    /// An even number of passes leaves the result in the list.
    pub fn sort(&self, pass: &mut ComputePass<'_>, pipelines: &ComputePipelines) {
        let OrderUniform { tiles, totals, .. } = self.uniform;
        for digit in 0..PASSES {
            pass.pass.set_bind_group(
                0,
                &self.groups[1 - digit as usize % 2],
                &[digit * self.alignment],
            );
            for (pipeline, jobs) in
                pipelines.sort.iter().zip([tiles, totals.div_ceil(SCAN_BLOCK), 1, tiles])
            {
                pass.dispatch(pipeline, jobs);
            }
        }
    }
}

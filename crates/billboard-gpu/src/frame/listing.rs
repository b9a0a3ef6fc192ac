//! Gives each batch its list of items: uploaded from the CPU, or culled and sorted on the GPU.

use wgpu::BindingResource::TextureView;
use wgpu::ShaderStages;

use super::area::Area;
use super::batch::Batch;
use super::context::Frame;
use super::cpu_order::CpuOrder;
use super::cull::{CullPipelines, CullPipelinesKey};
use super::draw::Geometry;
use super::gpu_order::{GpuOrder, OrderMemory, OrderPipelinesKey};
use super::inputs::Inputs;
use super::records::QUAD_TEXELS;
use super::splat::{SplatMemory, SplatSums};
use crate::assets::style::ShaderVariant;
use crate::device::bindings::{self, Binding, Group};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::JOB_SIZE;
use crate::device::memory::{Buffer, DataTexture, STORAGE, Uniforms};
use crate::device::profiler::Counter;
use crate::device::recorder::{ComputePass, Recorder, Stage};

/// Group 1 of drawing.
#[derive(Clone, Hash, PartialEq, Eq)]
pub struct BatchLayout;

impl CacheKey for BatchLayout {
    type Made = wgpu::BindGroupLayout;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let list = if gpu.capabilities.compute { Binding::ReadOnlyStorage } else { Binding::Data };
        let entries = [
            (ShaderStages::VERTEX_FRAGMENT, Binding::Uniform),
            (ShaderStages::VERTEX, list),
            (ShaderStages::VERTEX, Binding::Data),
        ];
        bindings::mixed_layout(gpu, "billboard batch", (0..).zip(entries))
    }
}

#[derive(Debug, Default)]
pub struct ListMemory {
    uniform: Uniforms,
    order: OrderMemory,
    list_buffer: Buffer,
    list_texture: DataTexture,
    quads: DataTexture,
    splats: SplatMemory,
    /// Stands in where nothing is splatted.
    no_splats: SplatMemory,
    draw_group: Group,
    cull_group: Group,
    write_quads_group: Group,
}

/// A batch whose list is made, or is to be made by the GPU.
pub struct Listed<'a> {
    pub batch: Batch<'a>,
    pub group: wgpu::BindGroup,
    pub geometry: Geometry,
    pub splats: Option<SplatSums>,
    /// By the CPU.
    pub culled: u64,
    on_gpu: Option<GpuWork>,
}

struct GpuWork {
    pipelines: CullPipelines,
    order: GpuOrder,
    cull: wgpu::BindGroup,
    splatted_pixels: u32,
    write_quads: Option<wgpu::BindGroup>,
}

/// What all the lists of a frame need.
pub struct Lister<'a> {
    pub frame: &'a Frame<'a>,
    pub inputs: &'a Inputs,
    pub area: Area,
}

impl Lister<'_> {
    pub fn list<'a>(
        &self,
        recorder: &mut Recorder<'_>,
        batch: Batch<'a>,
        memory: &mut ListMemory,
        cpu: &mut CpuOrder,
    ) -> Listed<'a> {
        let gpu = recorder.gpu;
        let uniform = memory.uniform.upload(recorder, "billboard batch", &[batch.uniform]);
        if batch.on_gpu
            && let Ok(cull) = gpu.get(&CullPipelinesKey)
            && let Ok(order) = gpu.get(&OrderPipelinesKey)
        {
            let order = memory.order.begin(
                recorder,
                order,
                batch.uniform.jobs,
                batch.topology,
                batch.splats,
            );
            return self.reserve(recorder, batch, memory, &uniform, cull, order);
        }

        memory.splats = SplatMemory::default();
        memory.cull_group = Group::default();
        memory.forget_quads();
        let list = cpu.list(&batch, self.frame);
        let label = "billboard list";
        let group = if gpu.capabilities.compute {
            let items = memory.list_buffer.upload(recorder, label, STORAGE, list.items);
            self.bind(gpu, &mut memory.draw_group, &uniform, items.as_entire_binding(), None)
        } else {
            let items =
                memory.list_texture.upload(recorder, label, bytemuck::cast_slice(list.items));
            self.bind(gpu, &mut memory.draw_group, &uniform, TextureView(&items), None)
        };
        let geometry = Geometry::Counted {
            per_instance: batch.topology.indices_per_instance(),
            instances: list.kept.div_ceil(batch.topology.items_per_instance()),
        };
        Listed { batch, group, geometry, splats: None, culled: list.culled, on_gpu: None }
    }

    /// Makes room for a list that the GPU then fills.
    fn reserve<'a>(
        &self,
        recorder: &mut Recorder<'_>,
        batch: Batch<'a>,
        memory: &mut ListMemory,
        uniform: &wgpu::Buffer,
        pipelines: CullPipelines,
        order: GpuOrder,
    ) -> Listed<'a> {
        let gpu = recorder.gpu;
        let splatted_pixels = if batch.splats { self.area.pixels() } else { 0 };
        // The sums have room for the whole view, so only a batch that splats keeps them.
        let splats = if batch.splats {
            memory.splats.reserve(recorder, splatted_pixels, self.frame.view.size.element_product())
        } else {
            memory.splats = SplatMemory::default();
            memory.no_splats.reserve(recorder, 0, 0)
        };
        let buffers = [uniform, &order.entries, &order.marks, &splats.cells, &splats.wholes];
        let buffers = [0, 2, 3, 4, 5].into_iter().zip(buffers.map(wgpu::Buffer::as_entire_binding));
        let cull = memory.cull_group.bind(gpu, "billboard cull", &pipelines.cull_layout, buffers);

        let label = "billboard quads";
        let texels = (batch.padded_slots() * QUAD_TEXELS) as usize;
        if !batch.writes_quads {
            memory.forget_quads();
        }
        let usage = wgpu::TextureUsages::STORAGE_BINDING;
        let quads = batch.writes_quads.then(|| memory.quads.reserve_for(usage, gpu, label, texels));
        let write_quads = quads.as_ref().map(|quads| {
            let resources =
                [uniform.as_entire_binding()].into_iter().chain(order.for_quads(batch.sorted));
            let resources = (0..).zip(resources.chain([TextureView(quads)]));
            memory.write_quads_group.bind(gpu, label, &pipelines.quads_layout, resources)
        });
        Listed {
            group: self.bind(
                gpu,
                &mut memory.draw_group,
                uniform,
                order.list.as_entire_binding(),
                quads.as_ref(),
            ),
            geometry: Geometry::Indirect(order.outcome.clone()),
            splats: batch.splats.then_some(splats),
            culled: 0,
            on_gpu: Some(GpuWork { pipelines, order, cull, splatted_pixels, write_quads }),
            batch,
        }
    }

    fn bind(
        &self,
        gpu: &Gpu,
        group: &mut Group,
        uniform: &wgpu::Buffer,
        list: wgpu::BindingResource<'_>,
        quads: Option<&wgpu::TextureView>,
    ) -> wgpu::BindGroup {
        let quads = TextureView(quads.unwrap_or(&self.inputs.no_depth));
        let resources = (0..).zip([uniform.as_entire_binding(), list, quads]);
        group.bind(gpu, "billboard batch", &gpu.get(&BatchLayout), resources)
    }
}

impl ListMemory {
    fn forget_quads(&mut self) {
        self.quads = DataTexture::default();
        self.write_quads_group = Group::default();
    }

    pub fn bytes(&self) -> u64 {
        let buffers = self.order.bytes() + self.list_buffer.bytes() + self.splats.bytes();
        buffers + self.list_texture.bytes() + self.quads.bytes()
    }
}

impl Listed<'_> {
    /// Where the GPU counts what is out of view.
    pub fn culled_on_gpu(&self) -> Option<Counter> {
        self.on_gpu.as_ref().map(|work| work.order.culled_counter())
    }
}

impl GpuWork {
    fn write_quads(
        &self,
        pass: &mut ComputePass<'_>,
        view_group: &wgpu::BindGroup,
        batch: &Batch<'_>,
    ) {
        if let Some(group) = &self.write_quads {
            pass.pass.set_bind_group(0, view_group, &[]);
            pass.pass.set_bind_group(1, group, &[]);
            pass.dispatch(
                self.pipelines.write_quads.when(!batch.sorted),
                batch.padded_slots() / JOB_SIZE,
            );
        }
    }
}

fn on_gpu<'a>(listed: &'a [Listed<'_>]) -> impl Iterator<Item = (&'a Batch<'a>, &'a GpuWork)> {
    listed.iter().filter_map(|one| Some((&one.batch, one.on_gpu.as_ref()?)))
}

pub fn cull_on_gpu(
    recorder: &mut Recorder<'_>,
    view_group: &wgpu::BindGroup,
    listed: &[Listed<'_>],
) {
    if on_gpu(listed).next().is_none() {
        return;
    }
    let mut pass = recorder.compute_pass("billboard cull", Stage::Cull);
    for (batch, work) in on_gpu(listed) {
        pass.pass.set_bind_group(0, view_group, &[]);
        pass.pass.set_bind_group(1, &work.cull, &[]);
        if work.splatted_pixels > 0 {
            pass.dispatch(&work.pipelines.clear_cells, work.splatted_pixels.div_ceil(JOB_SIZE));
        }
        let cull =
            work.pipelines.cull.when(batch.splats).when(batch.variant == ShaderVariant::Plain);
        pass.dispatch(cull, batch.uniform.jobs);
        if batch.writes_quads && !batch.sorted {
            work.order.count(&mut pass);
            work.write_quads(&mut pass, view_group, batch);
        } else {
            work.order.compact(&mut pass);
        }
    }
}

pub fn sort_on_gpu(
    recorder: &mut Recorder<'_>,
    view_group: &wgpu::BindGroup,
    listed: &[Listed<'_>],
) {
    let sorted = || on_gpu(listed).filter(|(batch, _)| batch.sorted);
    if sorted().next().is_none() {
        return;
    }
    let mut pass = recorder.compute_pass("billboard sort", Stage::Sort);
    for (batch, work) in sorted() {
        work.order.sort(&mut pass);
        work.write_quads(&mut pass, view_group, batch);
    }
}

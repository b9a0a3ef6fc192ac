//! Gives each batch its list of items: uploaded from the CPU, or culled and sorted in compute shaders.

use wgpu::BindingResource::TextureView;

use super::batch::Batch;
use super::draw::{Draw, Geometry};
use super::gpu_order::{GpuOrder, OrderMemory};
use super::stats::{Profiler, Stage};
use crate::Renderer;
use crate::assets::style::Tier;
use crate::device::bindings::Group;
use crate::device::memory::{Buffer, DataTexture, STORAGE, Uniforms};
use crate::device::pipelines::{ComputePipelines, DrawPipelines};
use crate::device::{ComputePass, Recorder};
use crate::layout::*;

#[derive(Debug, Default)]
pub struct ListMemory {
    uniform: Uniforms,
    order: OrderMemory,
    list_buffer: Buffer,
    list_texture: DataTexture,
    quads: DataTexture,
    splats: Buffer,
    no_splats: Buffer,
    groups: Groups,
}

#[derive(Debug, Default)]
struct Groups {
    draw: Group,
    cull: Group,
    write_quads: Group,
}

/// A batch whose list is made, or is to be made by the GPU.
pub struct Listed<'a> {
    pub batch: Batch<'a>,
    group: wgpu::BindGroup,
    geometry: Geometry,
    pub splats: Option<wgpu::Buffer>,
    on_gpu: Option<GpuWork>,
}

struct GpuWork {
    order: GpuOrder,
    cull: wgpu::BindGroup,
    write_quads: Option<wgpu::BindGroup>,
}

/// What all the lists of a frame need.
#[derive(Clone, Copy)]
pub struct Lister<'a> {
    pub renderer: &'a Renderer,
    /// Stands in where no quads are written.
    pub no_quads: &'a wgpu::TextureView,
    /// In the area that can be splatted, and in the whole view.
    pub pixels: [u32; 2],
}

impl Lister<'_> {
    fn bind(&self, group: &mut Group, uniform: &wgpu::Buffer, list: wgpu::BindingResource<'_>, quads: Option<&wgpu::TextureView>) -> wgpu::BindGroup {
        let resources = [uniform.as_entire_binding(), list, TextureView(quads.unwrap_or(self.no_quads))];
        group.bind(&self.renderer.gpu, "billboard batch", &self.renderer.layouts.batch, (0..).zip(resources))
    }
}

impl ListMemory {
    /// `list` is padded beyond its `kept` items.
    pub fn upload<'a>(
        &mut self,
        recorder: &mut Recorder<'_>,
        lister: Lister<'_>,
        (batch, indices): (Batch<'a>, wgpu::Buffer),
        (list, kept): (&[u32], u32),
    ) -> Listed<'a> {
        (self.splats, self.quads, self.groups.cull, self.groups.write_quads) = Default::default();
        let (label, topology) = ("billboard list", batch.topology);
        let uniform = self.uniform.upload(recorder, "billboard batch", &[batch.uniform]);
        let group = if recorder.gpu.can.compute {
            let list = self.list_buffer.upload(recorder, label, STORAGE, list);
            lister.bind(&mut self.groups.draw, &uniform, list.as_entire_binding(), None)
        } else {
            let list = self.list_texture.upload(recorder, label, bytemuck::cast_slice(list));
            lister.bind(&mut self.groups.draw, &uniform, TextureView(&list), None)
        };
        let (per_instance, instances) =
            (topology.indices_per_instance(), kept.div_ceil(topology.items_per_instance()));
        let geometry = Geometry::Counted { indices, per_instance, instances };
        Listed { batch, group, geometry, splats: None, on_gpu: None }
    }

    /// Makes room for a list that [`order_on_gpu`] then fills.
    pub fn reserve<'a>(
        &mut self,
        recorder: &mut Recorder<'_>,
        (lister, compute): (Lister<'_>, &ComputePipelines),
        (batch, indices): (Batch<'a>, wgpu::Buffer),
    ) -> Listed<'a> {
        let gpu = recorder.gpu;
        let uniform = self.uniform.upload(recorder, "billboard batch", &[batch.uniform]);
        let order = self.order.begin(recorder, compute, batch.uniform.jobs, batch.topology, batch.splats);

        let splats = self.clear_splats(recorder, batch.splats.then_some(lister.pixels));
        let buffers = [&uniform, &order.entries, &order.marks, &splats].map(wgpu::Buffer::as_entire_binding);
        let cull = self.groups.cull.bind(gpu, "billboard cull", &compute.layouts.cull, [0, 2, 3, 4].into_iter().zip(buffers));

        let (label, texels) = ("billboard quads", (batch.padded_slots() * QUAD_TEXELS) as usize);
        if !batch.writes_quads {
            (self.quads, self.groups.write_quads) = Default::default();
        }
        let quads = batch
            .writes_quads
            .then(|| self.quads.reserve_for(wgpu::TextureUsages::STORAGE_BINDING, gpu, label, texels));
        let write_quads = quads.as_ref().map(|quads| {
            let buffers = [&uniform, &order.list, &order.outcome].map(wgpu::Buffer::as_entire_binding);
            self.groups.write_quads.bind(gpu, label, &compute.layouts.quads, (0..).zip(buffers.into_iter().chain([TextureView(quads)])))
        });
        Listed {
            group: lister.bind(&mut self.groups.draw, &uniform, order.list.as_entire_binding(), quads.as_ref()),
            geometry: Geometry::Indirect { indices, arguments: order.outcome.clone() },
            splats: batch.splats.then_some(splats),
            on_gpu: Some(GpuWork { order, cull, write_quads }),
            batch,
        }
    }

    /// The sums are as large as the view, so only a batch that splats keeps them.
    fn clear_splats(&mut self, recorder: &mut Recorder<'_>, pixels: Option<[u32; 2]>) -> wgpu::Buffer {
        let Some([used, most]) = pixels.map(|both| both.map(|pixels| u64::from(pixels) * TEXEL_BYTES)) else {
            self.splats = Buffer::default();
            return self.no_splats.reserve(recorder.gpu, "billboard no splats", STORAGE, 0);
        };
        let splats = self.splats.reserve(recorder.gpu, "billboard splats", STORAGE, most);
        recorder.encoder.clear_buffer(&splats, 0, Some(used));
        splats
    }

    /// For a memory that has no batch this frame.
    pub fn release_splats(&mut self) {
        (self.splats, self.groups.cull) = Default::default();
    }

    pub fn bytes(&self) -> u64 {
        let buffers = self.order.bytes() + self.list_buffer.bytes() + self.splats.bytes();
        buffers + self.list_texture.bytes() + self.quads.bytes()
    }
}

impl Listed<'_> {
    pub fn draw(&self, pipelines: &DrawPipelines, view_group: &wgpu::BindGroup) -> Draw {
        let Batch { class, tier, writes_quads, .. } = self.batch;
        let pipeline = if writes_quads { &pipelines.written } else { pipelines.get(class, tier) }.clone();
        Draw { pipeline, groups: vec![view_group.clone(), self.group.clone()], geometry: self.geometry.clone() }
    }

    /// Where the GPU counts what is out of view.
    pub fn culled_count(&self) -> Option<(wgpu::Buffer, u64)> {
        self.on_gpu.as_ref().map(|work| work.order.culled_count())
    }
}

pub fn order_on_gpu(
    recorder: &mut Recorder<'_>,
    profiler: &mut Profiler,
    pipelines: &ComputePipelines,
    view_group: &wgpu::BindGroup,
    listed: &[Listed<'_>],
) {
    let all = || listed.iter().filter_map(|listed| Some((&listed.batch, listed.on_gpu.as_ref()?)));
    let in_view = |pass: &mut ComputePass<'_>, pipeline, group: &wgpu::BindGroup, jobs| {
        pass.pass.set_bind_group(0, view_group, &[]);
        pass.pass.set_bind_group(1, group, &[]);
        pass.dispatch(pipeline, jobs);
    };
    let write_quads = |pass: &mut ComputePass<'_>, batch: &Batch<'_>, work: &GpuWork| {
        if let Some(group) = &work.write_quads {
            in_view(pass, &pipelines.write_quads, group, batch.padded_slots() / JOB_SIZE);
        }
    };
    if all().next().is_some() {
        let mut pass = recorder.compute_pass("billboard cull", profiler.compute(Stage::Cull));
        for (batch, work) in all() {
            let cull = &pipelines.cull[usize::from(batch.splats)][usize::from(batch.tier == Tier::Plain)];
            in_view(&mut pass, cull, &work.cull, batch.uniform.jobs);
            work.order.compact(&mut pass, pipelines);
            if !batch.sorted {
                write_quads(&mut pass, batch, work);
            }
        }
    }
    if all().any(|(batch, _)| batch.sorted) {
        let mut pass = recorder.compute_pass("billboard sort", profiler.compute(Stage::Sort));
        for (batch, work) in all().filter(|(batch, _)| batch.sorted) {
            work.order.sort(&mut pass, pipelines);
            write_quads(&mut pass, batch, work);
        }
    }
}

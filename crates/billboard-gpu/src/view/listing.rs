//! Gives each batch its list of items: uploaded from the CPU, or culled and sorted in compute shaders.

use wgpu::BindingResource::TextureView;

use super::batch::Batch;
use super::draw::{Draw, Geometry};
use super::gpu_order::{GpuOrder, OrderMemory};
use super::indices::Joining;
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
    /// The cells and the whole units, and stand-ins for them.
    splats: [Buffer; 2],
    no_splats: [Buffer; 2],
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
    pub splats: Option<[wgpu::Buffer; 2]>,
    on_gpu: Option<GpuWork>,
}

struct GpuWork {
    order: GpuOrder,
    cull: wgpu::BindGroup,
    splatted_pixels: u32,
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
    fn bind(
        &self,
        group: &mut Group,
        uniform: &wgpu::Buffer,
        list: wgpu::BindingResource<'_>,
        quads: Option<&wgpu::TextureView>,
    ) -> wgpu::BindGroup {
        let resources =
            [uniform.as_entire_binding(), list, TextureView(quads.unwrap_or(self.no_quads))];
        group.bind(
            &self.renderer.gpu,
            "billboard batch",
            &self.renderer.layouts.batch,
            (0..).zip(resources),
        )
    }
}

impl ListMemory {
    /// `list` is padded beyond its `kept` items.
    pub fn upload<'a>(
        &mut self,
        recorder: &mut Recorder<'_>,
        lister: Lister<'_>,
        batch: Batch<'a>,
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
        let geometry = Geometry::Counted { per_instance, instances };
        Listed { batch, group, geometry, splats: None, on_gpu: None }
    }

    /// Makes room for a list that [`order_on_gpu`] then fills.
    pub fn reserve<'a>(
        &mut self,
        recorder: &mut Recorder<'_>,
        (lister, compute): (Lister<'_>, &ComputePipelines),
        batch: Batch<'a>,
    ) -> Listed<'a> {
        let gpu = recorder.gpu;
        let uniform = self.uniform.upload(recorder, "billboard batch", &[batch.uniform]);
        let order =
            self.order.begin(recorder, compute, batch.uniform.jobs, batch.topology, batch.splats);

        let splatted_pixels = if batch.splats { lister.pixels } else { [0; 2] };
        let splats = self.reserve_splats(recorder, splatted_pixels);
        let buffers = [&uniform, &order.entries, &order.marks, &splats[0], &splats[1]]
            .map(wgpu::Buffer::as_entire_binding);
        let cull = self.groups.cull.bind(
            gpu,
            "billboard cull",
            &compute.layouts.cull,
            [0, 2, 3, 4, 5].into_iter().zip(buffers),
        );

        let (label, texels) = ("billboard quads", (batch.padded_slots() * QUAD_TEXELS) as usize);
        if !batch.writes_quads {
            (self.quads, self.groups.write_quads) = Default::default();
        }
        let quads = batch.writes_quads.then(|| {
            self.quads.reserve_for(wgpu::TextureUsages::STORAGE_BINDING, gpu, label, texels)
        });
        let write_quads = quads.as_ref().map(|quads| {
            let resources =
                [uniform.as_entire_binding()].into_iter().chain(order.for_quads(batch.sorted));
            let resources = (0..).zip(resources.chain([TextureView(quads)]));
            self.groups.write_quads.bind(gpu, label, &compute.layouts.quads, resources)
        });
        Listed {
            group: lister.bind(
                &mut self.groups.draw,
                &uniform,
                order.list.as_entire_binding(),
                quads.as_ref(),
            ),
            geometry: Geometry::Indirect(order.outcome.clone()),
            splats: batch.splats.then_some(splats),
            on_gpu: Some(GpuWork { order, cull, splatted_pixels: splatted_pixels[0], write_quads }),
            batch,
        }
    }

    /// The sums have room for the whole view, so only a batch that splats keeps them.
    fn reserve_splats(
        &mut self,
        recorder: &mut Recorder<'_>,
        [used, most]: [u32; 2],
    ) -> [wgpu::Buffer; 2] {
        if most == 0 {
            self.splats = Default::default();
            return self
                .no_splats
                .each_mut()
                .map(|buffer| buffer.reserve(recorder.gpu, "billboard no splats", STORAGE, 0));
        }
        let bytes = |pixels: u32, which: usize| u64::from(pixels) * SPLAT_BYTES[which];
        let [cells, wholes] = [0, 1].map(|which| {
            self.splats[which].reserve(
                recorder.gpu,
                "billboard splats",
                STORAGE,
                bytes(most, which),
            )
        });
        if used > 0 {
            recorder.encoder.clear_buffer(&wholes, 0, Some(bytes(used, 1)));
        }
        [cells, wholes]
    }

    pub fn bytes(&self) -> u64 {
        let buffers = self.order.bytes()
            + self.list_buffer.bytes()
            + self.splats.iter().map(Buffer::bytes).sum::<u64>();
        buffers + self.list_texture.bytes() + self.quads.bytes()
    }
}

impl Listed<'_> {
    pub fn draw(
        &self,
        pipelines: &DrawPipelines,
        view_group: &wgpu::BindGroup,
        indices: Option<wgpu::Buffer>,
    ) -> Draw {
        let Batch { key, tier, topology, writes_quads, .. } = self.batch;
        let pipeline = pipelines
            .get(key.class, tier, [writes_quads, topology.joining == Joining::Speck])
            .clone();
        Draw {
            pipeline,
            groups: vec![view_group.clone(), self.group.clone()],
            indices,
            geometry: self.geometry.clone(),
        }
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
            let pipeline = &pipelines.write_quads[usize::from(!batch.sorted)];
            in_view(pass, pipeline, group, batch.padded_slots() / JOB_SIZE);
        }
    };
    if all().next().is_some() {
        let mut pass = recorder.compute_pass("billboard cull", profiler.compute(Stage::Cull));
        for (batch, work) in all() {
            if work.splatted_pixels > 0 {
                in_view(
                    &mut pass,
                    &pipelines.clear_cells,
                    &work.cull,
                    work.splatted_pixels.div_ceil(JOB_SIZE),
                );
            }
            let cull =
                &pipelines.cull[usize::from(batch.splats)][usize::from(batch.tier == Tier::Plain)];
            in_view(&mut pass, cull, &work.cull, batch.uniform.jobs);
            if batch.writes_quads && !batch.sorted {
                work.order.count(&mut pass, pipelines);
                write_quads(&mut pass, batch, work);
            } else {
                work.order.compact(&mut pass, pipelines);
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

//! Gives each batch its quads: culled and sorted on the CPU or the GPU, and then resolved.

use billboard_core::Result;
use wgpu::BindingResource::TextureView;

use super::area::Area;
use super::backdrop;
use super::batch::Batch;
use super::context::Frame;
use super::cpu_order::CpuOrder;
use super::cull::{self, CullKey, CullPipelines};
use super::draw::{Draw, Geometry};
use super::gpu_order::{GpuOrder, OrderMemory, OrderPipelinesKey};
use super::inputs::Inputs;
use super::records::BatchUniform;
use super::resolve::{self, QuadMemory, ResolveKey};
use super::splat::{SplatMemory, SplatSums};
use crate::device::bindings::Group;
use crate::device::gpu::Gpu;
use crate::device::layout::JOB_SIZE;
use crate::device::memory::{Buffer, DataTexture, STORAGE, Uniforms};
use crate::device::profiler::Counter;
use crate::device::recorder::{Recorder, Stage};

const LABEL: &str = "billboard list";

#[derive(Debug, Default)]
pub struct ListMemory {
    uniform: Uniforms,
    order: OrderMemory,
    list_buffer: Buffer,
    list_texture: DataTexture,
    quads: QuadMemory,
    mesh_indices: Option<wgpu::Buffer>,
    splats: SplatMemory,
    draw_group: Group,
    cull_group: Group,
    resolve_group: Group,
}

impl ListMemory {
    pub fn bytes(&self) -> u64 {
        let buffers = self.order.bytes() + self.list_buffer.bytes() + self.splats.bytes();
        buffers + self.list_texture.bytes() + self.quads.bytes()
    }
}

/// A batch whose list is made, or is to be made by the GPU.
pub struct Listed<'a> {
    pub batch: Batch<'a>,
    group: wgpu::BindGroup,
    geometry: Geometry,
    indices: Option<wgpu::Buffer>,
    /// By the CPU.
    pub culled: u64,
    culling: Option<Culling>,
    resolving: Option<Resolving>,
}

struct Culling {
    pipelines: CullPipelines,
    group: wgpu::BindGroup,
    order: GpuOrder,
    splats: Option<SplatSums>,
    splatted_pixels: u32,
}

struct Resolving {
    pipeline: wgpu::ComputePipeline,
    group: wgpu::BindGroup,
    jobs: u32,
}

/// What all the lists of a frame need.
pub struct Lister<'a> {
    pub frame: &'a Frame<'a>,
    pub inputs: &'a Inputs,
    pub area: Area,
    /// The copy of the host's colour, where something refracts.
    pub backdrop: Option<wgpu::TextureView>,
}

impl Lister<'_> {
    pub fn list<'a>(
        &self,
        recorder: &mut Recorder<'_>,
        batch: Batch<'a>,
        memory: &mut ListMemory,
        cpu: &mut CpuOrder,
    ) -> Result<Listed<'a>> {
        let gpu = recorder.gpu;
        let variant = batch.draw.variant;
        let per_instance = batch.topology.items_per_instance();
        let list = (!batch.on_gpu).then(|| cpu.list(&batch, self.frame));
        let listed = list.as_ref().map_or(batch.most_listed(), |list| list.kept);
        let instances = listed.div_ceil(per_instance);
        let items = instances * per_instance;
        let jobs = resolve::jobs_for(items, variant, batch.splats);
        let quads = (!batch.draw.inline).then(|| memory.quads.reserve(gpu, items, variant));
        let uniform = BatchUniform {
            listed,
            resolvers: jobs * JOB_SIZE,
            quad_row_shift: quads.as_ref().map_or(0, |quads| quads.texture().width().ilog2()),
            ..batch.uniform
        };
        let uniform = memory.uniform.upload(recorder, "billboard batch", &[uniform]);

        // The sums have room for the whole view, so only a batch that splats keeps them.
        if !batch.splats {
            memory.splats = SplatMemory::default();
        }
        let culling = match batch.on_gpu {
            true => Some(self.culling(recorder, &batch, memory, &uniform)?),
            false => {
                memory.cull_group = Group::default();
                None
            }
        };
        let items = list.as_ref().map_or(&[][..], |list| list.items);
        let (texture, resolving) = match quads {
            Some(quads) => {
                let [list, tallies] = match &culling {
                    Some(Culling { order, .. }) => [order.list.clone(), order.tallies.clone()],
                    None => {
                        let list = memory.list_buffer.upload(recorder, LABEL, STORAGE, items);
                        [list.clone(), list]
                    }
                };
                let (layout, pipeline) = gpu.get(&ResolveKey::new(variant))?;
                let buffers = [&uniform, &list, &tallies].map(wgpu::Buffer::as_entire_binding);
                let resources = (0..).zip(buffers.into_iter().chain([TextureView(&quads)]));
                let group = memory.resolve_group.bind(gpu, resolve::LABEL, &layout, resources);
                (quads, Some(Resolving { pipeline, group, jobs }))
            }
            None => {
                memory.quads = QuadMemory::default();
                memory.resolve_group = Group::default();
                (memory.list_texture.upload(recorder, LABEL, bytemuck::cast_slice(items)), None)
            }
        };

        let own = [(0, uniform.as_entire_binding()), (1, TextureView(&texture))];
        let pages = self.inputs.pages();
        let behind = TextureView(self.backdrop.as_ref().unwrap_or(&texture));
        let behind = backdrop::bindings(variant, pages.sampler(), behind);
        let resources = own.into_iter().chain(pages.bindings(variant.pages())).chain(behind);
        Ok(Listed {
            indices: self.indices(gpu, &batch, memory),
            group: memory.draw_group.bind(
                gpu,
                "billboard batch",
                &batch.pipeline.layout,
                resources,
            ),
            geometry: match &culling {
                Some(culling) => Geometry::Indirect(culling.order.tallies.clone()),
                None => Geometry::Counted {
                    per_instance: batch.topology.indices_per_instance(),
                    instances,
                },
            },
            culled: list.map_or(0, |list| list.culled),
            culling,
            resolving,
            batch,
        })
    }

    fn indices(
        &self,
        gpu: &Gpu,
        batch: &Batch<'_>,
        memory: &mut ListMemory,
    ) -> Option<wgpu::Buffer> {
        let Some(own) = batch.sources[0].style.indices else { return gpu.get(&batch.topology) };
        let texels = self.frame.scene.assets.table.from(own.address);
        let triangle = |number: u32| [0, 1, 2].map(|corner| texels[number as usize][corner]);
        Some(
            memory.mesh_indices.get_or_insert_with(|| batch.topology.buffer(gpu, triangle)).clone(),
        )
    }

    /// Makes room for a list that the GPU then fills.
    fn culling(
        &self,
        recorder: &mut Recorder<'_>,
        batch: &Batch<'_>,
        memory: &mut ListMemory,
        uniform: &wgpu::Buffer,
    ) -> Result<Culling> {
        let gpu = recorder.gpu;
        let view = self.frame.view;
        let key = CullKey::new(batch.draw.variant, batch.splats, batch.has_ties, view);
        let pipelines = gpu.get(&key)?;
        let order = memory.order.begin(recorder, gpu.get(&OrderPipelinesKey)?, batch.ordering());
        let splatted_pixels = self.area.pixels();
        let splats = batch
            .splats
            .then(|| memory.splats.reserve(recorder, splatted_pixels, view.size.element_product()));
        let sums = splats.iter().flat_map(|sums| [(4, &sums.cells), (5, &sums.wholes)]);
        let buffers =
            [(0, uniform), (2, &order.entries), (3, &order.tallies)].into_iter().chain(sums);
        let buffers = buffers.map(|(number, buffer)| (number, buffer.as_entire_binding()));
        let resources = buffers.chain(self.inputs.pages().bindings(key.variant.pages()));
        let group = memory.cull_group.bind(gpu, cull::LABEL, &pipelines.layout, resources);
        Ok(Culling { pipelines, group, order, splats, splatted_pixels })
    }
}

impl Listed<'_> {
    /// Where the GPU counts what is out of view.
    pub fn culled_on_gpu(&self) -> Option<Counter> {
        self.culling.as_ref().map(|culling| culling.order.culled_counter())
    }

    pub fn splats(&self) -> Option<&SplatSums> {
        self.culling.as_ref()?.splats.as_ref()
    }

    pub fn draw(&self, view_group: &wgpu::BindGroup) -> Draw {
        Draw {
            pipeline: self.batch.pipeline.pipeline.clone(),
            groups: vec![view_group.clone(), self.group.clone()],
            indices: self.indices.clone(),
            geometry: self.geometry.clone(),
        }
    }
}

pub fn cull_on_gpu(
    recorder: &mut Recorder<'_>,
    view_group: &wgpu::BindGroup,
    listed: &[Listed<'_>],
) {
    if listed.iter().all(|one| one.culling.is_none()) {
        return;
    }
    let mut pass = recorder.compute_pass(cull::LABEL, Stage::Cull);
    for one in listed {
        let Some(culling) = &one.culling else { continue };
        pass.pass.set_bind_group(0, view_group, &[]);
        pass.pass.set_bind_group(1, &culling.group, &[]);
        if let Some(clear) = &culling.pipelines.clear_sums {
            pass.dispatch(clear, culling.splatted_pixels.div_ceil(JOB_SIZE));
        }
        pass.dispatch(&culling.pipelines.cull, one.batch.uniform.jobs);
        culling.order.compact(&mut pass);
    }
}

pub fn sort_on_gpu(recorder: &mut Recorder<'_>, listed: &[Listed<'_>]) {
    let orders = listed.iter().filter_map(|one| Some(&one.culling.as_ref()?.order));
    let mut sorted = orders.filter(|order| order.needs_sorting()).peekable();
    if sorted.peek().is_some() {
        let mut pass = recorder.compute_pass("billboard sort", Stage::Sort);
        sorted.for_each(|order| order.sort(&mut pass));
    }
}

pub fn resolve_on_gpu(
    recorder: &mut Recorder<'_>,
    view_group: &wgpu::BindGroup,
    listed: &[Listed<'_>],
) {
    if listed.iter().all(|one| one.resolving.is_none()) {
        return;
    }
    let mut pass = recorder.compute_pass(resolve::LABEL, Stage::Cull);
    for resolving in listed.iter().filter_map(|one| one.resolving.as_ref()) {
        pass.pass.set_bind_group(0, view_group, &[]);
        pass.pass.set_bind_group(1, &resolving.group, &[]);
        pass.dispatch(&resolving.pipeline, resolving.jobs);
    }
}

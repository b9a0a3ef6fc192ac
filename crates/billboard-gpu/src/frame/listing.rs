//! Gives each batch its quads: culled and sorted on the CPU or the GPU, and then resolved.

use billboard_core::Result;
use wgpu::BindingResource::TextureView;

use super::area::Area;
use super::batch::Batch;
use super::beside::Beside;
use super::context::Frame;
use super::cpu_order::CpuOrder;
use super::cull::{self, CullKey};
use super::draw::{Draw, Geometry};
use super::gpu_order::{OrderMemory, OrderPipelinesKey};
use super::inputs::Inputs;
use super::ordering::{Culling, Resolving, Work};
use super::records::BatchUniform;
use super::resolve::{self, QuadMemory, ResolveKey};
use super::screen::Screen;
use super::splat::{SplatMemory, SplatSums};
use crate::assets::light_shader::BoundLight;
use crate::device::bindings::Group;
use crate::device::gpu::Gpu;
use crate::device::layout::JOB_SIZE;
use crate::device::memory::{Buffer, DataTexture, STORAGE, Uniforms};
use crate::device::profiler::Counter;
use crate::device::recorder::Recorder;
use crate::target::Target;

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
    draw_groups: [Group; 2],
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
    light: Option<&'a BoundLight>,
    /// Group 1, for each eye.
    groups: Vec<wgpu::BindGroup>,
    geometry: Geometry,
    indices: Option<wgpu::Buffer>,
    /// By the CPU.
    pub culled: u64,
    /// Where the GPU counts what is out of view.
    pub culled_on_gpu: Option<Counter>,
    pub splats: Option<SplatSums>,
}

/// What all the lists of a frame need.
pub struct Lister<'a, 'b> {
    pub frame: &'a Frame<'a>,
    pub inputs: &'b Inputs,
    pub area: Area,
    pub screens: &'b [Screen],
}

impl<'a> Lister<'a, '_> {
    pub fn list(
        &self,
        recorder: &mut Recorder<'_>,
        batch: Batch<'a>,
        memory: &mut ListMemory,
        cpu: &mut CpuOrder,
        work: &mut Work,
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

        let groups = self.screens.iter().zip(&mut memory.draw_groups).map(|(screen, group)| {
            let own = [(0, uniform.as_entire_binding()), (1, TextureView(&texture))];
            let pages = self.inputs.pages().bindings(variant.pages());
            let beside =
                Beside::of(variant).filter_map(|own| Some((own as u32, self.beside(own, screen)?)));
            group.bind(
                gpu,
                "billboard batch",
                &batch.layout,
                own.into_iter().chain(pages).chain(beside),
            )
        });
        let listed = Listed {
            groups: groups.collect(),
            light: self.frame.view.light.as_ref(),
            indices: self.indices(gpu, &batch, memory),
            geometry: match &culling {
                Some(culling) => Geometry::Indirect(culling.order.tallies.clone()),
                None => Geometry::Counted {
                    per_instance: batch.topology.indices_per_instance(),
                    instances,
                },
            },
            culled: list.map_or(0, |list| list.culled),
            culled_on_gpu: culling.as_ref().map(|own| own.order.culled_counter()),
            splats: culling.as_ref().and_then(|own| own.splats.clone()),
            batch,
        };
        work.culling.extend(culling);
        work.resolving.extend(resolving);
        Ok(listed)
    }

    fn beside<'c>(
        &'c self,
        which: Beside,
        screen: &'c Screen,
    ) -> Option<wgpu::BindingResource<'c>> {
        let right = self.screens.last()?;
        Some(match which {
            Beside::RightView => right.uniform.as_entire_binding(),
            Beside::RightDepth => TextureView(&right.depth_copy),
            Beside::DepthInPlace => TextureView(screen.host_depth.as_ref()?),
            Beside::RightBackdrop => TextureView(right.backdrop.as_ref()?),
            Beside::BackdropSampler => self.inputs.pages().sampler(),
            Beside::Backdrop => TextureView(screen.backdrop.as_ref()?),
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
        Ok(Culling { pipelines, group, order, jobs: batch.uniform.jobs, splats, splatted_pixels })
    }
}

impl Listed<'_> {
    /// `view_group` is bind group 0.
    pub fn draw(
        &self,
        gpu: &Gpu,
        target: Target,
        eye: usize,
        view_group: &wgpu::BindGroup,
    ) -> Result<Draw> {
        let key = self.batch.draw.in_target(target);
        Ok(Draw {
            pipeline: gpu.get(&key.for_drawing())?.pipeline,
            light: self.light.filter(|_| key.is_lit_by_host()).cloned(),
            groups: vec![view_group.clone(), self.groups[eye].clone()],
            indices: self.indices.clone(),
            geometry: self.geometry.clone(),
        })
    }
}

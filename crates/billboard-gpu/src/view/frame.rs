//! Prepares a view: gather, batch, cull, sort, and the draws that result.

use billboard_core::Camera;
use billboard_core::internal::Frustum;

use super::View;
use super::area::Area;
use super::batch::Batch;
use super::cpu_order::CpuOrder;
use super::draw::Draw;
use super::inputs::{InputMemory, Inputs, view_uniform};
use super::listing::{Listed, Lister, order_on_gpu};
use super::offscreen::Offscreen;
use super::options::Orienting;
use super::orient::Orienter;
use super::rules::Pipelines;
use super::shelf::Shelf;
use super::source::{Source, gather, recycled};
use super::stats::{Profiler, Stats};
use crate::assets::style::Class;
use crate::device::Recorder;
use crate::device::bindings::{Group, bind};
use crate::device::memory::Texture;
use crate::layout::*;
use crate::scene::resident::SceneBindings;
use crate::{Renderer, Scene};

#[derive(Debug, Default)]
pub struct ViewMemory {
    pub profiler: Profiler,
    inputs: InputMemory,
    /// Bind group 0, without and with the copy of the depth.
    groups: [Group; 2],
    offscreen: Offscreen,
    shelf: Shelf,
    cpu_order: CpuOrder,
    orienter: Orienter,
    /// Empty between frames, and kept for its room.
    sources: Vec<Source<'static>>,
    spans: Vec<Texel>,
}

/// What every stage of one `prepare` works with.
struct Frame<'a, 'r> {
    renderer: &'a mut Renderer,
    recorder: &'a mut Recorder<'r>,
    scene: &'a Scene,
    camera: &'a Camera,
    frustum: Frustum,
    /// Items that the CPU has culled, and where the GPU counts the others.
    culled: u64,
    counted: Vec<(wgpu::Buffer, u64)>,
}

/// Bind group 0, and what it was made of.
struct Bound {
    inputs: Inputs,
    group: wgpu::BindGroup,
    has_depth: bool,
}

impl View {
    pub(crate) fn prepare(
        &mut self,
        renderer: &mut Renderer,
        recorder: &mut Recorder<'_>,
        scene: &mut Scene,
        camera: &Camera,
    ) {
        if self.renderer.replace(renderer.id) != Some(renderer.id) {
            self.memory = ViewMemory::default();
        }
        self.draws.clear();
        self.memory.shelf.begin_frame();
        self.last_target = self.target.unwrap_or(renderer.target);
        self.memory.profiler.begin(recorder.gpu, self.options.profile);
        let bindings = scene.upload(renderer, recorder, &mut self.memory.profiler);
        let has_pixels = self.size.min_element() > 0;
        let pipelines =
            has_pixels.then(|| self.pipelines(renderer, recorder, scene, camera)).flatten();
        let frustum = Frustum::new(camera, self.size.as_vec2());
        let mut frame =
            Frame { renderer, recorder, scene, camera, frustum, culled: 0, counted: Vec::new() };
        if let Some(pipelines) = pipelines {
            let mut sources = recycled(std::mem::take(&mut self.memory.sources));
            frame.culled = gather(scene, camera, &frustum, &mut sources);
            if !sources.is_empty() {
                self.plan_draws(&mut frame, &mut sources, bindings, pipelines);
            }
            self.memory.sources = recycled(sources);
        }
        if self.draws.is_empty() {
            // They would keep the memory of a scene alive.
            self.memory.groups = Default::default();
        }
        self.memory.profiler.end(frame.recorder, &frame.counted);
        self.stats = self.count(&frame);
    }

    fn count(&self, Frame { scene, recorder, culled, .. }: &Frame<'_, '_>) -> Stats {
        let (live, dropped) = scene.playbacks().fold((0, 0), |(live, dropped), (_, playback)| {
            (live + playback.live() as u64, dropped + playback.dropped())
        });
        Stats {
            live,
            dropped,
            culled: culled + self.memory.profiler.culled,
            draws: self.draws.len() as u32 + recorder.draws,
            dispatches: recorder.dispatches,
            bytes_uploaded: recorder.uploaded,
            bytes_held: scene.resident.bytes() + self.memory.bytes(),
            particle_bytes: scene.resident.simulator.pool.buffer.bytes(),
            gpu_times: self.memory.profiler.times,
        }
    }

    fn plan_draws(
        &mut self,
        frame: &mut Frame<'_, '_>,
        sources: &mut [Source<'_>],
        bindings: SceneBindings,
        pipelines: Pipelines,
    ) {
        let (scene, camera, size) = (frame.scene, frame.camera, self.size);
        let (rules, depth_reader) =
            self.rules(frame.renderer, frame.recorder, (sources, &frame.frustum), &pipelines);
        self.last_reduced = rules.options.reduces();
        let memory = &mut self.memory;
        let matrices = match rules.options.orienting {
            Orienting::Matrices => {
                memory.orienter.orient(sources, scene, camera, frame.recorder.gpu.can.data_texels())
            }
            Orienting::Shader => &[],
        };
        let batches = Batch::all(frame.recorder, &rules, sources, &mut memory.spans);

        let reduction = rules.options.resolution.divisor();
        let drawn = batches
            .iter()
            .flat_map(|batch| batch.sources)
            .filter(|source| rules.needs_screen_pass(source));
        // Enlarging reaches two small pixels beyond what was drawn, and reads two beyond that.
        let area = Area::around(drawn, (camera, &frame.frustum), size, 5 * reduction);
        let uniform = ViewUniform {
            area: area.to_array(),
            corner: self.corner.as_vec2().into(),
            reduction,
            ..view_uniform(scene, camera, &frame.frustum, size)
        };
        let inputs =
            memory.inputs.upload(frame.recorder, bindings, uniform, &memory.spans, matrices);
        let ([without_depth, with_depth], has_depth) = (&mut memory.groups, depth_reader.is_some());
        let mut group = inputs.bind(without_depth, frame.renderer, &inputs.no_depth);
        if let Some(reader) = depth_reader {
            let copy = memory.offscreen.copy_depth(
                frame.recorder,
                &mut memory.profiler,
                reader,
                group,
                size,
            );
            group = inputs.bind(with_depth, frame.renderer, &copy);
        } else {
            *with_depth = Group::default();
        }
        let bound = Bound { inputs, group, has_depth };

        let listed = memory.list(frame, batches, &bound, [area.pixels(), size.element_product()]);
        let small_size = (reduction > 1).then(|| size.as_vec2() / reduction as f32);
        self.draws = memory.compose(frame, listed, &bound, pipelines, small_size);
    }
}

impl ViewMemory {
    /// Culls and sorts each batch. `pixels` is as in [`Lister`].
    fn list<'a>(
        &mut self,
        frame: &mut Frame<'_, '_>,
        batches: Vec<Batch<'a>>,
        bound: &Bound,
        pixels: [u32; 2],
    ) -> Vec<Listed<'a>> {
        let mut listed = Vec::new();
        for batch in batches {
            let memory = self.shelf.of(&batch);
            let lister =
                Lister { renderer: frame.renderer, no_quads: &bound.inputs.no_depth, pixels };
            listed.push(match frame.renderer.compute.as_ref().filter(|_| batch.on_gpu) {
                Some(compute) => memory.list.reserve(frame.recorder, (lister, compute), batch),
                None => {
                    let (list, kept, culled) = self.cpu_order.list(
                        &batch,
                        &frame.scene.assets.table,
                        frame.camera,
                        &frame.frustum,
                    );
                    frame.culled += culled;
                    memory.list.upload(frame.recorder, lister, batch, (list, kept))
                }
            });
        }
        if let Some(compute) = &frame.renderer.compute {
            order_on_gpu(frame.recorder, &mut self.profiler, compute, &bound.group, &listed);
            frame.counted.extend(listed.iter().filter_map(Listed::culled_count));
        }
        listed
    }

    /// Draws the reduced batches now, at `small_size`, and returns the draws for the host's pass.
    fn compose(
        &mut self,
        Frame { renderer, recorder, .. }: &mut Frame<'_, '_>,
        listed: Vec<Listed<'_>>,
        bound: &Bound,
        pipelines: Pipelines,
        small_size: Option<glam::Vec2>,
    ) -> Vec<Draw> {
        let profiler = &mut self.profiler;
        let reduced = pipelines.reduced.zip(small_size).map(|((draw, passes), size)| {
            let (inputs, with_depth) =
                ((&**renderer, &bound.inputs), bound.has_depth.then_some(&bound.group));
            (
                draw,
                self.offscreen.begin_reduction(
                    (recorder, profiler),
                    inputs,
                    passes,
                    with_depth,
                    size,
                ),
            )
        });
        let mut draws = Vec::new();
        for listed in &listed {
            let memory = self.shelf.of(&listed.batch);
            let indices = renderer.indices.get(recorder, listed.batch.topology);
            if let Some((small, reduction)) =
                reduced.as_ref().filter(|_| listed.batch.key.class == Class::Reduced)
            {
                let draw = listed.draw(small, &reduction.group, indices);
                draws.push(reduction.draw(
                    (recorder, profiler),
                    renderer,
                    &draw,
                    &mut memory.reduced,
                    &bound.group,
                ));
            } else {
                memory.reduced = Texture::default();
                draws.push(listed.draw(&pipelines.draw, &bound.group, indices));
            }
            if let (Some(pipeline), Some(compute), Some(splats)) =
                (&pipelines.splats, &renderer.compute, &listed.splats)
            {
                let sums = (0..).zip(splats.iter().map(wgpu::Buffer::as_entire_binding));
                let group =
                    bind(recorder.gpu, "billboard splats", &compute.layouts.add_splats, sums);
                draws.push(Draw::screen(pipeline.clone(), [bound.group.clone(), group]));
            }
        }
        draws
    }

    fn bytes(&self) -> u64 {
        self.inputs.bytes() + self.offscreen.bytes() + self.shelf.bytes()
    }
}

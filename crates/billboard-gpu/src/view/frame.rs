//! Prepares a view: gather, batch, cull, sort, and the draws that result.

use billboard_core::internal::{Frustum, check};
use billboard_core::{Camera, Error, Result};

use super::View;
use super::area::Area;
use super::batch::{Batch, Rules};
use super::cpu_order::CpuOrder;
use super::draw::Draw;
use super::listing::{ListMemory, Listed, Lister, order_on_gpu};
use super::inputs::{InputMemory, view_uniform};
use super::offscreen::{DepthReader, Offscreen, reduced_target};
use super::options::{Orienting, Resolution};
use super::orient::Orienter;
use super::source::{Source, gather};
use super::stats::{Profiler, Stats};
use crate::assets::style::Class;
use crate::device::Recorder;
use crate::device::bindings::bind;
use crate::device::memory::Texture;
use crate::device::pipelines::{DrawKey, DrawPipelines};
use crate::layout::*;
use crate::scene::resident::SceneBindings;
use crate::{Renderer, Scene};

#[derive(Debug, Default)]
pub struct ViewMemory {
    inputs: InputMemory,
    offscreen: Offscreen,
    batches: Vec<BatchMemory>,
    profiler: Profiler,
    cpu_order: CpuOrder,
    orienter: Orienter,
    spans: Vec<Texel>,
}

#[derive(Debug, Default)]
struct BatchMemory {
    list: ListMemory,
    reduced: Texture,
}

impl ViewMemory {
    fn bytes(&self) -> u64 {
        let batches = self.batches.iter().map(|own| own.list.bytes() + own.reduced.bytes());
        self.inputs.bytes() + self.offscreen.bytes() + batches.sum::<u64>()
    }
}

/// The pipelines of a frame. An option whose pipelines are missing is off.
struct Pipelines {
    draw: DrawPipelines,
    splats: Option<wgpu::RenderPipeline>,
    reduced: Option<(DrawPipelines, [wgpu::RenderPipeline; 2])>,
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
        self.last_target = self.target.unwrap_or(renderer.target);
        self.memory.profiler.begin(recorder.gpu, self.options.profile);
        let bindings = scene.upload(renderer, recorder, &mut self.memory.profiler);
        let (mut culled, mut counted) = (0, Vec::new());
        if self.size.min_element() > 0
            && let Some(pipelines) = self.pipelines(renderer, recorder, scene, camera)
        {
            culled = self.plan_draws(renderer, recorder, (scene, bindings), camera, pipelines, &mut counted);
        }
        self.memory.profiler.end(recorder, &counted);
        let (live, dropped) = scene.playbacks().fold((0, 0), |(live, dropped), (_, playback)| {
            (live + playback.live() as u64, dropped + playback.dropped())
        });
        self.stats = Stats {
            live,
            dropped,
            culled: culled + self.memory.profiler.culled,
            draws: self.draws.len() as u32 + recorder.draws,
            dispatches: recorder.dispatches,
            bytes_uploaded: recorder.uploaded,
            bytes_held: scene.resident.bytes() + self.memory.bytes(),
            particle_bytes: scene.resident.simulator.pool.buffer.bytes(),
            gpu_times: self.memory.profiler.times,
        };
    }

    fn pipelines(
        &self,
        renderer: &mut Renderer,
        recorder: &mut Recorder<'_>,
        scene: &mut Scene,
        camera: &Camera,
    ) -> Option<Pipelines> {
        let (target, can) = (self.last_target, recorder.gpu.can);
        let key = DrawKey { target, reversed_depth: camera.has_reversed_depth(), reduced: false };
        let limit = |what, limit, requested: u64, fits: u64| {
            if requested <= fits { Ok(()) } else { Err(Error::Limit { what, limit, requested, fits }) }
        };
        let side = self.size.max_element().into();
        recorder.accept(limit(
            "pixels along the view",
            "max_texture_dimension_2d",
            side,
            can.texture_side.into(),
        ))?;
        let draw = recorder.accept(scene.draw_pipelines(renderer, key))?;
        // Now, and not when the first soft effect is spawned. A refusal matters only then.
        if let Some(depth) = &self.depth {
            renderer.depth_copy(depth.sample_count() > 1).ok();
        }
        let knows_depth = || {
            let problem = "is missing, and splatting and reduced resolution must test against it; call `View::set_depth`";
            check::require(target.depth.is_none() || self.depth.is_some(), "depth texture", problem)
        };
        let splats = (self.options.splat_size > 0.0 && can.compute).then(|| {
            let pixels = self.size.as_dvec2().element_product() as u64;
            knows_depth().and(limit(
                "splatted pixels",
                can.storage_limit,
                pixels,
                can.storage_bytes / TEXEL_BYTES,
            ))?;
            renderer.splat_composite(target)
        });
        let reduced = self.options.reduces().then(|| -> Result<_> {
            knows_depth()?;
            let key = DrawKey { target: reduced_target(self.depth.is_some()), reduced: true, ..key };
            Ok((scene.draw_pipelines(renderer, key)?, renderer.reduction(target)?))
        });
        let splats = splats.and_then(|made| recorder.accept(made));
        Some(Pipelines { draw, splats, reduced: reduced.and_then(|made| recorder.accept(made)) })
    }

    /// Settles which options apply to these sources, and whether the host's depth is read.
    fn rules(
        &self,
        renderer: &mut Renderer,
        recorder: &mut Recorder<'_>,
        sources: &[Source<'_>],
        pipelines: &Pipelines,
    ) -> (Rules, Option<DepthReader>) {
        let (target, mut options) = (self.last_target, self.options);
        let any = |test: &dyn Fn(&Source<'_>) -> bool| sources.iter().any(test);
        // Cut-outs write depth after it is copied, and the copy would let things show through them.
        let depth_is_final = || !any(&|source| source.style.class_in(&target, false) <= Class::Coverage);
        let splats =
            pipelines.splats.is_some() && any(&|source| source.flags & SPAN_SPLATS != 0) && depth_is_final();
        let reduces = pipelines.reduced.is_some()
            && any(&|source| source.style.class == Class::Reduced)
            && depth_is_final();
        let depth = self.depth.as_ref().filter(|_| splats || reduces || any(&|source| source.style.soft));
        let reader = depth.and_then(|texture| {
            recorder.accept(DepthReader::new(renderer, texture, self.corner.saturating_add(self.size)))
        });
        let can_test = reader.is_some() || self.depth.is_none();
        options.splat_size = if splats && can_test { options.splat_size } else { 0.0 };
        options.resolution = if reduces && can_test { options.resolution } else { Resolution::Full };
        let flags =
            flags([(reader.is_some(), BATCH_HAS_DEPTH), (self.memory.profiler.is_recording, BATCH_COUNTS)]);
        (Rules { target, options, flags }, reader)
    }

    /// Returns how many items the CPU culled, and lists in `counted` where the GPU counts the others.
    fn plan_draws(
        &mut self,
        renderer: &mut Renderer,
        recorder: &mut Recorder<'_>,
        (scene, bindings): (&Scene, SceneBindings),
        camera: &Camera,
        pipelines: Pipelines,
        counted: &mut Vec<(wgpu::Buffer, u64)>,
    ) -> u64 {
        let frustum = Frustum::new(camera, self.size.as_vec2());
        let (mut sources, mut culled) = gather(scene, camera, &frustum);
        if sources.is_empty() {
            return culled;
        }
        let (rules, depth_reader) = self.rules(renderer, recorder, &sources, &pipelines);
        self.last_reduced = rules.options.reduces();
        let ViewMemory { inputs, offscreen, batches: memories, profiler, cpu_order, orienter, spans } =
            &mut self.memory;
        let matrices = match rules.options.orienting {
            Orienting::Matrices => {
                orienter.orient(&mut sources, scene, camera, recorder.gpu.can.data_texels())
            }
            Orienting::Shader => &[],
        };
        if !sources.is_sorted_by_key(|source| rules.key(&source.style)) {
            sources.sort_by_cached_key(|source| rules.key(&source.style));
        }
        spans.clear();
        let groups = sources.chunk_by(|a, b| rules.key(&a.style) == rules.key(&b.style));
        let batches: Vec<_> = groups.filter_map(|group| Batch::new(recorder, &rules, group, spans)).collect();

        let reduction = rules.options.resolution.divisor();
        let on_screen_passes = sources.iter().filter(|source| rules.needs_screen_pass(source));
        // Enlarging reaches two small pixels beyond what was drawn, and reads two beyond that.
        let area = Area::around(on_screen_passes, (camera, &frustum), self.size, 5 * reduction);
        let uniform = ViewUniform {
            area: area.to_array(),
            corner: self.corner.as_vec2().into(),
            reduction,
            ..view_uniform(scene, camera, &frustum, self.size)
        };
        let inputs = inputs.upload(recorder, bindings, uniform, spans, matrices);
        let (mut view_group, has_depth) = (inputs.bind(renderer, &inputs.no_depth), depth_reader.is_some());
        if let Some(reader) = depth_reader {
            view_group = inputs
                .bind(renderer, &offscreen.copy_depth(recorder, profiler, reader, view_group, self.size));
        }

        memories.resize_with(memories.len().max(batches.len()), BatchMemory::default);
        for (index, memory) in memories.iter_mut().enumerate() {
            if batches.get(index).is_none_or(|batch| batch.class != Class::Reduced) {
                memory.reduced = Texture::default();
            }
            if index >= batches.len() {
                memory.list.release_splats();
            }
        }
        let mut listed = Vec::new();
        for (batch, memory) in batches.into_iter().zip(memories.iter_mut()) {
            let indices = renderer.indices.get(recorder, batch.topology);
            let lister = Lister { renderer, no_quads: &inputs.no_depth, pixels: [area.pixels(), self.size.element_product()] };
            listed.push(match renderer.compute.as_ref().filter(|_| batch.on_gpu) {
                Some(compute) => memory.list.reserve(recorder, (lister, compute), (batch, indices)),
                None => {
                    let (list, kept, unseen) = cpu_order.list(&batch, &scene.assets.table, camera, &frustum);
                    culled += unseen;
                    memory.list.upload(recorder, lister, (batch, indices), (list, kept))
                }
            });
        }
        if let Some(compute) = &renderer.compute {
            order_on_gpu(recorder, profiler, compute, &view_group, &listed);
            counted.extend(listed.iter().filter_map(Listed::culled_count));
        }

        let reduced = pipelines.reduced.filter(|_| reduction > 1).map(|(draw, passes)| {
            let (with_depth, viewport) =
                (has_depth.then_some(&view_group), self.size.as_vec2() / reduction as f32);
            (
                draw,
                offscreen.begin_reduction(
                    (recorder, profiler),
                    (renderer, &inputs),
                    passes,
                    with_depth,
                    viewport,
                ),
            )
        });
        for (Listed { batch, group, geometry, splats, .. }, memory) in listed.into_iter().zip(memories) {
            let draw = |pipelines: &DrawPipelines, view_group: &wgpu::BindGroup| Draw {
                pipeline: if batch.writes_quads { &pipelines.written } else { pipelines.get(batch.class, batch.tier) }.clone(),
                groups: vec![view_group.clone(), group],
                geometry,
            };
            self.draws.push(match reduced.as_ref().filter(|_| batch.class == Class::Reduced) {
                Some((small, reduction)) => reduction.draw(
                    (recorder, profiler),
                    renderer,
                    &draw(small, &reduction.group),
                    &mut memory.reduced,
                    &view_group,
                ),
                None => draw(&pipelines.draw, &view_group),
            });
            if let (Some(pipeline), Some(compute), Some(splats)) =
                (&pipelines.splats, &renderer.compute, splats)
            {
                let group = bind(
                    recorder.gpu,
                    "billboard splats",
                    &compute.layouts.add_splats,
                    [(0, splats.as_entire_binding())],
                );
                self.draws.push(Draw::screen(pipeline.clone(), [view_group.clone(), group]));
            }
        }
        culled
    }
}


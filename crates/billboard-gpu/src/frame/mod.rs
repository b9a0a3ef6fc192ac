//! A frame: its stages in order, and the memory that they keep from one frame to the next.
//!
//! Each pass owns its shader, layouts, pipelines and textures. Data flows down through [`prepare`],
//! and no stage calls an earlier one.

pub mod ahead;
pub mod area;
pub mod backdrop;
pub mod batch;
mod cache;
mod config;
pub mod context;
mod cpu_order;
mod cull;
pub mod depth_copy;
pub mod draw;
pub mod gpu_order;
pub mod indices;
pub mod inputs;
mod listing;
pub mod orient;
pub mod quad_layout;
pub mod quads;
pub mod records;
mod reduced;
mod resolve;
pub mod source;
mod splat;
mod ties;
mod variants;

use billboard_core::internal::SimulationInternals;
use billboard_core::{Camera, Error};

use self::area::Area;
use self::backdrop::Backdrop;
use self::batch::{Batch, Spans};
use self::cache::BatchCache;
use self::config::FrameConfig;
use self::context::{Frame, ViewSettings};
use self::cpu_order::CpuOrder;
use self::depth_copy::{DepthCopy, DepthCopyMemory};
use self::draw::Draw;
use self::inputs::InputMemory;
use self::listing::Lister;
use self::orient::Orienter;
use self::quads::DrawKey;
use self::reduced::{ReducedMemory, ReducedPass};
use self::source::{Source, recycled};
use self::splat::SplatPass;
use crate::assets::style::RenderPhase;
use crate::device::memory::Texture;
use crate::device::profiler::Counter;
use crate::device::recorder::Recorder;
use crate::scene::state::Scene;

#[derive(Debug, Default)]
pub struct FrameMemory {
    inputs: InputMemory,
    depth_copy: DepthCopyMemory,
    backdrop: Texture,
    reduced: ReducedMemory,
    batches: BatchCache,
    cpu_order: CpuOrder,
    orienter: Orienter,
    /// Empty between frames, and kept for its room.
    sources: Vec<Source<'static>>,
    spans: Spans,
}

impl FrameMemory {
    pub fn bytes(&self) -> u64 {
        self.inputs.bytes()
            + self.depth_copy.bytes()
            + self.backdrop.bytes()
            + self.reduced.bytes()
            + self.batches.bytes()
    }
}

/// What a frame leaves for the host's pass and for statistics.
#[derive(Debug, Default)]
pub struct Prepared {
    pub draws: Vec<Draw>,
    pub culled: u64,
    pub culled_on_gpu: Vec<Counter>,
    /// Whether anything was drawn at reduced resolution.
    pub reduces: bool,
}

/// Records all of a frame but the draws of the host's own pass.
pub fn prepare(
    recorder: &mut Recorder<'_>,
    scene: &mut Scene,
    camera: &Camera,
    view: &ViewSettings,
    memory: &mut FrameMemory,
) -> Prepared {
    let mut prepared = Prepared::default();
    memory.batches.begin_frame();

    // Simulate. Only the first view of a scene finds anything to do.
    scene.simulation.add_camera(camera, view.mask);
    let bindings = scene.update(recorder);

    // Find the passes that the view asks for and the device can run.
    let frame = Frame::new(scene, camera, view);
    if !can_draw(recorder, &frame) {
        memory.inputs.release();
        return prepared;
    }
    let splat = SplatPass::new(recorder, &frame);
    let reduced = ReducedPass::new(recorder, &frame);
    DepthCopy::compile(recorder.gpu, view);

    // Gather what may be in view, and settle which passes it needs.
    let mut sources = recycled(std::mem::take(&mut memory.sources));
    prepared.culled = source::gather(&frame, &mut sources);
    let refracts = sources.iter().any(|source| source.style.refracts);
    let backdrop = refracts.then(|| Backdrop::new(recorder, view)).flatten();
    if refracts && backdrop.is_none() {
        sources.retain(|source| !source.style.refracts);
    }
    if sources.is_empty() {
        memory.sources = recycled(sources);
        memory.inputs.release();
        return prepared;
    }
    let mut config = FrameConfig::new(view, &sources, splat.is_some(), reduced.is_some());
    let depth_copy = config.reads_depth.then(|| DepthCopy::new(recorder, view)).flatten();
    if config.reads_depth && depth_copy.is_none() {
        config.do_without_depth();
    }
    prepared.reduces = config.reduces;

    // Group it into draws, and upload their description.
    let matrices = memory.orienter.orient(recorder.gpu, &frame, &mut sources);
    memory.spans.restart_at(matrices.len() as u32);
    let batches = Batch::all(recorder, &frame, &config, &mut sources, &mut memory.spans);
    let drawn = batches.iter().flat_map(|batch| batch.sources);
    let on_screen = drawn.filter(|source| config.needs_screen_pass(source));
    let area = Area::around(on_screen, &frame, reduced::margin(&config));
    let mut uniform = inputs::view_uniform(&frame, area, config.reduction());
    uniform.depth_is_distance = (!config.needs_raw_depth()).into();
    let inputs = memory.inputs.upload(recorder, bindings, uniform, &memory.spans.texels, matrices);

    // Copy the host's depth and colour.
    let mut group = memory.inputs.bind_without_depth(recorder.gpu, &inputs);
    let depth = depth_copy.map(|pass| pass.record(recorder, &mut memory.depth_copy, &group, view));
    let backdrop =
        backdrop.map(|pass| pass.record(recorder, &mut memory.backdrop, &group, view.size));
    group = memory.inputs.bind_with_depth(recorder.gpu, &inputs, depth.as_ref()).unwrap_or(group);

    // Cull and sort, on the CPU now or in compute shaders, and resolve items into quads.
    let lister = Lister { frame: &frame, inputs: &inputs, area, backdrop };
    let mut listed = Vec::new();
    for batch in batches {
        let own = memory.batches.of(&batch);
        let outcome = lister.list(recorder, batch, &mut own.list, &mut memory.cpu_order);
        listed.extend(recorder.accept(outcome));
    }
    listing::cull_on_gpu(recorder, &group, &listed);
    listing::sort_on_gpu(recorder, &listed);
    listing::resolve_on_gpu(recorder, &group, &listed);

    // Draw what is reduced, and list the draws of the host's pass.
    let reduced = reduced.filter(|_| config.reduces).map(|pass| {
        pass.shrink_depth(recorder, &mut memory.reduced, &inputs, depth.is_some().then_some(&group))
    });
    for one in &listed {
        let texture = &mut memory.batches.of(&one.batch).reduced;
        match reduced.as_ref().filter(|_| one.batch.key.phase == RenderPhase::Reduced) {
            Some(reduced) => prepared.draws.push(reduced.draw(recorder, one, texture, &group)),
            None => {
                *texture = Default::default();
                prepared.draws.push(one.draw(&group));
            }
        }
        if let Some((splat, sums)) = splat.as_ref().zip(one.splats()) {
            prepared.draws.push(splat.composite(recorder.gpu, sums, &group));
        }
        prepared.culled += one.culled;
        prepared.culled_on_gpu.extend(one.culled_on_gpu());
    }
    drop(listed);
    memory.sources = recycled(sources);
    prepared
}

/// Whether the view has pixels, and the device can blend into its target.
fn can_draw(recorder: &mut Recorder<'_>, frame: &Frame<'_>) -> bool {
    let gpu = recorder.gpu;
    let size = frame.view.size;
    if size.min_element() == 0 {
        return false;
    }
    let requested = size.max_element().into();
    let fits = gpu.capabilities.texture_side.into();
    if requested > fits {
        let limit = "max_texture_dimension_2d";
        recorder.refuse(Error::Limit { what: "pixels along the view", limit, requested, fits });
        return false;
    }
    let plain =
        DrawKey::plain_in(gpu, frame.view, frame.camera.has_reversed_depth(), RenderPhase::Blend);
    recorder.accept(gpu.get(&plain.for_drawing())).is_some()
}

/// The sources of the shaders of every pass that shows a batch, and whether WebGL2 needs each.
#[cfg(test)]
pub fn shader_sources(batches: &[DrawKey]) -> Vec<(crate::device::wgsl::Wgsl, bool)> {
    let mut sources = vec![(gpu_order::source(), false)];
    for on in [false, true] {
        let target = crate::target::Target::new(wgpu::TextureFormat::Rgba8Unorm).encode_srgb(on);
        sources.push((splat::source(&target), false));
        sources.push((backdrop::source(on), true));
        sources.push((depth_copy::source(on), !on));
        sources.push((reduced::source(&target, on), true));
    }
    for (index, key) in batches.iter().enumerate() {
        sources.push((key.for_drawing().source(), key.inline));
        if !key.inline {
            let cull = cull::CullKey {
                variant: key.variant,
                splats: index % 3 > 0,
                has_ties: index % 2 == 0,
                multisampled: index % 3 > 1,
            };
            sources.push((cull.source(), false));
            sources.push((resolve::ResolveKey::new(key.variant).source(), false));
        }
    }
    sources
}

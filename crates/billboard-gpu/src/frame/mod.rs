//! A frame: its stages in order, and the memory that they keep from one frame to the next.
//!
//! Each pass owns its shader, layouts, pipelines and textures. Data flows down through [`prepare`],
//! and no stage calls an earlier one.

pub mod ahead;
pub mod area;
pub mod backdrop;
pub mod batch;
mod beside;
mod cache;
mod capture;
mod config;
pub mod context;
mod cpu_order;
mod cull;
pub mod depth_copy;
pub mod draw;
mod drawing;
pub mod gpu_order;
mod horizon;
pub mod host_texture;
pub mod indices;
pub mod inputs;
mod listing;
mod ordering;
pub mod orient;
pub mod quad_layout;
pub mod quads;
pub mod records;
mod reduced;
mod resolve;
mod screen;
mod seen_depth;
pub mod source;
mod splat;
mod ties;
mod variants;

use billboard_core::internal::SimulationInternals;
use billboard_core::{Camera, Error};

use self::area::Area;
use self::batch::{Batch, Spans};
use self::cache::BatchCache;
use self::capture::Capture;
use self::config::FrameConfig;
use self::context::{Frame, Sight, ViewSettings};
use self::cpu_order::CpuOrder;
use self::depth_copy::DepthCopy;
use self::draw::Draw;
use self::drawing::Drawing;
use self::horizon::HorizonMemory;
use self::inputs::InputMemory;
use self::listing::Lister;
use self::ordering::Work;
use self::orient::Orienter;
use self::quads::DrawKey;
use self::reduced::ReducedPass;
use self::screen::{Attachments, ScreenMemory, Screens};
use self::seen_depth::SeenMemory;
use self::source::{Data, Source, recycled};
use self::splat::SplatPass;
use crate::device::profiler::Counter;
use crate::device::recorder::Recorder;
use crate::markers::stamps::Stamps;
use crate::markers::state::{MarkerState, Viewing};
use crate::pass::Pass;
use crate::scene::resident::SceneBindings;
use crate::scene::state::Scene;

#[derive(Debug, Default)]
pub struct FrameMemory {
    inputs: InputMemory,
    screens: [ScreenMemory; 2],
    batches: BatchCache,
    cpu_order: CpuOrder,
    orienter: Orienter,
    /// Empty between frames, and kept for its room.
    sources: Vec<Source<'static>>,
    spans: Spans,
    last_sight: Option<Sight>,
    seen: SeenMemory,
    pub horizon: HorizonMemory,
}

impl FrameMemory {
    pub fn bytes(&self) -> u64 {
        self.inputs.bytes()
            + self.screens.iter().map(ScreenMemory::bytes).sum::<u64>()
            + self.batches.bytes()
            + self.seen.bytes()
            + self.horizon.bytes()
    }

    fn release(&mut self) {
        self.screens.iter_mut().for_each(ScreenMemory::release);
    }
}

/// What a frame leaves for the host's passes and for statistics.
#[derive(Debug, Default)]
pub struct Prepared {
    /// For each of the view's passes.
    pub draws: Vec<Vec<Draw>>,
    /// Until it has been recorded.
    pub capture: Capture,
    pub culled: u64,
    pub culled_on_gpu: Vec<Counter>,
    /// Whether anything was drawn at reduced resolution.
    pub reduces: bool,
}

/// Records all of a frame but its capture, and the draws of the host's own passes.
pub fn prepare(
    recorder: &mut Recorder<'_>,
    scene: &mut Scene,
    eyes: [Camera; 2],
    view: &ViewSettings,
    memory: &mut FrameMemory,
    markers: &mut MarkerState,
) -> Prepared {
    let mut prepared = Prepared::default();
    prepared.draws.resize_with(view.passes.len(), Vec::new);
    memory.batches.begin_frame();

    // Place the markers. That comes first, because it adds their glyphs to the scene's images.
    let has_picture = view.passes.iter().any(Pass::has_picture);
    memory.horizon.collect(&mut markers.horizon, view.depth().is_some());
    let viewing = Viewing {
        lens: view.lens(&eyes),
        mask: view.mask,
        fade: view.options.declutter_fade,
        has_picture,
        is_first: scene.begins_frame(memory.last_sight.map(|own| own.frame)),
        most_texels: recorder.gpu.capabilities.data_texels() as usize / 2,
    };
    recorder.accept(markers.place(scene, &viewing));

    // Simulate. Only the first view of a scene finds anything to do. A shadow map is no viewer.
    if has_picture {
        eyes.iter().for_each(|camera| scene.simulation.add_camera(camera, view.mask));
    }
    let bindings = scene.update(recorder);
    scene.join_frame(memory.last_sight.map(|own| own.frame), view.needs_motion());

    let mut frame = Frame::new(scene, eyes, view);
    frame.past = memory.last_sight.replace(frame.now).unwrap_or(frame.now);
    if !can_draw(recorder, &frame) {
        memory.release();
        return prepared;
    }
    let collides = view.options.collides && recorder.gpu.capabilities.compute;
    let seen = collides.then(|| {
        memory.seen.plan(recorder, &frame, bindings.clone(), &mut prepared.capture.copies)
    });
    let seen = seen.and_then(|own| recorder.accept(own));
    prepare_draws(recorder, &frame, &markers.stamps, bindings, memory, &mut prepared);
    if seen.is_some() {
        *scene.resident.simulator.seen() = seen;
    }
    prepared
}

fn prepare_draws(
    recorder: &mut Recorder<'_>,
    frame: &Frame<'_>,
    stamps: &Stamps,
    bindings: SceneBindings,
    memory: &mut FrameMemory,
    prepared: &mut Prepared,
) {
    let gpu = recorder.gpu;
    let view = frame.view;

    // Find the passes that the view asks for and the device can run.
    let can_splat = SplatPass::is_possible(recorder, view);
    let can_reduce = ReducedPass::is_possible(recorder, frame);
    DepthCopy::compile(gpu, view, false);

    // Gather what may be in view, and settle which passes it needs.
    let mut sources = recycled(std::mem::take(&mut memory.sources));
    prepared.culled = source::gather(frame, &stamps.groups, &mut sources) + stamps.culled;
    let mut config = FrameConfig::new(gpu, view, &sources, can_splat, can_reduce);
    let tests_feet = stamps.has_feet && view.depth().is_some();
    if tests_feet {
        config.copy_depth();
    }
    let attachments = Attachments::of_eyes(recorder, view, &mut config);
    if !config.refracts {
        sources.retain(|source| !source.style.refracts);
    }
    if sources.is_empty() && !tests_feet {
        memory.sources = recycled(sources);
        memory.release();
        return;
    }
    prepared.reduces = config.reduces;

    // Group it into draws, and upload their description.
    let matrices = memory.orienter.orient(gpu, frame, &mut sources);
    memory.spans.restart_at(matrices.len() as u32);
    let plates = memory.spans.append(&stamps.plates);
    for source in &mut sources {
        if let Data::Stamps(group) = source.data {
            source.records = memory.spans.append(&group.texels);
            source.params = plates;
        }
    }
    let batches = Batch::all(recorder, frame, &config, &mut sources, &mut memory.spans);
    let drawn = batches.iter().flat_map(|batch| batch.sources);
    let on_screen = drawn.filter(|source| config.needs_screen_pass(source));
    let area = match tests_feet {
        true => Area::whole(view.size),
        false => Area::around(on_screen, frame, reduced::margin(&config)),
    };
    let inputs = memory.inputs.upload(recorder, bindings, &memory.spans.texels, matrices);

    // Plan the copies of the host's depth and colour.
    let shared = Screens { frame, config: &config, inputs: &inputs, area };
    let each = attachments.into_iter().zip(&mut memory.screens).enumerate();
    let mut screens: Vec<_> =
        each.map(|(eye, (own, memory))| shared.plan(recorder, eye, own, memory)).collect();

    if tests_feet && config.reads_depth {
        let pass = memory.horizon.plan(gpu, frame, &screens[0].group);
        screens[0].passes.extend(recorder.accept(pass).flatten());
    }

    // Cull and sort, on the CPU now or in compute shaders, and resolve items into quads. Splatting
    // is part of culling and needs the depth, so it waits for the capture.
    let lister = Lister { frame, inputs: &inputs, area, screens: &screens };
    let capture = &mut prepared.capture;
    capture.tested = Some(screens[0].tested.clone());
    let mut work = Work::default();
    let mut listed = Vec::new();
    for batch in batches {
        let own = memory.batches.of(&batch);
        let work = if batch.splats { &mut capture.splatting } else { &mut work };
        let outcome = lister.list(recorder, batch, &mut own.list, &mut memory.cpu_order, work);
        listed.extend(recorder.accept(outcome));
    }
    work.record(recorder, &screens[0].group);

    // List the draws of the library's own passes, and of the host's.
    for one in listed {
        let textures = &mut memory.batches.of(&one.batch).reduced;
        for (eye, (screen, texture)) in screens.iter_mut().zip(textures).enumerate() {
            let mut drawing = Drawing { gpu, view, eye, screen, listed: &one };
            recorder.accept(drawing.add(texture, &mut capture.layers, &mut prepared.draws));
        }
        prepared.culled += one.culled;
        prepared.culled_on_gpu.extend(one.culled_on_gpu);
    }
    capture.copies.extend(screens.into_iter().flat_map(|screen| screen.passes));
    memory.sources = recycled(sources);
}

/// Whether the view has pixels, and the device can draw into its targets.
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
    recorder
        .accept(DrawKey::check_passes(gpu, frame.view, frame.camera.has_reversed_depth()))
        .is_some()
}

/// The sources of the shaders of every pass that shows a batch, and whether WebGL2 needs each.
#[cfg(test)]
pub fn shader_sources(batches: &[DrawKey]) -> Vec<(crate::device::wgsl::Wgsl, bool)> {
    let mut sources = vec![(gpu_order::source(), false), (horizon::source(), true)];
    for on in [false, true] {
        let target = crate::target::Target::new(wgpu::TextureFormat::Rgba8Unorm).encode_srgb(on);
        sources.push((splat::source(&target), false));
        sources.push((backdrop::source(on), true));
        sources.push((depth_copy::CopyKey { multisampled: on, merges: !on }.source(), !on));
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

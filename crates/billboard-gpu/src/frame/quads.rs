//! The pipelines that draw a batch's items.

use billboard_core::{Error, Result};
use billboard_shaders::internal::{common, draw};
use wgpu::{BlendState, CompareFunction, RenderPipeline};

use super::context::Frame;
use super::draw::Draw;
use super::indices::Joining;
use super::inputs::ViewLayout;
use super::listing::{BatchLayout, Listed};
use crate::assets::functions::CustomWgsl;
use crate::assets::style::{RenderPhase, ShaderVariant};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::pipelines::{Module, Output};
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::target::Target;

pub fn source(has_compute: bool, fragments: &CustomWgsl) -> Wgsl {
    let own = [common::SRGB, common::CUSTOM, draw::VERTEX, draw::PLAIN, draw::FRAGMENT];
    Wgsl::new()
        .items(has_compute)
        .names::<RenderPhase>()
        .files(own)
        .files([fragments.source().as_str()])
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct QuadPipelinesKey {
    pub target: Target,
    pub reversed_depth: bool,
    pub reduced: bool,
    pub fragments: CustomWgsl,
}

#[derive(Clone)]
struct PlainPipelines {
    quads: RenderPipeline,
    specks: RenderPipeline,
}

/// All that an effect can need. They are made together, so that spawning never compiles.
#[derive(Clone)]
pub struct QuadPass {
    listed: PlainPipelines,
    written: PlainPipelines,
    textured: RenderPipeline,
    full: RenderPipeline,
    multiply: RenderPipeline,
    cutout: RenderPipeline,
    coverage: RenderPipeline,
}

impl CacheKey for QuadPipelinesKey {
    type Made = Result<QuadPass>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        if !self.fragments.is_empty() {
            return gpu.checked("a custom fragment function", "simplify the custom WGSL", || {
                self.compile(gpu)
            });
        }
        let Target { color, depth, samples, .. } = self.target;
        let what = format!("blending into {color:?} with depth {depth:?} and {samples} samples");
        let fix = "choose another format or sample count";
        if gpu.capabilities.in_browser && !self.target.is_guaranteed(gpu.device.features()) {
            return Err(Error::Unsupported { capability: what, fix });
        }
        gpu.checked(&what, fix, || self.compile(gpu))
    }

    fn is_obsolete(&self) -> bool {
        self.fragments.is_obsolete()
    }
}

impl QuadPipelinesKey {
    fn compile(&self, gpu: &Gpu) -> QuadPass {
        let target = self.target;
        let source = source(gpu.capabilities.compute, &self.fragments);
        let module = Module::new(
            gpu,
            "billboard draw",
            source,
            &[&gpu.get(&ViewLayout), &gpu.get(&BatchLayout)],
        );
        let make = |vertex: &str, fragment: &str, phase: RenderPhase, output| {
            let constants = [
                ("PHASE", f64::from(phase as u32)),
                ("REDUCED", self.reduced.into()),
                ("ENCODE_SRGB", target.encode_srgb.into()),
            ];
            module.render(
                &format!("{vertex}_vertex"),
                &format!("{fragment}_fragment"),
                &constants,
                output,
            )
        };
        let compare = if self.reversed_depth {
            CompareFunction::GreaterEqual
        } else {
            CompareFunction::LessEqual
        };
        let blended = Output::blended(target, compare);
        let opaque = Output::opaque(target, compare);
        let plain = |source: &str| {
            let shaped =
                |shape| make(&format!("{source}_{shape}"), shape, RenderPhase::Blend, blended);
            let quads = shaped("quad");
            let specks = if target.takes_specks() { shaped("speck") } else { quads.clone() };
            PlainPipelines { quads, specks }
        };
        let listed = plain("listed");
        let full = make("full", "full", RenderPhase::Blend, blended);
        // A phase that the target rules out is never asked for.
        let full_if = |usable: bool, phase, output| {
            if usable { make("full", "full", phase, output) } else { full.clone() }
        };
        let factors = |src_factor, dst_factor| wgpu::BlendComponent {
            src_factor,
            dst_factor,
            ..Default::default()
        };
        let darken = BlendState {
            color: factors(wgpu::BlendFactor::Dst, wgpu::BlendFactor::Zero),
            alpha: factors(wgpu::BlendFactor::Zero, wgpu::BlendFactor::One),
        };
        QuadPass {
            written: if gpu.capabilities.compute { plain("written") } else { listed.clone() },
            listed,
            textured: make("textured", "textured", RenderPhase::Blend, blended),
            multiply: full_if(
                !self.reduced,
                RenderPhase::Multiply,
                Output { blend: Some(darken), ..blended },
            ),
            cutout: full_if(target.writes_depth(), RenderPhase::Cutout, opaque),
            coverage: full_if(
                target.has_coverage(),
                RenderPhase::Coverage,
                Output { coverage: true, ..opaque },
            ),
            full,
        }
    }
}

impl QuadPass {
    /// `None` if the view has no pixels, or cannot be drawn.
    pub fn new(recorder: &mut Recorder<'_>, frame: &Frame<'_>) -> Option<Self> {
        let size = frame.view.size;
        if size.min_element() == 0 {
            return None;
        }
        let requested = size.max_element().into();
        let fits = recorder.gpu.capabilities.texture_side.into();
        if requested > fits {
            let limit = "max_texture_dimension_2d";
            recorder.refuse(Error::Limit { what: "pixels along the view", limit, requested, fits });
            return None;
        }
        Self::for_target(recorder, frame, frame.view.target, false)
    }

    pub fn for_target(
        recorder: &mut Recorder<'_>,
        frame: &Frame<'_>,
        target: Target,
        reduced: bool,
    ) -> Option<Self> {
        let gpu = recorder.gpu;
        let reversed_depth = frame.camera.has_reversed_depth();
        let key = QuadPipelinesKey {
            target,
            reversed_depth,
            reduced,
            fragments: CustomWgsl::no_fragments(),
        };
        let stock = recorder.accept(gpu.get(&key))?;
        let fragments = frame.scene.assets.fragments.wgsl();
        // If the device refuses the scene's functions, drawing goes on without them.
        let custom = recorder.optional(&QuadPipelinesKey { fragments, ..key });
        Some(custom.unwrap_or(stock))
    }

    pub fn draw(&self, gpu: &Gpu, listed: &Listed<'_>, view_group: &wgpu::BindGroup) -> Draw {
        let batch = &listed.batch;
        let plain = if batch.writes_quads { &self.written } else { &self.listed };
        let pipeline = match (batch.key.phase, batch.variant) {
            (RenderPhase::Cutout, _) => &self.cutout,
            (RenderPhase::Coverage, _) => &self.coverage,
            (RenderPhase::Multiply, _) => &self.multiply,
            (_, ShaderVariant::Plain) if batch.topology.joining == Joining::Speck => &plain.specks,
            (_, ShaderVariant::Plain) => &plain.quads,
            (_, ShaderVariant::Textured) => &self.textured,
            (_, ShaderVariant::Full) => &self.full,
        };
        Draw {
            pipeline: pipeline.clone(),
            groups: vec![view_group.clone(), listed.group.clone()],
            indices: gpu.get(&batch.topology),
            geometry: listed.geometry.clone(),
        }
    }
}

//! Draws large, blurry things at reduced resolution, and upsamples them by depth.
//!
//! The method is that of Cantlay, "High-Speed, Off-Screen Particles" (GPU Gems 3, 2007), with the
//! weights of a joint bilateral filter.

use billboard_core::Result;
use billboard_shaders::internal::{common, screen};
use glam::Vec2;
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages, TextureFormat};

use super::config::FrameConfig;
use super::context::Frame;
use super::draw::Draw;
use super::inputs::{DEPTH_COPY_FORMAT, Inputs, ViewLayout};
use super::listing::Listed;
use super::quads::QuadPass;
use crate::device::bindings::{self, Binding, Group, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::pipelines::{Module, Output};
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::target::Target;

const LABEL: &str = "billboard reduced";
const COLOR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;
const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// Upsampling reaches two small pixels beyond what was drawn, and reads two beyond that.
pub fn margin(config: &FrameConfig) -> u32 {
    5 * config.reduction()
}

pub fn source() -> Wgsl {
    Wgsl::new().view().files([common::SRGB, screen::COVER_AREA, screen::REDUCED])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct PipelinesKey(Target);

#[derive(Clone)]
struct Pipelines {
    shrink_depth: wgpu::RenderPipeline,
    upsample: wgpu::RenderPipeline,
    upsample_layout: wgpu::BindGroupLayout,
}

impl CacheKey for PipelinesKey {
    type Made = Result<Pipelines>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.checked("reduced resolution", "use `Resolution::Full`", || {
            let view = gpu.get(&ViewLayout);
            let entries = [(0, Binding::Color), (1, Binding::Data)];
            let upsample_layout = bindings::layout(gpu, LABEL, ShaderStages::FRAGMENT, entries);
            let small = Target::new(DEPTH_COPY_FORMAT).depth(DEPTH_FORMAT);
            let output = Output::opaque(small, CompareFunction::Always);
            Pipelines {
                shrink_depth: Module::new(gpu, LABEL, source(), &[&view]).render(
                    "cover_area",
                    "shrink_depth",
                    &[],
                    output,
                ),
                upsample: Module::new(gpu, LABEL, source(), &[&view, &upsample_layout])
                    .composite("upsample", self.0),
                upsample_layout,
            }
        })
    }
}

#[derive(Debug, Default)]
pub struct ReducedMemory {
    /// The same depths twice: to read, and to test against.
    depth_bits: Texture,
    depth: Texture,
}

impl ReducedMemory {
    pub fn bytes(&self) -> u64 {
        2 * self.depth_bits.bytes()
    }
}

pub struct ReducedPass {
    pipelines: Pipelines,
    quads: QuadPass,
    /// It need not be a whole number of pixels.
    viewport: Vec2,
}

/// The pass once its depth is ready.
pub struct ReducedLayers {
    pass: ReducedPass,
    /// Bind group 0 for drawing small.
    group: wgpu::BindGroup,
    depth_bits: wgpu::TextureView,
    depth: Option<wgpu::TextureView>,
}

impl ReducedPass {
    /// `None` unless the view asks for it and can have it.
    pub fn new(recorder: &mut Recorder<'_>, frame: &Frame<'_>) -> Option<Self> {
        let view = frame.view;
        if !view.options.reduces() {
            return None;
        }
        recorder.accept(view.require_depth())?;
        let small = Target::new(COLOR_FORMAT).read_only_depth(true);
        let small = if view.depth.is_some() { small.depth(DEPTH_FORMAT) } else { small };
        Some(Self {
            quads: QuadPass::for_target(recorder, frame, small, true)?,
            pipelines: recorder.accept(recorder.gpu.get(&PipelinesKey(view.target)))?,
            viewport: view.size.as_vec2() / view.options.resolution.divisor() as f32,
        })
    }

    /// `with_depth` is bind group 0 with the full-size depth, if there is any.
    pub fn shrink_depth(
        self,
        recorder: &mut Recorder<'_>,
        memory: &mut ReducedMemory,
        inputs: &Inputs,
        with_depth: Option<&wgpu::BindGroup>,
    ) -> ReducedLayers {
        let gpu = recorder.gpu;
        let size = self.viewport.ceil().as_uvec2();
        let mut depth_bits = inputs.no_depth.clone();
        let mut depth = None;
        if let Some(group) = with_depth {
            depth_bits = memory.depth_bits.attachment(gpu, LABEL, DEPTH_COPY_FORMAT, size);
            depth = Some(memory.depth.attachment(gpu, LABEL, DEPTH_FORMAT, size));
            let draw = Draw::screen(self.pipelines.shrink_depth.clone(), [group.clone()]);
            draw.record(&mut recorder.render_pass(LABEL, &depth_bits, depth.as_ref()));
        }
        let group = inputs.bind(gpu, &mut Group::default(), &depth_bits);
        ReducedLayers { pass: self, group, depth_bits, depth }
    }
}

impl ReducedLayers {
    /// Draws a batch now, into `texture`, and returns the draw that upsamples it.
    pub fn draw(
        &self,
        recorder: &mut Recorder<'_>,
        listed: &Listed<'_>,
        texture: &mut Texture,
        full_size: &wgpu::BindGroup,
    ) -> Draw {
        let gpu = recorder.gpu;
        let ReducedPass { pipelines, quads, viewport } = &self.pass;
        let color = texture.attachment(gpu, LABEL, COLOR_FORMAT, viewport.ceil().as_uvec2());
        let mut pass = recorder.render_pass(LABEL, &color, self.depth.as_ref());
        pass.set_viewport(0.0, 0.0, viewport.x, viewport.y, 0.0, 1.0);
        quads.draw(gpu, listed, &self.group).record(&mut pass);

        let small = [(0, TextureView(&color)), (1, TextureView(&self.depth_bits))];
        let small = bind(gpu, LABEL, &pipelines.upsample_layout, small);
        Draw::screen(pipelines.upsample.clone(), [full_size.clone(), small])
    }
}

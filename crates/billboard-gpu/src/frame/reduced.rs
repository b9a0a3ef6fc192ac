//! Draws large, blurry things at reduced resolution, and upsamples them by depth.
//!
//! The method is that of Cantlay, "High-Speed, Off-Screen Particles" (GPU Gems 3, 2007), with the
//! weights of a joint bilateral filter.

use billboard_core::Result;
use billboard_shaders::internal::screen;
use glam::Vec2;
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages};

use super::config::FrameConfig;
use super::context::{Frame, ViewSettings};
use super::draw::Draw;
use super::inputs::{DEPTH_COPY_FORMAT, Inputs, ViewLayout};
use super::listing::Listed;
use super::quads::{DrawKey, REDUCED_COLOR, REDUCED_DEPTH};
use crate::assets::style::RenderPhase;
use crate::device::bindings::{self, Binding, Group, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::target::Target;

const LABEL: &str = "billboard reduced";

/// Upsampling reaches two small pixels beyond what was drawn, and reads two beyond that.
pub fn margin(config: &FrameConfig) -> u32 {
    5 * config.reduction()
}

pub fn source(target: &Target, multisampled: bool) -> Wgsl {
    let wgsl = Wgsl::new().view().output(target).constant("MULTISAMPLED", multisampled);
    wgsl.files([screen::COVER_AREA, screen::REDUCED])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct PipelinesKey {
    target: Target,
    /// Whether the host's depth is.
    multisampled: bool,
}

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
            let source = || source(&self.target, self.multisampled);
            let view = gpu.get(&ViewLayout);
            let entries = [(0, Binding::Color), (1, Binding::Data)];
            let upsample_layout = bindings::layout(gpu, LABEL, ShaderStages::FRAGMENT, entries);
            let small = Target::new(DEPTH_COPY_FORMAT).depth(REDUCED_DEPTH);
            let output = Output::opaque(small, CompareFunction::Always);
            Pipelines {
                shrink_depth: Module::new(gpu, LABEL, source(), &[&view]).render(
                    "cover_area",
                    "shrink_depth",
                    output,
                ),
                upsample: Module::new(gpu, LABEL, source(), &[&view, &upsample_layout])
                    .composite("upsample", self.target),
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
        if view.options.reduces() {
            recorder.accept(view.require_depth())?;
        }
        recorder.accept(Self::compile(recorder.gpu, view, frame.camera.has_reversed_depth()))?
    }

    pub fn compile(gpu: &Gpu, view: &ViewSettings, reversed_depth: bool) -> Result<Option<Self>> {
        if !view.options.reduces() {
            return Ok(None);
        }
        gpu.get(&DrawKey::plain_in(gpu, view, reversed_depth, RenderPhase::Reduced).for_drawing())?;
        let key = PipelinesKey { target: view.target, multisampled: view.has_multisampled_depth() };
        let viewport = view.size.as_vec2() / view.options.resolution.divisor() as f32;
        Ok(Some(Self { pipelines: gpu.get(&key)?, viewport }))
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
            depth = Some(memory.depth.attachment(gpu, LABEL, REDUCED_DEPTH, size));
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
        let ReducedPass { pipelines, viewport } = &self.pass;
        let color = texture.attachment(gpu, LABEL, REDUCED_COLOR, viewport.ceil().as_uvec2());
        let mut pass = recorder.render_pass(LABEL, &color, self.depth.as_ref());
        pass.set_viewport(0.0, 0.0, viewport.x, viewport.y, 0.0, 1.0);
        listed.draw(&self.group).record(&mut pass);

        let small = [(0, TextureView(&color)), (1, TextureView(&self.depth_bits))];
        let small = bind(gpu, LABEL, &pipelines.upsample_layout, small);
        Draw::screen(pipelines.upsample.clone(), [full_size.clone(), small])
    }
}

//! Draws large, blurry things at reduced resolution, and upsamples them by depth.
//!
//! The method is that of Cantlay, "High-Speed, Off-Screen Particles" (GPU Gems 3, 2007), with the
//! weights of a joint bilateral filter.

use billboard_core::Result;
use billboard_shaders::internal::screen;
use glam::{Vec2, Vec4};
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages};

use super::config::FrameConfig;
use super::context::{Frame, ViewSettings};
use super::draw::{Draw, Offscreen};
use super::inputs::{DEPTH_COPY_FORMAT, Inputs, ViewLayout};
use super::quads::{DrawKey, REDUCED_COLOR, REDUCED_DEPTH, reduced_target};
use crate::assets::style::RenderPhase;
use crate::device::bindings::{self, Binding, bind};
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

/// The pass for one eye, once its depth is planned.
pub struct ReducedPass {
    multisampled: bool,
    /// It need not be a whole number of pixels.
    viewport: Vec2,
    pub depth_bits: wgpu::TextureView,
    depth: Option<wgpu::TextureView>,
}

impl ReducedPass {
    pub fn is_wanted(view: &ViewSettings) -> bool {
        view.options.reduces() && !view.is_multiview() && view.allows_layers()
    }

    /// Whether the view asks for it and can have it.
    pub fn is_possible(recorder: &mut Recorder<'_>, frame: &Frame<'_>) -> bool {
        let Frame { view, camera, .. } = frame;
        let gpu = recorder.gpu;
        let check = || {
            view.require_depth()
                .and_then(|()| Self::compile(gpu, view, camera.has_reversed_depth()))
        };
        Self::is_wanted(view) && recorder.accept(check()).is_some()
    }

    pub fn compile(gpu: &Gpu, view: &ViewSettings, reversed_depth: bool) -> Result<()> {
        if !Self::is_wanted(view) {
            return Ok(());
        }
        gpu.get(
            &DrawKey::plain(gpu, reduced_target(view), reversed_depth, RenderPhase::Reduced)
                .for_drawing(),
        )?;
        let multisampled = view.has_multisampled_depth();
        view.blending_targets()
            .try_for_each(|&target| gpu.get(&PipelinesKey { target, multisampled }).map(drop))
    }

    /// Adds the pass that shrinks the depth. `with_depth` is bind group 0 with the full-size depth,
    /// if there is any.
    pub fn plan(
        gpu: &Gpu,
        view: &ViewSettings,
        memory: &mut ReducedMemory,
        inputs: &Inputs,
        with_depth: Option<&wgpu::BindGroup>,
        passes: &mut Vec<Offscreen>,
    ) -> Result<Self> {
        let multisampled = view.has_multisampled_depth();
        let viewport = view.size.as_vec2() / view.options.resolution.divisor() as f32;
        let size = viewport.ceil().as_uvec2();
        let mut own =
            Self { multisampled, viewport, depth_bits: inputs.no_depth.clone(), depth: None };
        if let Some(group) = with_depth {
            let target = view.blending_targets().next().copied().unwrap_or(view.main_target());
            let draw = Draw::screen(
                gpu.get(&PipelinesKey { target, multisampled })?.shrink_depth,
                [group.clone()],
            );
            own.depth_bits = memory.depth_bits.attachment(gpu, LABEL, DEPTH_COPY_FORMAT, size);
            own.depth = Some(memory.depth.attachment(gpu, LABEL, REDUCED_DEPTH, size));
            passes.push(Offscreen {
                depth: own.depth.clone(),
                ..Offscreen::new(LABEL, &own.depth_bits, draw)
            });
        }
        Ok(own)
    }

    /// Adds the pass that makes a draw small, into `texture`, and returns its picture.
    pub fn add(
        &self,
        gpu: &Gpu,
        draw: Draw,
        texture: &mut Texture,
        passes: &mut Vec<Offscreen>,
    ) -> wgpu::TextureView {
        let color = texture.attachment(gpu, LABEL, REDUCED_COLOR, self.viewport.ceil().as_uvec2());
        let viewport = Some(Vec4::new(0.0, 0.0, self.viewport.x, self.viewport.y));
        passes.push(Offscreen {
            depth: self.depth.clone(),
            viewport,
            ..Offscreen::new(LABEL, &color, draw)
        });
        color
    }

    /// The draw that blends such a picture over a target. `full_size` is bind group 0.
    pub fn upsample(
        &self,
        gpu: &Gpu,
        target: Target,
        picture: &wgpu::TextureView,
        full_size: &wgpu::BindGroup,
    ) -> Result<Draw> {
        let pipelines = gpu.get(&PipelinesKey { target, multisampled: self.multisampled })?;
        let small = [(0, TextureView(picture)), (1, TextureView(&self.depth_bits))];
        let small = bind(gpu, LABEL, &pipelines.upsample_layout, small);
        Ok(Draw::screen(pipelines.upsample, [full_size.clone(), small]))
    }
}

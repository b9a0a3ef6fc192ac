//! Copies the host's depth, so that it can be read while the original is attached to a pass.

use billboard_core::internal::check::require;
use billboard_core::{Error, Result};
use billboard_shaders::internal::screen;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages, TextureUsages};

use super::context::ViewSettings;
use super::draw::Draw;
use super::inputs::{DEPTH_COPY_FORMAT, ViewLayout};
use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::target::Target;

const LABEL: &str = "billboard depth";
const FIELD: &str = "depth texture";

pub fn check_depth_texture(texture: &wgpu::Texture) -> Result<()> {
    let is_depth = texture.format().has_depth_aspect();
    require(is_depth, FIELD, "has no depth format; pass the depth attachment")?;
    let is_readable = texture.usage().contains(TextureUsages::TEXTURE_BINDING);
    require(is_readable, FIELD, "cannot be read; add `TextureUsages::TEXTURE_BINDING` to it")?;
    let is_single = texture.depth_or_array_layers() == 1;
    require(is_single, FIELD, "has several layers; pass one with a single layer")
}

/// Pixels whose samples differ need a second word.
fn format_for(multisampled: bool) -> wgpu::TextureFormat {
    if multisampled { wgpu::TextureFormat::Rg32Uint } else { DEPTH_COPY_FORMAT }
}

pub fn source(multisampled: bool) -> Wgsl {
    let (texture, samples) = match multisampled {
        true => ("texture_multisampled_2d", "i32(textureNumSamples(host_depth))"),
        false => ("texture_2d", "1"),
    };
    let host = format!(
        "alias HostDepth = {texture}<f32>;\nfn host_samples() -> i32 {{ return {samples}; }}\n"
    );
    Wgsl::new().view().files([screen::COVER_AREA, screen::COPY_DEPTH, &host])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct PipelineKey {
    multisampled: bool,
}

impl CacheKey for PipelineKey {
    type Made = Result<(wgpu::BindGroupLayout, wgpu::RenderPipeline)>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let Self { multisampled } = *self;
        let what = if multisampled { "reading multisampled depth" } else { "reading depth" };
        let fix = "give the view a depth texture with one sample, or none";
        // There the pipeline may build, and yet read nothing.
        if multisampled && gpu.capabilities.is_gl {
            return Err(Error::Unsupported { capability: what.to_owned(), fix });
        }
        gpu.checked(what, fix, || {
            let layout = bindings::layout(
                gpu,
                LABEL,
                ShaderStages::FRAGMENT,
                [(0, Binding::Unfiltered { multisampled })],
            );
            let module =
                Module::new(gpu, LABEL, source(multisampled), &[&gpu.get(&ViewLayout), &layout]);
            let output =
                Output::opaque(Target::new(format_for(multisampled)), CompareFunction::Always);
            (layout, module.render("cover_area", "copy_depth", output))
        })
    }
}

#[derive(Debug, Default)]
pub struct DepthCopyMemory(Texture);

impl DepthCopyMemory {
    pub fn bytes(&self) -> u64 {
        self.0.bytes()
    }
}

pub struct DepthCopy {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
}

impl DepthCopy {
    /// Now, and not when the first soft effect is spawned. A refusal matters only then.
    pub fn compile(gpu: &Gpu, view: &ViewSettings) {
        if let Some(texture) = &view.depth {
            gpu.get(&PipelineKey { multisampled: texture.sample_count() > 1 }).ok();
        }
    }

    pub fn new(recorder: &mut Recorder<'_>, view: &ViewSettings) -> Option<Self> {
        let made =
            Self::of(recorder.gpu, view.depth.as_ref()?, view.corner.saturating_add(view.size));
        recorder.accept(made)
    }

    fn of(gpu: &Gpu, texture: &wgpu::Texture, viewport_end: UVec2) -> Result<Self> {
        let covers = viewport_end.cmple(UVec2::new(texture.width(), texture.height())).all();
        require(
            covers,
            FIELD,
            "is smaller than the viewport; call `set_depth` again after resizing",
        )?;
        let (layout, pipeline) =
            gpu.get(&PipelineKey { multisampled: texture.sample_count() > 1 })?;
        let fix = "pass a live texture of the renderer's device";
        let group = gpu.checked("reading this depth texture", fix, || {
            let view = texture.create_view(&wgpu::TextureViewDescriptor {
                label: Some(LABEL),
                aspect: wgpu::TextureAspect::DepthOnly,
                ..Default::default()
            });
            bind(gpu, LABEL, &layout, [(0, TextureView(&view))])
        })?;
        Ok(Self { pipeline, group })
    }

    /// `view_group` must not hold the copy itself.
    pub fn record(
        self,
        recorder: &mut Recorder<'_>,
        memory: &mut DepthCopyMemory,
        view_group: &wgpu::BindGroup,
        view: &ViewSettings,
    ) -> wgpu::TextureView {
        let copy = memory.0.attachment(
            recorder.gpu,
            LABEL,
            format_for(view.has_multisampled_depth()),
            view.size,
        );
        let draw = Draw::screen(self.pipeline, [view_group.clone(), self.group]);
        draw.record(&mut recorder.render_pass(LABEL, &copy, None));
        copy
    }
}

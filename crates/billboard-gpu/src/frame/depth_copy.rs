//! Copies the host's depth, so that it can be read while the original is attached to a pass.

use billboard_core::{Error, Result};
use billboard_shaders::internal::screen;
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages};

use super::context::ViewSettings;
use super::draw::{Draw, Offscreen};
use super::host_texture::HostTexture;
use super::inputs::{DEPTH_COPY_FORMAT, ViewLayout};
use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::wgsl::Wgsl;
use crate::target::Target;

const LABEL: &str = "billboard depth";

/// Pixels whose samples differ need a second word.
fn format_for(multisampled: bool) -> wgpu::TextureFormat {
    if multisampled { wgpu::TextureFormat::Rg32Uint } else { DEPTH_COPY_FORMAT }
}

impl Wgsl {
    /// The type `HostDepth`, and `host_samples` for the module's `host_depth`.
    pub fn host_depth(self, multisampled: bool) -> Self {
        let (texture, samples) = match multisampled {
            true => ("texture_multisampled_2d", "i32(textureNumSamples(host_depth))"),
            false => ("texture_2d", "1"),
        };
        let text = format!(
            "alias HostDepth = {texture}<f32>;\nfn host_samples() -> i32 {{ return {samples}; }}\n"
        );
        self.files([text.as_str()])
    }
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct CopyKey {
    pub multisampled: bool,
    /// Whether it takes the library's own cut-outs where those are nearer.
    pub merges: bool,
}

impl CopyKey {
    pub fn source(&self) -> Wgsl {
        let merging = match self.merges {
            true => screen::MERGE_DEPTH,
            false => "fn merged(at: vec2i, depth: f32) -> f32 { return depth; }\n",
        };
        let wgsl = Wgsl::new().view().host_depth(self.multisampled);
        wgsl.files([screen::COVER_AREA, screen::COPY_DEPTH, merging])
    }
}

impl CacheKey for CopyKey {
    type Made = Result<(wgpu::BindGroupLayout, wgpu::RenderPipeline)>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let multisampled = self.multisampled;
        let what = if multisampled { "reading multisampled depth" } else { "reading depth" };
        let fix = "give the view a depth texture with one sample, or none";
        // There the pipeline may build, and yet read nothing.
        if multisampled && gpu.capabilities.is_gl {
            return Err(Error::Unsupported { capability: what.to_owned(), fix });
        }
        gpu.checked(what, fix, || {
            let own = self.merges.then_some(Binding::Unfiltered { multisampled: false });
            let entries = (0..).zip([Binding::Unfiltered { multisampled }].into_iter().chain(own));
            let layout = bindings::layout(gpu, LABEL, ShaderStages::FRAGMENT, entries);
            let module = Module::new(gpu, LABEL, self.source(), &[&gpu.get(&ViewLayout), &layout]);
            let output =
                Output::opaque(Target::new(format_for(multisampled)), CompareFunction::Always);
            (layout, module.render("cover_area", "copy_depth", output))
        })
    }
}

pub struct DepthCopy {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    format: wgpu::TextureFormat,
    /// Of the host's own texture.
    pub original: wgpu::TextureView,
}

impl DepthCopy {
    /// Now, and not when the first soft effect is spawned. A refusal matters only then.
    pub fn compile(gpu: &Gpu, view: &ViewSettings, merges: bool) {
        if let Some(depth) = view.depth() {
            gpu.get(&CopyKey { multisampled: depth.is_multisampled(), merges }).ok();
        }
    }

    /// `cutouts` is the depth of the library's own, if that is to be merged in.
    pub fn new(
        gpu: &Gpu,
        view: &ViewSettings,
        depth: &HostTexture,
        cutouts: Option<&wgpu::TextureView>,
    ) -> Result<Self> {
        let multisampled = depth.is_multisampled();
        let (layout, pipeline) = gpu.get(&CopyKey { multisampled, merges: cutouts.is_some() })?;
        depth.read(gpu, view.corner.saturating_add(view.size), |original| {
            let textures = [&original].into_iter().chain(cutouts).map(TextureView);
            let group = bind(gpu, LABEL, &layout, (0..).zip(textures));
            Self { pipeline, group, format: format_for(multisampled), original }
        })
    }

    /// Adds the pass, and returns the copy. `view_group` must not hold the copy itself.
    pub fn plan(
        self,
        gpu: &Gpu,
        memory: &mut Texture,
        view_group: &wgpu::BindGroup,
        size: glam::UVec2,
        passes: &mut Vec<Offscreen>,
    ) -> wgpu::TextureView {
        let copy = memory.attachment(gpu, LABEL, self.format, size);
        passes.push(Offscreen::new(
            LABEL,
            &copy,
            Draw::screen(self.pipeline, [view_group.clone(), self.group]),
        ));
        copy
    }
}

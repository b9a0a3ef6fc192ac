//! Copies the host's colour, for looks that refract it.

use billboard_core::Result;
use billboard_shaders::internal::screen;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages, TextureFormat};

use super::context::ViewSettings;
use super::draw::{Draw, Offscreen};
use super::host_texture::HostTexture;
use super::inputs::ViewLayout;
use crate::compat;
use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::wgsl::Wgsl;
use crate::target::{Attachment, Target};

const LABEL: &str = "billboard backdrop";

pub fn source(decodes: bool) -> Wgsl {
    Wgsl::new()
        .view()
        .constant("DECODE_SRGB", decodes)
        .files([screen::COVER_AREA, screen::COPY_COLOR])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct PipelineKey {
    decodes: bool,
    format: TextureFormat,
}

impl PipelineKey {
    fn new(texture: &wgpu::Texture, target: &Target) -> Self {
        let is_encoded = target.encodes_srgb()
            || target.format_of(Attachment::Color).is_some_and(compat::is_srgb);
        Self {
            decodes: is_encoded && !compat::is_srgb(texture.format()),
            // Not every device can draw into floats, unless the host does.
            format: if is_encoded {
                TextureFormat::Rgba8UnormSrgb
            } else {
                TextureFormat::Rgba16Float
            },
        }
    }
}

impl CacheKey for PipelineKey {
    type Made = Result<(wgpu::BindGroupLayout, wgpu::RenderPipeline)>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.checked("copying the host's colour", "give the view no colour texture", || {
            let entries = [(0, Binding::Unfiltered { multisampled: false })];
            let layout = bindings::layout(gpu, LABEL, ShaderStages::FRAGMENT, entries);
            let module =
                Module::new(gpu, LABEL, source(self.decodes), &[&gpu.get(&ViewLayout), &layout]);
            let output = Output::opaque(Target::new(self.format), CompareFunction::Always);
            (layout, module.render("cover_area", "copy_color", output))
        })
    }
}

pub struct Backdrop {
    pipeline: wgpu::RenderPipeline,
    group: wgpu::BindGroup,
    format: TextureFormat,
}

impl Backdrop {
    pub fn compile(gpu: &Gpu, view: &ViewSettings) -> Result<()> {
        let key = view.color().map(|own| PipelineKey::new(&own.texture, &view.main_target()));
        key.map_or(Ok(()), |key| gpu.get(&key).map(drop))
    }

    pub fn new(gpu: &Gpu, view: &ViewSettings, color: &HostTexture) -> Result<Self> {
        let key = PipelineKey::new(&color.texture, &view.main_target());
        let (layout, pipeline) = gpu.get(&key)?;
        color.read(gpu, view.corner.saturating_add(view.size), |original| {
            let group = bind(gpu, LABEL, &layout, [(0, TextureView(&original))]);
            Self { pipeline, group, format: key.format }
        })
    }

    /// Adds the pass, and returns the copy.
    pub fn plan(
        self,
        gpu: &Gpu,
        memory: &mut Texture,
        view_group: &wgpu::BindGroup,
        size: UVec2,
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

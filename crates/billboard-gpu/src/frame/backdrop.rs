//! Copies the host's colour, for looks that refract it.

use billboard_core::Result;
use billboard_core::internal::check::require;
use billboard_shaders::internal::screen;
use glam::UVec2;
use wgpu::BindingResource::TextureView;
use wgpu::{CompareFunction, ShaderStages, TextureFormat, TextureSampleType, TextureUsages};

use super::context::ViewSettings;
use super::draw::Draw;
use super::inputs::ViewLayout;
use crate::assets::variant::Variant;
use crate::compat;
use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::target::{Attachment, Target};

const LABEL: &str = "billboard backdrop";
const FIELD: &str = "colour texture";

pub fn check_color_texture(texture: &wgpu::Texture) -> Result<()> {
    let is_color =
        matches!(texture.format().sample_type(None, None), Some(TextureSampleType::Float { .. }));
    require(is_color, FIELD, "has no colour format; pass the colour attachment")?;
    let is_readable = texture.usage().contains(TextureUsages::TEXTURE_BINDING);
    require(is_readable, FIELD, "cannot be read; add `TextureUsages::TEXTURE_BINDING` to it")?;
    require(
        texture.sample_count() == 1,
        FIELD,
        "is multisampled; pass the one that it resolves to",
    )?;
    let is_single = texture.depth_or_array_layers() == 1;
    require(is_single, FIELD, "has several layers; pass one with a single layer")
}

/// The copy and its sampler in a draw's group 1, if the draw refracts.
pub fn bindings<T: Clone>(
    variant: Variant,
    sampler: T,
    copy: T,
) -> impl Iterator<Item = (u32, T)> + Clone {
    variant.refracts().then_some([(6, sampler), (7, copy)]).into_iter().flatten()
}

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
        let key = view.color.as_ref().map(|texture| PipelineKey::new(texture, &view.target));
        key.map_or(Ok(()), |key| gpu.get(&key).map(drop))
    }

    /// `None` if the view has no colour texture that can be read.
    pub fn new(recorder: &mut Recorder<'_>, view: &ViewSettings) -> Option<Self> {
        let made = Self::of(recorder.gpu, view.color.as_ref()?, view);
        recorder.accept(made)
    }

    fn of(gpu: &Gpu, texture: &wgpu::Texture, view: &ViewSettings) -> Result<Self> {
        let size = UVec2::new(texture.width(), texture.height());
        let covers = view.corner.saturating_add(view.size).cmple(size).all();
        require(
            covers,
            FIELD,
            "is smaller than the viewport; call `set_color` again after resizing",
        )?;
        let key = PipelineKey::new(texture, &view.target);
        let (layout, pipeline) = gpu.get(&key)?;
        let fix = "pass a live texture of the renderer's device";
        let group = gpu.checked("reading this colour texture", fix, || {
            bind(gpu, LABEL, &layout, [(0, TextureView(&texture.create_view(&Default::default())))])
        })?;
        Ok(Self { pipeline, group, format: key.format })
    }

    pub fn record(
        self,
        recorder: &mut Recorder<'_>,
        memory: &mut Texture,
        view_group: &wgpu::BindGroup,
        size: UVec2,
    ) -> wgpu::TextureView {
        let copy = memory.attachment(recorder.gpu, LABEL, self.format, size);
        let draw = Draw::screen(self.pipeline, [view_group.clone(), self.group]);
        draw.record(&mut recorder.render_pass(LABEL, &copy, None));
        copy
    }
}

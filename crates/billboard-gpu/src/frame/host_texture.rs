//! An attachment of the host's that the library reads.

use billboard_core::internal::check::require;
use billboard_core::{Error, Result};
use glam::UVec2;
use wgpu::{TextureSampleType, TextureUsages};

use crate::device::gpu::Gpu;

/// One layer of a depth or colour texture.
#[derive(Clone, Debug)]
pub struct HostTexture {
    pub texture: wgpu::Texture,
    layer: u32,
}

impl HostTexture {
    /// With no layer, the texture must have only one.
    pub fn depth(texture: &wgpu::Texture, layer: Option<u32>) -> Result<Self> {
        let is_depth = texture.format().has_depth_aspect();
        require(is_depth, "depth texture", "has no depth format; pass the depth attachment")?;
        Self::new(texture, layer)
    }

    pub fn color(texture: &wgpu::Texture, layer: Option<u32>) -> Result<Self> {
        const FIELD: &str = "colour texture";
        let is_color = matches!(
            texture.format().sample_type(None, None),
            Some(TextureSampleType::Float { .. })
        );
        require(is_color, FIELD, "has no colour format; pass the colour attachment")?;
        let is_resolved = texture.sample_count() == 1;
        require(is_resolved, FIELD, "is multisampled; pass the one that it resolves to")?;
        Self::new(texture, layer)
    }

    fn new(texture: &wgpu::Texture, layer: Option<u32>) -> Result<Self> {
        let own = Self { texture: texture.clone(), layer: layer.unwrap_or(0) };
        let is_readable = texture.usage().contains(TextureUsages::TEXTURE_BINDING);
        require(
            is_readable,
            own.name(),
            "cannot be read; add `TextureUsages::TEXTURE_BINDING` to it",
        )?;
        let layers = texture.depth_or_array_layers();
        let is_clear = layer.is_some() || layers == 1;
        require(is_clear, own.name(), "has several layers; name one with the setter for a layer")?;
        require(own.layer < layers, own.name(), "does not have that layer; count them from 0")?;
        Ok(own)
    }

    fn is_depth(&self) -> bool {
        self.texture.format().has_depth_aspect()
    }

    fn name(&self) -> &'static str {
        if self.is_depth() { "depth texture" } else { "colour texture" }
    }

    pub fn is_multisampled(&self) -> bool {
        self.texture.sample_count() > 1
    }

    /// A view of it, and what `bind` makes of that. `end` is the viewport's far corner.
    pub fn read<T>(
        &self,
        gpu: &Gpu,
        end: UVec2,
        bind: impl FnOnce(wgpu::TextureView) -> T,
    ) -> Result<T> {
        let Self { texture, layer } = self;
        let covers = end.cmple(UVec2::new(texture.width(), texture.height())).all();
        let (aspect, problem) = match self.is_depth() {
            true => (
                wgpu::TextureAspect::DepthOnly,
                "is smaller than the viewport; call `set_depth` again after resizing",
            ),
            false => (
                wgpu::TextureAspect::All,
                "is smaller than the viewport; call `set_color` again after resizing",
            ),
        };
        require(covers, self.name(), problem)?;
        if gpu.capabilities.is_gl && texture.depth_or_array_layers() > 1 {
            let capability = format!("reading one layer of a {}", self.name());
            return Err(Error::Unsupported {
                capability,
                fix: "give each eye a texture of its own",
            });
        }
        let descriptor = wgpu::TextureViewDescriptor {
            label: Some("billboard host texture"),
            dimension: Some(wgpu::TextureViewDimension::D2),
            aspect,
            base_array_layer: *layer,
            array_layer_count: Some(1),
            ..Default::default()
        };
        let fix = "pass a live texture of the renderer's device";
        gpu.checked(&format!("reading this {}", self.name()), fix, || {
            bind(texture.create_view(&descriptor))
        })
    }
}

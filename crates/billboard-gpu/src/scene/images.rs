//! Giving a scene its images.

use std::path::Path;
use std::sync::Arc;

use billboard_core::{Result, Texture};
use wgpu::BindingResource::TextureView;

use super::state::Scene;
use crate::assets::images::image::Image;
use crate::assets::images::library::Source;
use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::Gpu;

impl Scene {
    /// Gives a texture these pixels, also in what already shows it. It can stand in for a file or a
    /// built-in sprite.
    ///
    /// # Errors
    /// If the texture is in use and the new image does not fit the atlas.
    pub fn set_image(&mut self, texture: Texture, image: Image) -> Result<()> {
        self.assets.atlas.set(texture, Source::Image(image))
    }

    /// The pixels that the host has given a texture.
    pub fn image(&self, texture: &Texture) -> Option<&Image> {
        match self.assets.atlas.library.given.get(texture)? {
            Source::Image(image) => Some(image),
            Source::Pattern(_) | Source::Host(_) => None,
        }
    }

    /// The view that the host has given a texture.
    pub fn texture_view(&self, texture: &Texture) -> Option<&wgpu::TextureView> {
        self.assets.atlas.view(texture)
    }

    /// Frees a texture's pixels, preloaded ones too, or lets go of its view. A file is read again
    /// when it is next used.
    ///
    /// # Errors
    /// If something shows it, or the scene does not have it.
    pub fn remove_image(&mut self, texture: &Texture) -> Result<()> {
        self.forget_removed();
        self.assets.atlas.remove(texture)
    }

    /// Has every [`Texture::File`] that is not loaded yet come from this function instead of the
    /// disk, as for an asset pack. [`Preload::run`](crate::Preload::run) calls it on its own
    /// thread.
    pub fn set_image_loader(
        &mut self,
        loader: impl Fn(&Path) -> Result<Image> + Send + Sync + 'static,
    ) {
        self.assets.atlas.library.loader = Some(Arc::new(loader));
    }

    pub(crate) fn set_view_on(
        &mut self,
        gpu: &Gpu,
        texture: Texture,
        view: &wgpu::TextureView,
    ) -> Result<()> {
        const LABEL: &str = "billboard host texture";
        let fix = "pass a 2D view of a filterable texture with one sample and `TEXTURE_BINDING`";
        gpu.checked("sampling this texture view", fix, || {
            let layout =
                bindings::layout(gpu, LABEL, wgpu::ShaderStages::FRAGMENT, [(0, Binding::Color)]);
            bind(gpu, LABEL, &layout, [(0, TextureView(view))])
        })?;
        self.assets.atlas.set_view(texture, gpu.id, view)
    }
}

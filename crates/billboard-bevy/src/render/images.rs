//! Gives the scene Bevy's images.

use bevy::platform::collections::HashSet;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::texture::GpuImage;
use billboard_gpu::{Renderer, Scene};

use crate::ready::{ImageChange, texture_of};
use crate::reports::Reports;

#[derive(Default)]
pub struct Images {
    /// Those that the scene samples in place.
    views: HashSet<AssetId<Image>>,
    /// Those to remove once nothing shows them.
    gone: HashSet<AssetId<Image>>,
}

impl Images {
    pub fn change(
        &mut self,
        scene: &mut Scene,
        id: AssetId<Image>,
        change: ImageChange,
    ) -> billboard_gpu::Result<()> {
        self.views.remove(&id);
        self.gone.remove(&id);
        match change {
            ImageChange::Pixels(image) => scene.set_image(texture_of(id), image)?,
            ImageChange::View => {
                self.views.insert(id);
                // So that effects can start before Bevy has uploaded it.
                if scene.texture_view(&texture_of(id)).is_none() {
                    let clear = billboard_gpu::Image::from_rgba8(1, 1, &[0; 4])?;
                    scene.set_image(texture_of(id), clear)?;
                }
            }
            ImageChange::Gone => {
                self.gone.insert(id);
            }
        }
        Ok(())
    }

    /// Bevy replaces a texture when its image changes or its device is lost.
    pub fn follow_views(
        &self,
        scene: &mut Scene,
        renderer: &Renderer,
        uploaded: &RenderAssets<GpuImage>,
        reports: &mut Reports,
    ) {
        for &id in &self.views {
            let Some(image) = uploaded.get(id) else { continue };
            let texture = texture_of(id);
            if scene.texture_view(&texture) != Some(&*image.texture_view) {
                reports.check(None, scene.set_texture_view(renderer, texture, &image.texture_view));
            }
        }
    }

    pub fn remove_unused(&mut self, scene: &mut Scene) {
        self.gone.retain(|&id| {
            let texture = texture_of(id);
            let is_held = scene.image(&texture).is_some() || scene.texture_view(&texture).is_some();
            is_held && scene.remove_image(&texture).is_err()
        });
    }
}

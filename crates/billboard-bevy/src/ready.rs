//! Follows the assets, and keeps the effects whose images have loaded.

use std::sync::Arc;

use bevy::platform::collections::{HashMap, HashSet};
use bevy::prelude::*;
use bevy::render::render_resource::{TextureFormat, TextureUsages};
use billboard_gpu::schema::Value;
use billboard_gpu::{Effect, Result, Texture};

use crate::convert::IntoBillboard;
use crate::effect::{ParticleEffect, rename_textures};
use crate::reports::Reports;

/// What the scene is to show for one of Bevy's images.
pub enum ImageChange {
    /// A copy, which the library packs and mipmaps.
    Pixels(billboard_gpu::Image),
    /// Bevy's own texture.
    View,
    Gone,
}

#[derive(Resource, Default)]
pub struct Ready {
    /// A changed effect has a new `Arc`.
    pub effects: HashMap<AssetId<ParticleEffect>, Arc<Effect>>,
    /// The render world takes these.
    pub image_changes: Vec<(AssetId<Image>, ImageChange)>,
    waiting: HashSet<AssetId<ParticleEffect>>,
    known_images: HashSet<AssetId<Image>>,
}

/// Effects share one scene, where their own names for images could clash.
fn name_in_scene(image: AssetId<Image>) -> String {
    image.to_string()
}

pub fn texture_of(image: AssetId<Image>) -> Texture {
    Texture::named(&name_in_scene(image))
}

fn copy_of(image: &Image) -> Option<Result<billboard_gpu::Image>> {
    let descriptor = &image.texture_descriptor;
    let written_on_gpu = TextureUsages::RENDER_ATTACHMENT | TextureUsages::STORAGE_BINDING;
    if descriptor.usage.intersects(written_on_gpu) {
        return None;
    }
    let UVec2 { x: width, y: height } = image.size();
    if descriptor.format == TextureFormat::Rgba8UnormSrgb {
        let first_level = image.data.as_ref()?.get(..4 * width as usize * height as usize)?;
        return Some(billboard_gpu::Image::from_rgba8(width, height, first_level));
    }
    // It fails for compressed formats, and for pixels that only the GPU has.
    image.get_color_at(0, 0).ok()?;
    Some(billboard_gpu::Image::from_fn(width, height, |column, row| {
        image.get_color_at(column, row).unwrap_or(Color::NONE).into_billboard()
    }))
}

fn for_scene(asset: &ParticleEffect) -> Result<Effect> {
    let mut effect = asset.effect.clone();
    rename_textures(&mut effect, |source| {
        let Value::Text(name) = source else { return Ok(None) };
        Ok(asset.images.get(name).map(|image| name_in_scene(image.id())))
    })?;
    Ok(effect)
}

impl Ready {
    fn send(&mut self, id: AssetId<Image>, image: &Image, reports: &mut Reports) {
        self.known_images.insert(id);
        match copy_of(image) {
            Some(Ok(pixels)) => self.image_changes.push((id, ImageChange::Pixels(pixels))),
            Some(Err(error)) => reports.fail(None, error),
            None => self.image_changes.push((id, ImageChange::View)),
        }
    }
}

pub fn follow_assets(
    mut ready: ResMut<Ready>,
    mut reports: ResMut<Reports>,
    mut effect_events: MessageReader<AssetEvent<ParticleEffect>>,
    mut image_events: MessageReader<AssetEvent<Image>>,
    effects: Res<Assets<ParticleEffect>>,
    images: Res<Assets<Image>>,
) {
    for event in image_events.read() {
        match *event {
            AssetEvent::Modified { id } if ready.known_images.contains(&id) => {
                images.get(id).into_iter().for_each(|image| ready.send(id, image, &mut reports));
            }
            AssetEvent::Unused { id } if ready.known_images.remove(&id) => {
                ready.image_changes.push((id, ImageChange::Gone));
            }
            _ => {}
        }
    }
    for event in effect_events.read() {
        match *event {
            AssetEvent::Added { id } | AssetEvent::Modified { id } => {
                ready.waiting.insert(id);
            }
            AssetEvent::Removed { id } => {
                ready.effects.remove(&id);
            }
            _ => {}
        }
    }
    for id in std::mem::take(&mut ready.waiting) {
        let Some(asset) = effects.get(id) else { continue };
        for image in asset.images.values().map(Handle::id) {
            if let Some(loaded) = images.get(image).filter(|_| !ready.known_images.contains(&image))
            {
                ready.send(image, loaded, &mut reports);
            }
        }
        if !asset.images.values().all(|image| ready.known_images.contains(&image.id())) {
            ready.waiting.insert(id);
        } else if let Some(effect) = reports.check(None, for_scene(asset)) {
            ready.effects.insert(id, Arc::new(effect));
        }
    }
}

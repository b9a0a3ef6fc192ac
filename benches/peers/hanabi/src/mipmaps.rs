//! Mipmapped images. Bevy makes no mipmaps for an image that is built in code.

use bevy::asset::RenderAssetUsages;
use bevy::image::ImageSampler;
use bevy::prelude::*;
use wgpu::{Extent3d, TextureDimension, TextureFormat};

use crate::images::Sprite;

/// Averages each square of four pixels. The colour is white all over, so sRGB needs no decoding.
fn halve(sprite: &Sprite) -> Sprite {
    let side = sprite.side / 2;
    let byte = |column: u32, row: u32, channel: u32| {
        u32::from(sprite.rgba8[(4 * (row * sprite.side + column) + channel) as usize])
    };
    let mut rgba8 = Vec::new();
    for row in (0..sprite.side).step_by(2) {
        for column in (0..sprite.side).step_by(2) {
            for channel in 0..4 {
                let upper = byte(column, row, channel) + byte(column + 1, row, channel);
                let lower = byte(column, row + 1, channel) + byte(column + 1, row + 1, channel);
                rgba8.push(((upper + lower + 2) / 4) as u8);
            }
        }
    }
    Sprite { side, rgba8 }
}

/// The sprite with all its mipmaps, sampled trilinearly. Its side must be a power of two.
pub fn mipmapped(sprite: Sprite) -> Image {
    let size = Extent3d { width: sprite.side, height: sprite.side, depth_or_array_layers: 1 };
    let smaller = |level: &Sprite| (level.side > 1).then(|| halve(level));
    let levels: Vec<_> = std::iter::successors(Some(sprite), smaller).collect();
    let format = TextureFormat::Rgba8UnormSrgb;
    let mut image =
        Image::new_uninit(size, TextureDimension::D2, format, RenderAssetUsages::default());
    image.texture_descriptor.mip_level_count = levels.len() as u32;
    image.data = Some(levels.into_iter().flat_map(|level| level.rgba8).collect());
    image.sampler = ImageSampler::linear();
    image
}

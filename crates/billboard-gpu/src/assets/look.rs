//! What a [`Look`] refers to in a scene.

use billboard_core::internal::record::Record;
use billboard_core::internal::{CompiledLook, LookFeatures};
use billboard_core::{Look, Result, Shading};

use super::atlas::Sprite;
use super::heap::Lease;
use super::records::LookResources;
use super::sheet::{Sheet, Usage};
use super::store::Assets;
use crate::device::layout::{Texel, floats};

/// What a look's record points to. Holding it keeps those things in place.
#[derive(Debug)]
pub struct LookAssets {
    image: Option<Sprite>,
    normal_image: Option<Sprite>,
    outline: Option<Lease>,
    fragment: u32,
}

fn color_usage(look: &CompiledLook) -> Usage {
    if look.has(LookFeatures::PREMULTIPLIED) { Usage::Premultiplied } else { Usage::Straight }
}

impl LookAssets {
    pub fn new(assets: &mut Assets, look: &Look, compiled: &CompiledLook) -> Result<Self> {
        let Assets { table, atlas, fragments, .. } = assets;
        let fragment = fragments.require("look.fragment", &look.fragment)?;
        let mut sprite = |texture, usage| atlas.sprite(table, texture, compiled.grid, usage);
        let normal_image = match &look.shading {
            Shading::NormalMap(map) => Some(sprite(map, Usage::Normals)?),
            _ => None,
        };
        let image = look.texture.as_ref().map(|texture| sprite(texture, color_usage(compiled)));
        let image = image.transpose()?;
        let outline = compiled.has(LookFeatures::OUTLINE).then(|| {
            let pairs =
                look.outline.corners().chunks(2).map(|pair| [pair[0], pair[pair.len() - 1]]);
            table.store(&pairs.map(|[a, b]| floats([a.x, a.y, b.x, b.y])).collect::<Vec<_>>())
        });
        Ok(Self { image, normal_image, outline: outline.transpose()?, fragment })
    }

    pub fn resources(&self, look: &CompiledLook) -> LookResources {
        // The white texel's record is at address 0.
        let address = |sprite: &Option<Sprite>| sprite.as_ref().map_or(0, |lease| lease.start);
        LookResources {
            image: address(&self.image),
            normal_image: address(&self.normal_image),
            outline: self.outline.as_ref().map_or(0, |lease| lease.start << 8 | look.corners),
            fragment: self.fragment,
        }
    }

    pub fn append_to(&self, look: &CompiledLook, texels: &mut Vec<Texel>) {
        look.params.append_to(texels);
        self.resources(look).append_to(texels);
    }
}

impl Assets {
    pub fn sheet(&self, look: &Look, compiled: &CompiledLook) -> Option<&Sheet> {
        self.atlas.sheet(look.texture.as_ref()?, compiled.grid, color_usage(compiled))
    }
}

//! What a [`Look`] refers to in a scene.

use billboard_core::internal::record::Record;
use billboard_core::internal::{CompiledLook, CompiledMaterial, LookFeatures, Sampling};
use billboard_core::{Look, Result, Shading, Texture};

use super::heap::Lease;
use super::images::atlas::Sprite;
use super::images::sheet::{Sheet, SheetKey, Usage};
use super::material::{MaterialAssets, map_keys};
use super::records::{LookResources, PLAIN_EXTRAS, WHITE_IMAGE};
use super::store::Assets;
use super::table::Table;
use super::variant::{Uses, Variant};
use crate::device::layout::{Texel, floats};

/// What a look's record points to. Holding it keeps those things in place.
#[derive(Debug)]
pub struct LookAssets {
    image: Option<Sprite>,
    normal_image: Option<Sprite>,
    /// Its sampling, and then the corners of its outline.
    extras: Option<Lease>,
    _material: Option<Box<MaterialAssets>>,
    fragment: u32,
    pub variant: Variant,
}

fn color_key(texture: &Texture, look: &CompiledLook) -> SheetKey {
    let threshold = (look.params.cutoff * 256.0).round() as u8;
    let usage = if look.raw_texture {
        Usage::Raw
    } else if look.has(LookFeatures::PREMULTIPLIED) {
        Usage::Premultiplied
    } else if threshold > 0 && !look.has(LookFeatures::COVERAGE) {
        Usage::Cutout(threshold)
    } else {
        Usage::Straight
    };
    SheetKey { texture: texture.clone(), cut: look.cut, usage }
}

/// The sheets of a look's texture and of its normal map.
fn own_keys(look: &Look, compiled: &CompiledLook) -> [Option<SheetKey>; 2] {
    let normals = match &look.shading {
        Shading::NormalMap(map) => {
            Some(SheetKey { texture: map.clone(), cut: compiled.cut, usage: Usage::Normals })
        }
        _ => None,
    };
    [look.texture.as_ref().map(|texture| color_key(texture, compiled)), normals]
}

/// Those and the sheets of its material.
pub fn sheet_keys(look: &Look, compiled: &CompiledLook) -> Vec<SheetKey> {
    let of_material = CompiledMaterial::new(look).map(|material| map_keys(&material, compiled));
    own_keys(look, compiled)
        .into_iter()
        .flatten()
        .chain(of_material.into_iter().flatten())
        .collect()
}

impl LookAssets {
    pub fn new(assets: &mut Assets, look: &Look, compiled: &CompiledLook) -> Result<Self> {
        let Assets { table, atlas, fragments, .. } = assets;
        let fragment = fragments.require("look.fragment", &look.fragment)?;
        let [image, normal_image] = own_keys(look, compiled);
        let normal_image = normal_image.map(|key| atlas.sprite(table, key)).transpose()?;
        let image = image.map(|key| atlas.sprite(table, key)).transpose()?;
        let store = |material| MaterialAssets::new(table, atlas, &material, compiled).map(Box::new);
        let material = CompiledMaterial::new(look).map(store).transpose()?;
        let page =
            |sprite: &Option<Sprite>| sprite.as_ref().map(|own| own.page).unwrap_or_default();
        let variant = Variant {
            uses: Uses::of_look(compiled),
            colors: page(&image),
            hosting: Default::default(),
            stamping: Default::default(),
            materials: compiled.materials,
            maps: page(&normal_image)
                .union(material.as_ref().map(|own| own.pages()).unwrap_or_default()),
        };

        let rare = LookFeatures::OUTLINE | LookFeatures::SAMPLING | LookFeatures::PLAYS_ONCE;
        let extras = (compiled.has(rare) || compiled.sampling.started != 0).then(|| {
            let pairs =
                look.outline.corners().chunks(2).map(|pair| [pair[0], pair[pair.len() - 1]]);
            let corners = pairs.map(|[a, b]| floats([a.x, a.y, b.x, b.y]));
            let material = material.as_ref().map_or(0, |own| own.record.start);
            let sampling = Sampling { material, ..compiled.sampling };
            table.store(&sampling.encode().into_iter().chain(corners).collect::<Vec<_>>())
        });
        Ok(Self {
            image,
            normal_image,
            extras: extras.transpose()?,
            _material: material,
            fragment,
            variant,
        })
    }

    pub fn resources(&self, look: &CompiledLook) -> LookResources {
        let address =
            |sprite: &Option<Sprite>| sprite.as_ref().map_or(WHITE_IMAGE, |own| own.record.start);
        let corners = if look.has(LookFeatures::OUTLINE) { look.corners } else { 0 };
        LookResources {
            image: address(&self.image),
            shading: address(&self.normal_image) << 8 | self.fragment,
            extras: self.extras.as_ref().map_or(PLAIN_EXTRAS, |lease| lease.start) << 8 | corners,
            serial: 0,
        }
    }

    pub fn set_started(&self, table: &mut Table, started: u32) {
        if let Some(extras) = &self.extras {
            let sampling = Sampling::decode(table.from(extras.start));
            table.write(extras.start, &Sampling { started, ..sampling }.encode());
        }
    }

    pub fn append_to(&self, look: &CompiledLook, texels: &mut Vec<Texel>) {
        look.params.append_to(texels);
        self.resources(look).append_to(texels);
    }
}

impl Assets {
    pub fn sheet(&self, look: &Look, compiled: &CompiledLook) -> Option<&Sheet> {
        self.atlas.sheet(&color_key(look.texture.as_ref()?, compiled))
    }
}

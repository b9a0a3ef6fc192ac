//! A look's material as records: its numbers, a place for each of its maps, and its curves.

use billboard_core::internal::record::Record;
use billboard_core::internal::{CompiledLook, CompiledMaterial, Cut, MapParams, MapSlot};
use billboard_core::{Map, Result};
use glam::UVec2;

use super::heap::Lease;
use super::images::atlas::{Atlas, Sprite};
use super::images::pages::Pages;
use super::images::sheet::{SheetKey, Usage};
use super::records::{MATERIAL_CURVES, WHITE_IMAGE};
use super::table::Table;
use crate::device::layout::floats;

#[derive(Debug)]
pub struct MaterialAssets {
    pub record: Lease,
    images: Vec<Sprite>,
}

fn key_of(slot: usize, map: &Map, look: &CompiledLook) -> SheetKey {
    let has_frames = slot == MapSlot::MotionVectors as usize || slot == MapSlot::SixWay as usize;
    let whole = Cut { region: None, grid: UVec2::ONE, first: 0, count: 1 };
    SheetKey {
        texture: map.texture.clone(),
        cut: if has_frames { look.cut } else { whole },
        usage: if slot == MapSlot::Second as usize { Usage::Straight } else { Usage::Raw },
    }
}

pub fn map_keys(material: &CompiledMaterial, look: &CompiledLook) -> Vec<SheetKey> {
    let maps = material.maps.iter().enumerate();
    maps.filter_map(|(slot, map)| Some(key_of(slot, map.as_ref()?, look))).collect()
}

impl MaterialAssets {
    pub fn new(
        table: &mut Table,
        atlas: &mut Atlas,
        material: &CompiledMaterial,
        look: &CompiledLook,
    ) -> Result<Self> {
        let mut images = Vec::new();
        let mut texels = material.params.encode().to_vec();
        for (slot, map) in material.maps.iter().enumerate() {
            let mut params = MapParams { image: WHITE_IMAGE, ..MapParams::default() };
            if let Some(map @ &Map { tiles, scroll, random_offset, .. }) = map.as_ref() {
                let sprite = atlas.sprite(table, key_of(slot, map, look))?;
                params = MapParams { tiles, scroll, random_offset, image: sprite.record.start };
                images.push(sprite);
            }
            params.append_to(&mut texels);
        }
        texels.resize(MATERIAL_CURVES as usize, [0; 4]);
        texels.extend(material.curves.samples.iter().copied().map(floats));
        Ok(Self { record: table.store(&texels)?, images })
    }

    pub fn pages(&self) -> Pages {
        self.images.iter().map(|image| image.page).fold(Pages::default(), Pages::union)
    }
}

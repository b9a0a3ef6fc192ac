//! What a [`Label`] refers to in a scene.

use std::sync::Arc;

use billboard_core::internal::{CompiledLook, LookUsage};
use billboard_core::{Look, Result};

use super::heap::Lease;
use super::images::pages::{BAKED_FORMATS, Pages};
use super::look::LookAssets;
use super::store::Assets;
use super::variant::{Stamping, Variant};
use crate::text::label::Label;
use crate::text::layout::{Layout, Lettering};

#[derive(Debug)]
pub struct LabelAssets {
    pub layout: Layout,
    /// The address of the look that its parts are drawn with.
    pub look: u32,
    /// The address of its icon's image.
    pub icon: Option<u32>,
    pub variant: Variant,
    _icon: Option<Box<LookAssets>>,
}

fn compiled(look: &Look) -> CompiledLook {
    CompiledLook::new(look, LookUsage::Particle)
}

fn store_look(assets: &mut Assets, has_fog: bool) -> Result<Lease> {
    let look = Look::default().fog(has_fog);
    let mut texels = Vec::new();
    LookAssets::new(assets, &look, &compiled(&look))?.append_to(&compiled(&look), &mut texels);
    assets.table.store(&texels)
}

impl LabelAssets {
    /// `lettering` is the label's, if that is known already.
    pub fn new(
        assets: &mut Assets,
        label: &Label,
        lettering: Option<Arc<Lettering>>,
        has_fog: bool,
    ) -> Result<Self> {
        let look = match &assets.label_looks[usize::from(has_fog)] {
            Some(lease) => lease.start,
            None => {
                let lease = store_look(assets, has_fog)?;
                assets.label_looks[usize::from(has_fog)].insert(lease).start
            }
        };
        let of_icon = Look::default().texture(label.icon.clone());
        let compiled = compiled(&of_icon);
        let icon = label
            .icon
            .as_ref()
            .map(|_| LookAssets::new(assets, &of_icon, &compiled))
            .transpose()?;
        let aspect = assets
            .sheet(&of_icon, &compiled)
            .map_or(0.0, |own| own.frame.x as f32 / own.frame.y as f32);
        let of_glyphs =
            BAKED_FORMATS.iter().position(|&own| own == wgpu::TextureFormat::Rgba8Unorm);
        let colors = of_glyphs.map(Pages::only).unwrap_or_default();
        let variant = Variant { stamping: Stamping::TEXT, colors, ..Variant::default() };
        let lettering = lettering.unwrap_or_else(|| Arc::new(Lettering::new(label)));
        Ok(Self {
            layout: Layout::new(label, lettering, aspect),
            look,
            icon: icon.as_ref().map(|own| own.resources(&compiled).image),
            variant: icon.as_ref().map_or(variant, |own| variant.union(own.variant)),
            _icon: icon.map(Box::new),
        })
    }
}

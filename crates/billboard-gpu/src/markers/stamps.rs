//! Markers as the GPU gets them in each frame. A stamp is one quad, such as a glyph, and a plate is
//! the plane and the colour that some stamps share.

use billboard_core::internal::record::Record;
use billboard_core::{Blend, Color, Result, record, tags};
use glam::{Vec2, Vec3, Vec4};

use super::lens::Lens;
use super::pose::Face;
use crate::assets::label::LabelAssets;
use crate::assets::records::{BillboardRecord, WHITE_IMAGE};
use crate::assets::store::Assets;
use crate::assets::style::Style;
use crate::assets::variant::Variant;
use crate::device::layout::Texel;
use crate::scene::billboard_store::Stored;
use crate::text::field::Detail;
use crate::text::label::Label;

/// Around a background's box, in ems.
pub const BACKGROUND_MARGIN: f32 = 0.125;

tags! {
    pub enum StampKind: STAMP {
        /// With its look's own texture.
        Billboard,
        Icon,
        Glyph,
        Background,
    }
}

record! {
    /// Positions are relative to the camera.
    pub struct Plate {
        /// What it is sorted by, and its foot.
        anchor: Vec3,
        serial: u32,
        center: Vec3,
        /// The address of a look in the table.
        look: u32,
        right: Vec3,
        /// In metres, of its stamps' lengths.
        unit: f32,
        up: Vec3,
        /// As in `QuadField`.
        edge: f32,
        normal: Vec3,
        /// As in `QuadFoot`.
        slack: f32,
        color: Vec4,
    }

    pub struct Stamp {
        center: Vec2,
        size: Vec2,
        /// From the first of the frame's.
        plate: u32,
        kind: StampKind,
        /// An address in the table.
        image: u32,
        /// As in `QuadField`.
        range: f32,
    }
}

/// The consecutive stamps of a billboard or a label.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub anchor: Vec3,
    pub serial: u32,
    pub count: u32,
}

/// The stamps that can share a draw, in the order of adding.
#[derive(Debug)]
pub struct StampGroup {
    pub style: Style,
    pub variant: Variant,
    pub texels: Vec<Texel>,
    pub runs: Vec<Run>,
}

impl StampGroup {
    pub fn count(&self) -> u32 {
        self.texels.len() as u32 / Stamp::TEXELS
    }

    /// The first and the last.
    pub fn serials(&self) -> Option<[u32; 2]> {
        Some([self.runs.first()?.serial, self.runs.last()?.serial])
    }
}

#[derive(Debug, Default)]
pub struct Stamps {
    pub plates: Vec<Texel>,
    pub groups: Vec<StampGroup>,
    /// Markers that are out of view.
    pub culled: u64,
    /// Whether one in view shows whole or not at all.
    pub has_feet: bool,
}

/// One part of a marker, ready to be stamped.
pub struct Placed<'a> {
    pub stored: &'a Stored,
    pub face: Face,
    pub opacity: f32,
    pub variant: Variant,
    pub is_label: bool,
}

impl Stamps {
    pub fn clear(&mut self) {
        self.plates.clear();
        self.groups.retain(|group| !group.runs.is_empty());
        for group in &mut self.groups {
            group.texels.clear();
            group.runs.clear();
        }
        self.culled = 0;
        self.has_feet = false;
    }

    pub fn finish(&mut self) {
        self.groups.retain(|group| !group.runs.is_empty());
    }

    pub fn count(&self) -> usize {
        self.groups.iter().map(|group| group.count() as usize).sum()
    }

    pub fn texels(&self) -> usize {
        self.plates.len() + self.count() * Stamp::TEXELS as usize
    }

    fn group_for(&mut self, style: Style, variant: Variant) -> usize {
        let draw = |own: Style| (own.on_top, own.layer, own.phase, own.refracts);
        let index =
            self.groups.iter().position(|own| draw(own.style) == draw(style)).unwrap_or_else(
                || {
                    self.groups.push(StampGroup {
                        style,
                        variant,
                        texels: Vec::new(),
                        runs: Vec::new(),
                    });
                    self.groups.len() - 1
                },
            );
        let group = &mut self.groups[index];
        group.variant = group.variant.union(variant);
        group.style.additive &= style.additive;
        group.style.soft |= style.soft;
        group.style.corner_shift = group.style.corner_shift.max(style.corner_shift);
        index
    }

    /// After an error, what it has added still counts.
    pub fn add(&mut self, assets: &mut Assets, lens: &Lens, placed: &Placed<'_>) -> Result<()> {
        let Placed { stored, face, opacity, variant, is_label } = *placed;
        let billboard = &stored.billboard;
        let style = stored.place.page.0.style;
        let index = self.group_for(if is_label { style.of_label() } else { style }, variant);
        let group = &mut self.groups[index];
        let before = group.count();
        let plate = Plate {
            anchor: face.anchor,
            serial: stored.serial,
            center: face.center,
            look: stored.address + BillboardRecord::TEXELS,
            right: face.basis.right,
            unit: 1.0,
            up: face.basis.up,
            edge: 0.0,
            normal: face.basis.look,
            slack: if billboard.whole { Face::slack(face.anchor, lens) } else { 0.0 },
            color: Vec4::ONE.with_w(opacity),
        };
        let mut press =
            Press { plates: &mut self.plates, stamps: &mut group.texels, plate, address: 0 };
        let mut outcome = Ok(());
        if let Some((label, own)) =
            billboard.label.as_ref().zip(stored.label.as_ref()).filter(|_| is_label)
        {
            press.plate = Plate {
                look: own.look,
                unit: face.em,
                color: Vec4::ONE.with_w(opacity * label.opacity),
                ..plate
            };
            let detail = Detail::for_size(face.em / lens.pixel_at(face.center).max(1e-30));
            outcome = press.label(assets, label, own, detail);
        } else {
            if billboard.look.blend == Blend::Premultiplied {
                press.plate.color = Vec4::splat(opacity);
            }
            press.ink(billboard.color, 0.0);
            press.stamp(StampKind::Billboard, Vec2::ZERO, face.size, WHITE_IMAGE, 0.0);
        }
        let count = group.count() - before;
        group.runs.extend((count > 0).then_some(Run {
            anchor: face.anchor,
            serial: stored.serial,
            count,
        }));
        outcome
    }
}

struct Press<'a> {
    plates: &'a mut Vec<Texel>,
    stamps: &'a mut Vec<Texel>,
    /// Its colour multiplies that of each ink.
    plate: Plate,
    /// Of the present ink's plate.
    address: u32,
}

impl Press<'_> {
    fn ink(&mut self, color: Color, edge: f32) {
        self.address = self.plates.len() as u32;
        Plate { color: self.plate.color * Vec4::from(color), edge, ..self.plate }
            .append_to(self.plates);
    }

    fn stamp(&mut self, kind: StampKind, center: Vec2, size: Vec2, image: u32, range: f32) {
        Stamp { center, size, plate: self.address, kind, image, range }.append_to(self.stamps);
    }

    /// All halos come before all letters, or each would cover its neighbour.
    fn label(
        &mut self,
        assets: &mut Assets,
        label: &Label,
        own: &LabelAssets,
        detail: Detail,
    ) -> Result<()> {
        let layout = &own.layout;
        if let Some(color) = label.background {
            self.ink(color, label.corner_radius.min(0.5 * layout.size.min_element()));
            let size = layout.size + 2.0 * BACKGROUND_MARGIN;
            self.stamp(StampKind::Background, Vec2::ZERO, size, WHITE_IMAGE, 0.0);
        }
        let halo = (label.halo > 0.0).then_some((label.halo_color, label.halo, Detail::Usual));
        for (color, edge, detail) in halo.into_iter().chain([(label.color, 0.0, detail)]) {
            self.ink(color, edge);
            for &(id, position) in &layout.lettering.glyphs {
                let Assets { glyphs, table, atlas, .. } = assets;
                let mut get = |detail| glyphs.get(table, atlas, &label.font, id, detail);
                // A finer field may have to wait a frame, or find no room.
                let found = match get(detail) {
                    Ok(None) | Err(_) if detail != Detail::Usual => get(Detail::Usual)?,
                    other => other?,
                };
                if let Some(glyph) = found {
                    let center = layout.text_center + position + glyph.center;
                    self.stamp(StampKind::Glyph, center, glyph.extent, glyph.image, glyph.range);
                }
            }
        }
        if let Some(image) = own.icon {
            self.ink(label.icon_color, 0.0);
            self.stamp(StampKind::Icon, layout.icon_center, layout.icon_size, image, 0.0);
        }
        Ok(())
    }
}

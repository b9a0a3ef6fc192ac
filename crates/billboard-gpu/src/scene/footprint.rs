//! What a view needs to place a billboard, packed so that it can run through many of them.

use billboard_core::{Mode, SizeUnit};
use glam::{DVec3, Vec2, Vec3, vec2};

use super::billboard::{Billboard, BillboardId, DistanceScale};
use crate::text::label::{MOST_SIDES, Side};

/// How far it can extend from its position.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reach {
    pub metres: f32,
    pub pixels: f32,
}

impl Reach {
    pub fn max(self, other: Self) -> Self {
        Self { metres: self.metres.max(other.metres), pixels: self.pixels.max(other.pixels) }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LabelFootprint {
    /// In ems.
    pub size: Vec2,
    pub gap: f32,
    /// In metres or pixels.
    pub em: f32,
    pub in_pixels: bool,
    pub is_optional: bool,
    sides: [Side; MOST_SIDES],
    /// Zero where there is no label.
    side_count: u8,
}

impl LabelFootprint {
    pub fn sides(&self) -> &[Side] {
        &self.sides[..self.side_count.into()]
    }
}

/// The fields are those of its billboard and look. What culling reads comes first.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Footprint {
    pub position: DVec3,
    pub reach: Reach,
    pub mask: u64,
    pub near_fade: Vec2,
    pub far_fade: Vec2,
    pub priority: f32,
    pub is_decluttered: bool,
    pub is_whole: bool,
    pub in_pixels: bool,
    /// Whether it is upright and parallel to the screen.
    pub faces_screen: bool,
    pub size: Vec2,
    pub pixel_size: Vec2,
    pub pivot: Vec2,
    pub pixel_offset: Vec2,
    pub scaling: DistanceScale,
    pub padding: f32,
    pub depth_offset: f32,
    pub label: LabelFootprint,
    pub offset_count: u8,
    pub id: BillboardId,
    pub serial: u32,
    pub spot: u32,
}

impl Footprint {
    /// `label_size` is in ems.
    pub fn new(id: BillboardId, billboard: &Billboard, label_size: Option<Vec2>) -> Self {
        let Billboard { position, size, look, declutter, .. } = billboard;
        let compiled = billboard.compiled_look();
        let params = compiled.params;
        let speed = billboard.axis.map_or(0.0, Vec3::length);
        let scaling =
            billboard.scale_by_distance.unwrap_or(DistanceScale::default().far_scale(1.0));
        let offsets = declutter.as_ref().map_or(&[][..], |own| &own.offsets);

        let margin = compiled.margin(*size);
        let mut reach = vec2(margin.world + margin.seconds * speed, margin.pixels);
        let mut label = LabelFootprint::default();
        if let Some((own, size)) = billboard.label.as_ref().zip(label_size) {
            label.size = size;
            label.gap = own.gap;
            label.em = own.size;
            label.in_pixels = own.size_unit == SizeUnit::Pixels;
            label.is_optional = own.optional;
            label.side_count = own.sides.len() as u8;
            label.sides[..own.sides.len()].copy_from_slice(&own.sides);
            // An em more, for accents and swashes.
            reach[usize::from(label.in_pixels)] +=
                ((size + own.gap.abs()).length() + 1.0) * own.size;
        }
        reach *= scaling.near_scale.max(scaling.far_scale);
        reach.y += offsets.iter().map(|own| own.length()).fold(f32::from(look.snap), f32::max);
        Self {
            position: *position,
            reach: Reach { metres: reach.x + billboard.depth_offset.abs(), pixels: reach.y },
            mask: billboard.mask,
            near_fade: params.near_fade,
            far_fade: params.far_fade,
            priority: declutter.as_ref().map_or(0.0, |own| own.priority + 0.0),
            is_decluttered: declutter.is_some(),
            is_whole: billboard.whole,
            in_pixels: look.size_unit == SizeUnit::Pixels,
            faces_screen: look.orientation.mode == Mode::ViewPlane && billboard.roll == 0.0,
            size: *size + Vec2::Y * params.stretch * speed,
            pixel_size: vec2(params.least_pixels, params.most_pixels),
            pivot: params.pivot,
            pixel_offset: params.pixel_offset,
            scaling,
            padding: declutter.as_ref().map_or(0.0, |own| own.padding),
            depth_offset: billboard.depth_offset,
            label,
            offset_count: offsets.len() as u8,
            id,
            serial: 0,
            spot: 0,
        }
    }

    /// Whether the billboard itself has an area.
    pub fn has_body(&self) -> bool {
        self.size.min_element() > 0.0
    }

    /// Those that are not decluttered come first, and the others from the highest priority down.
    fn order(&self, other: &Self) -> std::cmp::Ordering {
        let by_priority = other.priority.total_cmp(&self.priority);
        self.is_decluttered
            .cmp(&other.is_decluttered)
            .then(by_priority)
            .then(self.serial.cmp(&other.serial))
    }
}

const NOWHERE: u32 = u32::MAX;

/// The footprints of a scene's markers.
#[derive(Debug, Default)]
pub struct Markers {
    /// One that has been removed has no mask and no spot.
    all: Vec<Footprint>,
    /// For each spot, its place in `all`.
    ranks: Vec<u32>,
    removed: usize,
    is_disordered: bool,
}

impl Markers {
    pub fn rank_of(&self, spot: u32) -> Option<usize> {
        self.ranks.get(spot as usize).filter(|&&rank| rank != NOWHERE).map(|&rank| rank as usize)
    }

    pub fn set(&mut self, spot: u32, footprint: Option<Footprint>) {
        match (self.rank_of(spot), footprint) {
            (None, None) => {}
            (Some(rank), Some(new)) => {
                self.is_disordered |= self.all[rank].order(&new).is_ne();
                self.all[rank] = new;
            }
            (Some(rank), None) => {
                self.all[rank].mask = 0;
                self.all[rank].spot = NOWHERE;
                self.ranks[spot as usize] = NOWHERE;
                self.removed += 1;
                if 2 * self.removed > self.all.len() {
                    self.arrange();
                }
            }
            (None, Some(new)) => {
                self.is_disordered |= self.all.last().is_some_and(|last| last.order(&new).is_gt());
                self.ranks.resize(self.ranks.len().max(spot as usize + 1), NOWHERE);
                self.ranks[spot as usize] = self.all.len() as u32;
                self.all.push(new);
            }
        }
    }

    fn arrange(&mut self) {
        self.all.retain(|own| own.spot != NOWHERE);
        self.all.sort_by(Footprint::order);
        for (rank, footprint) in (0..).zip(&self.all) {
            self.ranks[footprint.spot as usize] = rank;
        }
        self.removed = 0;
        self.is_disordered = false;
    }

    /// Puts them in the order in which they are placed.
    pub fn settle(&mut self) {
        if self.is_disordered {
            self.arrange();
        }
    }

    pub fn all(&self) -> &[Footprint] {
        &self.all
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.all.iter_mut().for_each(|own| own.position += offset);
    }
}

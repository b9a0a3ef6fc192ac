//! A [`Look`] as a record.

use billboard_core::internal::Reach;
use billboard_core::{Blend, Look, Mode, ModelPlane, Outline, Range, Result, Shading, SizeUnit};
use glam::{DVec3, UVec2, Vec2, Vec3, Vec4};

use super::Assets;
use super::atlas::Sprite;
use super::heap::Lease;
use super::sheet::{Sheet, Usage};
use crate::layout::*;

/// Beyond every distance and pixel size, and still safe to compute with.
pub const ENDLESS: f32 = 1e20;

/// What a look's record points to. Holding it keeps those things in place.
#[derive(Debug)]
pub struct Material {
    sprite: Option<Sprite>,
    normals: Option<Sprite>,
    outline: Option<Lease>,
    fragment: u32,
}

/// What has the look.
#[derive(Clone, Copy)]
pub enum Wearer {
    Particle,
    Trail,
    Ribbon,
    Billboard { position: DVec3, axis: Option<Vec3>, frame: f32 },
}

fn sheet_form(look: &Look) -> (UVec2, Usage) {
    let grid =
        look.flipbook.map_or(UVec2::ONE, |flipbook| UVec2::new(flipbook.columns, flipbook.rows));
    (grid, if look.blend == Blend::Premultiplied { Usage::Premultiplied } else { Usage::Straight })
}

impl Assets {
    /// For a look that is valid.
    pub fn material(&mut self, look: &Look) -> Result<Material> {
        let fragment = self.fragments.require("look.fragment", &look.fragment)?;
        let (grid, usage) = sheet_form(look);
        let mut sprite = |texture, usage| self.atlas.sprite(&mut self.table, texture, grid, usage);
        let normals = if let Shading::NormalMap(map) = &look.shading {
            Some(sprite(map, Usage::Normals)?)
        } else {
            None
        };
        let sprite = look.texture.as_ref().map(|texture| sprite(texture, usage)).transpose()?;
        let outline = (look.outline != Outline::Quad).then(|| {
            let pairs =
                look.outline.corners().chunks(2).map(|pair| (pair[0], pair[pair.len() - 1]));
            self.table.store(&pairs.map(|(a, b)| floats([a.x, a.y, b.x, b.y])).collect::<Vec<_>>())
        });
        Ok(Material { sprite, normals, outline: outline.transpose()?, fragment })
    }

    pub fn sheet(&self, look: &Look) -> Option<&Sheet> {
        let (grid, usage) = sheet_form(look);
        self.atlas.sheet(look.texture.as_ref()?, grid, usage)
    }
}

pub fn uses_pixels(look: &Look) -> bool {
    look.size_unit == SizeUnit::Pixels
        || look.pixel_size.is_some()
        || look.pixel_offset != Vec2::ZERO
}

/// The opacity below which a cut-out is absent.
pub fn cutoff(look: &Look) -> Option<f32> {
    match look.blend {
        Blend::Cutout(threshold) => Some(threshold),
        Blend::AlphaToCoverage => Some(0.5),
        _ => None,
    }
}

/// The distances between which it fades in, and those between which it fades out.
pub fn fades(look: &Look) -> Vec4 {
    let near = look.near_fade.unwrap_or(Range { min: -2.0, max: -1.0 });
    let far = look.far_fade.unwrap_or(Range { min: ENDLESS, max: 2.0 * ENDLESS });
    Vec4::new(near.min, near.max, far.min, far.max)
}

/// How far a billboard of this size can extend from its position.
pub fn reach(look: &Look, size: Vec2) -> Reach {
    let corners = look.outline.corners().iter();
    reach_of(
        look,
        size,
        corners.map(|&corner| (corner - look.orientation.pivot).abs()).fold(Vec2::ZERO, Vec2::max),
    )
}

/// As [`reach`], for a model that extends this many sizes from the pivot.
pub fn reach_of(look: &Look, size: Vec2, extent: Vec2) -> Reach {
    let (own, seconds) = ((size * extent).length(), look.orientation.stretch() * extent.y);
    let least = look.pixel_size.map_or(0.0, |pixels| pixels.min * extent.length());
    let pixels = least + look.pixel_offset.length() + if look.snap { 1.0 } else { 0.0 };
    match look.size_unit {
        SizeUnit::Pixels if seconds > 0.0 => Reach { pixels: 1e6, ..Reach::default() },
        SizeUnit::Pixels => Reach { pixels: pixels + own, ..Reach::default() },
        _ => Reach { world: own, pixels, seconds },
    }
}

fn mode_and_vector(mode: Mode, own_axis: Option<Vec3>) -> (u32, Vec4) {
    let (code, vector) = match mode {
        Mode::Viewpoint => (MODE_VIEWPOINT, Vec3::ZERO),
        Mode::ViewpointUp(up) => (MODE_VIEWPOINT, up),
        Mode::Axis(axis) => (MODE_AXIS, own_axis.unwrap_or(axis)),
        Mode::AxisViewPlane(axis) => (MODE_AXIS_VIEW_PLANE, own_axis.unwrap_or(axis)),
        Mode::Velocity { .. } => (MODE_VELOCITY, own_axis.unwrap_or_default()),
        Mode::ShortestArc(from) => (MODE_SHORTEST_ARC, from),
        Mode::Fixed(rotation) => return (MODE_FIXED, rotation.normalize().into()),
        _ => (0, Vec3::ZERO),
    };
    (code, vector.extend(0.0))
}

impl Material {
    pub fn encode(&self, look: &Look, wearer: Wearer) -> [Texel; LOOK_TEXELS as usize] {
        let (origin, axis, frame) = match wearer {
            Wearer::Billboard { position, axis, frame } => (position, axis, frame),
            _ => (DVec3::ZERO, None, 0.0),
        };
        let (orientation, flipbook) = (&look.orientation, look.flipbook.unwrap_or_default());
        let (mode, vector) = mode_and_vector(orientation.mode, axis);
        let bits = flags([
            (orientation.target.is_some(), LOOK_HAS_TARGET),
            (orientation.plane == ModelPlane::Xz, LOOK_XZ_PLANE),
            (uses_pixels(look), LOOK_USES_PIXELS),
            (look.size_unit == SizeUnit::Pixels, LOOK_PIXEL_UNIT),
            (look.snap, LOOK_SNAP),
            (look.on_top, LOOK_ON_TOP),
            (look.fog, LOOK_FOG),
            (look.blend == Blend::Additive, LOOK_ADDITIVE),
            (look.blend == Blend::Premultiplied, LOOK_PREMULTIPLIED),
            (look.blend == Blend::Multiply, LOOK_MULTIPLY),
            (cutoff(look).is_some(), LOOK_CUTS),
            (
                flipbook.rate.is_none() && matches!(wearer, Wearer::Particle | Wearer::Trail),
                LOOK_FRAMES_BY_LIFE,
            ),
            (flipbook.blend, LOOK_BLEND_FRAMES),
            (flipbook.random_start, LOOK_RANDOM_FRAME),
            (look.shading != Shading::Unlit, LOOK_LIT),
            (look.shading == Shading::Round, LOOK_ROUND),
            (matches!(wearer, Wearer::Trail | Wearer::Ribbon), LOOK_OF_RIBBON),
            (self.fragment != 0, LOOK_KEEPS_QUAD),
        ]);
        let address = |sprite: &Option<Sprite>| sprite.as_ref().map_or(0, |lease| lease.start);
        let outline = self
            .outline
            .as_ref()
            .map_or(0, |lease| lease.start << 8 | look.outline.corners().len() as u32);
        let target = orientation.target.map_or(Vec3::ZERO, |target| (target - origin).as_vec3());
        let pixels = look.pixel_size.unwrap_or(Range { min: 0.0, max: ENDLESS });
        let (pivot, offset) = (orientation.pivot, look.pixel_offset);
        record(&[
            (LOOK_FLAGS, [mode | bits, address(&self.sprite), address(&self.normals), outline]),
            (LOOK_VECTOR, floats(vector)),
            (LOOK_TARGET, floats(target.extend(orientation.stretch()))),
            (LOOK_PIVOT, floats([pivot.x, pivot.y, offset.x, offset.y])),
            (LOOK_SIZES, floats([pixels.min, pixels.max, look.soft, flipbook.rate.unwrap_or(0.0)])),
            (LOOK_FADES, floats(fades(look))),
            (LOOK_ADDED, floats(Vec3::from(look.added_color).extend(look.emissive))),
            (
                LOOK_EXTRAS,
                [cutoff(look).unwrap_or(0.0).to_bits(), self.fragment, frame.to_bits(), 0],
            ),
        ])
    }
}

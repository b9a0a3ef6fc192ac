//! What a billboard or a label shows at a point.

use std::cell::OnceCell;

use billboard_core::internal::{Channel, LookFeatures, random};
use glam::Vec2;

use crate::assets::label::LabelAssets;
use crate::scene::billboard::Billboard;
use crate::scene::billboard_store::Stored;
use crate::scene::state::Scene;
use crate::text::label::Label;
use crate::text::outline::Outline;

/// No glyph reaches further from its origin, in ems.
const GLYPH_REACH: f32 = 4.0;

/// Reads each outline once, however many points are tried.
pub struct LabelInk<'a> {
    label: &'a Label,
    assets: &'a LabelAssets,
    outlines: Vec<OnceCell<(Outline, [Vec2; 2])>>,
}

impl<'a> LabelInk<'a> {
    pub fn new(stored: &'a Stored) -> Option<Self> {
        let assets = stored.label.as_deref()?;
        let outlines = assets.layout.lettering.glyphs.iter().map(|_| OnceCell::new()).collect();
        Some(Self { label: stored.billboard.label.as_ref()?, assets, outlines })
    }

    /// `point` is in ems from its middle. An icon counts whole.
    pub fn opacity(&self, point: Vec2) -> f32 {
        let Self { label, assets: LabelAssets { layout, .. }, outlines } = self;
        let is_within = |center: Vec2, size: Vec2| (point - center).abs().cmplt(0.5 * size).all();
        let is_inked = |margin: f32| {
            layout.lettering.glyphs.iter().zip(outlines).any(|(&(id, position), known)| {
                let point = point - layout.text_center - position;
                point.abs().max_element() < GLYPH_REACH && {
                    let (outline, [low, high]) = known.get_or_init(|| {
                        let outline = label.font.outline(id);
                        let bounds = outline.bounds().unwrap_or_default();
                        (outline, bounds)
                    });
                    point.clamp(low - margin, high + margin) == point
                        && outline.covers(point, margin)
                }
            })
        };
        let shown = |is_there: bool, opacity: f32| if is_there { opacity } else { 0.0 };
        let parts = [
            shown(is_within(Vec2::ZERO, layout.size), label.background.map_or(0.0, |own| own.a)),
            shown(is_within(layout.icon_center, layout.icon_size), label.icon_color.a),
            shown(label.halo > 0.0 && is_inked(label.halo), label.halo_color.a),
            shown(is_inked(0.0), label.color.a),
        ];
        label.opacity * parts.into_iter().fold(0.0, f32::max)
    }
}

impl Scene {
    /// Of the billboard itself, before its fades.
    pub(super) fn opacity(&self, stored: &Stored, uv: Vec2) -> f32 {
        let Billboard { color, frame, look, .. } = &stored.billboard;
        let compiled = stored.billboard.compiled_look();
        let texel = self.assets.sheet(look, &compiled).map_or(glam::Vec4::ONE, |sheet| {
            let flipbook = look.flipbook.unwrap_or_default();
            let count = sheet.cut.count;
            let start = if flipbook.random_start {
                random(stored.address << 1, Channel::Frame) * count as f32
            } else {
                0.0
            };
            let elapsed = self.milliseconds().wrapping_sub(stored.started);
            let seconds = match flipbook.rate.filter(|&rate| rate > 0.0 && flipbook.looping) {
                Some(rate) => seconds_in_loop(elapsed, count as f32 / rate),
                None => elapsed as f32 / 1000.0,
            };
            let frame = (frame + seconds * flipbook.rate.unwrap_or(0.0) + start.floor()) as u32;
            let frame = if flipbook.looping { frame % count } else { frame.min(count - 1) };
            let tiles = compiled.sampling.tiles;
            let mapped = Vec2::select(tiles.cmplt(Vec2::ZERO), 1.0 - uv, uv) * tiles.abs();
            let mapped = Vec2::select(mapped.cmpgt(Vec2::ONE), mapped.fract(), mapped);
            sheet.texels(frame)((mapped * sheet.frame.as_vec2()).as_uvec2().min(sheet.frame - 1))
        });
        let shown = texel * glam::Vec4::from(*color);
        if compiled.has(LookFeatures::PREMULTIPLIED) { shown.max_element() } else { shown.w }
    }
}

/// The twin of `seconds_played` in WGSL.
fn seconds_in_loop(milliseconds: u32, period: f32) -> f32 {
    let each_millisecond = (4_294_967.5 / period).min(4_294_967_040.0).ceil() as u32;
    milliseconds.wrapping_mul(each_millisecond) as f32 / 4_294_967_296.0 * period
}

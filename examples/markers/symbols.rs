//! The map's style: all that it tells the library about a place.

use std::sync::Arc;

use billboard_gpu::glam::{Vec2, vec2};
use billboard_gpu::*;

use super::places::{Kind, Place};

const INK: Color = Color::rgb(0.012, 0.012, 0.016);
const GREY: Color = Color::rgb(0.06, 0.055, 0.05);
const BROWN: Color = Color::rgb(0.13, 0.045, 0.012);
const BLUE: Color = Color::rgb(0.01, 0.09, 0.3);
const RED: Color = Color::rgb(0.75, 0.04, 0.02);

pub struct Symbols {
    regular: Font,
    bold: Font,
    italic: Font,
    dot: Look,
    triangle: Look,
}

/// A white shape with a dark edge. `outside` is the distance from it, in a square from -1 to 1.
fn symbol(scene: &mut Scene, name: &str, outside: impl Fn(Vec2) -> f32) -> Result<Look> {
    let image = Image::from_fn(48, 48, |x, y| {
        let texels = 24.0 * outside(vec2(x as f32 - 23.5, 23.5 - y as f32) / 24.0);
        let shade = (-texels - 5.0).clamp(0.02, 1.0);
        Color::rgba(shade, shade, shade, (0.5 - texels).clamp(0.0, 1.0))
    })?;
    scene.set_image(Texture::named(name), image)?;
    Ok(Look::default().texture(Texture::named(name)).size_unit(SizeUnit::Pixels))
}

impl Symbols {
    pub fn new(scene: &mut Scene) -> Result<Self> {
        let east_asian = Font::new(rwml_fonts::noto_sans_kr_subset_with_hanja())?;
        Ok(Self {
            regular: Font::new(dejavu::sans::regular())?,
            bold: Font::new(dejavu::sans::bold())?.with_fallback(&east_asian)?,
            italic: Font::new(dejavu::sans::oblique())?,
            dot: symbol(scene, "dot", |point| point.length() - 0.95)?,
            triangle: symbol(scene, "triangle", |point| {
                (0.87 * point.x.abs() + 0.5 * point.y - 0.45).max(-0.8 - point.y)
            })?,
        })
    }

    /// `index` comes back from picking.
    pub fn marker(&self, place: &Place, index: usize) -> Billboard {
        let Self { regular, bold, italic, dot, triangle } = self;
        // The font, the ink, the sizes of text and symbol in pixels, and the range in kilometres.
        let (font, ink, text_size, symbol_size, range) = match place.kind {
            Kind::City => (bold, INK, 16.0, 12.0, 400.0),
            Kind::Lake => (italic, BLUE, 13.0, 0.0, 110.0),
            Kind::Town => (bold, INK, 13.0, 9.0, 170.0),
            Kind::Peak => (italic, BROWN, 11.0, 10.0, 70.0),
            Kind::Village => (regular, INK, 12.0, 7.0, 32.0),
            Kind::Farm => (regular, GREY, 10.5, 4.0, 9.0),
        };
        let (look, color, sides) = match place.kind {
            Kind::City => (dot, RED, &Side::AROUND[..]),
            Kind::Lake => (dot, BLUE, &[Side::Center][..]),
            Kind::Peak => (triangle, BROWN, &[Side::Above, Side::Right, Side::Left][..]),
            _ => (dot, Color::WHITE, &Side::AROUND[..4]),
        };
        let label = Label::default().text(place.name.as_str()).font(font.clone()).size(text_size);
        let label = label.color(ink).halo(0.13).halo_color(Color::rgba(1.0, 1.0, 0.95, 0.8));
        let priority = place.importance - f32::from(place.kind as u8);
        Billboard::at(place.position)
            .size(Vec2::splat(symbol_size))
            .color(color)
            .look(look.clone().far_fade(850.0 * range..=1000.0 * range))
            .label(label.line_height(1.1).sides(sides))
            .declutter(Declutter::default().priority(priority).padding(9.0))
            .whole(true)
            .value(index as u64)
    }
}

/// Under the cursor. Its size stays, so that it keeps its place.
pub fn highlighted(mut marker: Billboard) -> Billboard {
    if let Some(label) = marker.label.as_mut().map(Arc::make_mut) {
        label.color = Color::WHITE;
        label.halo_color = RED;
    }
    marker.color(RED)
}

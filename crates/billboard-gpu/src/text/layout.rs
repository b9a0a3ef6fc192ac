//! Where a label's glyphs and icon are. Lengths are in ems from its middle, with Y up.

use std::sync::Arc;

use glam::{Vec2, vec2};

use super::glyph::GlyphId;
use super::label::{Align, Label};

/// Below the middle of a line, so that capitals are centred in it whatever the typeface.
pub const BASELINE: f32 = 0.35;
const ICON_GAP: f32 = 0.25;

/// The text alone.
#[derive(Debug)]
pub struct Lettering {
    pub glyphs: Vec<(GlyphId, Vec2)>,
    pub missing: Vec<char>,
    size: Vec2,
    /// The left end of its first baseline.
    pub start: Vec2,
}

/// With one kind of line end, because the shaper takes each line to be a single paragraph.
fn plain(text: &str) -> String {
    let one = |character| match character {
        '\t' => ' ',
        '\u{b}'..='\r' | '\u{1c}'..='\u{1e}' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        other => other,
    };
    text.replace("\r\n", "\n").chars().map(one).collect()
}

impl Lettering {
    pub fn new(label: &Label) -> Self {
        let lines = label.font.shape(&plain(&label.text), label.max_width);
        let width = lines.iter().map(|line| line.width).fold(0.0, f32::max);
        let between = lines.len().saturating_sub(1) as f32 * label.line_height;
        let size = vec2(width, between + label.line_height.max(1.0));
        let start = vec2(-0.5 * width, 0.5 * between - BASELINE);
        let share = match label.align {
            Align::Left => 0.0,
            Align::Center => 0.5,
            Align::Right => 1.0,
        };
        let mut lettering = Self { glyphs: Vec::new(), missing: Vec::new(), size, start };
        for (number, line) in lines.into_iter().enumerate() {
            let origin =
                start + vec2(share * (width - line.width), -(number as f32) * label.line_height);
            lettering.glyphs.extend(line.glyphs.into_iter().map(|(id, own)| (id, origin + own)));
            lettering.missing.extend(line.missing);
        }
        lettering
    }

    /// Whether two labels have the same.
    pub fn is_shared(a: &Label, b: &Label) -> bool {
        let has_the_lines =
            a.align == b.align && a.line_height == b.line_height && a.max_width == b.max_width;
        has_the_lines && a.font == b.font && a.text == b.text
    }
}

#[derive(Debug)]
pub struct Layout {
    pub lettering: Arc<Lettering>,
    pub text_center: Vec2,
    pub icon_center: Vec2,
    pub icon_size: Vec2,
    /// With its halo or its background.
    pub size: Vec2,
}

impl Layout {
    /// `icon_aspect` is the icon's width over its height, or zero for none.
    pub fn new(label: &Label, lettering: Arc<Lettering>, icon_aspect: f32) -> Self {
        let icon_size = vec2(icon_aspect, f32::from(icon_aspect > 0.0)) * label.icon_size;
        let gap = if icon_size.x > 0.0 && lettering.size.x > 0.0 { ICON_GAP } else { 0.0 };
        let content = vec2(icon_size.x + gap + lettering.size.x, icon_size.y.max(lettering.size.y));
        let rim = label.background.map_or(vec2(label.halo, 0.0), |_| label.padding);
        Self {
            text_center: Vec2::X * 0.5 * (content.x - lettering.size.x),
            icon_center: Vec2::X * 0.5 * (icon_size.x - content.x),
            icon_size,
            size: content + 2.0 * rim,
            lettering,
        }
    }
}

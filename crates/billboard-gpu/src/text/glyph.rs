//! What shaping makes of a string.

use glam::Vec2;

/// A glyph of one typeface. Fonts that share the typeface share its glyphs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlyphId {
    pub typeface: u32,
    pub number: u16,
}

impl GlyphId {
    /// Stands for a character that no typeface has.
    pub const MISSING: Self = Self { typeface: 0, number: 0 };
}

/// In ems, from the line's left end on its baseline.
#[derive(Debug, Default)]
pub struct Line {
    pub glyphs: Vec<(GlyphId, Vec2)>,
    pub width: f32,
    pub missing: Vec<char>,
}

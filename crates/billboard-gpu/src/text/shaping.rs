//! Shaping and outlines, by cosmic-text. It is given no system fonts, so text is alike everywhere.

use std::sync::{Arc, Mutex, PoisonError};

use billboard_core::Result;
use billboard_core::internal::{check, invalid, unique_number};
use cosmic_text::skrifa::instance::{LocationRef, Size};
use cosmic_text::skrifa::outline::{DrawSettings, OutlinePen};
use cosmic_text::skrifa::{self, MetadataProvider};
use cosmic_text::{Attrs, Buffer, Fallback, Family, FontSystem, Metrics, Shaping, Wrap, fontdb};
use glam::{Vec2, vec2};

use super::glyph::{GlyphId, Line};
use super::outline::Outline;
use crate::limits::MAX_TYPEFACES;

/// The typefaces go by these names, so that they are tried in the order given.
const NAMES: [&str; MAX_TYPEFACES] =
    ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "a", "b", "c", "d", "e", "f"];
/// Any size will do, because nothing is hinted.
const EM: f32 = 64.0;
/// How far a curve may lie from its edges, in ems.
const FLATNESS: f32 = 1.0 / 4096.0;
/// These bound the work for a corrupt glyph. The second is in ems from its origin.
const MOST_EDGES: usize = 16_384;
const FARTHEST: f32 = 3.9;

type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;

#[derive(Clone)]
pub struct Typeface {
    id: u32,
    bytes: Bytes,
}

impl Typeface {
    pub fn new(bytes: Bytes) -> Self {
        Self { id: unique_number(), bytes }
    }

    fn parsed(&self) -> Option<skrifa::FontRef<'_>> {
        skrifa::FontRef::from_index((*self.bytes).as_ref(), 0).ok()
    }

    fn has_outlines(&self) -> bool {
        self.parsed().is_some_and(|font| {
            let metrics = font.metrics(Size::unscaled(), LocationRef::default());
            font.outline_glyphs().format().is_some() && metrics.units_per_em > 0
        })
    }
}

struct InOrder(usize);

impl Fallback for InOrder {
    fn common_fallback(&self) -> &[&'static str] {
        &NAMES[1..self.0]
    }

    fn forbidden_fallback(&self) -> &[&'static str] {
        &[]
    }

    fn script_fallback(&self, _: unicode_script::Script, _: &str) -> &[&'static str] {
        &[]
    }
}

pub struct Shaper {
    pub typefaces: Vec<Typeface>,
    /// Of the typefaces.
    ids: Vec<fontdb::ID>,
    state: Mutex<(FontSystem, Buffer)>,
}

impl Shaper {
    pub fn new(typefaces: Vec<Typeface>) -> Result<Self> {
        check::length("typefaces", typefaces.len(), 1..=MAX_TYPEFACES)?;
        let refusal = || invalid("font", "is not a TrueType or OpenType file with outlines");
        if !typefaces.iter().all(Typeface::has_outlines) {
            return Err(refusal());
        }
        let mut database = fontdb::Database::new();
        let add = |(typeface, name): (&Typeface, &str)| {
            database.push_face_info(fontdb::FaceInfo {
                id: fontdb::ID::dummy(),
                source: fontdb::Source::Binary(typeface.bytes.clone()),
                index: 0,
                families: vec![(name.to_owned(), fontdb::Language::English_UnitedStates)],
                post_script_name: name.to_owned(),
                style: fontdb::Style::Normal,
                weight: fontdb::Weight::NORMAL,
                stretch: fontdb::Stretch::Normal,
                monospaced: false,
            })
        };
        let ids: Vec<_> = typefaces.iter().zip(NAMES).map(add).collect();
        let order = InOrder(ids.len());
        let mut system =
            FontSystem::new_with_locale_and_db_and_fallback("en".into(), database, order);
        for &id in &ids {
            system.get_font(id, fontdb::Weight::NORMAL).ok_or_else(refusal)?;
        }
        let mut buffer = Buffer::new_empty(Metrics::new(EM, EM));
        buffer.set_wrap(Wrap::Word);
        Ok(Self { typefaces, ids, state: Mutex::new((system, buffer)) })
    }

    pub fn shape(&self, text: &str, width: Option<f32>) -> Vec<Line> {
        let (system, buffer) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        buffer.set_size(width.map(|ems| ems * EM), None);
        buffer.set_text(
            text,
            &Attrs::new().family(Family::Name(NAMES[0])),
            Shaping::Advanced,
            None,
        );
        buffer.shape_until_scroll(system, false);
        buffer.layout_runs().map(|run| self.line(&run)).collect()
    }

    fn line(&self, run: &cosmic_text::LayoutRun<'_>) -> Line {
        let left = run.glyphs.iter().map(|glyph| glyph.x).fold(f32::INFINITY, f32::min);
        let mut line = Line::default();
        for glyph in run.glyphs {
            line.width = line.width.max((glyph.x + glyph.w - left) / EM);
            let characters = run.text.get(glyph.start..glyph.end).unwrap_or_default();
            if characters.chars().all(char::is_whitespace) {
                continue;
            }
            let typeface = self.ids.iter().position(|&id| id == glyph.font_id);
            let id = match typeface.filter(|_| glyph.glyph_id != 0) {
                Some(own) => GlyphId { typeface: self.typefaces[own].id, number: glyph.glyph_id },
                None => {
                    line.missing.extend(characters.chars().filter(|&own| !self.has(own)));
                    GlyphId::MISSING
                }
            };
            let position =
                vec2(glyph.x - left, -glyph.y) / EM + vec2(glyph.x_offset, glyph.y_offset);
            line.glyphs.extend(position.is_finite().then_some((id, position)));
        }
        line
    }

    fn has(&self, character: char) -> bool {
        let mut parsed = self.typefaces.iter().filter_map(Typeface::parsed);
        parsed.any(|font| font.charmap().map(character).is_some())
    }

    pub fn outline(&self, glyph: GlyphId) -> Option<Outline> {
        let font = self.typefaces.iter().find(|own| own.id == glyph.typeface)?.parsed()?;
        let units = font.metrics(Size::unscaled(), LocationRef::default()).units_per_em;
        let mut pen = Pen { units: units.into(), ..Pen::default() };
        let settings = DrawSettings::unhinted(Size::unscaled(), LocationRef::default());
        font.outline_glyphs().get(glyph.number.into())?.draw(settings, &mut pen).ok()?;
        pen.close();
        (pen.outline.edges.len() <= MOST_EDGES).then_some(pen.outline)
    }
}

/// Its points are in the font's units.
#[derive(Default)]
struct Pen {
    outline: Outline,
    units: f32,
    start: Vec2,
    last: Vec2,
}

impl Pen {
    fn go_to(&mut self, point: Vec2) {
        let in_ems =
            |own: Vec2| (own / self.units).clamp(Vec2::splat(-FARTHEST), Vec2::splat(FARTHEST));
        if point != self.last && point.is_finite() && self.outline.edges.len() <= MOST_EDGES {
            self.outline.edges.push([self.last, point].map(in_ems));
            self.last = point;
        }
    }

    /// `points` are those of a Bézier curve.
    fn curve<const N: usize>(&mut self, points: [Vec2; N]) {
        let bends = points.windows(3).map(|own| (own[0] - 2.0 * own[1] + own[2]).length());
        let bend = bends.fold(0.0, f32::max) * (N * N - 3 * N + 2) as f32 / self.units;
        let steps = ((bend / (8.0 * FLATNESS)).sqrt().ceil() as u32).clamp(1, 64);
        for step in 1..=steps {
            let mut own = points;
            for index in (1..N).rev().flat_map(|count| 0..count) {
                own[index] = own[index].lerp(own[index + 1], step as f32 / steps as f32);
            }
            self.go_to(own[0]);
        }
    }
}

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.close();
        self.start = vec2(x, y);
        self.last = self.start;
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.go_to(vec2(x, y));
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve([self.last, vec2(x1, y1), vec2(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve([self.last, vec2(x1, y1), vec2(x2, y2), vec2(x, y)]);
    }

    fn close(&mut self) {
        self.go_to(self.start);
    }
}

//! The glyphs that a scene's views have shown lately. Each is one image in the atlas.

use std::collections::HashMap;

use billboard_core::internal::Cut;
use billboard_core::{Result, Texture};
use glam::{UVec2, Vec2};

use super::images::atlas::{Atlas, Sprite};
use super::images::image::Image;
use super::images::library::Source;
use super::images::sheet::{SheetKey, Usage};
use super::table::Table;
use crate::text::field::{Detail, Field};
use crate::text::font::Font;
use crate::text::glyph::GlyphId;

/// A glyph goes once no view has shown it for this many frames, or for up to twice as many.
const IDLE_FRAMES: u32 = 120;

type Key = (GlyphId, Detail);

/// As in [`Field`].
#[derive(Clone, Copy, Debug)]
pub struct Glyph {
    /// Its address in the table.
    pub image: u32,
    pub center: Vec2,
    pub extent: Vec2,
    pub range: f32,
}

#[derive(Debug)]
struct Entry {
    /// `None` for a space.
    held: Option<(Glyph, Sprite)>,
    last_frame: u32,
}

#[derive(Debug, Default)]
pub struct Glyphs {
    entries: HashMap<Key, Entry>,
    /// Those that had to wait for the next frame.
    waiting: HashMap<Key, Font>,
    frame: u32,
}

/// No file or host has such a name.
fn texture_of(key: Key) -> Texture {
    let (GlyphId { typeface, number }, detail) = key;
    Texture::named(&format!("\0glyph {number} of typeface {typeface}, {detail:?}"))
}

fn bake(
    table: &mut Table,
    atlas: &mut Atlas,
    font: &Font,
    key: Key,
) -> Result<Option<(Glyph, Sprite)>> {
    let Some(field) = Field::new(&font.outline(key.0), key.1) else { return Ok(None) };
    let Field { size, texels, center, extent, range } = field;
    let bytes: Vec<_> = texels.into_iter().flat_map(|own| [own, own, own, 255]).collect();
    let texture = texture_of(key);
    atlas.set(texture.clone(), Source::Image(Image::from_rgba8(size.x, size.y, &bytes)?))?;
    let cut = Cut { region: None, grid: UVec2::ONE, first: 0, count: 1 };
    let sprite = atlas.sprite(table, SheetKey { texture: texture.clone(), cut, usage: Usage::Raw });
    let sprite = sprite.inspect_err(|_| drop(atlas.remove(&texture)))?;
    Ok(Some((Glyph { image: sprite.record.start, center, extent, range }, sprite)))
}

impl Glyphs {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    /// Before a frame's first view.
    pub fn begin_frame(&mut self, table: &mut Table, atlas: &mut Atlas) -> Result<()> {
        self.frame = self.frame.wrapping_add(1);
        if self.frame.is_multiple_of(IDLE_FRAMES) {
            self.evict(atlas, IDLE_FRAMES);
        }
        let mut waiting = std::mem::take(&mut self.waiting).into_iter();
        waiting.try_for_each(|(key, font)| self.get(table, atlas, &font, key.0, key.1).map(drop))
    }

    fn evict(&mut self, atlas: &mut Atlas, idle_frames: u32) {
        let is_idle = |entry: &Entry| self.frame.wrapping_sub(entry.last_frame) >= idle_frames;
        for (key, entry) in self.entries.extract_if(|_, entry| is_idle(entry)) {
            drop(entry);
            // A space has no image to remove.
            atlas.remove(&texture_of(key)).ok();
        }
    }

    /// `None` for a space, and for what has to wait until the atlas may be rearranged.
    pub fn get(
        &mut self,
        table: &mut Table,
        atlas: &mut Atlas,
        font: &Font,
        id: GlyphId,
        detail: Detail,
    ) -> Result<Option<Glyph>> {
        let key = (id, detail);
        if let Some(entry) = self.entries.get_mut(&key) {
            entry.last_frame = self.frame;
            return Ok(entry.held.as_ref().map(|own| own.0));
        }
        if self.waiting.contains_key(&key) {
            return Ok(None);
        }
        let held = match bake(table, atlas, font, key) {
            Ok(held) => held,
            Err(_) if atlas.is_pinned_down => {
                self.waiting.insert(key, font.clone());
                return Ok(None);
            }
            Err(_) => {
                self.evict(atlas, 2);
                bake(table, atlas, font, key)?
            }
        };
        let glyph = held.as_ref().map(|own| own.0);
        self.entries.insert(key, Entry { held, last_frame: self.frame });
        Ok(glyph)
    }
}

//! A font with its fallbacks.

use std::sync::Arc;

use super::glyph::{GlyphId, Line};
use super::outline::Outline;
#[cfg(feature = "text")]
use super::shaping::{Shaper, Typeface};

/// A typeface, and others for the characters that it lacks. Making one needs the `text` feature.
/// Cloning it shares the data.
#[derive(Clone, Default)]
pub struct Font(Option<Arc<Shaper>>);

impl PartialEq for Font {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_ref().map(Arc::as_ptr) == other.0.as_ref().map(Arc::as_ptr)
    }
}

impl std::fmt::Debug for Font {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Font").finish_non_exhaustive()
    }
}

#[cfg(feature = "text")]
impl Font {
    /// From the bytes of a TrueType or OpenType file, or of a collection's first face. A variable
    /// font has its default style. Colour and bitmap glyphs are not drawn.
    ///
    /// # Errors
    /// If they are not a font with outlines.
    ///
    /// # Example
    /// ```
    /// # use billboard_gpu::*;
    /// let korean = Font::new(rwml_fonts::noto_sans_kr_subset())?;
    /// let font = Font::new(dejavu::sans::regular())?.with_fallback(&korean)?;
    /// let label = Label::default().text("Seoul 서울").font(font);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn new(bytes: impl AsRef<[u8]> + Send + Sync + 'static) -> billboard_core::Result<Self> {
        Ok(Self(Some(Arc::new(Shaper::new(vec![Typeface::new(Arc::new(bytes))])?))))
    }

    /// This font, and then another for the characters that it lacks.
    ///
    /// # Errors
    /// If that makes more than [`MAX_TYPEFACES`](crate::limits::MAX_TYPEFACES).
    pub fn with_fallback(&self, other: &Self) -> billboard_core::Result<Self> {
        let typefaces = self.0.iter().chain(&other.0).flat_map(|own| &own.typefaces);
        Ok(Self(Some(Arc::new(Shaper::new(typefaces.cloned().collect())?))))
    }
}

impl Font {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// Lines end at `\n`, and between words where they would be wider than `width` ems.
    pub(crate) fn shape(&self, text: &str, width: Option<f32>) -> Vec<Line> {
        self.0.as_ref().map(|shaper| shaper.shape(text, width)).unwrap_or_default()
    }

    pub(crate) fn outline(&self, glyph: GlyphId) -> Outline {
        match glyph {
            GlyphId::MISSING => Outline::missing(),
            _ => self.0.as_ref().and_then(|shaper| shaper.outline(glyph)).unwrap_or_default(),
        }
    }
}

#[cfg(not(feature = "text"))]
enum Shaper {}

#[cfg(not(feature = "text"))]
impl Shaper {
    fn shape(&self, _: &str, _: Option<f32>) -> Vec<Line> {
        match *self {}
    }

    fn outline(&self, _: GlyphId) -> Option<Outline> {
        match *self {}
    }
}

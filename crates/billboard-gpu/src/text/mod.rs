//! Fonts, shaping, and glyphs as distance fields. It knows nothing of scenes or devices.

pub mod field;
pub mod font;
pub mod glyph;
pub mod label;
pub mod layout;
pub mod outline;
#[cfg(feature = "text")]
mod shaping;

//! A sheet as shaders find it in the table.

use billboard_core::record;
use glam::UVec2;

use super::pages::{NO_PAGE, PAGE_SHIFT};

record! {
    /// A sheet in the atlas. Eight corners of its trimmed outline follow it, and then its frames.
    pub struct ImageRecord {
        frames: u32,
        /// A [`pair`], in texels.
        frame_size: u32,
        /// The pixels for each texel below which the frames' tails are shown.
        tail_below: f32,
        /// The size on the screen from which it is trimmed.
        trim_from_pixels: f32,
    }

    /// Where one frame and its tail are.
    pub struct FrameCells {
        /// A [`pair`], in texels.
        corner: u32,
        /// The layer, the page, the last mip level and the flags.
        place: u32,
        tail_corner: u32,
        tail_place: u32,
    }
}

/// An image with its outline.
pub const IMAGE_TEXELS: u32 = ImageRecord::TEXELS + 4;
impl FrameCells {
    pub const NONE: Self =
        Self { corner: 0, place: NO_PAGE << PAGE_SHIFT, tail_corner: 0, tail_place: 0 };
}

/// Two small numbers in one word.
pub fn pair(numbers: UVec2) -> u32 {
    numbers.y << 16 | numbers.x
}

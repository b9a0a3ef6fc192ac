//! All of a scene's assets together.

use billboard_core::internal::{FilterKind, Sampling};

use super::functions::Functions;
use super::glyphs::Glyphs;
use super::heap::Lease;
use super::images::atlas::Atlas;
use super::images::records::{FrameCells, IMAGE_TEXELS, ImageRecord, pair};
use super::table::Table;
use crate::device::capabilities::Capabilities;

#[derive(Debug)]
pub struct Assets {
    pub table: Table,
    pub atlas: Atlas,
    pub behaviours: Functions,
    pub fragments: Functions,
    pub glyphs: Glyphs,
    /// What labels are drawn with, without and with fog.
    pub label_looks: [Option<Lease>; 2],
    /// `WHITE_IMAGE` and `PLAIN_EXTRAS`.
    _defaults: Option<Lease>,
}

impl Assets {
    pub fn new(capabilities: &Capabilities) -> Self {
        let frame_size = pair(glam::UVec2::ONE);
        let white =
            ImageRecord { frames: 1, frame_size, tail_below: 0.0, trim_from_pixels: f32::MAX };
        let plain = Sampling {
            tiles: glam::Vec2::ONE,
            filter_kind: FilterKind::Linear,
            started: 0,
            material: 0,
        };
        let mut defaults = white.encode().to_vec();
        defaults.resize(IMAGE_TEXELS as usize, [0; 4]);
        defaults.extend(FrameCells::NONE.encode());
        defaults.extend(plain.encode());
        let mut table = Table::new(capabilities);
        Self {
            _defaults: table.store(&defaults).ok(),
            table,
            atlas: Atlas::new(capabilities),
            behaviours: Functions::behaviours(),
            fragments: Functions::fragments(),
            glyphs: Glyphs::default(),
            label_looks: Default::default(),
        }
    }

    /// Empty assets that find the same images and functions, for work away from the scene.
    pub fn detached(&self) -> Self {
        let mut copy = Self::new(&self.atlas.capabilities);
        copy.atlas.library = self.atlas.library.clone();
        copy.atlas.moved_into = self.atlas.moved_into;
        copy.behaviours = self.behaviours.clone();
        copy.fragments = self.fragments.clone();
        copy
    }
}

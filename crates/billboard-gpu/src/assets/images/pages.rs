//! The textures that a draw can read images from, and the WGSL that chooses among them.

use std::fmt::Write;

use billboard_core::flags;
use billboard_shaders::internal::common;
use wgpu::TextureFormat;

use crate::device::bindings::Binding;
use crate::device::wgsl::Wgsl;
use crate::limits::{MAX_COMPRESSED_FORMATS, MAX_TEXTURE_VIEWS};

/// The pools of baked images, in the order of their pages.
pub const BAKED_FORMATS: [TextureFormat; 4] = [
    MASK_FORMAT,
    TextureFormat::Rgba8UnormSrgb,
    TextureFormat::Rgba8Unorm,
    TextureFormat::Rgba16Float,
];
/// For white images, which need only their opacity.
pub const MASK_FORMAT: TextureFormat = TextureFormat::R16Float;
/// Pages are the baked pools, then the compressed pools, and then the host's views.
pub const POOLS: usize = BAKED_FORMATS.len() + MAX_COMPRESSED_FORMATS;
pub const PAGES: usize = POOLS + MAX_TEXTURE_VIEWS;
/// Stands for plain white.
pub const NO_PAGE: u32 = 15;

/// In group 1. The pages follow it.
const SAMPLER_BINDING: u32 = 8;

flags! {
    /// How a frame's texels are read. They stand above its layer, page and last level in one word.
    pub struct CellFlags: CELL {
        /// Its colours are not multiplied by their opacity yet.
        STRAIGHT,
        NEAREST,
        ANISOTROPIC,
        REPEATS,
        /// Filtering wraps around too.
        SEAMLESS,
    }
}

/// Where each part of a cell's `place` begins. The layer is lowest.
pub const PAGE_SHIFT: u32 = 12;
pub const LEVEL_SHIFT: u32 = 16;
pub const FLAGS_SHIFT: u32 = 20;

/// A set of pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pages(u16);

impl Pages {
    pub const MASKS: Self = Self(1);
    pub const BAKED: Self = Self((1 << BAKED_FORMATS.len()) - 1);
    pub const COMPRESSED: Self = Self(((1 << POOLS) - 1) & !Self::BAKED.0);

    pub fn only(page: usize) -> Self {
        Self(1 << page)
    }

    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    pub fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn count(self) -> u32 {
        self.0.count_ones()
    }

    fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..PAGES).filter(move |&page| self.contains(Self::only(page)))
    }

    /// The sampler and each page, with their binding numbers.
    pub fn bindings<T: Clone>(
        self,
        sampler: T,
        page: impl Fn(usize) -> T + Clone,
    ) -> impl Iterator<Item = (u32, T)> + Clone {
        let pages = self.iter().map(move |number| (binding_of(number), page(number)));
        (!self.is_empty()).then_some((SAMPLER_BINDING, sampler)).into_iter().chain(pages)
    }

    pub fn layout(self) -> impl Iterator<Item = (u32, Binding)> {
        let kind = |page| if page < POOLS { Binding::ColorLayers } else { Binding::Color };
        self.bindings(Binding::Sampler, kind)
    }
}

fn binding_of(page: usize) -> u32 {
    SAMPLER_BINDING + 1 + page as u32
}

impl Wgsl {
    /// The bindings of these pages, and `sample_cell`, which filters a frame in one of them.
    pub fn sampling(self, pages: Pages) -> Self {
        let mut text = String::new();
        let mut cases = String::new();
        // Writing to a string cannot fail.
        let _ = writeln!(text, "@group(1) @binding({SAMPLER_BINDING}) var bilinear: sampler;");
        for page in pages.iter() {
            let (array, layer) = if page < POOLS { ("_array", "layer, ") } else { ("", "") };
            let channels = if Pages::only(page) == Pages::MASKS { "rrrr" } else { "rgba" };
            let binding = binding_of(page);
            let _ = writeln!(
                text,
                "@group(1) @binding({binding}) var page{page}: texture_2d{array}<f32>;"
            );
            let _ = writeln!(
                cases,
                "if page == {page}u {{ let uv = texel / vec2f(textureDimensions(page{page})); \
                 color = textureSampleLevel(page{page}, bilinear, uv, {layer}level).{channels}; }}"
            );
        }
        let _ = writeln!(
            text,
            "fn sample_page(page: u32, layer: u32, texel: vec2f, level: f32) -> vec4f {{\n\
             var color = vec4(1.0);\n{cases}return color;\n}}"
        );
        self.constant("HAS_STRAIGHT_PAGES", !Pages::BAKED.contains(pages))
            .files([text.as_str(), common::IMAGES])
    }
}

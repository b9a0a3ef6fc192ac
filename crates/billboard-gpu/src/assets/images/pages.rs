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
    GREY_FORMAT,
    TextureFormat::Rgba8UnormSrgb,
    TextureFormat::Rgba8Unorm,
    TextureFormat::Rgba16Float,
];
/// For white and grey images, as most sprites are: brightness and opacity. The precision lets a
/// colour far above 1 multiply them without showing bands.
pub const GREY_FORMAT: TextureFormat = TextureFormat::Rg16Float;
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
/// In a finished quad, the level that suits its centre follows, in eighths.
pub const CHOSEN_SHIFT: u32 = 25;

/// A set of pages.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Pages(u16);

impl Pages {
    pub const GREY: Self = Self(1);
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
    /// The bindings of all these pages, and `sample_cell`, which filters a frame in one of them.
    pub fn sampling(self, colors: Pages, maps: Pages) -> Self {
        let pages = colors.union(maps);
        let mut text = format!("@group(1) @binding({SAMPLER_BINDING}) var trilinear: sampler;\n");
        let mut cases = String::new();
        for page in pages.iter() {
            let (array, layer) = if page < POOLS { ("_array", "layer, ") } else { ("", "") };
            let channels = if Pages::only(page) == Pages::GREY { "rrrg" } else { "rgba" };
            let holds = |set: Pages| set.contains(Pages::only(page));
            let has_colors = holds(colors);
            let has_maps = holds(maps);
            // Writing to a string cannot fail.
            let binding = binding_of(page);
            let _ = writeln!(
                text,
                "@group(1) @binding({binding}) var page{page}: texture_2d{array}<f32>;"
            );
            let _ = writeln!(
                cases,
                "if select({has_colors}, {has_maps}, is_map) && page == {page}u {{ \
                 let uv = texel / vec2f(textureDimensions(page{page})); \
                 color = textureSampleLevel(page{page}, trilinear, uv, {layer}level).{channels}; }}"
            );
        }
        let _ = writeln!(
            text,
            "fn sample_page(is_map: bool, page: u32, layer: u32, texel: vec2f, level: f32) \
             -> vec4f {{\nvar color = vec4(1.0);\n{cases}return color;\n}}"
        );
        self.constant("HAS_STRAIGHT_PAGES", !Pages::BAKED.contains(pages))
            .files([text.as_str(), common::SAMPLING])
    }
}

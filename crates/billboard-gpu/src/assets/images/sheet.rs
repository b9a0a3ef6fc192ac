//! The frames that a look cuts from an image, and how they are laid out in a pool.
//!
//! Each frame has a cell of its own, whose corner and size are multiples of a power of two. So in
//! every mip level that is used, no texel lies in two cells.

use std::ops::Range;

use billboard_core::internal::Cut;
use billboard_core::{Region, Result, Texture};
use glam::{UVec2, Vec2, Vec4, uvec2, vec2};
use wgpu::TextureFormat;

use super::image::{Blocks, Content, Image, image_error, name_of};
use super::library::Source;
use super::pages::GREY_FORMAT;
use super::procedural;

/// A frame that is not a square power of two would waste much room on all its mip levels. Those
/// from this size down are stored apart, as its tail.
pub const TAIL_SIDE: u32 = 16;
/// Sheets are split into patches of this size unless one frame is larger. Every device allows it.
pub const USUAL_PAGE_SIDE: u32 = 2048;
/// The largest frame of a built-in sprite.
const PATTERN_SIDE: u32 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    Straight,
    /// As `Straight`, with mipmaps that keep the share of texels above this many 256ths.
    Cutout(u8),
    Premultiplied,
    Raw,
    Normals,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SheetKey {
    pub texture: Texture,
    pub cut: Cut,
    pub usage: Usage,
}

/// Where a sheet's texels come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Baked(TextureFormat),
    /// The whole image as it is.
    Compressed(TextureFormat),
    /// The slot of the host's view.
    Host(usize),
}

/// A rectangle of cells that is allocated and uploaded as one.
#[derive(Clone, Debug)]
pub struct Patch {
    pub size: UVec2,
    pub last_level: u32,
    /// Its corner is a multiple of this.
    pub alignment: u32,
    pub frames: Range<u32>,
    pub cell: UVec2,
    pub is_tail: bool,
}

impl Patch {
    /// Of a frame's cell, in a baked patch.
    pub fn corner_of(&self, frame: u32) -> UVec2 {
        let columns = self.size.x / self.cell.x;
        let index = frame - self.frames.start;
        uvec2(index % columns, index / columns) * self.cell
    }
}

#[derive(Clone, Debug)]
pub struct Sheet {
    pub source: Source,
    pub cut: Cut,
    pub usage: Usage,
    /// What the grid divides.
    region: Region,
    /// One frame's size.
    pub frame: UVec2,
    pub storage: Storage,
    pub patches: Vec<Patch>,
}

impl Sheet {
    /// `takes_blocks` says whether an image can stay compressed in a format.
    pub fn new(
        source: Source,
        key: &SheetKey,
        takes_blocks: impl Fn(TextureFormat) -> bool,
    ) -> Result<Self> {
        let SheetKey { ref texture, cut, usage } = *key;
        let refuse = |problem: String| Err(image_error(name_of(texture), problem));
        let whole = match &source {
            Source::Image(image) => image.size(),
            Source::Host(view) => view.size,
            Source::Pattern(_) if cut.region.is_some() => UVec2::splat(PATTERN_SIDE),
            Source::Pattern(_) => (768 / cut.grid.max_element()).clamp(16, PATTERN_SIDE) * cut.grid,
        };
        let region = cut.region.unwrap_or(Region::new(0, 0, whole.x, whole.y));
        let upright = uvec2(region.width, region.height);
        let lying = if region.rotated { uvec2(upright.y, upright.x) } else { upright };
        if (uvec2(region.x, region.y) + lying).cmpgt(whole).any() {
            let UVec2 { x, y } = whole;
            return refuse(format!("is {x} × {y} pixels; keep the look's `region` inside that"));
        }
        let frame = upright / cut.grid;
        if frame.min_element() == 0 {
            let UVec2 { x, y } = cut.grid;
            return refuse(format!("has fewer pixels than its flipbook has frames ({x} × {y})"));
        }

        let storage = Storage::Baked(GREY_FORMAT);
        let mut sheet = Self { source, cut, usage, region, frame, storage, patches: Vec::new() };
        let content = match &sheet.source {
            Source::Host(_) if region.rotated => {
                return refuse("is a texture view, whose `region` cannot be `rotated`".into());
            }
            Source::Host(view) => {
                sheet.storage = Storage::Host(view.slot);
                sheet.patches.push(sheet.whole_patch(whole, view.levels, 0));
                return Ok(sheet);
            }
            Source::Image(image) => {
                let kept = image.blocks().and_then(|blocks| sheet.as_compressed(blocks, image));
                if let Some((format, patch)) = kept.filter(|kept| takes_blocks(kept.0)) {
                    sheet.storage = Storage::Compressed(format);
                    sheet.patches.push(patch);
                    return Ok(sheet);
                }
                let Some(image) = image.decompressed() else {
                    return refuse(
                        "cannot stay compressed on this device, and only BC formats can be \
                         decoded; request the device's feature for it, or save it as BC7"
                            .into(),
                    );
                };
                image.content()
            }
            Source::Pattern(_) => Content::Grey,
        };
        sheet.storage = Storage::Baked(match (content, usage) {
            (Content::Precise, _) => TextureFormat::Rgba16Float,
            (_, Usage::Raw | Usage::Normals) => TextureFormat::Rgba8Unorm,
            (Content::Grey, Usage::Straight | Usage::Cutout(_)) => GREY_FORMAT,
            (Content::Grey | Content::Color, _) => TextureFormat::Rgba8UnormSrgb,
        });
        sheet.lay_out();
        Ok(sheet)
    }

    /// The format and patch of blocks that can be used as they are.
    fn as_compressed(&self, blocks: &Blocks, image: &Image) -> Option<(TextureFormat, Patch)> {
        let format = match self.usage {
            Usage::Raw | Usage::Normals => blocks.format.remove_srgb_suffix(),
            Usage::Straight | Usage::Cutout(_) | Usage::Premultiplied => blocks.format,
        };
        // The device would show it as red, where grey is meant.
        if format == TextureFormat::Bc4RUnorm || self.region.rotated {
            return None;
        }
        // A level must be whole blocks.
        let halvings = (blocks.size.x | blocks.size.y).trailing_zeros().checked_sub(2)?;
        let levels = blocks.levels.len() as u32;
        let mut patch = self.whole_patch(blocks.size, levels.min(halvings + 1), 2);
        patch.alignment = 4 << patch.last_level;
        let lost_levels = patch.last_level + 1 < levels;
        let would_alias = lost_levels && self.frame.min_element() >> patch.last_level > TAIL_SIDE;
        (!would_alias || image.decompressed().is_none()).then_some((format, patch))
    }

    /// For an image that is not baked. Levels in which frames would share a texel, or a block of
    /// `2^block_shift` texels, are left unused.
    fn whole_patch(&self, size: UVec2, levels: u32, block_shift: u32) -> Patch {
        let frames = 0..self.cut.count;
        let edges = frames.clone().fold(self.frame, |all, frame| all | self.source_corner(frame));
        let shared_from = (edges.x | edges.y).trailing_zeros().saturating_sub(block_shift);
        let last_level = if self.frame == size { levels - 1 } else { shared_from.min(levels - 1) };
        Patch { size, last_level, alignment: 1, frames, cell: self.frame, is_tail: false }
    }

    fn lay_out(&mut self) {
        let side = self.frame.max_element().next_power_of_two();
        if side <= TAIL_SIDE || self.frame == UVec2::splat(side) {
            return self.add_patches(UVec2::splat(side), side, false);
        }
        let alignment = side / TAIL_SIDE;
        let cell = self.frame.map(|length| length.next_multiple_of(alignment));
        self.add_patches(cell, alignment, false);
        self.add_patches(UVec2::splat(TAIL_SIDE), TAIL_SIDE, true);
    }

    fn add_patches(&mut self, cell: UVec2, alignment: u32, is_tail: bool) {
        let room = (USUAL_PAGE_SIDE / cell).max(UVec2::ONE);
        let count = self.cut.count;
        let columns = self.cut.grid.x.min(count).min(room.x);
        for first in (0..count).step_by((columns * room.y) as usize) {
            let frames = first..count.min(first + columns * room.y);
            let length = frames.end - first;
            let size = uvec2(columns.min(length), length.div_ceil(columns)) * cell;
            let last_level = alignment.ilog2();
            self.patches.push(Patch { size, last_level, alignment, frames, cell, is_tail });
        }
    }

    /// What the grid divides, upright and in pixels.
    pub fn region_size(&self) -> UVec2 {
        uvec2(self.region.width, self.region.height)
    }

    /// Of a frame within the upright region.
    fn corner_in_region(&self, frame: u32) -> UVec2 {
        let Cut { grid, first, .. } = self.cut;
        let index = first + frame;
        uvec2(index % grid.x, index / grid.x) * self.region_size() / grid
    }

    /// Of a frame within the image, if the region is upright.
    pub fn source_corner(&self, frame: u32) -> UVec2 {
        uvec2(self.region.x, self.region.y) + self.corner_in_region(frame)
    }

    /// Reads the texels of one frame's largest level, as shaders get them. The host's are white.
    pub fn texels(&self, frame: u32) -> impl Fn(UVec2) -> Vec4 {
        let corner = self.corner_in_region(frame);
        let Region { x, y, height, rotated, .. } = self.region;
        let phase = (self.cut.first + frame) as f32 / self.cut.grid.element_product() as f32;
        move |at| {
            let upright = corner + at;
            let lying = if rotated { uvec2(height - 1 - upright.y, upright.x) } else { upright };
            let in_image = uvec2(x, y) + lying;
            let color = match (&self.source, self.usage) {
                (Source::Host(_), _) => Vec4::ONE,
                (Source::Image(image), Usage::Raw | Usage::Normals) => {
                    return image.stored(in_image);
                }
                (Source::Image(image), Usage::Premultiplied) => return image.linear(in_image),
                (Source::Image(image), Usage::Straight | Usage::Cutout(_)) => {
                    image.linear(in_image)
                }
                (&Source::Pattern(pattern), usage) => {
                    let point = 2.0
                        * match self.cut.region {
                            Some(_) => point_in(UVec2::splat(PATTERN_SIDE), in_image),
                            None => point_in(self.frame, at),
                        };
                    match usage {
                        Usage::Normals => {
                            let normal = procedural::normal(pattern, point, phase);
                            return (normal * 0.5 + 0.5).extend(1.0);
                        }
                        Usage::Raw => return pattern(point, phase),
                        _ => procedural::color(pattern, point, phase),
                    }
                }
            };
            (color * color.w).with_w(color.w)
        }
    }

    /// Whether shaders have to multiply its colours by their opacity.
    pub fn is_straight(&self) -> bool {
        let is_baked = matches!(self.storage, Storage::Baked(_));
        !is_baked && matches!(self.usage, Usage::Straight | Usage::Cutout(_))
    }
}

/// A texel's centre in sizes from that of its frame, with Y up.
pub fn point_in(frame: UVec2, at: UVec2) -> Vec2 {
    ((at.as_vec2() + 0.5) / frame.as_vec2() - 0.5) * vec2(1.0, -1.0)
}

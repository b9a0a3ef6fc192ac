//! An image as the atlas holds it: cut into frames, premultiplied, with mipmaps and a trimmed
//! outline.

use billboard_core::{Result, Texture};
use glam::{UVec2, Vec2, Vec4, uvec2, vec2};
use half::f16;

use super::image::{Image, image_error, name_of};
use super::procedural::{self, Pattern};

/// Sprites smaller than this on the screen, in pixels, are not trimmed.
const TRIM_FROM_PIXELS: f32 = 64.0;
/// A texel below this changes no byte of an 8-bit target.
const INVISIBLE: f32 = 1.0 / 8192.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Usage {
    Straight,
    Premultiplied,
    Normals,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SheetKey {
    pub texture: Texture,
    pub grid: UVec2,
    pub usage: Usage,
}

#[derive(Clone, Debug)]
pub enum Source {
    Image(Image),
    Pattern(Pattern),
}

#[derive(Clone, Debug)]
pub struct Sheet {
    source: Source,
    usage: Usage,
    pub grid: UVec2,
    /// One frame's size.
    pub frame: UVec2,
}

/// A sheet's pixels, and the octagon around all that shows in any frame.
pub struct Baked {
    pub pixels: Vec<[f16; 4]>,
    pub outline: [Vec2; 8],
    pub trim_from_pixels: f32,
}

impl Sheet {
    pub fn new(source: Source, key: &SheetKey) -> Result<Self> {
        let frame = match &source {
            Source::Image(image) => image.size() / key.grid,
            Source::Pattern(_) => UVec2::splat((768 / key.grid.max_element()).clamp(16, 128)),
        };
        if frame.min_element() == 0 {
            let problem = format!(
                "has fewer pixels than its flipbook has frames ({} × {})",
                key.grid.x, key.grid.y
            );
            return Err(image_error(name_of(&key.texture), problem));
        }
        Ok(Self { source, usage: key.usage, grid: key.grid, frame })
    }

    pub fn last_level(&self) -> u32 {
        self.frame.max_element().ilog2()
    }

    /// The room that it needs. The smaller levels stand in a row below the largest.
    pub fn size(&self) -> UVec2 {
        uvec2(self.frame.x + self.last_level(), self.frame.y + (self.frame.y / 2).max(1))
            * self.grid
    }

    /// A texel of the largest level.
    pub fn texel(&self, frame: u32, at: UVec2) -> Vec4 {
        let color = match &self.source {
            Source::Image(image) => {
                let at =
                    uvec2(frame % self.grid.x, frame / self.grid.x) * image.size() / self.grid + at;
                match self.usage {
                    Usage::Normals => return image.stored(at) * 2.0 - 1.0,
                    Usage::Premultiplied => return image.linear(at),
                    Usage::Straight => image.linear(at),
                }
            }
            &Source::Pattern(pattern) => {
                let point = 2.0 * self.point(at);
                let phase = frame as f32 / self.grid.element_product() as f32;
                if self.usage == Usage::Normals {
                    return procedural::normal(pattern, point, phase).extend(1.0);
                }
                procedural::color(pattern, point, phase)
            }
        };
        (color * color.w).with_w(color.w)
    }

    /// A texel's centre in sizes from the sprite's, with Y up.
    fn point(&self, at: UVec2) -> Vec2 {
        ((at.as_vec2() + 0.5) / self.frame.as_vec2() - 0.5) * vec2(1.0, -1.0)
    }

    pub fn bake(&self) -> Baked {
        let width = self.size().x;
        let mut pixels = vec![[f16::ZERO; 4]; self.size().element_product() as usize];
        let mut support = [-0.5f32; 8];
        for frame in 0..self.grid.element_product() {
            let mut size = self.frame;
            let mut level: Vec<_> = places(size).map(|at| self.texel(frame, at)).collect();
            for (at, _) in
                places(size).zip(&level).filter(|(_, texel)| texel.max_element() > INVISIBLE)
            {
                let point = self.point(at);
                support = std::array::from_fn(|side| support[side].max(point.dot(SIDES[side])));
            }
            for number in 0..=self.last_level() {
                let mut corner = uvec2(frame % self.grid.x, frame / self.grid.x) * size;
                if let Some(before) = number.checked_sub(1) {
                    corner += uvec2(self.frame.x - (self.frame.x >> before) + before, self.frame.y)
                        * self.grid;
                }
                for (at, texel) in places(size).map(|at| at + corner).zip(&level) {
                    pixels[(at.y * width + at.x) as usize] =
                        texel.min(Vec4::splat(65504.0)).to_array().map(f16::from_f32);
                }
                (level, size) = halved(&level, size);
            }
        }
        // Filtering spreads a texel by its own width, or by up to one and a half of the coarser
        // level's.
        let outline =
            octagon(support, (1.0 / self.frame.min_element() as f32).max(3.0 / TRIM_FROM_PIXELS));
        let area = (0..8)
            .map(|corner| outline[corner].perp_dot(outline[(corner + 1) % 8]) / 2.0)
            .sum::<f32>();
        Baked {
            pixels,
            outline,
            trim_from_pixels: if area < 0.93 { TRIM_FROM_PIXELS } else { f32::MAX },
        }
    }
}

fn places(size: UVec2) -> impl Iterator<Item = UVec2> {
    (0..size.y).flat_map(move |y| (0..size.x).map(move |x| uvec2(x, y)))
}

/// Averages by area, so that an odd size neither shifts nor loses anything.
fn halved(level: &[Vec4], size: UVec2) -> (Vec<Vec4>, UVec2) {
    let half = (size / 2).max(UVec2::ONE);
    let covered = |at: u32, from: u32, to: u32| {
        let start = at * from;
        let end = (at + 1) * from;
        let share = move |source: u32| {
            (end.min((source + 1) * to) - start.max(source * to)) as f32 / from as f32
        };
        (start / to..end.div_ceil(to)).map(move |source| (source, share(source)))
    };
    let average = |at: UVec2| {
        let row = |y: u32| {
            covered(at.x, size.x, half.x)
                .map(|(x, share)| level[(y * size.x + x) as usize] * share)
                .sum::<Vec4>()
        };
        covered(at.y, size.y, half.y).map(|(y, share)| row(y) * share).sum()
    };
    (places(half).map(average).collect(), half)
}

/// The outward directions of an octagon's sides, anticlockwise.
const SIDES: [Vec2; 8] = [
    vec2(1.0, 0.0),
    vec2(1.0, 1.0),
    vec2(0.0, 1.0),
    vec2(-1.0, 1.0),
    vec2(-1.0, 0.0),
    vec2(-1.0, -1.0),
    vec2(0.0, -1.0),
    vec2(1.0, -1.0),
];

/// The corners of the octagon that reaches this far along each side's direction, within the sprite.
fn octagon(support: [f32; 8], margin: f32) -> [Vec2; 8] {
    if support[0] + support[4] < 0.0 {
        return [Vec2::ZERO; 8];
    }
    let straight = |side: usize| (support[side % 8] + margin).min(0.5);
    let reach = |side: usize| match side % 2 {
        0 => straight(side),
        _ => (support[side] + 2.0 * margin).min(straight(side - 1) + straight(side + 1)),
    };
    std::array::from_fn(|side| {
        let next = (side + 1) % 8;
        (SIDES[side].perp() * reach(next) - SIDES[next].perp() * reach(side))
            / SIDES[side].perp_dot(SIDES[next])
    })
}

//! Turns an outline into a signed distance field, as in Green, "Improved Alpha-Tested Magnification
//! for Vector Textures and Special Effects" (2007).
//!
//! A field's edges are sharp at any size, but its corners are rounded within a texel. So a glyph
//! has finer fields too, which are made once it is large on the screen.

use glam::{UVec2, Vec2, uvec2};

use super::outline::{Outline, distance_squared};

/// In ems: the coarsest field's reach, less what smoothing needs.
pub const WIDEST_HALO: f32 = 0.2;

/// From the coarsest to the finest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Detail {
    Usual,
    Large,
    Huge,
}

impl Detail {
    /// For an em of this many pixels.
    pub fn for_size(pixels: f32) -> Self {
        match pixels {
            ..=44.0 => Self::Usual,
            ..=200.0 => Self::Large,
            _ => Self::Huge,
        }
    }

    fn texels_an_em(self) -> f32 {
        [32.0, 128.0, 512.0][self as usize]
    }

    /// In texels to each side of an edge. Halos are drawn from the coarsest.
    fn reach(self) -> f32 {
        if self == Self::Usual { 8.0 } else { 6.0 }
    }
}

pub struct Field {
    pub size: UVec2,
    /// In rows from the top. An edge is at half of 255, and the inside above that.
    pub texels: Vec<u8>,
    /// The rest is in ems, with Y up.
    pub center: Vec2,
    pub extent: Vec2,
    /// Between the least and the greatest value.
    pub range: f32,
}

impl Field {
    /// `None` for a space.
    pub fn new(outline: &Outline, detail: Detail) -> Option<Self> {
        let scale = detail.texels_an_em();
        let reach = detail.reach();
        let [low, high] = outline.bounds()?;
        let corner = (low * scale - reach).floor();
        let size = ((high * scale + reach).ceil() - corner).as_uvec2();
        // From here on, the centre of a texel is at whole numbers.
        let edges = outline.edges.iter().map(|edge| edge.map(|own| own * scale - corner - 0.5));
        let outline = Outline { edges: edges.collect() };
        let inside = inside(&outline, size);
        let squares = squared_distances(&outline, size, &inside, reach);
        let byte = |index: usize| {
            let distance = squares[index].sqrt() * if inside[index] { 1.0 } else { -1.0 };
            (127.5 + 127.5 * distance / reach).round() as u8
        };
        let rows = (0..size.y).rev().flat_map(|row| row * size.x..(row + 1) * size.x);
        Some(Self {
            size,
            texels: rows.map(|index| byte(index as usize)).collect(),
            center: (corner + 0.5 * size.as_vec2()) / scale,
            extent: size.as_vec2() / scale,
            range: 2.0 * reach / scale,
        })
    }
}

/// By the non-zero rule, in rows from the bottom.
fn inside(outline: &Outline, size: UVec2) -> Vec<bool> {
    let mut inside = Vec::with_capacity(size.element_product() as usize);
    let mut turns = vec![0; size.x as usize + 1];
    for row in 0..size.y {
        turns.fill(0);
        for (x, turn) in outline.crossings(row as f32) {
            turns[(x.ceil() as usize).min(size.x as usize)] += turn;
        }
        let mut winding = 0;
        inside.extend(turns[..size.x as usize].iter().map(|turn| {
            winding += turn;
            winding != 0
        }));
    }
    inside
}

fn squared_distances(outline: &Outline, size: UVec2, inside: &[bool], reach: f32) -> Vec<f32> {
    let index = |at: UVec2| at.min(size - 1).dot(uvec2(1, size.x)) as usize;
    let mut squares = vec![reach * reach; inside.len()];
    for &[start, end] in &outline.edges {
        let count = start.distance(end).ceil() as u32;
        for step in 0..count {
            let piece = [step, step + 1].map(|own| start.lerp(end, own as f32 / count as f32));
            let middle = piece[0].midpoint(piece[1]);
            // Where contours overlap, as in variable fonts, an edge can lie within the glyph.
            let around = [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE];
            if around.iter().all(|&own| inside[index(middle.as_uvec2() + own)]) {
                continue;
            }
            let first = (middle - reach).as_uvec2();
            let last = (middle + reach + 1.0).as_uvec2().min(size - 1);
            for at in (first.y..=last.y).flat_map(|y| (first.x..=last.x).map(move |x| uvec2(x, y)))
            {
                let square = &mut squares[index(at)];
                *square = square.min(distance_squared(at.as_vec2(), piece));
            }
        }
    }
    squares
}

#[cfg(test)]
mod tests {
    use glam::vec2;

    use super::*;

    #[test]
    fn overlapping_contours_leave_no_seam() {
        let square = |left: f32| {
            let corners =
                [vec2(left, 0.0), vec2(left + 0.75, 0.0), vec2(left + 0.75, 1.0), vec2(left, 1.0)];
            (0..4).map(move |own| [corners[own], corners[(own + 1) % 4]])
        };
        let outline = Outline { edges: square(0.0).chain(square(0.25)).collect() };
        let field = Field::new(&outline, Detail::Usual).unwrap();
        assert_eq!((field.size, field.center), (UVec2::splat(48), Vec2::splat(0.5)));
        for (column, &byte) in field.texels[24 * 48..25 * 48].iter().enumerate() {
            let texels = (16.0 - (column as f32 - 23.5).abs()).min(8.0);
            assert_eq!(byte, (127.5 + 127.5 * texels / 8.0).round() as u8, "column {column}");
        }
    }
}

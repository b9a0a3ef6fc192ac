//! The octagon around all that shows of a sprite, which saves drawing its empty corners.

use glam::{UVec2, Vec2, vec2};

/// Sprites smaller than this on the screen, in pixels, are not trimmed.
const TRIM_FROM_PIXELS: f32 = 64.0;

/// How far the visible texels reach along each of [`SIDES`], in sizes from the centre.
#[derive(Clone, Copy, Debug)]
pub struct Support([f32; 8]);

#[derive(Clone, Copy, Debug)]
pub struct Trim {
    pub outline: [Vec2; 8],
    /// The size on the screen from which it applies.
    pub from_pixels: f32,
}

impl Trim {
    pub const NEVER: Self = Self { outline: [Vec2::ZERO; 8], from_pixels: f32::MAX };
}

impl Support {
    pub const EMPTY: Self = Self([-0.5; 8]);

    pub fn add(&mut self, point: Vec2) {
        *self = self.union(Self(SIDES.map(|side| point.dot(side))));
    }

    pub fn union(self, other: Self) -> Self {
        Self(std::array::from_fn(|side| self.0[side].max(other.0[side])))
    }

    /// For frames of this size in texels.
    pub fn trim(self, frame: UVec2) -> Trim {
        // Filtering spreads a texel by its own width, or by up to one and a half of the coarser
        // level's.
        let margin = (1.0 / frame.min_element() as f32).max(3.0 / TRIM_FROM_PIXELS);
        let outline = octagon(self.0, margin);
        let wedge = |corner: usize| outline[corner].perp_dot(outline[(corner + 1) % 8]) / 2.0;
        let is_worthwhile = (0..8).map(wedge).sum::<f32>() < 0.93;
        if is_worthwhile { Trim { outline, from_pixels: TRIM_FROM_PIXELS } } else { Trim::NEVER }
    }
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

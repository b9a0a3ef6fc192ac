//! A glyph's shape, as straight edges.

use glam::{Vec2, vec2};

/// In ems from its origin on the baseline, with Y up. Contours may overlap.
#[derive(Debug, Default)]
pub struct Outline {
    pub edges: Vec<[Vec2; 2]>,
}

/// Of a point from an edge.
pub fn distance_squared(point: Vec2, [start, end]: [Vec2; 2]) -> f32 {
    let along = end - start;
    let share = (point - start).dot(along) / along.length_squared().max(1e-20);
    point.distance_squared(start + along * share.clamp(0.0, 1.0))
}

impl Outline {
    /// An empty box, for a character that no font has.
    pub fn missing() -> Self {
        let ring =
            |corners: [Vec2; 4]| (0..4).map(move |own| [corners[own], corners[(own + 1) % 4]]);
        let outer = [vec2(0.08, 0.0), vec2(0.52, 0.0), vec2(0.52, 0.72), vec2(0.08, 0.72)];
        let inner = [vec2(0.16, 0.08), vec2(0.16, 0.64), vec2(0.44, 0.64), vec2(0.44, 0.08)];
        Self { edges: ring(outer).chain(ring(inner)).collect() }
    }

    /// The least and the greatest corner; `None` for a space.
    pub fn bounds(&self) -> Option<[Vec2; 2]> {
        let each = self.edges.iter().map(|[a, b]| [a.min(*b), a.max(*b)]);
        each.reduce(|all, own| [all[0].min(own[0]), all[1].max(own[1])])
    }

    /// Where edges cross a level line, with 1 for those that rise and -1 for the others.
    pub fn crossings(&self, y: f32) -> impl Iterator<Item = (f32, i32)> {
        let crossing = self.edges.iter().filter(move |[a, b]| (a.y <= y) != (b.y <= y));
        crossing.map(move |[a, b]| {
            (a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y), if a.y < b.y { 1 } else { -1 })
        })
    }

    /// Whether a point is inside, or at most `margin` outside.
    pub fn covers(&self, point: Vec2, margin: f32) -> bool {
        let winding: i32 =
            self.crossings(point.y).filter(|own| own.0 < point.x).map(|own| own.1).sum();
        winding != 0
            || self.edges.iter().any(|&edge| distance_squared(point, edge) <= margin * margin)
    }
}

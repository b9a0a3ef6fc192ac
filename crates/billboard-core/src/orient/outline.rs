//! The shape that a billboard is cut to.

use std::sync::Arc;

use glam::{Vec2, vec2};

use crate::model::file_enum;

file_enum! {
    /// A billboard's shape, in sizes from its centre: the texture spans -0.5 to 0.5, with Y up.
    #[derive(Default)]
    pub enum Outline {
        /// The whole rectangle.
        #[default]
        Quad,
        /// The midpoints of the rectangle's edges.
        Diamond,
        /// A convex polygon of 3 to [`MAX_CORNERS`](crate::limits::MAX_CORNERS) corners, in either direction.
        Polygon(Arc<[Vec2]>),
    }
}

impl Outline {
    /// The corners in order, ready to be drawn as a triangle fan. The built-in shapes run anticlockwise.
    pub fn corners(&self) -> &[Vec2] {
        const QUAD: [Vec2; 4] =
            [vec2(-0.5, -0.5), vec2(0.5, -0.5), vec2(0.5, 0.5), vec2(-0.5, 0.5)];
        const DIAMOND: [Vec2; 4] =
            [vec2(0.0, -0.5), vec2(0.5, 0.0), vec2(0.0, 0.5), vec2(-0.5, 0.0)];
        match self {
            Self::Quad => &QUAD,
            Self::Diamond => &DIAMOND,
            Self::Polygon(corners) => corners,
        }
    }

    /// Whether a point lies inside or on the edge.
    pub fn contains(&self, point: Vec2) -> bool {
        let (least, most) =
            self.sides(point).fold((0.0f32, 0.0f32), |(a, b), s| (a.min(s), b.max(s)));
        point.is_finite() && (least > -1e-6 || most < 1e-6)
    }

    /// For each edge, how far the point lies to its left, times the edge's length.
    fn sides(&self, point: Vec2) -> impl Iterator<Item = f32> {
        let corners = self.corners();
        corners
            .iter()
            .zip(corners.iter().cycle().skip(1))
            .map(move |(&a, &b)| (b - a).perp_dot(point - a))
    }

    pub(crate) fn is_convex(&self) -> bool {
        let doubled_area: f32 = self.sides(Vec2::ZERO).sum();
        let inside = |&corner| self.sides(corner).all(|side| side * doubled_area.signum() > -1e-6);
        doubled_area != 0.0 && self.corners().iter().all(inside)
    }
}

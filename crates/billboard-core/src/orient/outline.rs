//! The shape that a billboard is cut to.

use std::sync::Arc;

use glam::{Vec2, vec2};

use crate::check::require;
use crate::error::Result;
use crate::limits::MAX_CORNERS;
use crate::schema::Field;
use crate::schema::checker::Checker;
use crate::schema::data::Data;
use crate::schema::declare::schema_enum;

schema_enum! {
    /// A billboard's shape, in sizes from its centre: the texture spans -0.5 to 0.5, with Y up.
    #[derive(Default)]
    pub enum Outline {
        /// The whole rectangle.
        #[default]
        Quad,
        /// The midpoints of the rectangle's edges.
        Diamond,
        /// A convex polygon, with its corners in either direction.
        Polygon(
            #[schema(length = 3..=MAX_CORNERS)]
            corners: Arc<[Vec2]> = Arc::from([vec2(-0.5, -0.5), vec2(0.5, -0.5), vec2(0.0, 0.5)])
        ),
    }
    rules = Outline::check_rules;
}

impl Outline {
    /// The corners in order, ready to be drawn as a triangle fan. The built-in shapes run
    /// anticlockwise.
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

    /// Checks that it can be drawn as a fan.
    pub(super) fn validate(&self) -> Result<()> {
        let check =
            |checker: &mut Checker<'_>| self.check(&Field::BLANK, &mut checker.field("outline"));
        Checker::run(check).pop().map_or(Ok(()), Err)
    }

    fn check_rules(&self, checker: &mut Checker<'_>) {
        // The test takes quadratic time, and too many corners are refused already.
        if matches!(self, Self::Polygon(corners) if corners.len() <= MAX_CORNERS) {
            let problem = "is not convex; list the corners in order around the shape";
            checker.add(require(self.is_convex(), "", problem));
        }
    }

    fn is_convex(&self) -> bool {
        let doubled_area: f32 = self.sides(Vec2::ZERO).sum();
        let inside = |&corner| self.sides(corner).all(|side| side * doubled_area.signum() > -1e-6);
        doubled_area != 0.0 && self.corners().iter().all(inside)
    }
}

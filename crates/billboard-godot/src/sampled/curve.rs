//! Godot's curves.

use crate::report::Fidelity;
use crate::scene::reader::Reader;
use crate::syntax::value::Value;

/// Godot's editor is unusable long before this many points.
pub const MOST_POINTS: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Point {
    position: f32,
    value: f32,
    left_slope: f32,
    right_slope: f32,
}

/// Cubics between points. With none it is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spline(Vec<Point>);

impl Spline {
    /// One for each axis, of a `Curve` or of a texture that wraps one or three.
    pub fn axes(owner: &Reader<'_>, name: &str) -> Option<[Self; 3]> {
        let resource = owner.resource(name, Fidelity::Approximate)?;
        let inner = |name| {
            let curve = resource.resource(name, Fidelity::Approximate);
            curve.map(|curve| Self::new(&curve)).unwrap_or_default()
        };
        let one = match resource.class() {
            "Curve" => Self::new(&resource),
            "CurveTexture" => inner("curve"),
            "CurveXYZTexture" => return Some(["curve_x", "curve_y", "curve_z"].map(inner)),
            other => {
                owner.approximate(name, format!("is a {other} and no curve, so it was left out"));
                return None;
            }
        };
        Some([one.clone(), one.clone(), one])
    }

    pub fn of(owner: &Reader<'_>, name: &str) -> Option<Self> {
        Self::axes(owner, name).map(|[first, ..]| first)
    }

    pub fn new(curve: &Reader<'_>) -> Self {
        let point = |[place, left, right, ..]: &[Value; 5]| {
            let &[position, value] = place.numbers()? else { return None };
            Some(Point {
                position,
                value,
                left_slope: left.number()?,
                right_slope: right.number()?,
            })
        };
        let points =
            |data: &Value| data.list()?.as_chunks().0.iter().take(MOST_POINTS).map(point).collect();
        let mut points: Vec<_> = curve.read("_data", points).unwrap_or_default();
        points.sort_by(|a, b| a.position.total_cmp(&b.position));
        Self(points)
    }

    pub fn positions(&self) -> impl Iterator<Item = f32> {
        self.0.iter().map(|point| point.position)
    }

    pub fn at(&self, position: f32) -> f32 {
        let next = self.0.partition_point(|point| point.position <= position);
        let Some(from) = self.0.get(next.saturating_sub(1)) else { return 0.0 };
        let Some(to) = self.0.get(next).filter(|_| next > 0) else { return from.value };
        let width = to.position - from.position;
        let t = (position - from.position) / width;
        let rise = to.value - from.value;
        let bulge =
            (from.right_slope * width - rise) * (1.0 - t) - (to.left_slope * width - rise) * t;
        from.value + rise * t + bulge * t * (1.0 - t)
    }
}

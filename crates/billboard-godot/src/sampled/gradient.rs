//! Godot's gradients, and the textures that are made of them.

use glam::{Vec2, Vec4};

use super::color::{decoded, encoded, from_perceptual, to_perceptual};
use super::curve::MOST_POINTS;
use crate::report::Fidelity;
use crate::scene::reader::Reader;
use crate::syntax::value::Value;

/// Its colours are as they are written.
#[derive(Clone, Debug)]
pub struct Ramp {
    keys: Vec<(f32, Vec4)>,
    interpolation: u32,
    color_space: u32,
    /// A texture of bytes cannot hold more than 1.
    is_clamped: bool,
    /// Of a 2D texture.
    fill: Option<Fill>,
}

#[derive(Clone, Copy, Debug)]
struct Fill {
    kind: u32,
    repeat: u32,
    from: Vec2,
    to: Vec2,
}

impl Fill {
    fn offset(self, point: Vec2) -> f32 {
        let way = self.to - self.from;
        let own = point - self.from;
        let offset = match self.kind {
            _ if way == Vec2::ZERO => 0.0,
            0 => own.dot(way) / way.length_squared(),
            1 => own.length() / way.length(),
            2 => own.abs().max_element() / way.abs().max_element(),
            _ => (way.perp_dot(own).atan2(way.dot(own)) / std::f32::consts::TAU).rem_euclid(1.0),
        };
        match self.repeat {
            0 => offset.clamp(0.0, 1.0),
            1 => offset.rem_euclid(1.0),
            _ => 1.0 - (offset.rem_euclid(2.0) - 1.0).abs(),
        }
    }
}

impl Ramp {
    pub fn of(owner: &Reader<'_>, name: &str) -> Option<Self> {
        let resource = owner.resource(name, Fidelity::Approximate)?;
        let ramp = Self::new(&resource);
        if ramp.is_none() {
            owner.approximate(name, "holds no gradient, so it was left out");
        }
        ramp
    }

    /// Of a `Gradient`, or of a texture that wraps one.
    pub fn new(resource: &Reader<'_>) -> Option<Self> {
        let fill = match resource.class() {
            "Gradient" => return Some(Self::of_gradient(resource)),
            "GradientTexture1D" => None,
            "GradientTexture2D" => Some(Fill {
                kind: resource.choice("fill", 0, 4),
                repeat: resource.choice("repeat", 0, 3),
                from: resource.pair("fill_from", Vec2::ZERO),
                to: resource.pair("fill_to", Vec2::X),
            }),
            _ => return None,
        };
        let gradient = Self::of_gradient(&resource.resource("gradient", Fidelity::Approximate)?);
        Some(Self { is_clamped: !resource.flag("use_hdr", false), fill, ..gradient })
    }

    fn of_gradient(gradient: &Reader<'_>) -> Self {
        let offsets = gradient.read("offsets", Value::numbers).unwrap_or(&[0.0, 1.0]);
        let black_to_white = [0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0];
        let colors = gradient.read("colors", Value::numbers).unwrap_or(&black_to_white);
        let colors = colors.as_chunks().0.iter().copied().map(Vec4::from_array);
        let offsets = offsets.iter().copied().chain(std::iter::repeat(0.0));
        let mut keys: Vec<_> = offsets.zip(colors).take(MOST_POINTS).collect();
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self {
            keys,
            interpolation: gradient.choice("interpolation_mode", 0, 3),
            color_space: gradient.choice("interpolation_color_space", 0, 3),
            is_clamped: false,
            fill: None,
        }
    }

    pub fn is_clamped(&self) -> bool {
        self.is_clamped
    }

    pub fn positions(&self) -> impl Iterator<Item = f32> {
        self.keys.iter().map(|key| key.0)
    }

    /// Particles read a 2D texture along its diagonal.
    pub fn at(&self, position: f32) -> Vec4 {
        self.at_point(Vec2::splat(position))
    }

    /// From (0, 0) at the texture's top left.
    pub fn at_point(&self, point: Vec2) -> Vec4 {
        let color = self.blend(self.fill.map_or(point.x, |fill| fill.offset(point)));
        if self.is_clamped { color.clamp(Vec4::ZERO, Vec4::ONE) } else { color }
    }

    fn blend(&self, offset: f32) -> Vec4 {
        let next = self.keys.partition_point(|key| key.0 <= offset);
        let Some(from) = self.keys.get(next.saturating_sub(1)) else { return Vec4::W };
        let to = self.keys.get(next).filter(|_| next > 0 && self.interpolation != 1);
        let Some(to) = to else { return from.1 };
        let [into, back]: [fn(Vec4) -> Vec4; 2] = match self.color_space {
            0 => [|color| color; 2],
            1 => [decoded, encoded],
            _ => [to_perceptual, from_perceptual],
        };
        let t = (offset - from.0) / (to.0 - from.0);
        let [start, end] = [from.1, to.1].map(into);
        let straight = start.lerp(end, t);
        if self.interpolation == 0 {
            return back(straight);
        }
        // Catmull and Rom's cubic.
        let before = into(self.keys[next.saturating_sub(2)].1);
        let after = into(self.keys.get(next + 1).unwrap_or(to).1);
        let rise = end - start;
        let bulge = ((end - before) / 2.0 - rise) * (1.0 - t) - ((after - start) / 2.0 - rise) * t;
        back(straight + bulge * t * (1.0 - t))
    }
}

//! The directions in which chance and age set an emitter's particles apart. Seen from any other,
//! they lie at one depth, and only their order of birth says which is on top.

use glam::{Mat3, Vec3};

use crate::effect::{Direction, Effect, Emitter, Shape};

/// A sum of outer products of those directions, in the effect's axes.
#[derive(Clone, Copy, Debug)]
pub struct Scatter(Mat3);

impl Scatter {
    /// A sub-emitter's particles are scattered by their parents too.
    pub(super) fn of(effect: &Effect, index: usize) -> Self {
        let line = std::iter::successors(Some(index), |&index| effect.parent_index(index));
        Self(line.map(|index| of_emitter(&effect.emitters[index])).sum())
    }

    /// Whether particles differ along a unit vector.
    pub fn spreads_along(&self, direction: Vec3) -> bool {
        direction.dot(self.0 * direction) > 1e-6
    }
}

fn along(direction: Vec3) -> Mat3 {
    let unit = direction.normalize_or_zero();
    Mat3::from_cols(unit * unit.x, unit * unit.y, unit * unit.z)
}

fn along_axes(extents: Vec3) -> Mat3 {
    Mat3::from_diagonal(Vec3::from(extents.cmpgt(Vec3::ZERO)))
}

fn of_emitter(emitter: &Emitter) -> Mat3 {
    let level = Vec3::new(1.0, 0.0, 1.0);
    let of_shape = match emitter.shape {
        Shape::Point => Mat3::ZERO,
        Shape::Line { length } => along(Vec3::Y * length),
        Shape::Box { size, .. } => along_axes(size),
        Shape::Disc { radius, .. } => along_axes(level * radius),
        Shape::Cylinder { radius, height, .. } => along_axes(Vec3::new(radius, height, radius)),
        Shape::Points(ref points) => {
            points.positions.iter().map(|point| along(point - points.positions[0])).sum()
        }
        Shape::Sphere { radius, .. }
        | Shape::Hemisphere { radius, .. }
        | Shape::Cone { radius, .. } => along_axes(Vec3::splat(radius)),
        Shape::Mesh(ref mesh) => mesh.faces().map(|[a, b, c]| along(b - a) + along(c - a)).sum(),
    };
    let axes = Mat3::from_quat(emitter.shape_axes()) * Mat3::from_diagonal(emitter.shape_scale);
    let to_effect = |own: Mat3| axes * own * axes.transpose();
    let of_spread = match emitter.fan {
        Some(fan) if fan.spread == 0.0 => along(fan.across * emitter.spread),
        None if emitter.spread == 0.0 => Mat3::ZERO,
        _ => Mat3::IDENTITY,
    };
    let of_direction = match emitter.direction {
        Direction::Axis => along(emitter.shape_axes() * Vec3::Y),
        Direction::Along(vector) => along(vector),
        Direction::Outward if emitter.shape == Shape::Point => Mat3::IDENTITY,
        Direction::Outward | Direction::Around => Mat3::ZERO,
    };
    let of_launch = (of_direction + of_spread) * f32::from(emitter.speed.magnitude() > 0.0);
    let all = to_effect(of_shape) + of_launch + along_axes(emitter.velocity_jitter);
    let kept = Mat3::from_diagonal(Vec3::new(1.0, 1.0, f32::from(!emitter.flat)));
    kept * all * kept
}

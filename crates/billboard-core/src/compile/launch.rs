//! Lowers an emitter's shape and directions into the shape's own axes.

use glam::{Quat, Vec2, Vec3};

use crate::effect::{Direction, Emitter, Shape};

crate::tags! {
    /// As [`Direction`], with one tag for both that are the same for every particle.
    pub enum DirectionKind: DIRECTION {
        Fixed,
        Outward,
        Around,
    }
}

impl Emitter {
    /// Whether particles are born only on the shape's section in the XY plane.
    pub(super) fn is_section(&self) -> bool {
        let is_projected = matches!(
            self.shape,
            Shape::Disc { .. } | Shape::Cylinder { .. } | Shape::Mesh(_) | Shape::Points(_)
        );
        self.flat && !is_projected && self.shape_scale.z != 0.0
    }

    /// From the shape's axes to the effect's.
    pub(super) fn shape_axes(&self) -> Quat {
        let axis = match self.is_section() {
            true => {
                Quat::from_rotation_z(Vec2::Y.angle_to(self.axis.truncate().normalize_or(Vec2::Y)))
            }
            false => Quat::from_rotation_arc(Vec3::Y, self.axis.normalize()),
        };
        axis * self.shape_rotation.normalize()
    }

    /// The vector is zero unless it is fixed.
    pub(super) fn start_direction(&self) -> (DirectionKind, Vec3) {
        match self.direction {
            Direction::Axis => (DirectionKind::Fixed, Vec3::Y),
            Direction::Along(along) => {
                (DirectionKind::Fixed, self.shape_axes().inverse() * along.normalize())
            }
            Direction::Outward => (DirectionKind::Outward, Vec3::ZERO),
            Direction::Around => (DirectionKind::Around, Vec3::ZERO),
        }
    }
}

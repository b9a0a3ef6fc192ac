//! Where an effect is in the world.

use glam::{DVec3, Mat3, Mat4, Quat, Vec2, Vec3};

use super::space::SimSpace;
use crate::limits::{MAX_SCALE, MIN_SCALE};

/// An effect is mirrored along its X axis, scaled, turned and then moved.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub position: DVec3,
    pub rotation: Quat,
    pub scale: f32,
    pub is_mirrored: bool,
}

impl Pose {
    pub fn at(position: DVec3) -> Self {
        Self { position, rotation: Quat::IDENTITY, scale: 1.0, is_mirrored: false }
    }

    /// The nearest pose to a finite, affine matrix. One that is too flat to have a rotation leaves
    /// this pose's.
    pub fn like(&self, matrix: Mat4) -> Self {
        let axes = Mat3::from_mat4(matrix);
        let mut lengths = [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.length());
        lengths.sort_by(f32::total_cmp);
        let mut pose = Self {
            position: matrix.w_axis.truncate().as_dvec3(),
            // The middle length suits 2D too, where Z is often left at 1 or 0.
            scale: lengths[1].clamp(MIN_SCALE, MAX_SCALE),
            ..*self
        };
        if let Some(y) = axes.y_axis.try_normalize()
            && let Some(x) = axes.x_axis.reject_from_normalized(y).try_normalize()
            && x.dot(y).abs() < 1e-3
        {
            pose.is_mirrored = x.cross(y).dot(axes.z_axis) < 0.0;
            let x = if pose.is_mirrored { -x } else { x };
            pose.rotation = Quat::from_mat3(&Mat3::from_cols(x, y, x.cross(y))).normalize();
        }
        pose
    }

    /// The effect's own coordinates.
    #[inline]
    pub fn space(&self) -> SimSpace {
        if !self.is_mirrored {
            return SimSpace { origin: self.position, rotation: self.rotation, scale: self.scale };
        }
        // Reversing X is a half turn about it, and then reversing all three axes.
        let rotation = self.rotation * Quat::from_xyzw(1.0, 0.0, 0.0, 0.0);
        SimSpace { origin: self.position, rotation, scale: -self.scale }
    }

    /// Part of the way to another. The scale changes as soon as the way has begun.
    pub fn blend(&self, to: &Self, share: f64) -> Self {
        if self == to || share == 0.0 {
            return *self;
        }
        let rotation = match self.rotation == to.rotation {
            true => to.rotation,
            false => self.rotation.slerp(to.rotation, share as f32),
        };
        Self { position: self.position + (to.position - self.position) * share, rotation, ..*to }
    }
}

/// The shortest turn from Y to a direction. It is about Z for any direction in the XY plane, even
/// the opposite one, so that 2D effects stay in their plane.
pub fn upright_to(direction: Vec3) -> Quat {
    let direction = direction.normalize_or(Vec3::Y);
    match direction.z == 0.0 {
        true => Quat::from_rotation_z(Vec2::Y.angle_to(direction.truncate())),
        false => Quat::from_rotation_arc(Vec3::Y, direction),
    }
}

//! The geometry of each mode, for one billboard.
//!
//! Every fallback depends only on the camera's own axes, so it holds still while the camera does.

use glam::{Quat, Vec3, Vec4};

use super::mode::ModelPlane;
use crate::camera::{Basis, Camera};

/// Squared lengths outside this range have no usable direction in `f32`.
pub(super) const USABLE: std::ops::Range<f32> = 1e-24..1e36;
/// Unit vectors count as parallel when the squared sine between them is below this (0.06°).
pub(super) const PARALLEL: f32 = 1e-6;

impl Basis {
    /// The axes of a model that has not been rotated.
    pub(super) fn at_rest(plane: ModelPlane, camera: &Camera) -> Self {
        match plane {
            ModelPlane::Xy => {
                Self { right: Vec3::X, up: Vec3::Y, look: Vec3::Z * camera.handedness() }
            }
            ModelPlane::Xz => {
                Self { right: Vec3::NEG_X, up: Vec3::Z, look: Vec3::Y * camera.handedness() }
            }
        }
    }

    pub(super) fn rotated(self, rotation: Quat) -> Self {
        Self { right: rotation * self.right, up: rotation * self.up, look: rotation * self.look }
    }

    pub(super) fn rolled(self, radians: f32) -> Self {
        let (sin, cos) = radians.sin_cos();
        Self {
            right: self.right * cos + self.up * sin,
            up: self.up * cos - self.right * sin,
            ..self
        }
    }
}

pub(super) fn unit_or(vector: Vec3, fallback: Vec3) -> Vec3 {
    if USABLE.contains(&vector.length_squared()) { vector / vector.length() } else { fallback }
}

pub(super) fn unit_rotation(rotation: Quat) -> Quat {
    Vec4::from(rotation).try_normalize().map_or(Quat::IDENTITY, Quat::from_vec4)
}

/// `side` as a unit vector at right angles to `fixed`. Where it vanishes, the camera's right stands
/// in, or the camera's up if `fixed` lies along that.
fn right_across(camera: &Camera, side: Vec3, fixed: Vec3) -> Vec3 {
    let view = camera.basis();
    let stand_in = if view.right.dot(fixed).abs() < 0.99 { view.right } else { view.up };
    let side = if side.length_squared() >= PARALLEL { side } else { stand_in };
    side.reject_from_normalized(fixed).normalize()
}

pub(super) fn viewpoint(camera: &Camera, look: Vec3, up_hint: Vec3) -> Basis {
    let right = right_across(camera, up_hint.cross(look) * camera.handedness(), look);
    Basis { right, up: look.cross(right) * camera.handedness(), look }
}

pub(super) fn about_axis(camera: &Camera, toward: Vec3, axis: Vec3) -> Basis {
    let up = unit_or(axis, camera.basis().up);
    let right = right_across(camera, up.cross(toward) * camera.handedness(), up);
    Basis { right, up, look: right.cross(up) * camera.handedness() }
}

/// The part of a shortest arc that does not depend on the billboard.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub rest: Basis,
    /// The model vector, as it points before the rotation.
    pub from: Vec3,
    /// The axis of the half turn that answers an exactly opposite direction.
    pub half_turn: Vec3,
}

impl Arc {
    pub fn new(plane: ModelPlane, camera: &Camera, model_vector: Vec3) -> Self {
        let rest = Basis::at_rest(plane, camera);
        // A left-handed world mirrors the model from front to back, and its vector with it.
        let mirror = Vec3::ONE - rest.look.abs() + rest.look;
        let from = unit_or(model_vector * mirror, rest.look);
        let hinge = if rest.up.dot(from).abs() < 0.99 { rest.up } else { rest.right };
        Self { rest, from, half_turn: hinge.reject_from_normalized(from).normalize() }
    }

    pub fn onto(&self, toward: Vec3) -> Basis {
        // `1 + cos` cancels badly near a half turn; half the squared sum is the same number and
        // does not.
        let sum = self.from + toward;
        let rotation = if sum.length_squared() >= PARALLEL {
            self.from.cross(sum).extend(0.5 * sum.length_squared()).normalize()
        } else {
            self.half_turn.extend(0.0)
        };
        self.rest.rotated(Quat::from_vec4(rotation))
    }
}

//! The coordinates in which particles are stored.

use glam::{DVec3, Quat, Vec3};

use crate::physics::owner::Owner;

/// The origin, axes and unit of an emitter's particles. The unit is that of the effect, so all that
/// the simulators do follows a playback's scale without knowing of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SimSpace {
    /// In the world.
    pub origin: DVec3,
    /// From these axes to the world's.
    pub rotation: Quat,
    /// Metres in one unit. A mirror image has a negative scale, which reverses all three axes.
    pub scale: f32,
}

impl Default for SimSpace {
    fn default() -> Self {
        Self::at(DVec3::ZERO)
    }
}

impl SimSpace {
    /// With the world's axes and unit.
    pub(crate) fn at(origin: DVec3) -> Self {
        Self { origin, rotation: Quat::IDENTITY, scale: 1.0 }
    }

    /// A point in the world.
    pub fn to_world(self, point: Vec3) -> DVec3 {
        self.origin + self.vector_to_world(point).as_dvec3()
    }

    /// A velocity or an offset in the world.
    #[inline]
    pub fn vector_to_world(self, vector: Vec3) -> Vec3 {
        self.rotation * vector * self.scale
    }

    /// A point of the world in this space.
    pub fn to_local(self, point: DVec3) -> Vec3 {
        self.vector_to_local((point - self.origin).as_vec3())
    }

    pub(crate) fn vector_to_local(self, vector: Vec3) -> Vec3 {
        self.rotation.conjugate() * vector / self.scale
    }

    /// Another space as it lies in this one.
    pub(crate) fn place(&self, other: &Self) -> Owner {
        if self == other {
            return Owner::IDENTITY;
        }
        Owner {
            position: self.to_local(other.origin),
            rotation: self.rotation.conjugate() * other.rotation,
            scale: other.scale / self.scale,
        }
    }
}

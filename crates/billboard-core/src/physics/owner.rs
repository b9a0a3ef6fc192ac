//! What a force or a collider is attached to.

use glam::{Quat, Vec3};

/// Where an effect, or a thing of the environment, is in a playback's simulation space.
#[derive(Clone, Copy, Debug, Default)]
pub struct Owner {
    pub position: Vec3,
    pub rotation: Quat,
    pub velocity: Vec3,
}

impl Owner {
    pub fn point(&self, local: Vec3) -> Vec3 {
        self.position + self.rotation * local
    }
}

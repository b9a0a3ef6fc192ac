//! What a force or a collider is attached to.

use glam::{Quat, Vec3};

/// Where an effect, or a thing of the environment, is in an emitter's simulation space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Owner {
    pub position: Vec3,
    pub rotation: Quat,
    /// Units of that space in one of its own. It is negative where one of the two is mirrored.
    pub scale: f32,
}

impl Owner {
    pub const IDENTITY: Self = Self { position: Vec3::ZERO, rotation: Quat::IDENTITY, scale: 1.0 };

    pub fn point(&self, local: Vec3) -> Vec3 {
        self.position + self.vector(local)
    }

    pub fn vector(&self, local: Vec3) -> Vec3 {
        self.rotation * local * self.scale
    }

    pub fn length(&self, local: f32) -> f32 {
        local * self.scale.abs()
    }
}

/// How an owner moves during one step.
#[derive(Clone, Copy, Debug)]
pub struct Sweep {
    pub from: Owner,
    pub to: Owner,
    /// The length of the step.
    pub seconds: f32,
    /// The shares of that motion and that turn which are real speed. After a stall, a step covers
    /// more of the way than its time would.
    pub real_motion: f32,
    pub real_turn: f32,
}

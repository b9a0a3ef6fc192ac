//! What a step produces besides moved particles.

use glam::{Quat, Vec3, Vec4};

use crate::limits::MAX_EMITTERS;

/// A collision or death, in simulation space.
#[derive(Clone, Copy, Debug)]
pub struct LocalEvent {
    /// The particle.
    pub id: u32,
    /// Where it happened.
    pub position: Vec3,
    /// After the impact, or at death.
    pub velocity: Vec3,
    /// The surface's, or zero for a death.
    pub normal: Vec3,
    /// Its key, or zero for a death.
    pub collider: u32,
}

crate::record! {
    /// One trigger of a parent particle, waiting for its sub-emitter's step.
    pub struct Spawn {
        position: Vec3,
        /// Seconds into the step.
        time: f32,
        velocity: Vec3,
        /// The first child's id, before its shift past the stuck flag.
        id: u32,
        tint: Vec4,
        /// That of the parent's burst, in a pooled effect.
        rotation: Quat,
    }
}

/// One block's output. Collecting it block by block makes its order independent of threads.
#[derive(Debug, Default)]
pub(super) struct BlockOutput {
    /// With the sub-emitter's index.
    pub spawns: Vec<(usize, Spawn)>,
    /// Triggers by sub-emitter, including those that found no room.
    pub triggers: [u32; MAX_EMITTERS],
    pub events: Vec<LocalEvent>,
    /// Particles that younger ones have replaced.
    pub replaced: u64,
}

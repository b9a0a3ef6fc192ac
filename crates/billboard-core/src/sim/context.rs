//! What the kernels read.

use crate::compile::emitter::CompiledEmitter;
use crate::physics::colliders::PlacedCollider;
use crate::physics::forces::ForceField;
use crate::plan::step::{BirthRun, Step};
use crate::simd::Level;

/// One step of one emitter.
pub struct Context<'a> {
    pub level: Level,
    pub emitter: &'a CompiledEmitter,
    pub step: &'a Step,
    /// The same step of every emitter of the effect.
    pub round: &'a [Step],
    pub runs: &'a [BirthRun],
    pub fields: &'a [ForceField],
    pub colliders: &'a [PlacedCollider],
    pub parameters: [f32; 8],
}

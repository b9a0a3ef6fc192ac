//! The CPU simulator. `birth`, `motion`, `forces`, `collide`, `offspring`, `appearance` and `random` each
//! have a WGSL twin of the same name.

pub mod appearance;
pub mod behaviour;
mod birth;
pub mod block;
pub mod collide;
pub mod forces;
pub mod lut;
pub mod motion;
pub mod offspring;
pub mod population;
pub mod program;
#[cfg(test)]
mod tests;

use self::program::{Program, Recipe};
use crate::effect::Emitter;
use crate::playback::plan::{Field, Obstacle, Run, Step};
use crate::simd::Level;

/// Everything that the kernels read during one step of one emitter.
pub(crate) struct Context<'a> {
    pub level: Level,
    pub program: &'a Program,
    pub emitter: &'a Emitter,
    pub recipe: &'a Recipe,
    pub step: &'a Step,
    /// The same step of every emitter of the effect.
    pub siblings: &'a [Step],
    pub runs: &'a [Run],
    pub fields: &'a [Field],
    pub obstacles: &'a [Obstacle],
    pub behaviour: Option<&'a behaviour::Behaviour>,
    pub parameters: [f32; 8],
}

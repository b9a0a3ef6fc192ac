//! The CPU simulator. `appearance`, `birth`, `integrate`, `motion` and `offspring` each have a WGSL
//! twin of the same name.

pub mod appearance;
pub mod behaviour;
mod birth;
pub mod block;
mod context;
pub mod integrate;
mod motion;
pub mod offspring;
pub mod output;
pub mod simulator;
pub mod state;
mod store;
#[cfg(test)]
mod tests;

//! The CPU simulator. The files that move and shape particles each have a WGSL twin of the same
//! name.

pub mod appearance;
pub mod behaviour;
mod birth;
pub mod block;
mod context;
pub mod integrate;
pub mod motion;
pub mod offspring;
pub mod output;
mod riding;
pub mod simulator;
mod store;
#[cfg(test)]
mod tests;

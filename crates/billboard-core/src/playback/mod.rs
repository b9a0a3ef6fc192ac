//! One playing effect.

pub mod control;
pub mod internals;
mod placing;
pub mod queue;
pub mod reports;
pub mod time;

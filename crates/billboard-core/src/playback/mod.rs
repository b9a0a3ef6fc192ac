//! One playing effect.

pub mod budget;
pub mod control;
pub mod emission;
pub mod internals;
mod parameters;
mod placing;
pub mod queue;
pub mod reports;
pub mod spawn;
pub mod time;

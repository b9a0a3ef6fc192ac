//! One playing effect.

pub mod control;
pub mod internals;
pub mod queue;
pub mod reports;
pub mod time;

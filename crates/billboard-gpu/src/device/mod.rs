//! The host's device, and the plumbing that every stage needs on it.

pub mod bindings;
pub mod capabilities;
pub mod gpu;
pub mod layout;
pub mod memory;
pub mod outputs;
pub mod pipelines;
pub mod profiler;
mod prune;
pub mod readback;
pub mod receipts;
pub mod recorder;
pub mod wgsl;

//! Turning billboards towards the viewer.
//!
//! [`Orientation`] says how. Its methods orient one billboard and are the readable definition; a
//! [`Batch`] orients many with SIMD and gives the same results.

mod basis;
mod batch;
mod kernel;
mod mode;
mod orientation;
mod outline;
mod output;
#[cfg(test)]
mod tests;
pub(crate) mod transpose;
mod write;

pub use batch::Batch;
pub use mode::{Mode, ModelPlane};
pub use orientation::{LookAxes, Orientation, Placement};
pub use outline::Outline;
pub use output::{Layout, Matrix3x4, Output};

//! Brings particles to the GPU: by running planned steps there, or by uploading the CPU's.

mod arrays;
mod encode;
pub mod pipelines;
pub mod playback;
pub mod pool;
pub mod records;
mod reports;
pub mod seen;
pub mod simulator;
mod snapshot;
pub mod stream;
pub mod strips;
mod work;

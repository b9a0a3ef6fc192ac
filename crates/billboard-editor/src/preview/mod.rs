//! Plays an effect and draws it, for the viewport, thumbnails and exports.

mod gpu;
pub mod orbit;
pub mod player;
mod post;
pub mod set;
pub mod stage;
pub mod stand_ins;
pub mod survey;
pub mod timing;
pub mod transport;
pub mod warm;

pub use gpu::Gpu;

//! Everything that is drawn, and the time that it shares.

pub mod billboard_store;
mod billboards;
mod effects;
mod images;
pub mod lighting;
mod motion;
pub mod resident;
pub mod ribbons;
pub mod state;
mod update;

//! Everything that is drawn, and the time that it shares.

pub mod billboard;
pub mod billboard_store;
mod billboards;
mod effects;
pub mod footprint;
mod images;
pub mod lighting;
mod motion;
pub mod resident;
pub mod ribbons;
pub mod spots;
pub mod state;
mod update;

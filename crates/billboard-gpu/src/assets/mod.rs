//! What a scene keeps for the GPU to read, in a form that needs no device and so survives its loss.

pub mod atlas;
pub mod effect;
pub mod functions;
pub mod heap;
pub mod image;
pub mod look;
mod procedural;
pub mod records;
pub mod ribbon;
mod sheet;
pub mod store;
pub mod style;
pub mod table;

//! What a scene keeps for the GPU to read, in a form that needs no device and so survives its loss.

pub mod effect;
pub mod foreign;
pub mod functions;
pub mod glyphs;
pub mod heap;
pub mod history;
pub mod images;
pub mod label;
pub mod light_shader;
pub mod look;
pub mod material;
pub mod mesh;
pub mod patch;
pub mod records;
pub mod ribbon;
pub mod store;
pub mod style;
pub mod table;
pub mod variant;

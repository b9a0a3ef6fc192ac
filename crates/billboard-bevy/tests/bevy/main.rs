//! The plugin in headless apps with pipelined rendering. Pixels are held against values worked out
//! by hand, or against Bevy's own meshes.

mod assets;
mod cameras;
mod entities;
mod flat;
mod game;
mod light;

//! Imports Godot 4 particle scenes.

mod limits;
mod report;
mod sampled;
mod scene;
mod syntax;

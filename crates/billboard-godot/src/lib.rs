//! Imports Godot 4 particle scenes.

mod files;
mod images;
mod limits;
mod report;
mod sampled;
mod scene;
mod syntax;

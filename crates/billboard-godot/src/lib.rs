//! Imports Godot 4 particle scenes.

mod limits;
mod report;
mod scene;
mod syntax;

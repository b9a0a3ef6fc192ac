//! Imports Godot 4 particle scenes.

mod limits;
mod syntax;

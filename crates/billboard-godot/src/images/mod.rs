//! From Godot's textures to image files.

pub mod embedded;
mod generated;
pub mod library;
mod picture;
mod stored;

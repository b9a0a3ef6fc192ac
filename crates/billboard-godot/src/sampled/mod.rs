//! Godot's curves and gradients as functions, and ours that follow any function.

pub mod color;
pub mod curve;
pub mod fit;
pub mod gradient;

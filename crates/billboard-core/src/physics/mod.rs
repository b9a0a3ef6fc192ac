//! Shapes, forces and colliders. Each file lowers a public enum to a record, says how far it can
//! take a particle, and holds the SIMD kernel; that of the forces is in `push`. Its WGSL twin has
//! the same name.

pub mod colliders;
pub mod drag;
pub mod field;
pub mod forces;
pub mod noise;
pub mod owner;
pub mod push;
pub mod shapes;

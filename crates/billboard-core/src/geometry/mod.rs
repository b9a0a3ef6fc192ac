//! From a [`Model`](crate::Model) to triangles.

mod bake;
mod built_in;
#[cfg(feature = "files")]
mod files;
#[cfg(feature = "gltf")]
mod gltf;
mod grid;
mod inside;
#[cfg(feature = "files")]
mod obj;
mod parts;
pub mod resolve;

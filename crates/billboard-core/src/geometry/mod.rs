//! From a [`Model`](crate::Model) to triangles.

mod built_in;
#[cfg(feature = "files")]
mod files;
#[cfg(feature = "gltf")]
mod gltf;
#[cfg(feature = "files")]
mod obj;
mod parts;
pub mod resolve;

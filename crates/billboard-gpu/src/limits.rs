//! The sizes beyond which input is refused.

pub use billboard_core::limits::*;

/// Billboards in one scene.
pub const MAX_BILLBOARDS: usize = 1 << 20;
/// An image's width and height, in pixels.
pub const MAX_IMAGE_SIDE: u32 = 4096;
/// The width and height of the atlas that holds all of a scene's images and their mipmaps, in
/// pixels.
pub const MAX_ATLAS_SIDE: u32 = 8192;
/// The memory for a scene's billboards, ribbons, effects, meshes and terrains, in bytes.
pub const MAX_TABLE_BYTES: u64 = 256 << 20;
/// Point lights in one scene.
pub const MAX_POINT_LIGHTS: usize = 8;
/// Custom WGSL functions of each kind in one scene.
pub const MAX_FUNCTIONS: usize = 64;
/// The source of one custom WGSL function, in bytes.
pub const MAX_WGSL_BYTES: usize = 64 << 10;

//! The sizes beyond which input is refused.

pub use billboard_core::limits::*;

/// Billboards in one scene.
pub const MAX_BILLBOARDS: usize = 1 << 20;
/// An image's width and height, in pixels.
pub const MAX_IMAGE_SIDE: u32 = 4096;
/// No texture of a scene's atlas is wider or taller than this, in pixels.
pub const MAX_ATLAS_SIDE: u32 = 8192;
/// The memory for a scene's images of one format, with their mipmaps, in bytes.
pub const MAX_ATLAS_BYTES: u64 = 1 << 30;
/// The block-compressed formats that one scene keeps as they are. Further ones are decoded.
pub const MAX_COMPRESSED_FORMATS: usize = 3;
/// The host's texture views in one scene.
pub const MAX_TEXTURE_VIEWS: usize = 4;
/// The memory for a scene's billboards, ribbons, effects, meshes and terrains, in bytes.
pub const MAX_TABLE_BYTES: u64 = 256 << 20;
/// The passes of one view.
pub const MAX_PASSES: usize = 16;
/// Point lights in one scene.
pub const MAX_POINT_LIGHTS: usize = 8;
/// Custom WGSL functions of each kind in one scene.
pub const MAX_FUNCTIONS: usize = 64;
/// The source of one custom WGSL function, in bytes.
pub const MAX_WGSL_BYTES: usize = 64 << 10;
/// The length of a label's text in UTF-8.
pub const MAX_LABEL_BYTES: usize = 2048;
/// Typefaces in a font, with its fallbacks.
pub const MAX_TYPEFACES: usize = 16;
/// The markers, glyphs, halos, icons and backgrounds that one view draws.
pub const MAX_MARKER_PARTS: usize = 1 << 21;

//! The sizes beyond which a scene, or a part of one, is refused.

/// The size of one file, in bytes.
pub const MAX_FILE_BYTES: u64 = 64 << 20;
/// The size of all the files that one import reads, in bytes.
pub const MAX_TOTAL_BYTES: u64 = 512 << 20;
/// Values inside each other.
pub const MAX_NESTING: usize = 64;
/// Scenes instanced inside each other.
pub const MAX_INSTANCE_DEPTH: usize = 16;
/// Nodes of a scene, with those of its instances.
pub const MAX_NODES: usize = 100_000;
/// The length of a node's path from the root, in bytes.
pub const MAX_PATH_BYTES: usize = 1024;
/// Emitters of a scene, with those of its instances.
pub const MAX_EMITTERS: usize = 1024;
/// Pixels along an image file.
pub const MAX_IMAGE_SIDE: u32 = 8192;
/// Pixels along an image that is generated. A larger one is made smaller.
pub const MAX_BAKED_SIDE: u32 = 1024;
/// Pixels of all the images that one import decodes or generates.
pub const MAX_PIXELS: u64 = 1 << 27;

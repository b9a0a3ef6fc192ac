#![doc = include_str!("../README.md")]

#[cfg(all(feature = "wgpu-30", not(feature = "wgpu-31")))]
extern crate naga_30 as naga;
#[cfg(feature = "wgpu-31")]
extern crate naga_31 as naga;
#[cfg(all(feature = "wgpu-30", not(feature = "wgpu-31")))]
pub extern crate wgpu_30 as wgpu;
#[cfg(feature = "wgpu-31")]
pub extern crate wgpu_31 as wgpu;
#[cfg(not(any(feature = "wgpu-30", feature = "wgpu-31")))]
compile_error!("enable the feature for the host's version of wgpu: `wgpu-31` or `wgpu-30`");

mod assets;
mod compat;
mod device;
mod layout;
mod matrices;
mod renderer;
mod scene;
mod simulate;
mod target;
mod view;

pub use assets::image::Image;
pub use billboard_core::*;
pub use billboard_shaders::ORIENTATION as ORIENTATION_WGSL;
pub use matrices::MatrixBuffer;
pub use renderer::Renderer;
pub use scene::Scene;
pub use scene::billboards::{Billboard, BillboardId};
pub use scene::effects::Simulator;
pub use scene::lighting::{Fog, Lighting, PointLight};
pub use scene::pick::Hit;
pub use scene::ribbons::RibbonId;
pub use target::Target;
pub use view::View;
pub use view::options::{Orienting, Resolution, Sorting, ViewOptions};
pub use view::stats::{PassTimes, Stats};

/// The sizes beyond which input is refused.
pub mod limits {
    pub use billboard_core::limits::*;

    /// Billboards in one scene.
    pub const MAX_BILLBOARDS: usize = 1 << 20;
    /// An image's width and height, in pixels.
    pub const MAX_IMAGE_SIDE: u32 = 4096;
    /// The width and height of the atlas that holds all of a scene's images and their mipmaps, in pixels.
    pub const MAX_ATLAS_SIDE: u32 = 8192;
    /// The memory for a scene's billboards, ribbons, effects, meshes and terrains, in bytes.
    pub const MAX_TABLE_BYTES: u64 = 256 << 20;
    /// Point lights in one scene.
    pub const MAX_POINT_LIGHTS: usize = 8;
    /// Custom WGSL functions of each kind in one scene.
    pub const MAX_FUNCTIONS: usize = 64;
    /// The source of one custom WGSL function, in bytes.
    pub const MAX_WGSL_BYTES: usize = 64 << 10;
}

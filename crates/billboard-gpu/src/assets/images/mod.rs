//! From a [`Texture`](billboard_core::Texture) to texels on the device.
//!
//! The library finds the pixels. A sheet is the frames that one look cuts from them. The atlas
//! gives each sheet room in a pool, which is an array texture of one format, and uploading bakes
//! its mipmaps.

pub mod atlas;
pub mod bake;
mod blocks;
#[cfg(feature = "compressed-images")]
mod containers;
#[cfg(feature = "image")]
mod decode;
pub mod image;
pub mod library;
pub mod pages;
mod pool;
mod procedural;
pub mod records;
pub mod sheet;
mod trim;
pub mod upload;

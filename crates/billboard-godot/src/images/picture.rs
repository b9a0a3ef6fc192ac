//! Pixels on their way to a file.

use std::cell::Cell;

use glam::{UVec2, Vec4};
use image::{Rgba, RgbaImage};

use crate::limits::MAX_PIXELS;

pub struct Picture {
    pub pixels: RgbaImage,
    /// The size that Godot gives it, which can be more than it has.
    pub size: UVec2,
    /// Multiplies its colours in linear light, where they were brighter than a file can hold.
    pub gain: f32,
    /// The extension and the contents of a file that holds just these pixels.
    pub file: Option<(String, Vec<u8>)>,
}

impl Picture {
    pub fn new(pixels: RgbaImage) -> Self {
        Self { size: pixels.dimensions().into(), pixels, gain: 1.0, file: None }
    }
}

pub fn to_bytes(color: Vec4) -> Rgba<u8> {
    Rgba(color.to_array().map(|channel| (channel * 255.0).round() as u8))
}

pub fn from_bytes(pixel: Rgba<u8>) -> Vec4 {
    Vec4::from(pixel.0.map(f32::from)) / 255.0
}

/// Counts the pixels of one import.
#[derive(Default)]
pub struct Budget(Cell<u64>);

impl Budget {
    /// `effort` is how many plain pixels each is worth.
    pub fn spend(&self, size: UVec2, effort: u32) -> Result<(), String> {
        self.0.set(self.0.get() + u64::from(size.x) * u64::from(size.y) * u64::from(effort));
        match self.0.get() > MAX_PIXELS {
            true => Err("is beyond the pixels of one import; import fewer emitters at once".into()),
            false => Ok(()),
        }
    }
}

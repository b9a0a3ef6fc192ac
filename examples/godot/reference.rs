//! Godot's pictures and statistics, and the distance between two pictures.

use std::fmt;
use std::path::Path;

use anyhow::{Context, Result};
use billboard_gpu::glam::Vec3;
use image::{ImageBuffer, Pixel, Rgb};
use serde::Deserialize;

/// Pictures are compared in this many blocks a side.
const BLOCKS: u32 = 8;

#[derive(Deserialize)]
pub struct Index {
    pub setup: Setup,
    pub emitters: Vec<Emitter>,
}

#[derive(Clone, Copy, Deserialize)]
pub struct Setup {
    /// In pixels.
    pub size: u32,
    /// An sRGB byte.
    pub background: u8,
    pub ambient: f32,
    pub sun: f32,
    pub towards_sun: [f32; 3],
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Emitter {
    pub scene: String,
    pub node: String,
    pub usable: bool,
    /// Whether its pictures are those of an earlier one.
    pub repeat: bool,
    pub camera: Option<Viewpoint>,
    pub moments: Vec<Moment>,
    compare_with: String,
    plain: Option<Variant>,
    linear: Option<Variant>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged)]
pub enum Viewpoint {
    Lens {
        position: [f32; 3],
        target: [f32; 3],
        fov_y: f32,
        near: f32,
        far: f32,
    },
    /// Left, top, width and height in pixels.
    Flat {
        rect: [f32; 4],
    },
}

#[derive(Deserialize)]
pub struct Moment {
    /// At sixty a second.
    pub frame: u32,
    pub usable: bool,
    #[serde(flatten)]
    pub statistics: Statistics,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Statistics {
    pub count: f32,
    pub position_mean: Option<Vec<f32>>,
    pub position_sd: Option<Vec<f32>>,
}

/// The pictures under one set of colour rules.
#[derive(Deserialize)]
pub struct Variant {
    pub picture: String,
    pub mean: String,
    /// The distance between two sets of Godot's own, at each moment.
    pub noise8: Vec<f32>,
}

impl Index {
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path)
            .with_context(|| format!("cannot read {}", path.display()))?;
        Ok(serde_json::from_str(&text)?)
    }
}

impl Emitter {
    pub fn name(&self) -> &str {
        self.plain.as_ref().map_or("", |own| own.picture.trim_end_matches(".png"))
    }

    pub fn is_linear(&self) -> bool {
        self.compare_with == "linear"
    }

    pub fn variant(&self) -> Result<&Variant> {
        if self.is_linear() { &self.linear } else { &self.plain }
            .as_ref()
            .context("it has no pictures")
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [mean, spread] =
            [&self.position_mean, &self.position_sd].map(|own| own.clone().unwrap_or_default());
        write!(f, "{:.1} at {mean:.3?} ± {spread:.3?}", self.count)
    }
}

/// A picture's mean in each block, in levels from 0 to 255.
#[derive(Clone)]
pub struct Blocks([Vec3; (BLOCKS * BLOCKS) as usize]);

impl Blocks {
    pub const BLACK: Self = Self([Vec3::ZERO; (BLOCKS * BLOCKS) as usize]);

    /// One for each square of a strip of 16-bit means.
    pub fn read(path: &Path) -> Result<Vec<Self>> {
        let strip = image::open(path)?.into_rgb16();
        let square = |index| {
            let mut blocks = Self::BLACK;
            blocks.add(&strip, index * strip.height(), 1.0 / 257.0);
            blocks
        };
        Ok((0..strip.width() / strip.height()).map(square).collect())
    }

    /// Adds the square that begins at a column.
    pub fn add<T: Into<f32> + Copy>(
        &mut self,
        picture: &ImageBuffer<Rgb<T>, Vec<T>>,
        left: u32,
        weight: f32,
    ) where
        Rgb<T>: Pixel<Subpixel = T>,
    {
        let side = picture.height() / BLOCKS;
        for y in 0..side * BLOCKS {
            for x in 0..side * BLOCKS {
                let pixel = Vec3::from(picture.get_pixel(left + x, y).0.map(Into::into));
                self.0[(y / side * BLOCKS + x / side) as usize] +=
                    pixel * weight / (side * side) as f32;
            }
        }
    }

    /// 0 for equal pictures, and 1 where they have nothing in common but the background.
    pub fn distance(&self, other: &Self, background: f32) -> f32 {
        let size = |own: Vec3| own.abs().element_sum();
        let apart: f32 = self.0.iter().zip(other.0).map(|(a, b)| size(a - b)).sum();
        let total: f32 = self.0.iter().chain(&other.0).map(|own| size(own - background)).sum();
        if total > 0.0 { apart / total } else { 0.0 }
    }
}

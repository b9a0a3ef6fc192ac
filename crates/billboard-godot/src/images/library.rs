//! Turns each texture that a scene uses into a file, once.

use std::collections::HashMap;
use std::io::Cursor;
use std::path::PathBuf;

use glam::{UVec2, Vec2, Vec4};
use image::{ImageFormat, RgbaImage, imageops};

use super::embedded::Embedded;
use super::picture::{Budget, Picture, from_bytes, to_bytes};
use super::{generated, stored};
use crate::files::Files;
use crate::report::Fidelity;
use crate::scene::reader::{Reader, Referred};

/// Textures that wrap others.
const MOST_WRAPPERS: usize = 4;

/// How an image's opacity counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opacity {
    Kept,
    /// Godot shows the colours that are under it.
    Ignored,
    /// It multiplies the encoded colours, as when 2D adds them.
    Folded,
}

#[derive(Clone, Debug)]
pub struct Image {
    pub file: PathBuf,
    /// In pixels, as Godot has it.
    pub size: Vec2,
    /// Multiplies its colours.
    pub gain: f32,
    /// The encoded brightness of the pixels that show most, from 0 to 1.
    pub brightness: f32,
    /// The same in the file, where opacity may have been folded in.
    pub stored_brightness: f32,
}

#[derive(Default)]
pub struct Library {
    pub files: Files,
    /// For what has no name of its own.
    pub scene_name: String,
    known: HashMap<(String, Opacity, bool), Result<Image, String>>,
    budget: Budget,
}

impl Library {
    /// The texture in a property. If it is set and cannot be had, that is noted.
    pub fn image(
        &mut self,
        owner: &Reader<'_>,
        name: &str,
        opacity: Opacity,
        is_3d: bool,
    ) -> Option<Image> {
        let texture = owner.referred(name, Fidelity::Unsupported)?;
        let (identity, stem) = match &texture {
            Referred::Text(reader) => (reader.object.identity(), self.scene_name.clone()),
            Referred::Asset { path, .. } => (
                path.display().to_string(),
                path.file_stem().unwrap_or_default().display().to_string(),
            ),
        };
        let key = (identity, opacity, is_3d);
        if !self.known.contains_key(&key) {
            let picture = self.picture(owner, texture, is_3d, 0);
            let image = picture.and_then(|picture| self.store(picture, &stem, opacity));
            self.known.insert(key.clone(), image);
        }
        self.known[&key].clone().map_err(|problem| owner.unsupported(name, problem)).ok()
    }

    fn picture(
        &self,
        owner: &Reader<'_>,
        texture: Referred<'_>,
        is_3d: bool,
        depth: usize,
    ) -> Result<Picture, String> {
        let texture = match texture {
            Referred::Text(texture) => texture,
            Referred::Asset { path, name } => {
                let bytes = owner.project.read(&path);
                let picture = bytes.and_then(|bytes| stored::decode(&path, bytes, &self.budget));
                return picture.map_err(|problem| format!("is `{name}`, which {problem}"));
            }
        };
        let wrapped = |name| {
            let inner =
                texture.referred(name, Fidelity::Unsupported).filter(|_| depth < MOST_WRAPPERS);
            self.picture(owner, inner.ok_or("wraps no image; give it one")?, is_3d, depth + 1)
        };
        match texture.class() {
            "GradientTexture1D" | "GradientTexture2D" => {
                generated::gradient(&texture, is_3d, &self.budget)
            }
            "NoiseTexture2D" => generated::noise(&texture, &self.budget),
            "CanvasTexture" => wrapped("diffuse_texture"),
            "AtlasTexture" => Ok(cropped(wrapped("atlas")?, &texture)),
            "ImageTexture" => {
                let embedded = Embedded::of(&texture)?;
                let UVec2 { x: width, y: height } = embedded.size;
                self.budget.spend(embedded.size, 1)?;
                let pixel = |x, y| to_bytes(embedded.pixel(y * width + x));
                Ok(Picture::new(RgbaImage::from_fn(width, height, pixel)))
            }
            "CompressedTexture2D" => {
                Err("is in Godot's cache of imports; use the image file".into())
            }
            other => Err(format!("is a {other}, which cannot be read; save it as a PNG file")),
        }
    }

    fn store(&mut self, picture: Picture, stem: &str, opacity: Opacity) -> Result<Image, String> {
        let Picture { mut pixels, size, gain, mut file } = picture;
        let mut stem = stem.to_owned();
        let brightness = brightness_of(&pixels);
        if opacity != Opacity::Kept && pixels.pixels().any(|pixel| pixel.0[3] < u8::MAX) {
            for pixel in pixels.pixels_mut() {
                let color = from_bytes(*pixel);
                let factor = if opacity == Opacity::Folded { color.w } else { 1.0 };
                *pixel = to_bytes((color * factor).with_w(1.0));
            }
            stem += if opacity == Opacity::Folded { "-added" } else { "-opaque" };
            file = None;
        }
        let (extension, bytes) = file.map_or_else(|| encode(&pixels), Ok)?;
        Ok(Image {
            file: self.files.add(&stem, &extension, bytes),
            size: size.as_vec2(),
            gain,
            brightness,
            stored_brightness: brightness_of(&pixels),
        })
    }
}

/// The mean of the greatest channel, weighted by how much light each pixel gives.
fn brightness_of(pixels: &RgbaImage) -> f32 {
    let [mut sum, mut weights] = [0u64; 2];
    for &image::Rgba([red, green, blue, alpha]) in pixels.pixels() {
        let own = u64::from(red.max(green).max(blue));
        sum += own * own * u64::from(alpha);
        weights += own * u64::from(alpha);
    }
    if weights == 0 { 1.0 } else { sum as f32 / weights as f32 / 255.0 }
}

fn encode(pixels: &RgbaImage) -> Result<(String, Vec<u8>), String> {
    let mut bytes = Cursor::new(Vec::new());
    pixels
        .write_to(&mut bytes, ImageFormat::Png)
        .map_err(|error| format!("cannot be saved ({error})"))?;
    Ok(("png".into(), bytes.into_inner()))
}

/// The part that an `AtlasTexture` shows.
fn cropped(whole: Picture, atlas: &Reader<'_>) -> Picture {
    let [x, y, width, height] = atlas.color("region", Vec4::ZERO).to_array().map(|own| own as u32);
    let part = imageops::crop_imm(&whole.pixels, x, y, width, height).to_image();
    if part.is_empty() { whole } else { Picture { gain: whole.gain, ..Picture::new(part) } }
}

//! Pixels from the host or from a file.

use std::sync::{Arc, LazyLock};

use billboard_core::internal::{check, srgb_to_linear};
use billboard_core::{Color, Error, Result, Texture};
use glam::{UVec2, Vec4};

use crate::limits::MAX_IMAGE_SIDE;

static LINEAR_BYTES: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| srgb_to_linear(byte as f32 / 255.0)));

/// A picture for [`Scene::set_image`](crate::Scene::set_image), in rows from the top. Its sides can
/// be from 1 to [`MAX_IMAGE_SIDE`] pixels. Cloning it shares the pixels.
#[derive(Clone)]
pub struct Image {
    size: UVec2,
    pixels: Pixels,
}

#[derive(Clone)]
enum Pixels {
    Srgb8(Arc<[[u8; 4]]>),
    #[cfg(feature = "image")]
    Srgb16(Arc<[[u16; 4]]>),
    Linear(Arc<[Vec4]>),
}

impl std::fmt::Debug for Image {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Image({} × {})", self.size.x, self.size.y)
    }
}

pub(crate) fn image_error(name: impl std::fmt::Display, problem: impl Into<String>) -> Error {
    Error::Image { name: name.to_string(), problem: problem.into() }
}

pub(crate) fn name_of(texture: &Texture) -> String {
    match texture {
        Texture::File(path) => path.display().to_string(),
        Texture::Named(name) => name.to_string(),
        other => format!("{other:?}"),
    }
}

fn checked_size(name: &str, width: u32, height: u32) -> Result<UVec2> {
    if [width, height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side)) {
        return Ok(UVec2::new(width, height));
    }
    Err(image_error(
        name,
        format!("is {width} × {height} pixels; resize it to between 1 and {MAX_IMAGE_SIDE} a side"),
    ))
}

impl Image {
    /// From four bytes a pixel: sRGB red, green and blue, and opacity.
    ///
    /// # Errors
    /// If a side is out of range, or the number of bytes does not match.
    pub fn from_rgba8(width: u32, height: u32, bytes: &[u8]) -> Result<Self> {
        let size = checked_size("<pixels>", width, height)?;
        let expected = 4 * size.element_product() as usize;
        if bytes.len() != expected {
            let problem = format!(
                "has {} bytes; {width} × {height} RGBA pixels need {expected}",
                bytes.len()
            );
            return Err(image_error("<pixels>", problem));
        }
        Ok(Self { size, pixels: Pixels::Srgb8(bytemuck::cast_slice(bytes).into()) })
    }

    /// From a colour in linear light for each column and row.
    ///
    /// # Errors
    /// If a side is out of range, or a colour is invalid.
    pub fn from_fn(
        width: u32,
        height: u32,
        mut color: impl FnMut(u32, u32) -> Color,
    ) -> Result<Self> {
        let size = checked_size("<pixels>", width, height)?;
        let pixels = (0..size.element_product()).map(|index| {
            let color = color(index % width, index / width);
            check::color("pixel", color).map(|()| color.into())
        });
        Ok(Self { size, pixels: Pixels::Linear(pixels.collect::<Result<_>>()?) })
    }

    /// The width in pixels.
    pub fn width(&self) -> u32 {
        self.size.x
    }

    /// The height in pixels.
    pub fn height(&self) -> u32 {
        self.size.y
    }

    pub(crate) fn size(&self) -> UVec2 {
        self.size
    }

    /// A pixel as it is stored, with integers scaled to 1.
    pub(crate) fn stored(&self, at: UVec2) -> Vec4 {
        let index = (at.y * self.size.x + at.x) as usize;
        match &self.pixels {
            Pixels::Srgb8(pixels) => Vec4::from(pixels[index].map(f32::from)) / 255.0,
            #[cfg(feature = "image")]
            Pixels::Srgb16(pixels) => Vec4::from(pixels[index].map(f32::from)) / 65535.0,
            Pixels::Linear(pixels) => pixels[index],
        }
    }

    pub(crate) fn linear(&self, at: UVec2) -> Vec4 {
        let stored = self.stored(at);
        match &self.pixels {
            Pixels::Srgb8(_) => stored.map(|value| LINEAR_BYTES[(value * 255.0 + 0.5) as usize]),
            #[cfg(feature = "image")]
            Pixels::Srgb16(_) => stored.map(srgb_to_linear),
            Pixels::Linear(_) => stored,
        }
        .with_w(stored.w)
    }
}

#[cfg(feature = "image")]
impl Image {
    /// Reads a PNG or JPEG file, whatever its extension. Its colours are taken to be sRGB.
    ///
    /// # Errors
    /// If the file is missing, corrupt or too large. The error names it.
    pub fn load(path: impl AsRef<std::path::Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let unreadable =
            |error| image_error(&name, format!("cannot be read ({error}); check the path"));
        // Opening a pipe would wait for ever.
        if !path.metadata().map_err(unreadable)?.is_file() {
            return Err(image_error(&name, "is not a file; check the path"));
        }
        Self::read(&name, std::io::BufReader::new(std::fs::File::open(path).map_err(unreadable)?))
    }

    /// Decodes the bytes of a PNG or JPEG file. `name` is for error messages.
    ///
    /// # Errors
    /// If they are corrupt, or the picture is too large.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::read(name, std::io::Cursor::new(bytes))
    }

    fn read(name: &str, source: impl std::io::BufRead + std::io::Seek) -> Result<Self> {
        use image::ImageDecoder;
        let corrupt = |error: image::ImageError| {
            image_error(name, format!("cannot be decoded ({error}); save it again as PNG or JPEG"))
        };
        let reader = image::ImageReader::new(source)
            .with_guessed_format()
            .map_err(|error| corrupt(error.into()))?;
        let mut decoder = reader.into_decoder().map_err(corrupt)?;
        checked_size(name, decoder.dimensions().0, decoder.dimensions().1)?;
        let turn = decoder.orientation().map_err(corrupt)?;
        let mut decoded = image::DynamicImage::from_decoder(decoder).map_err(corrupt)?;
        decoded.apply_orientation(turn);
        let size = UVec2::new(decoded.width(), decoded.height());
        let pixels = if decoded.color().bytes_per_pixel() == decoded.color().channel_count() {
            Pixels::Srgb8(bytemuck::cast_slice(decoded.into_rgba8().as_raw()).into())
        } else {
            Pixels::Srgb16(bytemuck::cast_slice(decoded.into_rgba16().as_raw()).into())
        };
        Ok(Self { size, pixels })
    }
}

#[cfg(not(feature = "image"))]
impl Image {
    pub(crate) fn load(path: &std::path::Path) -> Result<Self> {
        Err(image_error(
            path.display(),
            "cannot be decoded; enable the `image` feature, or call `set_image` for it",
        ))
    }
}

//! Pixels from the host or from a file.

use std::sync::{Arc, LazyLock, OnceLock};

use billboard_core::internal::{check, srgb_to_linear};
use billboard_core::{Color, Error, Result, Texture};
use glam::{UVec2, Vec3, Vec4};

use super::blocks::{self, Decoded};
use crate::compat;
use crate::limits::MAX_IMAGE_SIDE;

static LINEAR_BYTES: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|byte| srgb_to_linear(byte as f32 / 255.0)));

/// A picture for [`Scene::set_image`](crate::Scene::set_image), in rows from the top. Its sides can
/// be from 1 to [`MAX_IMAGE_SIDE`] pixels. Cloning it shares the pixels.
///
/// ```
/// # use billboard_gpu::{*, glam::*};
/// # fn example(scene: &mut Scene) -> Result<()> {
/// let stripes = Image::from_fn(16, 16, |x, _| Color::rgba(1.0, 1.0, 1.0, (x % 2) as f32))?;
/// scene.set_image(Texture::named("stripes"), stripes)?;
/// let look = Look::default().texture(Texture::named("stripes"));
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Image {
    size: UVec2,
    pixels: Pixels,
    content: Content,
}

#[derive(Clone)]
#[cfg_attr(not(feature = "compressed-images"), expect(dead_code, reason = "files make the rest"))]
pub(super) enum Pixels {
    Srgb8(Arc<[[u8; 4]]>),
    Srgb16(Arc<[[u16; 4]]>),
    Linear8(Arc<[[u8; 4]]>),
    Linear(Arc<[Vec4]>),
    Blocks(Arc<Blocks>),
}

/// How much it takes to store an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Without hue wherever it shows, so that two channels are enough.
    Grey,
    /// Eight bits a channel.
    Color,
    /// Brighter than white, very faint, or with more than eight bits a channel.
    Precise,
}

/// Whether eight bits would clip some of it, or lose much of it.
fn needs_floats(pixels: &[Vec4]) -> bool {
    let would_vanish = pixels.iter().filter(|pixel| pixel.w > 0.0 && pixel.w < 0.5 / 255.0);
    pixels.iter().any(|pixel| pixel.max_element() > 1.0) || 4 * would_vanish.count() > pixels.len()
}

impl Pixels {
    fn content(&self) -> Content {
        let is_grey = |&[r, g, b, a]: &[u8; 4]| a == 0 || (r == g && g == b);
        let has_no_hue = |pixel: &Vec4| pixel.w == 0.0 || pixel.truncate() == Vec3::splat(pixel.x);
        match self {
            Self::Srgb8(pixels) | Self::Linear8(pixels) if pixels.iter().all(is_grey) => {
                Content::Grey
            }

            Self::Linear(pixels) if needs_floats(pixels) => Content::Precise,
            Self::Linear(pixels) if pixels.iter().all(has_no_hue) => Content::Grey,
            Self::Srgb16(_) => Content::Precise,
            Self::Srgb8(_) | Self::Linear8(_) | Self::Linear(_) | Self::Blocks(_) => Content::Color,
        }
    }

    fn address(&self) -> *const () {
        match self {
            Self::Srgb8(pixels) | Self::Linear8(pixels) => pixels.as_ptr().cast(),
            Self::Srgb16(pixels) => pixels.as_ptr().cast(),
            Self::Linear(pixels) => pixels.as_ptr().cast(),
            Self::Blocks(blocks) => Arc::as_ptr(blocks).cast(),
        }
    }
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

pub(super) fn checked_size(name: &str, width: u32, height: u32) -> Result<UVec2> {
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
        Ok(Self::new(size, Pixels::Srgb8(bytemuck::cast_slice(bytes).into())))
    }

    /// From a colour in linear light for each column and row. It is stored with eight bits a
    /// channel unless one is above 1 or much of it is too faint for that.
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
        Ok(Self::new(size, Pixels::Linear(pixels.collect::<Result<_>>()?)))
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

    pub(super) fn new(size: UVec2, pixels: Pixels) -> Self {
        Self { size, content: pixels.content(), pixels }
    }

    pub(super) fn content(&self) -> Content {
        self.content
    }

    pub(super) fn is_clone_of(&self, other: &Self) -> bool {
        self.pixels.address() == other.pixels.address()
    }

    pub(super) fn blocks(&self) -> Option<&Arc<Blocks>> {
        if let Pixels::Blocks(blocks) = &self.pixels { Some(blocks) } else { None }
    }

    /// Itself, or what its blocks hold if there is a decoder for them.
    pub(super) fn decompressed(&self) -> Option<&Self> {
        self.blocks().map_or(Some(self), |blocks| blocks.decompressed())
    }

    /// A pixel as it is stored, with integers scaled to 1. Blocks that cannot be decoded are white.
    #[inline]
    pub(super) fn stored(&self, at: UVec2) -> Vec4 {
        let index = (at.y * self.size.x + at.x) as usize;
        match &self.pixels {
            Pixels::Srgb8(pixels) | Pixels::Linear8(pixels) => {
                Vec4::from(pixels[index].map(f32::from)) / 255.0
            }
            Pixels::Srgb16(pixels) => Vec4::from(pixels[index].map(f32::from)) / 65535.0,
            Pixels::Linear(pixels) => pixels[index],
            Pixels::Blocks(_) => self.decompressed().map_or(Vec4::ONE, |image| image.stored(at)),
        }
    }

    #[inline]
    pub(super) fn linear(&self, at: UVec2) -> Vec4 {
        match &self.pixels {
            Pixels::Srgb8(pixels) => {
                let [r, g, b, a] = pixels[(at.y * self.size.x + at.x) as usize].map(usize::from);
                let linear = &*LINEAR_BYTES;
                Vec4::new(linear[r], linear[g], linear[b], a as f32 / 255.0)
            }
            Pixels::Srgb16(_) => self.stored(at).map(srgb_to_linear).with_w(self.stored(at).w),
            Pixels::Linear8(_) | Pixels::Linear(_) => self.stored(at),
            Pixels::Blocks(_) => self.decompressed().map_or(Vec4::ONE, |image| image.linear(at)),
        }
    }
}

/// The levels of a block-compressed image, as its file has them.
pub struct Blocks {
    /// One whose blocks are four pixels a side.
    pub format: wgpu::TextureFormat,
    pub size: UVec2,
    pub levels: Vec<Vec<u8>>,
    pub decompressed: OnceLock<Option<Image>>,
}

impl Blocks {
    fn decompressed(&self) -> Option<&Image> {
        let decode = || {
            let pixels = match blocks::decompress(self.format, self.size, &self.levels[0])? {
                Decoded::Bytes(bytes) if compat::is_srgb(self.format) => {
                    Pixels::Srgb8(bytes.into())
                }
                Decoded::Bytes(bytes) => Pixels::Linear8(bytes.into()),
                Decoded::Floats(floats) => Pixels::Linear(floats.into()),
            };
            Some(Image::new(self.size, pixels))
        };
        self.decompressed.get_or_init(decode).as_ref()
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

//! Reads image files.

use std::io::{BufRead, BufReader, Cursor, Seek};
use std::path::Path;

use billboard_core::Result;
use billboard_core::internal::find_file;
use glam::UVec2;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader};

use super::image::{Image, Pixels, checked_size, image_error};

impl Image {
    /// Reads a PNG, JPEG, WebP, TGA, BMP, KTX2 or DDS file, whatever its extension and the case of
    /// its path. Its colours are taken to be sRGB unless its format says otherwise.
    ///
    /// # Errors
    /// If the file is missing, corrupt or too large. The error names it.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = path.display().to_string();
        let unreadable =
            |error| image_error(&name, format!("cannot be read ({error}); check the path"));
        let path = find_file(path).map_err(unreadable)?;
        // Opening a pipe would wait for ever.
        if !path.metadata().map_err(unreadable)?.is_file() {
            return Err(image_error(&name, "is not a file; check the path"));
        }
        read(&name, BufReader::new(std::fs::File::open(path).map_err(unreadable)?))
    }

    /// Decodes the bytes of a file that [`load`](Self::load) reads. `name` is for error messages.
    ///
    /// # Errors
    /// If they are corrupt, or the picture is too large.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Self> {
        read(name, Cursor::new(bytes))
    }
}

fn read(name: &str, mut source: impl BufRead + Seek) -> Result<Image> {
    let corrupt = |error: ImageError| {
        image_error(name, format!("cannot be decoded ({error}); save it again as PNG or JPEG"))
    };
    let start = source.fill_buf().map_err(|error| corrupt(error.into()))?;
    if start.starts_with(b"DDS ") || start.starts_with(b"\xabKTX 20") {
        #[cfg(feature = "compressed-images")]
        return super::containers::read(name, source);
        #[cfg(not(feature = "compressed-images"))]
        return Err(image_error(name, "is KTX2 or DDS; enable the `compressed-images` feature"));
    }
    // TGA is the one format that has no signature.
    let format = image::guess_format(start).unwrap_or(ImageFormat::Tga);
    let mut decoder = ImageReader::with_format(source, format).into_decoder().map_err(corrupt)?;
    checked_size(name, decoder.dimensions().0, decoder.dimensions().1)?;
    let turn = decoder.orientation().map_err(corrupt)?;
    let mut decoded = DynamicImage::from_decoder(decoder).map_err(corrupt)?;
    decoded.apply_orientation(turn);
    let size = UVec2::new(decoded.width(), decoded.height());
    let pixels = if decoded.color().bytes_per_pixel() == decoded.color().channel_count() {
        Pixels::Srgb8(bytemuck::cast_slice(decoded.into_rgba8().as_raw()).into())
    } else {
        Pixels::Srgb16(bytemuck::cast_slice(decoded.into_rgba16().as_raw()).into())
    };
    Ok(Image::new(size, pixels))
}

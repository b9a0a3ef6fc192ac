//! Image files.

use std::io::Cursor;
use std::path::Path;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use super::picture::{Budget, Picture};
use crate::limits::MAX_IMAGE_SIDE;

pub fn decode(path: &Path, bytes: Vec<u8>, budget: &Budget) -> Result<Picture, String> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    if extension == "svg" {
        return rasterise(&bytes, budget);
    }
    let corrupt = |error| format!("cannot be decoded ({error}); save it as PNG");
    // TGA has no signature.
    let format = image::guess_format(&bytes).unwrap_or(ImageFormat::Tga);
    let reader = ImageReader::with_format(Cursor::new(&bytes), format);
    let decoder = reader.into_decoder().map_err(corrupt)?;
    let (width, height) = decoder.dimensions();
    if ![width, height].iter().all(|side| (1..=MAX_IMAGE_SIDE).contains(side)) {
        return Err(format!("is {width} × {height} pixels; resize it to {MAX_IMAGE_SIDE} or less"));
    }
    budget.spend([width, height].into(), 1)?;
    let pixels = DynamicImage::from_decoder(decoder).map_err(corrupt)?.into_rgba8();
    let extension = format.extensions_str().first().copied().unwrap_or("png");
    Ok(Picture { file: Some((extension.to_owned(), bytes)), ..Picture::new(pixels) })
}

#[cfg(feature = "svg")]
fn rasterise(bytes: &[u8], budget: &Budget) -> Result<Picture, String> {
    use resvg::{tiny_skia, usvg};

    use crate::limits::{MAX_BAKED_SIDE, MAX_NESTING};

    /// Drawing a pixel can take many shapes.
    const EFFORT: u32 = 8;
    // An SVG file can name others, anywhere.
    let image_href = usvg::ImageHrefResolver {
        resolve_data: Box::new(|_, _, _, _| None),
        resolve_string: Box::new(|_, _, _| None),
    };
    let options = usvg::Options { max_depth: MAX_NESTING as u32, ..Default::default() };
    #[allow(clippy::needless_update, reason = "another crate may enable the fields for text")]
    let resolvers = usvg::Resolvers { image_href, ..Default::default() };
    let tree = usvg::Tree::from_data(bytes, &options, &resolvers);
    let tree = tree.map_err(|error| format!("cannot be decoded ({error}); save it as PNG"))?;
    let whole = glam::vec2(tree.size().width(), tree.size().height());
    let scale = (MAX_BAKED_SIDE as f32 / whole.max_element()).min(1.0);
    let size = (whole * scale).round().as_uvec2().max(glam::UVec2::ONE);
    budget.spend(size, EFFORT)?;
    let mut canvas = tiny_skia::Pixmap::new(size.x, size.y).ok_or("has no size; give it one")?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(scale, scale), &mut canvas.as_mut());
    let pixels = image::RgbaImage::from_fn(size.x, size.y, |x, y| {
        let own = canvas.pixels()[(y * size.x + x) as usize].demultiply();
        image::Rgba([own.red(), own.green(), own.blue(), own.alpha()])
    });
    Ok(Picture { size: whole.round().as_uvec2(), ..Picture::new(pixels) })
}

#[cfg(not(feature = "svg"))]
fn rasterise(_: &[u8], _: &Budget) -> Result<Picture, String> {
    Err("is SVG; enable the `svg` feature, or save it as PNG".into())
}

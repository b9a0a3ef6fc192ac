//! KTX2 and DDS files.

use std::io::Read;
use std::sync::{Arc, OnceLock};

use billboard_core::Result;
use glam::{UVec2, Vec4};
use half::f16;
use wgpu::TextureFormat::{self, *};

use super::image::{Blocks, Image, Pixels, checked_size, image_error};
use crate::compat;

/// More than the largest image takes, with its mipmaps and half floats.
const MOST_BYTES: u64 = 192 << 20;

const NOT_FLAT: &str = "is a cube, a volume or an array; save one flat image";
const CUT_SHORT: &str = "is cut short; save it again";

/// What a file holds, before it is checked.
struct Contents {
    format: TextureFormat,
    size: UVec2,
    levels: Vec<Vec<u8>>,
}

pub fn read(name: &str, source: impl Read) -> Result<Image> {
    let mut bytes = Vec::new();
    let unreadable = |error| image_error(name, format!("cannot be read ({error}); check the path"));
    source.take(MOST_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
    let parsed = if bytes.starts_with(b"DDS ") { parse_dds(&bytes) } else { parse_ktx2(&bytes) };
    let Contents { format, size, mut levels } =
        parsed.map_err(|problem| image_error(name, problem))?;
    checked_size(name, size.x, size.y)?;
    levels.truncate(size.max_element().ilog2() as usize + 1);
    let is_whole =
        |(level, data): (u32, &Vec<u8>)| data.len() as u64 == bytes_in(format, size, level);
    if levels.is_empty() || !(0..).zip(&levels).all(is_whole) {
        return Err(image_error(name, CUT_SHORT));
    }

    if format.is_compressed() {
        let blocks = Blocks { format, size, levels, decompressed: OnceLock::new() };
        return Ok(Image::new(size, Pixels::Blocks(Arc::new(blocks))));
    }
    let pixels = if format == Rgba16Float {
        let pixel = |bytes: &[u8]| {
            let halves: [f16; 4] = bytemuck::pod_read_unaligned(bytes);
            // `max` also replaces NaN.
            let limited = halves.map(|half| half.min(f16::MAX).to_f32().max(0.0));
            Vec4::from(limited).with_w(limited[3].min(1.0))
        };
        Pixels::Linear(levels[0].chunks_exact(8).map(pixel).collect())
    } else {
        let is_reversed = format.remove_srgb_suffix() == Bgra8Unorm;
        let ordered =
            |&[a, b, c, d]: &[u8; 4]| if is_reversed { [c, b, a, d] } else { [a, b, c, d] };
        let pixels = bytemuck::cast_slice(&levels[0]).iter().map(ordered).collect();
        if compat::is_srgb(format) { Pixels::Srgb8(pixels) } else { Pixels::Linear8(pixels) }
    };
    Ok(Image::new(size, pixels))
}

fn bytes_in(format: TextureFormat, size: UVec2, level: u32) -> u64 {
    let side = format.block_dimensions().0;
    let blocks = |length: u32| u64::from((length >> level).max(1).div_ceil(side));
    let each = u64::from(format.block_copy_size(None).unwrap_or(0));
    (blocks(size.x) * blocks(size.y)).saturating_mul(each)
}

fn unknown(format: impl std::fmt::Debug) -> String {
    format!("has the format {format:?}; save it as BC1 to BC7, ETC2, ASTC 4 × 4 or RGBA")
}

fn corrupt(error: impl std::fmt::Display) -> String {
    format!("cannot be decoded ({error}); save it again")
}

fn parse_ktx2(bytes: &[u8]) -> Result<Contents, String> {
    use ktx2::Format as F;
    let file = ktx2::Reader::new(bytes).map_err(corrupt)?;
    let header = file.header();
    if header.pixel_depth > 1 || header.layer_count > 1 || header.face_count > 1 {
        return Err(NOT_FLAT.into());
    }
    let Some(declared) = header.format.filter(|_| header.supercompression_scheme.is_none()) else {
        return Err("is supercompressed or in Basis Universal; transcode it to BC7 first".into());
    };
    let astc = |channel| Astc { block: wgpu::AstcBlock::B4x4, channel };
    let format = match declared {
        F::R8G8B8A8_UNORM => Rgba8Unorm,
        F::R8G8B8A8_SRGB => Rgba8UnormSrgb,
        F::B8G8R8A8_UNORM => Bgra8Unorm,
        F::B8G8R8A8_SRGB => Bgra8UnormSrgb,
        F::R16G16B16A16_SFLOAT => Rgba16Float,
        F::BC1_RGB_UNORM_BLOCK | F::BC1_RGBA_UNORM_BLOCK => Bc1RgbaUnorm,
        F::BC1_RGB_SRGB_BLOCK | F::BC1_RGBA_SRGB_BLOCK => Bc1RgbaUnormSrgb,
        F::BC2_UNORM_BLOCK => Bc2RgbaUnorm,
        F::BC2_SRGB_BLOCK => Bc2RgbaUnormSrgb,
        F::BC3_UNORM_BLOCK => Bc3RgbaUnorm,
        F::BC3_SRGB_BLOCK => Bc3RgbaUnormSrgb,
        F::BC4_UNORM_BLOCK => Bc4RUnorm,
        F::BC5_UNORM_BLOCK => Bc5RgUnorm,
        F::BC6H_UFLOAT_BLOCK => Bc6hRgbUfloat,
        F::BC7_UNORM_BLOCK => Bc7RgbaUnorm,
        F::BC7_SRGB_BLOCK => Bc7RgbaUnormSrgb,
        F::ETC2_R8G8B8_UNORM_BLOCK => Etc2Rgb8Unorm,
        F::ETC2_R8G8B8_SRGB_BLOCK => Etc2Rgb8UnormSrgb,
        F::ETC2_R8G8B8A8_UNORM_BLOCK => Etc2Rgba8Unorm,
        F::ETC2_R8G8B8A8_SRGB_BLOCK => Etc2Rgba8UnormSrgb,
        F::ASTC_4x4_UNORM_BLOCK => astc(wgpu::AstcChannel::Unorm),
        F::ASTC_4x4_SRGB_BLOCK => astc(wgpu::AstcChannel::UnormSrgb),
        other => return Err(unknown(other)),
    };
    let size = UVec2::new(header.pixel_width, header.pixel_height.max(1));
    let levels = file.levels().take(13).map(|level| level.data.to_vec()).collect();
    Ok(Contents { format, size, levels })
}

fn parse_dds(bytes: &[u8]) -> Result<Contents, String> {
    use ddsfile::{D3DFormat, DxgiFormat as F};
    let file = ddsfile::Dds::read(bytes).map_err(corrupt)?;
    if file.get_depth() > 1 || file.get_num_array_layers() > 1 {
        return Err(NOT_FLAT.into());
    }
    if let Some(opaque @ (D3DFormat::R8G8B8 | D3DFormat::X8R8G8B8)) = file.get_d3d_format() {
        let pixels = file.data.chunks_exact(if opaque == D3DFormat::R8G8B8 { 3 } else { 4 });
        let size = UVec2::new(file.get_width(), file.get_height());
        let count = size.x as usize * size.y as usize;
        let first_level = pixels.take(count).flat_map(|pixel| [pixel[0], pixel[1], pixel[2], 255]);
        return Ok(Contents { format: Bgra8UnormSrgb, size, levels: vec![first_level.collect()] });
    }
    // The older header cannot say that colours are sRGB, and they nearly always are.
    let format = match (file.get_d3d_format(), file.get_dxgi_format()) {
        (Some(D3DFormat::DXT1), _) | (_, Some(F::BC1_UNorm_sRGB)) => Bc1RgbaUnormSrgb,
        (Some(D3DFormat::DXT3), _) | (_, Some(F::BC2_UNorm_sRGB)) => Bc2RgbaUnormSrgb,
        (Some(D3DFormat::DXT5), _) | (_, Some(F::BC3_UNorm_sRGB)) => Bc3RgbaUnormSrgb,
        (Some(D3DFormat::A8B8G8R8), _) | (_, Some(F::R8G8B8A8_UNorm_sRGB)) => Rgba8UnormSrgb,
        (Some(D3DFormat::A8R8G8B8), _) | (_, Some(F::B8G8R8A8_UNorm_sRGB)) => Bgra8UnormSrgb,
        (Some(D3DFormat::A16B16G16R16F), _) | (_, Some(F::R16G16B16A16_Float)) => Rgba16Float,
        (_, Some(F::R8G8B8A8_UNorm)) => Rgba8Unorm,
        (_, Some(F::B8G8R8A8_UNorm)) => Bgra8Unorm,
        (_, Some(F::BC1_UNorm)) => Bc1RgbaUnorm,
        (_, Some(F::BC2_UNorm)) => Bc2RgbaUnorm,
        (_, Some(F::BC3_UNorm)) => Bc3RgbaUnorm,
        (_, Some(F::BC4_UNorm)) => Bc4RUnorm,
        (_, Some(F::BC5_UNorm)) => Bc5RgUnorm,
        (_, Some(F::BC6H_UF16)) => Bc6hRgbUfloat,
        (_, Some(F::BC7_UNorm)) => Bc7RgbaUnorm,
        (_, Some(F::BC7_UNorm_sRGB)) => Bc7RgbaUnormSrgb,
        (Some(other), _) => return Err(unknown(other)),
        (_, other) => return Err(unknown(other.unwrap_or(F::Unknown))),
    };
    let size = UVec2::new(file.get_width(), file.get_height());
    let mut rest = &file.data[..];
    let mut levels = Vec::new();
    for level in 0..file.get_num_mipmap_levels().clamp(1, 13) {
        let length = usize::try_from(bytes_in(format, size, level)).unwrap_or(usize::MAX);
        levels.push(rest.split_off(..length).ok_or(CUT_SHORT)?.to_vec());
    }
    Ok(Contents { format, size, levels })
}

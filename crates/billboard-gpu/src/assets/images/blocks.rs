//! Decodes block-compressed pixels, for devices that cannot and for picking.

use glam::{UVec2, Vec4};

#[cfg_attr(not(feature = "compressed-images"), expect(dead_code, reason = "there is no decoder"))]
pub enum Decoded {
    Bytes(Vec<[u8; 4]>),
    Floats(Vec<Vec4>),
}

#[cfg(not(feature = "compressed-images"))]
pub fn decompress(_: wgpu::TextureFormat, _: UVec2, _: &[u8]) -> Option<Decoded> {
    None
}

/// `None` for formats other than BC1 to BC7.
#[cfg(feature = "compressed-images")]
pub fn decompress(format: wgpu::TextureFormat, size: UVec2, data: &[u8]) -> Option<Decoded> {
    use wgpu::TextureFormat::*;
    let blocks = data.chunks_exact(format.block_copy_size(None)? as usize);
    let rgba: fn(&[u8], &mut [u8], usize) = match format.remove_srgb_suffix() {
        Bc1RgbaUnorm => bcdec_rs::bc1,
        Bc2RgbaUnorm => bcdec_rs::bc2,
        Bc3RgbaUnorm => bcdec_rs::bc3,
        Bc7RgbaUnorm => bcdec_rs::bc7,
        Bc4RUnorm => {
            let grey = |block| {
                let mut red = [0; 16];
                bcdec_rs::bc4(block, &mut red, 4, false);
                red.map(|red| [red, red, red, 255])
            };
            return Some(Decoded::Bytes(assemble(size, blocks.map(grey))));
        }
        Bc5RgUnorm => {
            let two_channels = |block| {
                let mut pairs = [[0; 2]; 16];
                bcdec_rs::bc5(block, pairs.as_flattened_mut(), 8, false);
                pairs.map(|[red, green]| [red, green, 0, 255])
            };
            return Some(Decoded::Bytes(assemble(size, blocks.map(two_channels))));
        }
        Bc6hRgbUfloat => {
            let bright = |block| {
                let mut colors = [[0.0; 3]; 16];
                bcdec_rs::bc6h_float(block, colors.as_flattened_mut(), 12, false);
                colors.map(|[r, g, b]| Vec4::new(r, g, b, 1.0))
            };
            return Some(Decoded::Floats(assemble(size, blocks.map(bright))));
        }
        _ => return None,
    };
    let four_channels = |block| {
        let mut pixels = [[0; 4]; 16];
        rgba(block, pixels.as_flattened_mut(), 16);
        pixels
    };
    Some(Decoded::Bytes(assemble(size, blocks.map(four_channels))))
}

/// Puts blocks of four by four pixels together into rows.
#[cfg(feature = "compressed-images")]
fn assemble<T: Copy + Default>(size: UVec2, blocks: impl Iterator<Item = [T; 16]>) -> Vec<T> {
    let mut pixels = vec![T::default(); size.element_product() as usize];
    let columns = size.x.div_ceil(4);
    for (number, block) in (0..).zip(blocks) {
        for (index, pixel) in (0..).zip(block) {
            let at = 4 * UVec2::new(number % columns, number / columns)
                + UVec2::new(index % 4, index / 4);
            if at.cmplt(size).all() {
                pixels[(at.y * size.x + at.x) as usize] = pixel;
            }
        }
    }
    pixels
}

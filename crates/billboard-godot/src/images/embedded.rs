//! Images that a scene holds as bytes.

use glam::{UVec2, Vec4, vec4};

use crate::limits::MAX_IMAGE_SIDE;
use crate::report::Fidelity;
use crate::scene::reader::Reader;

/// The largest level of an `Image`.
pub struct Embedded {
    pub size: UVec2,
    bytes: Vec<u8>,
    channels: usize,
    is_float: bool,
    is_grey: bool,
}

impl Embedded {
    /// Of an `ImageTexture`.
    pub fn of(texture: &Reader<'_>) -> Result<Self, String> {
        const BROKEN: &str = "holds no whole image; save it as a PNG file";
        let image = texture.resource("image", Fidelity::Approximate).ok_or(BROKEN)?;
        let (data, _) = image.get("data").ok_or(BROKEN)?;
        let side = |name| {
            Some(data.get(name)?.number()? as u32)
                .filter(|side| (1..=MAX_IMAGE_SIDE).contains(side))
        };
        let size = side("width").zip(side("height")).ok_or(BROKEN)?;
        let format = data.get("format").and_then(|format| format.text()).ok_or(BROKEN)?;
        let channels = match format {
            "Lum8" | "Red8" | "RFloat" => 1,
            "LumAlpha8" | "RedGreen" | "RGFloat" => 2,
            "RGB8" | "RGBFloat" => 3,
            "RGBA8" | "RGBAFloat" => 4,
            _ => return Err(format!("has the format {format:.40}; save it as a PNG file")),
        };
        let embedded = Self {
            size: size.into(),
            bytes: data.get("data").and_then(|bytes| bytes.bytes()).ok_or(BROKEN)?,
            channels,
            is_float: format.ends_with("Float"),
            is_grey: format.starts_with("Lum"),
        };
        let needed = embedded.size.element_product() as usize * embedded.pixel_bytes();
        if embedded.bytes.len() < needed { Err(BROKEN.into()) } else { Ok(embedded) }
    }

    fn pixel_bytes(&self) -> usize {
        self.channels * if self.is_float { 4 } else { 1 }
    }

    /// Counted row by row, with bytes scaled to 1.
    pub fn pixel(&self, index: u32) -> Vec4 {
        let bytes = &self.bytes[index as usize * self.pixel_bytes()..][..self.pixel_bytes()];
        let mut own = Vec4::W;
        for channel in 0..self.channels {
            own[channel] = match self.is_float {
                true => f32::from_le_bytes(bytes.as_chunks().0[channel]),
                false => f32::from(bytes[channel]) / 255.0,
            };
        }
        let opacity = if self.channels == 2 { own.y } else { 1.0 };
        if self.is_grey { vec4(own.x, own.x, own.x, opacity) } else { own }
    }
}

//! The attachments of the pass that the library draws into.

use billboard_core::Result;
use billboard_core::internal::check::require;
use wgpu::TextureFormat;

use crate::compat;

/// The attachments of the host's render pass: one colour attachment, and perhaps depth.
///
/// It must describe the pass truly. wgpu cannot be asked, and reports a mismatch as a validation
/// error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Target {
    pub(crate) color: TextureFormat,
    pub(crate) depth: Option<TextureFormat>,
    pub(crate) samples: u32,
    pub(crate) read_only_depth: bool,
    pub(crate) encode_srgb: bool,
}

impl Target {
    /// A colour attachment of this format, with no depth and one sample.
    pub fn new(color: TextureFormat) -> Self {
        use TextureFormat::*;
        let is_float = matches!(
            color,
            R16Float | Rg16Float | Rgba16Float | R32Float | Rg32Float | Rgba32Float | Rg11b10Ufloat
        );
        let encode_srgb = !is_float && !compat::is_srgb(color);
        Self { color, depth: None, samples: 1, read_only_depth: false, encode_srgb }
    }

    /// Adds a depth attachment. The direction of the test is read from each camera.
    pub fn depth(self, format: TextureFormat) -> Self {
        Self { depth: Some(format), ..self }
    }

    /// Sets the number of samples per pixel.
    pub fn samples(self, count: u32) -> Self {
        Self { samples: count, ..self }
    }

    /// States that the pass may not write depth. Cut-outs are then sorted instead.
    pub fn read_only_depth(self, read_only: bool) -> Self {
        Self { read_only_depth: read_only, ..self }
    }

    /// Whether the shaders encode their colours as sRGB. By default they do for plain unorm
    /// formats, which are usually shown as they are; turn it off for one that holds linear light.
    pub fn encode_srgb(self, encode: bool) -> Self {
        Self { encode_srgb: encode, ..self }
    }

    pub(crate) fn writes_depth(&self) -> bool {
        self.depth.is_some() && !self.read_only_depth
    }

    pub(crate) fn has_coverage(&self) -> bool {
        self.writes_depth() && self.samples > 1 && self.color.components() == 4
    }

    /// Whether WebGPU promises that it can be blended into.
    pub(crate) fn is_guaranteed(&self, features: wgpu::Features) -> bool {
        let flags = |format: TextureFormat| format.guaranteed_format_features(features).flags;
        let usable = |format: TextureFormat| {
            features.contains(format.required_features())
                && flags(format).sample_count_supported(self.samples)
        };
        let drawable = self
            .color
            .guaranteed_format_features(features)
            .allowed_usages
            .contains(wgpu::TextureUsages::RENDER_ATTACHMENT);
        drawable
            && usable(self.color)
            && self.depth.is_none_or(usable)
            && flags(self.color).contains(wgpu::TextureFormatFeatureFlags::BLENDABLE)
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let is_color =
            self.color.has_color_aspect() && self.color.target_pixel_byte_cost().is_some();
        require(
            is_color,
            "target colour",
            "is not a format that can be drawn to; use the pass's own",
        )?;
        let is_depth = self.depth.is_none_or(|format| format.has_depth_aspect());
        require(is_depth, "target depth", "is not a depth format; use the pass's own")?;
        let counted = matches!(self.samples, 1 | 2 | 4 | 8 | 16);
        require(counted, "target samples", "must be 1, 2, 4, 8 or 16")
    }
}

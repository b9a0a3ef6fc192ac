//! The attachments of a pass that the library draws into.

use billboard_core::Result;
use billboard_core::internal::check::require;
use wgpu::{CompareFunction, DepthBiasState, TextureFormat, TextureSampleType};

use crate::compat;

/// No device has more colour attachments.
const MOST_ATTACHMENTS: usize = 8;

/// What a colour attachment receives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Attachment {
    /// The picture.
    Color,
    /// Of cut-outs, in red and green: how far each point has moved on the screen since the last
    /// frame, in widths and heights of the view, with Y down.
    #[doc(alias = "velocity")]
    Motion,
    /// Of cut-outs: the normal in world axes, halved and added to 0.5.
    Normal,
    /// From 0 to 1 in every channel: how much of a pixel is due to what blends, so that TAA and
    /// upscalers can trust its history less. Cut-outs write 0.
    Reactive,
    /// Nothing.
    Untouched,
}

/// The attachments of the host's render pass, and how they are tested.
///
/// It must describe the pass truly. wgpu cannot be asked, and reports a mismatch as a validation
/// error.
///
/// ```
/// # use billboard_gpu::{*, glam::*};
/// use wgpu::TextureFormat::{Depth32Float, Rgba16Float};
/// let world = Target::new(Rgba16Float).depth(Depth32Float).samples(4);
/// let shadow_map = Target::depth_only(Depth32Float);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Target {
    slots: [Option<(TextureFormat, Attachment)>; MOST_ATTACHMENTS],
    /// It can exceed the slots, and is then invalid.
    slot_count: u8,
    pub(crate) depth: Option<TextureFormat>,
    pub(crate) samples: u32,
    pub(crate) read_only_depth: bool,
    encode_srgb: Option<bool>,
    pub(crate) stencil: Option<(CompareFunction, u32)>,
    pub(crate) bias: DepthBiasState,
    pub(crate) multiview: bool,
}

fn is_float(format: TextureFormat) -> bool {
    use TextureFormat::*;
    matches!(
        format,
        R16Float | Rg16Float | Rgba16Float | R32Float | Rg32Float | Rgba32Float | Rg11b10Ufloat
    )
}

impl Target {
    /// A colour attachment of this format, with no depth and one sample.
    pub fn new(color: TextureFormat) -> Self {
        Self::empty().attachment(color, Attachment::Color)
    }

    /// A depth attachment alone, as of a shadow map or a prepass.
    pub fn depth_only(format: TextureFormat) -> Self {
        Self::empty().depth(format)
    }

    /// No attachments yet, for a pass whose first one is not the picture.
    pub fn empty() -> Self {
        Self {
            slots: [None; MOST_ATTACHMENTS],
            slot_count: 0,
            depth: None,
            samples: 1,
            read_only_depth: false,
            encode_srgb: None,
            stencil: None,
            bias: DepthBiasState::default(),
            multiview: false,
        }
    }

    /// Adds the next of up to eight colour attachments. A format of `None` leaves its place empty.
    pub fn attachment(
        mut self,
        format: impl Into<Option<TextureFormat>>,
        content: Attachment,
    ) -> Self {
        if let Some(slot) = self.slots.get_mut(usize::from(self.slot_count)) {
            *slot = format.into().map(|format| (format, content));
        }
        Self { slot_count: self.slot_count.saturating_add(1), ..self }
    }

    /// Adds a depth attachment. The direction of the test is read from each camera.
    pub fn depth(self, format: TextureFormat) -> Self {
        Self { depth: Some(format), ..self }
    }

    /// Sets the number of samples per pixel.
    pub fn samples(self, count: u32) -> Self {
        Self { samples: count, ..self }
    }

    /// States that the pass may not write depth. Cut-outs are then sorted instead, unless another
    /// of the view's passes writes their depth.
    pub fn read_only_depth(self, read_only: bool) -> Self {
        Self { read_only_depth: read_only, ..self }
    }

    /// Offsets the depth of all that is drawn, as a shadow map needs.
    pub fn depth_bias(self, bias: DepthBiasState) -> Self {
        Self { bias, ..self }
    }

    /// Draws only where the pass's stencil reference compares so with the stencil, in the bits of
    /// the mask. It writes no stencil.
    pub fn stencil_test(self, compare: CompareFunction, mask: u32) -> Self {
        Self { stencil: Some((compare, mask)), ..self }
    }

    /// States that the pass draws both eyes at once, into the first two layers of its attachments.
    /// The device needs `Features::MULTIVIEW`.
    pub fn multiview(self, multiview: bool) -> Self {
        Self { multiview, ..self }
    }

    /// Whether the shaders encode their colours as sRGB. By default they do for plain unorm
    /// formats, which are usually shown as they are; turn it off for one that holds linear light.
    pub fn encode_srgb(self, encode: bool) -> Self {
        // So that targets which draw alike are equal.
        let usual = Self { encode_srgb: None, ..self };
        Self { encode_srgb: (encode != usual.encodes_srgb()).then_some(encode), ..self }
    }

    pub(crate) fn slots(&self) -> &[Option<(TextureFormat, Attachment)>] {
        &self.slots[..usize::from(self.slot_count).min(MOST_ATTACHMENTS)]
    }

    pub(crate) fn format_of(&self, content: Attachment) -> Option<TextureFormat> {
        self.slots().iter().flatten().find(|slot| slot.1 == content).map(|slot| slot.0)
    }

    pub(crate) fn has(&self, content: Attachment) -> bool {
        self.format_of(content).is_some()
    }

    pub(crate) fn encodes_srgb(&self) -> bool {
        let is_plain = |format| !is_float(format) && !compat::is_srgb(format);
        self.encode_srgb.unwrap_or_else(|| self.format_of(Attachment::Color).is_some_and(is_plain))
    }

    /// Whether what blends leaves a trace in a colour attachment.
    pub(crate) fn blends(&self) -> bool {
        self.has(Attachment::Color) || self.has(Attachment::Reactive)
    }

    pub(crate) fn writes_depth(&self) -> bool {
        self.depth.is_some() && !self.read_only_depth
    }

    /// The hardware takes coverage from the first attachment's alpha.
    pub(crate) fn has_coverage(&self) -> bool {
        let has_alpha =
            matches!(self.slots[0], Some((format, Attachment::Color)) if format.components() == 4);
        self.writes_depth() && self.samples > 1 && has_alpha
    }

    /// Whether WebGPU promises that it can be drawn into.
    pub(crate) fn is_guaranteed(&self, features: wgpu::Features) -> bool {
        let usable = |format: TextureFormat| {
            let promised = format.guaranteed_format_features(features);
            features.contains(format.required_features())
                && promised.flags.sample_count_supported(self.samples)
                && promised.allowed_usages.contains(wgpu::TextureUsages::RENDER_ATTACHMENT)
        };
        let blendable = |format: TextureFormat| {
            format
                .guaranteed_format_features(features)
                .flags
                .contains(wgpu::TextureFormatFeatureFlags::BLENDABLE)
        };
        self.slots().iter().flatten().map(|slot| slot.0).chain(self.depth).all(usable)
            && [Attachment::Color, Attachment::Reactive]
                .iter()
                .all(|&own| self.format_of(own).is_none_or(blendable))
    }

    pub(crate) fn describe(&self) -> String {
        let colors: Vec<_> =
            self.slots().iter().flatten().map(|slot| format!("{:?}", slot.0)).collect();
        let Self { depth, samples, .. } = self;
        format!("blending into {} with depth {depth:?} and {samples} samples", colors.join(" and "))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let fits = usize::from(self.slot_count) <= MOST_ATTACHMENTS;
        require(fits, "target", "has more than eight colour attachments; list the pass's own")?;
        let has_any = self.slots.iter().any(Option::is_some) || self.depth.is_some();
        require(has_any, "target", "has no attachment; list the pass's own")?;
        for &(format, content) in self.slots.iter().flatten() {
            let is_color = format.has_color_aspect() && format.target_pixel_byte_cost().is_some();
            require(
                is_color,
                "target colour",
                "is not a format that can be drawn to; use the pass's own",
            )?;
            let holds_fractions =
                matches!(format.sample_type(None, None), Some(TextureSampleType::Float { .. }));
            let may_be_integers = matches!(content, Attachment::Color | Attachment::Untouched);
            require(
                holds_fractions || may_be_integers,
                "target colour",
                "holds integers; mark it `Untouched`",
            )?;
        }
        let is_depth = self.depth.is_none_or(|format| format.has_depth_aspect());
        require(is_depth, "target depth", "is not a depth format; use the pass's own")?;
        let has_stencil = self.depth.is_some_and(|format| format.has_stencil_aspect());
        require(
            has_stencil || self.stencil.is_none(),
            "target depth",
            "has no stencil to test; use a format with one",
        )?;
        let is_finite = self.bias.slope_scale.is_finite() && self.bias.clamp.is_finite();
        require(is_finite, "target bias", "must be finite")?;
        let counted = matches!(self.samples, 1 | 2 | 4 | 8 | 16);
        require(counted, "target samples", "must be 1, 2, 4, 8 or 16")
    }
}

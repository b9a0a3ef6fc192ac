//! What a pipeline writes to each of a target's attachments.

use std::fmt::Write;

use billboard_shaders::internal::common;
use wgpu::{BlendState, ColorTargetState, ColorWrites, CompareFunction, DepthStencilState};

use super::wgsl::Wgsl;
use crate::target::{Attachment, Target};

/// The fixed-function state of a render pipeline.
#[derive(Clone, Copy)]
pub struct Output {
    pub target: Target,
    /// `None` for what is opaque.
    pub blend: Option<BlendState>,
    pub compare: CompareFunction,
    pub coverage: bool,
}

impl Output {
    pub fn blended(target: Target, compare: CompareFunction) -> Self {
        Self {
            blend: Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING),
            ..Self::opaque(target, compare)
        }
    }

    pub fn opaque(target: Target, compare: CompareFunction) -> Self {
        Self { target, blend: None, compare, coverage: false }
    }

    pub fn colors(&self) -> Vec<Option<ColorTargetState>> {
        let state = |(format, content): (wgpu::TextureFormat, Attachment)| {
            let untouched = ColorTargetState { write_mask: ColorWrites::empty(), ..format.into() };
            let blend = match content {
                Attachment::Color => self.blend,
                Attachment::Reactive => {
                    self.blend.and(Some(BlendState::PREMULTIPLIED_ALPHA_BLENDING))
                }
                Attachment::Motion | Attachment::Normal if self.blend.is_none() => None,
                Attachment::Motion | Attachment::Normal | Attachment::Untouched => {
                    return untouched;
                }
            };
            ColorTargetState { blend, ..format.into() }
        };
        self.target.slots().iter().map(|slot| slot.map(state)).collect()
    }

    pub fn depth_stencil(&self) -> Option<DepthStencilState> {
        let stencil = self.target.stencil.map(|(compare, read_mask)| {
            let face = wgpu::StencilFaceState { compare, ..wgpu::StencilFaceState::IGNORE };
            wgpu::StencilState { front: face, back: face, read_mask, write_mask: 0 }
        });
        Some(DepthStencilState {
            format: self.target.depth?,
            depth_write_enabled: Some(self.blend.is_none() && self.target.writes_depth()),
            depth_compare: Some(self.compare),
            stencil: stencil.unwrap_or_default(),
            bias: self.target.bias,
        })
    }
}

impl Wgsl {
    /// `for_target`, which makes a colour ready for the host's attachment, and `outputs`, which
    /// turns a `Written` into what a fragment shader returns.
    pub fn output(self, target: &Target) -> Self {
        let value = |content| match content {
            Attachment::Color => Some("own.color"),
            Attachment::Motion => Some("vec4(own.motion, 0.0, 1.0)"),
            Attachment::Normal => Some("vec4(0.5 * own.normal + 0.5, 1.0)"),
            Attachment::Reactive => Some("vec4(own.reactive)"),
            Attachment::Untouched => None,
        };
        let mut members = String::new();
        let mut values = String::new();
        for (location, slot) in target.slots().iter().enumerate() {
            if let Some(value) = slot.and_then(|slot| value(slot.1)) {
                // Writing to a string cannot fail.
                let _ = write!(members, "@location({location}) at{location}: vec4f, ");
                let _ = write!(values, "{value}, ");
            }
        }
        // A struct needs a member, and an output that has no attachment is ignored.
        if members.is_empty() {
            members = format!("@location({}) unused: vec4f", target.slots().len() % 8);
            values = "own.color".into();
        }
        let text = format!(
            "struct Outputs {{ {members} }}\n\
             fn outputs(own: Written) -> Outputs {{ return Outputs({values}); }}\n"
        );
        self.constant("ENCODE_SRGB", target.encodes_srgb()).files([common::OUTPUT, &text])
    }
}

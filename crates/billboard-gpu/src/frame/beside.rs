//! What a draw's group 1 has beside its quads and images: the host's attachments, and the other
//! eye.

use wgpu::ShaderStages;

use crate::assets::variant::{Hosting, Variant};
use crate::device::bindings::Binding;

/// Each is its binding's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Beside {
    RightView = 2,
    RightDepth = 3,
    DepthInPlace = 4,
    RightBackdrop = 5,
    BackdropSampler = 6,
    Backdrop = 7,
}

impl Beside {
    pub fn of(variant: Variant) -> impl Iterator<Item = Self> + Clone {
        let has_both = variant.hosting.contains(Hosting::BOTH_EYES);
        let all = [
            (has_both, Self::RightView),
            (has_both, Self::RightDepth),
            (variant.reads_depth_in_place(), Self::DepthInPlace),
            (has_both && variant.refracts(), Self::RightBackdrop),
            (variant.refracts(), Self::BackdropSampler),
            (variant.refracts(), Self::Backdrop),
        ];
        all.into_iter().filter_map(|(is_used, own)| is_used.then_some(own))
    }

    pub fn is_texture(self) -> bool {
        !matches!(self, Self::RightView | Self::BackdropSampler)
    }

    pub fn layout(self, variant: Variant) -> (ShaderStages, Binding) {
        let multisampled = variant.hosting.contains(Hosting::MULTISAMPLED);
        let kind = match self {
            Self::RightView => return (ShaderStages::VERTEX_FRAGMENT, Binding::Uniform),
            Self::RightDepth => return (ShaderStages::VERTEX_FRAGMENT, Binding::Data),
            Self::DepthInPlace => Binding::Unfiltered { multisampled },
            Self::RightBackdrop | Self::Backdrop => Binding::Color,
            Self::BackdropSampler => Binding::Sampler,
        };
        (ShaderStages::FRAGMENT, kind)
    }
}

//! The host's passes, and the part of a view that each draws.

use std::ops::RangeInclusive;

use crate::target::{Attachment, Target};

/// A kind of thing that a [`Pass`] can draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// What writes depth: cut-outs and alpha to coverage.
    Cutouts,
    /// What blends, adds, multiplies or refracts. In a target of depth alone, blended looks cover a
    /// share of the pixels by their opacity, which casts a partial shadow.
    Blended,
    /// Looks that are `on_top`.
    Overlays,
}

impl Phase {
    /// All three.
    pub const ALL: &[Self] = &[Self::Cutouts, Self::Blended, Self::Overlays];
}

/// One of a stereo view's two pictures. A view with one camera has only the left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Eye {
    /// The first.
    #[default]
    Left,
    /// The second.
    Right,
}

/// One of the host's render passes, and what the library draws in it.
///
/// ```no_run
/// # use billboard_gpu::{*, wgpu::TextureFormat::*};
/// # fn frame(renderer: &Renderer, view: &mut View, host: &mut wgpu::RenderPass) -> Result<()> {
/// let world = Target::new(Rgba16Float).depth(Depth32Float);
/// let scenery = Pass::new(world, &[Phase::Cutouts, Phase::Blended]);
/// let labels = Pass::new(Target::new(Bgra8UnormSrgb), &[Phase::Overlays]);
/// view.set_passes(&[scenery, labels])?;
/// // … `prepare` once, and then in each of the two passes:
/// renderer.render_pass(view, &scenery, host)?;
/// # Ok(()) }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[must_use]
pub struct Pass {
    pub(crate) target: Target,
    phases: u8,
    layers: [i8; 2],
    pub(crate) eye: Eye,
}

impl Pass {
    /// Draws these phases of every layer, for the left eye.
    pub fn new(target: Target, phases: &[Phase]) -> Self {
        let phases = phases.iter().fold(0, |bits, &phase| bits | 1 << phase as u8);
        Self { target, phases, layers: [i8::MIN, i8::MAX], eye: Eye::Left }
    }

    /// Draws only the looks whose [`layer`](crate::Look::layer) is in a range.
    pub fn layers(self, layers: RangeInclusive<i8>) -> Self {
        Self { layers: [*layers.start(), *layers.end()], ..self }
    }

    /// Draws for this eye. A multiview target has both.
    pub fn eye(self, eye: Eye) -> Self {
        Self { eye, ..self }
    }

    /// That of a view for which the host has named none.
    pub(crate) fn usual(target: Target) -> Self {
        Self::new(target, if target.blends() { Phase::ALL } else { &[Phase::Cutouts] })
    }

    pub(crate) fn has(&self, phase: Phase) -> bool {
        self.phases & 1 << phase as u8 != 0
    }

    pub(crate) fn has_layer(&self, layer: i8) -> bool {
        (self.layers[0]..=self.layers[1]).contains(&layer)
    }

    pub(crate) fn has_picture(&self) -> bool {
        self.target.has(Attachment::Color)
    }
}

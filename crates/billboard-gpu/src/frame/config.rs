//! Which of a view's options apply to what is in view.

use super::context::ViewSettings;
use super::source::Source;
use crate::assets::style::{RenderPhase, Style};
use crate::options::ViewOptions;
use crate::target::Target;

/// Sources with equal keys share a draw, and draws are made in the order of their keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BatchKey {
    pub on_top: bool,
    /// What refracts comes first, because it covers all that the host has not drawn.
    keeps_picture: bool,
    layer: i8,
    pub phase: RenderPhase,
    is_flat: bool,
    mesh_corner_shift: u32,
    mesh_hash: Option<u64>,
}

pub struct FrameConfig {
    target: Target,
    options: ViewOptions,
    pub splats: bool,
    pub reduces: bool,
    /// Whether the host's depth is copied.
    pub reads_depth: bool,
}

impl FrameConfig {
    pub fn new(
        view: &ViewSettings,
        sources: &[Source<'_>],
        can_splat: bool,
        can_reduce: bool,
    ) -> Self {
        let styles = || sources.iter().map(|source| source.style);
        // Cut-outs write depth after it is copied, and the copy would let things show through them.
        let depth_is_final =
            || !styles().any(|style| style.phase_in(&view.target, false).writes_depth());
        let splats = can_splat && sources.iter().any(Source::can_splat) && depth_is_final();
        let reduces = can_reduce
            && styles().any(|style| style.phase == RenderPhase::Reduced)
            && depth_is_final();
        let reads_depth =
            view.depth.is_some() && (splats || reduces || styles().any(|style| style.soft));
        Self { target: view.target, options: view.options, splats, reduces, reads_depth }
    }

    /// For when the host's depth cannot be read after all.
    pub fn do_without_depth(&mut self) {
        self.splats = false;
        self.reduces = false;
        self.reads_depth = false;
    }

    /// Whether the copy of the depth has to hold depth values. Soft edges alone need only
    /// distances.
    pub fn needs_raw_depth(&self) -> bool {
        self.splats || self.reduces
    }

    /// Full-size pixels across one pixel of what is reduced.
    pub fn reduction(&self) -> u32 {
        if self.reduces { self.options.resolution.divisor() } else { 1 }
    }

    /// Whether drawing it may read a copy of the host's attachments, or end in a layer that is
    /// blended over the screen.
    pub fn needs_screen_pass(&self, source: &Source<'_>) -> bool {
        (self.splats && source.can_splat())
            || (self.reduces && source.style.phase == RenderPhase::Reduced)
            || (self.reads_depth && source.style.soft)
            || source.style.refracts
    }

    pub fn key(&self, style: &Style) -> BatchKey {
        BatchKey {
            on_top: style.on_top,
            keeps_picture: !style.refracts,
            layer: style.layer,
            phase: style.phase_in(&self.target, self.reduces),
            is_flat: !style.is_mesh,
            mesh_corner_shift: if style.is_mesh { style.corner_shift } else { 0 },
            mesh_hash: style.indices.map(|indices| indices.hash),
        }
    }
}

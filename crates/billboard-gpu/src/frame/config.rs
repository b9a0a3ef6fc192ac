//! Which of a view's options apply to what is in view.

use super::context::ViewSettings;
use super::source::Source;
use crate::assets::style::{Cutouts, RenderPhase, Style};
use crate::assets::variant::Hosting;
use crate::device::gpu::Gpu;
use crate::options::ViewOptions;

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
    cutouts: Cutouts,
    options: ViewOptions,
    pub splats: bool,
    pub reduces: bool,
    pub refracts: bool,
    /// Whether soft edges have the host's depth, in place or in a copy.
    pub reads_depth: bool,
    /// Whether anything is soft, and reads a copy.
    pub copies_for_soft: bool,
    /// Whether there are cut-outs that the host's depth does not have yet when it is read.
    has_late_cutouts: bool,
}

impl FrameConfig {
    pub fn new(
        gpu: &Gpu,
        view: &ViewSettings,
        sources: &[Source<'_>],
        can_splat: bool,
        can_reduce: bool,
    ) -> Self {
        let styles = || sources.iter().map(|source| source.style);
        let cutouts = view.cutouts();
        let is_solid = |style: Style| style.phase_in(cutouts, false).writes_depth();
        let splats = can_splat && sources.iter().any(Source::can_splat);
        let reduces = can_reduce && styles().any(|style| style.phase == RenderPhase::Reduced);
        let has_layers = splats || reduces;
        let in_place = view.reads_depth_in_place(gpu);
        let reads_depth =
            view.depth().is_some() && (has_layers || in_place || styles().any(|style| style.soft));
        let needs_copy = |style: Style| match is_solid(style) {
            true => !view.options.capture_later,
            false => !in_place,
        };
        Self {
            cutouts,
            options: view.options,
            splats,
            reduces,
            refracts: styles().any(|style| style.refracts),
            reads_depth,
            copies_for_soft: reads_depth && styles().any(|style| style.soft && needs_copy(style)),
            has_late_cutouts: has_layers && !view.options.capture_later && styles().any(is_solid),
        }
    }

    /// Whether the library draws its cut-outs' depth for itself, to test splats and reduced layers.
    pub fn merges_cutouts(&self) -> bool {
        self.reads_depth && self.needs_raw_depth() && self.has_late_cutouts
    }

    /// What is left of that, if the host's depth cannot be read in place after all.
    pub fn hosting(&self, wanted: Hosting) -> Hosting {
        match self.reads_depth {
            true => wanted,
            false => wanted - Hosting::DEPTH_IN_PLACE - Hosting::MULTISAMPLED,
        }
    }

    /// Cut-outs are drawn before the depth is captured.
    pub fn has_depth_for(&self, phase: RenderPhase) -> bool {
        self.reads_depth && !(self.options.capture_later && phase.writes_depth())
    }

    /// For markers that test their feet against the copy of the depth.
    pub fn copy_depth(&mut self) {
        self.reads_depth = true;
        self.copies_for_soft = true;
    }

    /// For when the host's depth cannot be read after all.
    pub fn do_without_depth(&mut self) {
        self.splats = false;
        self.reduces = false;
        self.reads_depth = false;
        self.copies_for_soft = false;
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
            phase: style.phase_in(self.cutouts, self.reduces),
            is_flat: !style.is_mesh,
            mesh_corner_shift: if style.is_mesh { style.corner_shift } else { 0 },
            mesh_hash: style.indices.map(|indices| indices.hash),
        }
    }
}

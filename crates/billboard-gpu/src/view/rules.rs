//! Which of a view's options apply to a frame, and their pipelines.

use billboard_core::internal::{Frustum, check};
use billboard_core::{Camera, Error, Result};
use glam::Vec4;

use super::View;
use super::offscreen::{DepthReader, reduced_target};
use super::options::{Resolution, ViewOptions};
use super::source::Source;
use crate::assets::style::{Class, Style};
use crate::device::Recorder;
use crate::device::pipelines::{DrawKey, DrawPipelines};
use crate::layout::*;
use crate::{Renderer, Scene, Target};

/// The pipelines of a frame. An option whose pipelines are missing is off.
pub struct Pipelines {
    pub draw: DrawPipelines,
    pub splats: Option<wgpu::RenderPipeline>,
    /// For drawing small, and then those that shrink and enlarge.
    pub reduced: Option<(DrawPipelines, [wgpu::RenderPipeline; 2])>,
}

/// Sources with equal keys share a draw, and draws are made in the order of their keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key {
    on_top: bool,
    layer: i8,
    pub class: Class,
    is_flat: bool,
    mesh_corner_shift: u32,
}

/// What a view can do this frame.
pub struct Rules {
    pub target: Target,
    pub options: ViewOptions,
    pub flags: u32,
    /// As in [`Frustum`].
    pub pixel: Vec4,
}

impl Rules {
    /// Whether drawing it may read the copy of the depth, or end in a layer that is blended over the screen.
    pub fn needs_screen_pass(&self, source: &Source<'_>) -> bool {
        (self.options.splat_size > 0.0 && source.flags & SPAN_SPLATS != 0)
            || (self.options.reduces() && source.style.class == Class::Reduced)
            || (self.flags & BATCH_HAS_DEPTH != 0 && source.style.soft)
    }

    pub fn key(&self, style: &Style) -> Key {
        let class = style.class_in(&self.target, self.options.reduces());
        let mesh_corner_shift = if style.is_mesh { style.corner_shift } else { 0 };
        Key {
            on_top: style.on_top,
            layer: style.layer,
            class,
            is_flat: !style.is_mesh,
            mesh_corner_shift,
        }
    }
}

impl View {
    pub(super) fn pipelines(
        &self,
        renderer: &mut Renderer,
        recorder: &mut Recorder<'_>,
        scene: &mut Scene,
        camera: &Camera,
    ) -> Option<Pipelines> {
        let (target, can) = (self.last_target, recorder.gpu.can);
        let key = DrawKey { target, reversed_depth: camera.has_reversed_depth(), reduced: false };
        let limit = |what, limit, requested: u64, fits: u64| {
            if requested <= fits {
                Ok(())
            } else {
                Err(Error::Limit { what, limit, requested, fits })
            }
        };
        let side = self.size.max_element().into();
        recorder.accept(limit(
            "pixels along the view",
            "max_texture_dimension_2d",
            side,
            can.texture_side.into(),
        ))?;
        let draw = recorder.accept(scene.draw_pipelines(renderer, key))?;
        // Now, and not when the first soft effect is spawned. A refusal matters only then.
        if let Some(depth) = &self.depth {
            renderer.depth_copy(depth.sample_count() > 1).ok();
        }
        let knows_depth = || {
            let problem = "is missing, and splatting and reduced resolution must test against it; call `View::set_depth`";
            check::require(target.depth.is_none() || self.depth.is_some(), "depth texture", problem)
        };
        let splats = (self.options.splat_size > 0.0 && can.compute).then(|| {
            let pixels = self.size.as_dvec2().element_product() as u64;
            knows_depth().and(limit(
                "splatted pixels",
                can.storage_limit,
                pixels,
                can.storage_bytes / SPLAT_BYTES[1],
            ))?;
            renderer.splat_composite(target)
        });
        let reduced = self.options.reduces().then(|| -> Result<_> {
            knows_depth()?;
            let key =
                DrawKey { target: reduced_target(self.depth.is_some()), reduced: true, ..key };
            Ok((scene.draw_pipelines(renderer, key)?, renderer.reduction(target)?))
        });
        let splats = splats.and_then(|made| recorder.accept(made));
        Some(Pipelines { draw, splats, reduced: reduced.and_then(|made| recorder.accept(made)) })
    }

    /// Settles which options apply to these sources, and whether the host's depth is read.
    pub(super) fn rules(
        &self,
        renderer: &mut Renderer,
        recorder: &mut Recorder<'_>,
        (sources, frustum): (&[Source<'_>], &Frustum),
        pipelines: &Pipelines,
    ) -> (Rules, Option<DepthReader>) {
        let (target, mut options) = (self.last_target, self.options);
        let any = |test: &dyn Fn(&Source<'_>) -> bool| sources.iter().any(test);
        // Cut-outs write depth after it is copied, and the copy would let things show through them.
        let depth_is_final =
            || !any(&|source| source.style.class_in(&target, false) <= Class::Coverage);
        let splats = pipelines.splats.is_some()
            && any(&|source| source.flags & SPAN_SPLATS != 0)
            && depth_is_final();
        let reduces = pipelines.reduced.is_some()
            && any(&|source| source.style.class == Class::Reduced)
            && depth_is_final();
        let depth =
            self.depth.as_ref().filter(|_| splats || reduces || any(&|source| source.style.soft));
        let reader = depth.and_then(|texture| {
            recorder.accept(DepthReader::new(
                renderer,
                texture,
                self.corner.saturating_add(self.size),
            ))
        });
        let can_test = reader.is_some() || self.depth.is_none();
        options.splat_size = if splats && can_test { options.splat_size } else { 0.0 };
        options.resolution =
            if reduces && can_test { options.resolution } else { Resolution::Full };
        let flags = flags([
            (reader.is_some(), BATCH_HAS_DEPTH),
            (self.memory.profiler.is_recording, BATCH_COUNTS),
        ]);
        (Rules { target, options, flags, pixel: frustum.pixel }, reader)
    }
}

//! Compiles all that a view's frames could need to draw some things.

use billboard_core::Result;

use super::backdrop::Backdrop;
use super::context::ViewSettings;
use super::cull::CullKey;
use super::depth_copy::DepthCopy;
use super::gpu_order::OrderPipelinesKey;
use super::quads::{DrawKey, cutout_target, targets_for};
use super::reduced::ReducedPass;
use super::resolve::ResolveKey;
use super::splat::SplatPass;
use super::variants::Variants;
use crate::assets::functions::CustomWgsl;
use crate::assets::images::pages::Pages;
use crate::assets::style::{RenderPhase, Style};
use crate::assets::variant::{Uses, Variant};
use crate::device::gpu::Gpu;
use crate::options::{Orienting, Sorting};

pub struct Ahead<'a> {
    pub gpu: &'a Gpu,
    pub view: &'a ViewSettings,
    pub reversed_depth: bool,
    pub fragments: CustomWgsl,
    /// As in the atlas.
    pub moved_into: Pages,
}

impl Ahead<'_> {
    /// The passes that the view's options ask for.
    pub fn compile_passes(&self) -> Result<()> {
        let Self { gpu, view, reversed_depth, .. } = *self;
        DrawKey::check_passes(gpu, view, reversed_depth)?;
        DepthCopy::compile(gpu, view, false);
        if self.may_merge_cutouts() {
            DepthCopy::compile(gpu, view, true);
        }
        Backdrop::compile(gpu, view)?;
        if gpu.capabilities.compute {
            gpu.get(&OrderPipelinesKey)?;
        }
        SplatPass::compile(gpu, view)?;
        ReducedPass::compile(gpu, view, reversed_depth)
    }

    fn has_layers(&self) -> bool {
        ReducedPass::is_wanted(self.view) || SplatPass::is_wanted(self.gpu, self.view)
    }

    fn may_merge_cutouts(&self) -> bool {
        self.has_layers() && !self.view.options.capture_later
    }

    pub fn compile_drawing(&self, style: Style, variant: Variant) -> Result<()> {
        let Self { gpu, view, reversed_depth, .. } = *self;
        let options = &view.options;
        let mut variant = variant.with(Uses::when([
            (options.orienting == Orienting::Matrices && !style.is_mesh, Uses::MATRICES),
            (options.trim && style.trims, Uses::POLYGONS),
        ]));
        variant = variant.also_in(self.moved_into);
        // Which pool a compressed image gets is settled only in the scene.
        if variant.pages().intersects(Pages::COMPRESSED) {
            variant = variant.also_in(Pages::COMPRESSED);
        }
        variant = variant.with_raw_depth(self.has_layers());
        // Fog and lamps can come later.
        let variant = variant.in_scene(true, true);

        let variants = Variants::of(gpu);
        for reduces in [false, ReducedPass::is_wanted(view)] {
            let phase = style.phase_in(view.cutouts(), reduces);
            let mut targets = targets_for(view, style, phase);
            let Some(&first) = targets.first() else { continue };
            targets.extend((phase.writes_depth() && self.may_merge_cutouts()).then(cutout_target));
            let variant = Variant { hosting: view.hosting(gpu, phase), ..variant };
            let usual = DrawKey::plain(gpu, first, reversed_depth, phase)
                .lit_as(view)
                .with_variant(variant, &self.fragments);
            for inline in [usual.inline, usual.inline || options.sorting == Sorting::Cpu] {
                let own = DrawKey { inline, ..usual.clone() };
                for key in variants.needed_for(&own, &self.fragments) {
                    targets
                        .iter()
                        .try_for_each(|&target| self.compile_batch(&key.in_target(target)))?;
                    variants.add_preloaded(key);
                }
            }
        }
        Ok(())
    }

    fn compile_batch(&self, key: &DrawKey) -> Result<()> {
        let Self { gpu, view, .. } = *self;
        for specks in [false, key.allows_specks()] {
            gpu.get(&DrawKey { specks, ..key.for_drawing() })?;
        }
        if key.inline {
            return Ok(());
        }
        gpu.get(&ResolveKey::new(key.variant))?;
        let may_splat = SplatPass::is_wanted(gpu, view) && key.phase == RenderPhase::Blend;
        for (splats, has_ties) in [(false, false), (may_splat, false), (false, true)] {
            gpu.get(&CullKey::new(key.variant, splats, has_ties, view))?;
        }
        Ok(())
    }
}

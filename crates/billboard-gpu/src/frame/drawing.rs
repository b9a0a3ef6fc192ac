//! Lists the draws that show a batch, in the host's passes and in the library's own.

use billboard_core::Result;

use super::context::ViewSettings;
use super::draw::{Draw, Offscreen};
use super::listing::Listed;
use super::quads::{cutout_target, reduced_target};
use super::screen::Screen;
use super::splat::SplatPass;
use crate::assets::style::RenderPhase;
use crate::device::gpu::Gpu;
use crate::device::memory::Texture;

/// One batch, as one eye sees it.
pub struct Drawing<'a> {
    pub gpu: &'a Gpu,
    pub view: &'a ViewSettings,
    pub eye: usize,
    pub screen: &'a mut Screen,
    pub listed: &'a Listed<'a>,
}

impl Drawing<'_> {
    /// `texture` takes it if it is reduced, in a pass that is added to `layers`.
    pub fn add(
        &mut self,
        texture: &mut Texture,
        layers: &mut Vec<Offscreen>,
        draws: &mut [Vec<Draw>],
    ) -> Result<()> {
        let Self { gpu, view, eye, listed, .. } = *self;
        let phase = listed.batch.key.phase;
        let group = self.screen.group.clone();
        if let Some(cutouts) = self.screen.cutout_draws().filter(|_| phase.writes_depth()) {
            cutouts.push(listed.draw(gpu, cutout_target(), eye, &group)?);
        }
        let tested = &self.screen.tested;
        let passes = view.passes_for(listed.batch.sources[0].style, phase);
        let passes =
            passes.filter(
                |(_, pass)| if pass.target.multiview { eye == 0 } else { pass.eye as usize == eye },
            );
        if let Some((reduced, small)) =
            self.screen.reduced.as_ref().filter(|_| phase == RenderPhase::Reduced)
        {
            let picture = reduced.add(
                gpu,
                listed.draw(gpu, reduced_target(view), eye, small)?,
                texture,
                layers,
            );
            for (index, pass) in passes {
                draws[index].push(reduced.upsample(gpu, pass.target, &picture, tested)?);
            }
            return Ok(());
        }
        *texture = Texture::default();
        for (index, pass) in passes {
            draws[index].push(listed.draw(gpu, pass.target, eye, &group)?);
            if let Some(sums) = &listed.splats {
                draws[index].push(SplatPass::composite(gpu, pass.target, sums, tested)?);
            }
        }
        Ok(())
    }
}

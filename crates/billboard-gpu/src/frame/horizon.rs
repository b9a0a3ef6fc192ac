//! Reads a small copy of the host's depth back, so that markers behind hills take no room and
//! cannot be picked.

use billboard_core::Result;
use billboard_shaders::internal::screen;
use glam::UVec2;

use super::context::Frame;
use super::draw::{Draw, Offscreen};
use super::inputs::{DEPTH_COPY_FORMAT, ViewLayout};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::Texture;
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::readback::Readback;
use crate::device::recorder::Recorder;
use crate::device::wgsl::{Wgsl, constants};
use crate::markers::horizon::Horizon;
use crate::target::Target;

const LABEL: &str = "billboard horizon";
/// The most cells along a side.
const HORIZON_SIDE: u32 = 480;

pub fn source() -> Wgsl {
    constants!(Wgsl::new(), HORIZON_SIDE).view().files([screen::COVER_AREA, screen::HORIZON])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct HorizonKey;

impl CacheKey for HorizonKey {
    type Made = Result<wgpu::RenderPipeline>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.checked("reading depth back", "do without `Billboard::whole`", || {
            let output =
                Output::opaque(Target::new(DEPTH_COPY_FORMAT), wgpu::CompareFunction::Always);
            Module::new(gpu, LABEL, source(), &[&gpu.get(&ViewLayout)]).render(
                "cover_area",
                "horizon",
                output,
            )
        })
    }
}

#[derive(Debug, Default)]
pub struct HorizonMemory {
    texture: Texture,
    readback: Readback,
    /// What this frame draws, without its distances.
    planned: Option<(Horizon, wgpu::Texture)>,
    /// The same for the one that is on its way.
    awaited: Option<Horizon>,
    /// Whether any marker of the last frame needed one.
    is_wanted: bool,
}

impl HorizonMemory {
    pub fn bytes(&self) -> u64 {
        self.texture.bytes() + self.readback.bytes()
    }

    /// Takes what has arrived, and drops what nothing keeps up to date.
    pub fn collect(&mut self, known: &mut Option<Horizon>, has_depth: bool) {
        self.planned = None;
        if let Some(mut horizon) = self.awaited.take_if(|_| !self.readback.is_pending())
            && let Some(texels) = self.readback.take()
        {
            horizon.distances = bytemuck::cast_slice(texels).to_vec();
            *known = Some(horizon);
        }
        if !(std::mem::take(&mut self.is_wanted) && has_depth) {
            *known = None;
        }
    }

    /// There is no pass while an earlier one is on its way. `view_group` has the copy of the depth.
    pub fn plan(
        &mut self,
        gpu: &Gpu,
        frame: &Frame<'_>,
        view_group: &wgpu::BindGroup,
    ) -> Result<Option<Offscreen>> {
        self.is_wanted = true;
        if self.awaited.is_some() {
            return Ok(None);
        }
        let size = frame.view.size;
        let block = size.max_element().div_ceil(HORIZON_SIDE);
        let cells = size.map(|side| side.div_ceil(block));
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        let target = self.texture.sized(gpu, LABEL, DEPTH_COPY_FORMAT, usage, cells.into());
        let draw = Draw::screen(gpu.get(&HorizonKey)?, [view_group.clone()]);
        let horizon = Horizon {
            camera: frame.now.eyes[0],
            shift: frame.now.shift,
            size: size.as_vec2(),
            block,
            stride: cells.x.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT / 4),
            distances: Vec::new(),
        };
        self.planned = Some((horizon, target.texture().clone()));
        Ok(Some(Offscreen::new(LABEL, &target, draw)))
    }

    /// Once that pass has been recorded.
    pub fn request(&mut self, recorder: &mut Recorder<'_>) {
        let Some((horizon, texture)) = self.planned.take() else { return };
        let bytes = UVec2::new(4 * horizon.stride, texture.height());
        let buffer = &self.readback.reserve(recorder.gpu, bytes.element_product().into());
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(bytes.x), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
        recorder.encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            destination,
            texture.size(),
        );
        self.readback.request(recorder);
        self.awaited = Some(horizon);
    }
}

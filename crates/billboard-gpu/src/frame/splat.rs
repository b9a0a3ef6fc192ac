//! Adds up tiny additive particles with atomics, and blends the sums over the host's target.
//!
//! It follows Schütz, Kerbl and Wimmer, "Rendering Point Clouds with Compute Shaders" (2021).

use billboard_core::{Error, Result};
use billboard_shaders::internal::screen;
use wgpu::ShaderStages;

use super::context::{Frame, ViewSettings};
use super::draw::Draw;
use super::inputs::ViewLayout;
use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::memory::{Buffer, STORAGE};
use crate::device::pipelines::Module;
use crate::device::recorder::Recorder;
use crate::device::wgsl::Wgsl;
use crate::target::Target;

const LABEL: &str = "billboard splats";
/// What each pixel takes in the two buffers that `splat.wgsl` describes.
const CELL_BYTES: u64 = 8;
const WHOLE_BYTES: u64 = 12;

pub fn source(target: &Target) -> Wgsl {
    Wgsl::new().view().output(target).files([screen::COVER_AREA, screen::ADD_SPLATS])
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct PipelineKey(Target);

#[derive(Clone)]
pub struct SplatPass {
    layout: wgpu::BindGroupLayout,
    composite: wgpu::RenderPipeline,
}

impl CacheKey for PipelineKey {
    type Made = Result<SplatPass>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.checked("splatting", "set `splat_size` to 0", || {
            let entries = (0..).zip([Binding::ReadOnlyStorage; 2]);
            let layout = bindings::layout(gpu, LABEL, ShaderStages::FRAGMENT, entries);
            let module =
                Module::new(gpu, LABEL, source(&self.0), &[&gpu.get(&ViewLayout), &layout]);
            SplatPass { composite: module.composite("add_splats", self.0), layout }
        })
    }
}

/// The light of one batch's splats.
pub struct SplatSums {
    pub cells: wgpu::Buffer,
    pub wholes: wgpu::Buffer,
}

#[derive(Debug, Default)]
pub struct SplatMemory {
    cells: Buffer,
    wholes: Buffer,
}

impl SplatMemory {
    /// Makes room for `most` pixels, and clears the whole units of the `used` ones.
    pub fn reserve(&mut self, recorder: &mut Recorder<'_>, used: u32, most: u32) -> SplatSums {
        let gpu = recorder.gpu;
        let cells = self.cells.reserve(gpu, LABEL, STORAGE, u64::from(most) * CELL_BYTES);
        let wholes = self.wholes.reserve(gpu, LABEL, STORAGE, u64::from(most) * WHOLE_BYTES);
        if used > 0 {
            recorder.encoder.clear_buffer(&wholes, 0, Some(u64::from(used) * WHOLE_BYTES));
        }
        SplatSums { cells, wholes }
    }

    pub fn bytes(&self) -> u64 {
        self.cells.bytes() + self.wholes.bytes()
    }
}

impl SplatPass {
    pub fn is_wanted(gpu: &Gpu, view: &ViewSettings) -> bool {
        view.options.splat_size > 0.0 && gpu.capabilities.splats
    }

    pub fn compile(gpu: &Gpu, view: &ViewSettings) -> Result<()> {
        if Self::is_wanted(gpu, view) {
            gpu.get(&PipelineKey(view.target))?;
        }
        Ok(())
    }

    /// `None` unless the view asks for it and can have it.
    pub fn new(recorder: &mut Recorder<'_>, frame: &Frame<'_>) -> Option<Self> {
        let view = frame.view;
        let capabilities = recorder.gpu.capabilities;
        if !Self::is_wanted(recorder.gpu, view) {
            return None;
        }
        recorder.accept(view.require_depth())?;
        let requested = view.size.as_dvec2().element_product() as u64;
        let fits = capabilities.storage_bytes / WHOLE_BYTES;
        if requested > fits {
            let limit = capabilities.storage_limit;
            recorder.refuse(Error::Limit { what: "splatted pixels", limit, requested, fits });
            return None;
        }
        recorder.accept(recorder.gpu.get(&PipelineKey(view.target)))
    }

    pub fn composite(&self, gpu: &Gpu, sums: &SplatSums, view_group: &wgpu::BindGroup) -> Draw {
        let buffers = [&sums.cells, &sums.wholes].map(wgpu::Buffer::as_entire_binding);
        let group = bind(gpu, LABEL, &self.layout, (0..).zip(buffers));
        Draw::screen(self.composite.clone(), [view_group.clone(), group])
    }
}

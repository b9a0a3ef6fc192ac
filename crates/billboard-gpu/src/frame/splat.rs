//! Adds up tiny additive particles with atomics, and blends the sums over the host's target.
//!
//! It follows Schütz, Kerbl and Wimmer, "Rendering Point Clouds with Compute Shaders" (2021).

use billboard_core::{Error, Result};
use billboard_shaders::internal::screen;
use wgpu::ShaderStages;

use super::context::ViewSettings;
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
#[derive(Clone, Debug)]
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
    /// Each eye would need its own culling, which does the splatting. That is a compute shader, and
    /// cannot call the host's fog.
    pub fn is_wanted(gpu: &Gpu, view: &ViewSettings) -> bool {
        view.options.splat_size > 0.0
            && gpu.capabilities.splats
            && view.eye_count() == 1
            && view.allows_layers()
            && !view.has_fog()
    }

    pub fn compile(gpu: &Gpu, view: &ViewSettings) -> Result<()> {
        let mut targets = view.blending_targets().filter(|_| Self::is_wanted(gpu, view));
        targets.try_for_each(|&target| gpu.get(&PipelineKey(target)).map(drop))
    }

    /// Whether the view asks for it and can have it.
    pub fn is_possible(recorder: &mut Recorder<'_>, view: &ViewSettings) -> bool {
        let gpu = recorder.gpu;
        Self::is_wanted(gpu, view) && recorder.accept(Self::check(gpu, view)).is_some()
    }

    fn check(gpu: &Gpu, view: &ViewSettings) -> Result<()> {
        view.require_depth()?;
        let requested = view.size.as_dvec2().element_product() as u64;
        let fits = gpu.capabilities.storage_bytes / WHOLE_BYTES;
        if requested > fits {
            let limit = gpu.capabilities.storage_limit;
            return Err(Error::Limit { what: "splatted pixels", limit, requested, fits });
        }
        Self::compile(gpu, view)
    }

    pub fn composite(
        gpu: &Gpu,
        target: Target,
        sums: &SplatSums,
        view_group: &wgpu::BindGroup,
    ) -> Result<Draw> {
        let Self { layout, composite } = gpu.get(&PipelineKey(target))?;
        let buffers = [&sums.cells, &sums.wholes].map(wgpu::Buffer::as_entire_binding);
        let group = bind(gpu, LABEL, &layout, (0..).zip(buffers));
        Ok(Draw::screen(composite, [view_group.clone(), group]))
    }
}

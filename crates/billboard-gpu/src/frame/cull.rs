//! The pipelines that cull items, and splat the smallest.

use billboard_core::Result;
use billboard_shaders::internal::{order, resolve};
use wgpu::{BindGroupLayout, ComputePipeline, ShaderStages};

use super::context::ViewSettings;
use super::inputs::ViewLayout;
use super::quad_layout::Access;
use crate::assets::variant::Stamping;
use crate::assets::variant::{Uses, Variant};
use crate::device::bindings::{self, Binding};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::pipelines::Module;
use crate::device::wgsl::Wgsl;

pub const LABEL: &str = "billboard cull";

/// What an item's bounding ball depends on.
const OF_CULLING: Uses = Uses::all_of(&[
    Uses::PARTICLES,
    Uses::VARIED,
    Uses::WRAPS,
    Uses::BILLBOARDS,
    Uses::RIBBONS,
    Uses::SECTIONS,
    Uses::CHAINS,
    Uses::MODES,
    Uses::PLACEMENT,
]);

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct CullKey {
    pub variant: Variant,
    pub splats: bool,
    pub has_ties: bool,
    /// Whether splats are tested against multisampled depth.
    pub multisampled: bool,
}

#[derive(Clone)]
pub struct CullPipelines {
    /// Group 1.
    pub layout: BindGroupLayout,
    pub cull: ComputePipeline,
    /// Where it splats.
    pub clear_sums: Option<ComputePipeline>,
}

impl CullKey {
    pub fn new(variant: Variant, splats: bool, has_ties: bool, view: &ViewSettings) -> Self {
        let variant = if splats {
            variant
        } else {
            Variant {
                stamping: variant.stamping & Stamping::MARKERS,
                ..Variant::default().with(variant.uses & OF_CULLING)
            }
        };
        Self { variant, splats, has_ties, multisampled: splats && view.has_multisampled_depth() }
    }

    pub fn source(&self) -> Wgsl {
        let wgsl = Wgsl::new()
            .resolving(self.variant, Access::None)
            .constant("HAS_TIES", self.has_ties)
            .files([resolve::POOL, order::CULL]);
        if !self.splats {
            return wgsl.files(["fn splat(item: Item) -> bool { return false; }\n"]);
        }
        wgsl.constant("MULTISAMPLED", self.multisampled)
            .sampling(self.variant.colors, self.variant.maps)
            .files([order::SPLAT])
    }
}

impl CacheKey for CullKey {
    type Made = Result<CullPipelines>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.checked("compute shaders", "use `Sorting::Cpu` and `Simulator::Cpu`", || {
            let storage = if self.splats { 2..6 } else { 2..4 };
            let own = [(0, Binding::Uniform)]
                .into_iter()
                .chain(storage.map(|number| (number, Binding::Storage)));
            let entries = own.chain(self.variant.pages().layout());
            let layout = bindings::layout(gpu, LABEL, ShaderStages::COMPUTE, entries);
            let module = Module::new(gpu, LABEL, self.source(), &[&gpu.get(&ViewLayout), &layout]);
            let clear_sums = self.splats.then(|| module.compute("clear_sums"));
            CullPipelines { layout, cull: module.compute("cull"), clear_sums }
        })
    }
}

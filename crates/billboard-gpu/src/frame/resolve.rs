//! Works out each listed item once, in a compute shader, into finished quads in the order of
//! drawing.

use billboard_core::Result;
use billboard_shaders::internal::resolve;
use wgpu::{ShaderStages, TextureUsages};

use super::inputs::ViewLayout;
use super::quad_layout::{Access, quad_texels, quads_per_item};
use crate::assets::images::pages::Pages;
use crate::assets::variant::{Hosting, Variant};
use crate::device::bindings::{self, Binding};
use crate::device::capabilities::Capabilities;
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::{JOB_COLUMNS, JOB_SIZE, ROW_TEXELS};
use crate::device::memory::{DATA_FORMAT, Texture};
use crate::device::pipelines::Module;
use crate::device::wgsl::Wgsl;

pub const LABEL: &str = "billboard quads";
/// Of the texture of quads, which is then a gibibyte.
const LONGEST_SIDE: u32 = 8192;
/// Most slots may be empty or culled, so an invocation takes up to this many items in turn.
const ITEMS_EACH: u32 = 8;
/// Splatting leaves fewer still.
const ITEMS_EACH_AFTER_SPLATS: u32 = 64;

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct ResolveKey(Variant);

impl ResolveKey {
    pub fn new(variant: Variant) -> Self {
        // It finds frames, and samples none.
        let colors = if variant.pages().is_empty() { Pages::default() } else { Pages::GREY };
        let hosting = variant.hosting & (Hosting::MOTION | Hosting::NORMALS | Hosting::FOG);
        Self(Variant { hosting, colors, maps: Pages::default(), ..variant })
    }

    pub fn source(&self) -> Wgsl {
        Wgsl::new().resolving(self.0, Access::Writes).files([resolve::POOL, resolve::WRITE_QUADS])
    }
}

impl CacheKey for ResolveKey {
    type Made = Result<(wgpu::BindGroupLayout, wgpu::ComputePipeline)>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        use Binding::{ReadOnlyStorage, Uniform, WrittenData};
        gpu.checked("compute shaders", "use `Sorting::Cpu` and `Simulator::Cpu`", || {
            let entries = (0..).zip([Uniform, ReadOnlyStorage, ReadOnlyStorage, WrittenData]);
            let layout = bindings::layout(gpu, LABEL, ShaderStages::COMPUTE, entries);
            let module = Module::new(gpu, LABEL, self.source(), &[&gpu.get(&ViewLayout), &layout]);
            (layout, module.compute("write_quads"))
        })
    }
}

fn longest_side(capabilities: &Capabilities) -> u32 {
    1 << capabilities.texture_side.min(LONGEST_SIDE).ilog2()
}

/// The most items that the texture of quads can hold.
pub fn most_items(capabilities: &Capabilities, variant: Variant) -> u64 {
    u64::from(longest_side(capabilities).pow(2) / (quad_texels(variant) * quads_per_item(variant)))
}

/// The workgroups that share a list of up to this many items. It is whole rows, so none is spare.
pub fn jobs_for(items: u32, variant: Variant, splats: bool) -> u32 {
    let each = if splats { ITEMS_EACH_AFTER_SPLATS } else { ITEMS_EACH };
    let one_each = (items * quads_per_item(variant)).div_ceil(JOB_SIZE).max(1);
    if one_each <= JOB_COLUMNS {
        one_each
    } else {
        one_each.div_ceil(each).next_multiple_of(JOB_COLUMNS)
    }
}

#[derive(Debug, Default)]
pub struct QuadMemory(Texture);

impl QuadMemory {
    /// Makes room for this many items, which `most_items` allows.
    pub fn reserve(&mut self, gpu: &Gpu, items: u32, variant: Variant) -> wgpu::TextureView {
        let needed = (items * quad_texels(variant) * quads_per_item(variant)).max(1);
        let mut size = self.0.size();
        if size[0] * size[1] < needed {
            let side = longest_side(&gpu.capabilities);
            let hoped = needed.max(size[0] * size[1] / 4 * 5);
            let width = hoped.div_ceil(side).next_power_of_two().max(ROW_TEXELS).min(side);
            size = [width, hoped.div_ceil(width).min(side)];
        }
        self.0.sized(gpu, LABEL, DATA_FORMAT, TextureUsages::STORAGE_BINDING, size)
    }

    pub fn bytes(&self) -> u64 {
        self.0.bytes()
    }
}

//! The pipelines that cull items, splat the smallest, and work out plain quads.

use billboard_core::Result;
use billboard_shaders::internal::order;
use wgpu::{BindGroupLayout, ComputePipeline, ShaderStages};

use super::gpu_order;
use super::inputs::ViewLayout;
use crate::device::bindings::{self, Binding};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::pipelines::Module;
use crate::device::wgsl::Wgsl;

pub fn cull_source() -> Wgsl {
    Wgsl::new().items(true).files([order::CULL, order::SPLAT])
}

pub fn write_quads_source() -> Wgsl {
    gpu_order::survivors(Wgsl::new().items(true)).files([order::WRITE_QUADS])
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct CullPipelinesKey;

/// Two pipelines, of which a condition chooses one.
#[derive(Clone)]
pub struct Either<T> {
    when_false: T,
    when_true: T,
}

impl<T> Either<T> {
    fn new(make: impl Fn(bool) -> T) -> Self {
        Self { when_false: make(false), when_true: make(true) }
    }

    pub fn when(&self, condition: bool) -> &T {
        if condition { &self.when_true } else { &self.when_false }
    }
}

#[derive(Clone)]
pub struct CullPipelines {
    pub cull_layout: BindGroupLayout,
    pub quads_layout: BindGroupLayout,
    /// By whether it splats, and then by whether all is plain.
    pub cull: Either<Either<ComputePipeline>>,
    pub clear_cells: ComputePipeline,
    /// By whether it also compacts.
    pub write_quads: Either<ComputePipeline>,
}

impl CacheKey for CullPipelinesKey {
    type Made = Result<CullPipelines>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        use Binding::{ReadOnlyStorage as Read, Storage, Uniform, WrittenData};
        gpu.checked("compute shaders", "use `Sorting::Cpu`", || {
            let view = gpu.get(&ViewLayout);
            let entries = [(0, Uniform), (2, Storage), (3, Storage), (4, Storage), (5, Storage)];
            let cull_layout =
                bindings::layout(gpu, "billboard cull", ShaderStages::COMPUTE, entries);
            let entries = (0..).zip([Uniform, Read, Read, Read, Read, Uniform, WrittenData]);
            let quads_layout =
                bindings::layout(gpu, "billboard quads", ShaderStages::COMPUTE, entries);
            let cull = Module::new(gpu, "billboard cull", cull_source(), &[&view, &cull_layout]);
            let quads =
                Module::new(gpu, "billboard quads", write_quads_source(), &[&view, &quads_layout]);
            CullPipelines {
                cull: Either::new(|splats| {
                    Either::new(|plain| {
                        cull.compute("cull", &[("SPLATS", splats.into()), ("PLAIN", plain.into())])
                    })
                }),
                clear_cells: cull.compute("clear_cells", &[]),
                write_quads: Either::new(|compacts| {
                    quads.compute("write_quads", &[("COMPACTS", compacts.into())])
                }),
                cull_layout,
                quads_layout,
            }
        })
    }
}

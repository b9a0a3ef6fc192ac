//! Changes scattered texels of a data texture with one upload and one dispatch.

use std::ops::Range;

use billboard_core::Result;
use billboard_shaders::internal::common;
use wgpu::BindingResource::TextureView;

use crate::device::bindings::{self, Binding, bind};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::{JOB_SIZE, Texel};
use crate::device::pipelines::Module;
use crate::device::recorder::{Recorder, Stage};
use crate::device::wgsl::Wgsl;

const LABEL: &str = "billboard patch";
/// An address and a texel.
const CHANGE_WORDS: u32 = 5;

pub fn source() -> Wgsl {
    Wgsl::new().constant("CHANGE_WORDS", CHANGE_WORDS).files([common::JOBS, common::PATCH])
}

#[derive(Clone, Hash, PartialEq, Eq)]
pub struct PatchPipeline;

impl CacheKey for PatchPipeline {
    type Made = Result<(wgpu::BindGroupLayout, wgpu::ComputePipeline)>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.checked("compute shaders", "update the driver", || {
            let entries = (0..).zip([Binding::ReadOnlyStorage, Binding::WrittenData]);
            let layout = bindings::layout(gpu, LABEL, wgpu::ShaderStages::COMPUTE, entries);
            let pipeline = Module::new(gpu, LABEL, source(), &[&layout]).compute("apply_changes");
            (layout, pipeline)
        })
    }
}

/// Returns false, and records nothing, if the device cannot do it.
pub fn record(
    recorder: &mut Recorder<'_>,
    texture: &wgpu::TextureView,
    texels: &[Texel],
    changed: &[Range<u32>],
) -> bool {
    let gpu = recorder.gpu;
    let count: u32 = changed.iter().map(|range| range.end - range.start).sum();
    let fits = 4 * u64::from(CHANGE_WORDS * count) <= gpu.capabilities.storage_bytes;
    if !gpu.capabilities.compute || !fits {
        return false;
    }
    let Ok((layout, pipeline)) = gpu.get(&PatchPipeline) else { return false };
    let mut words = Vec::with_capacity((CHANGE_WORDS * count) as usize);
    for address in changed.iter().cloned().flatten() {
        words.push(address);
        words.extend(texels[address as usize]);
    }
    let changes = recorder.stage(LABEL, wgpu::BufferUsages::STORAGE, bytemuck::cast_slice(&words));
    let resources = [(0, changes.as_entire_binding()), (1, TextureView(texture))];
    let mut pass = recorder.compute_pass(LABEL, Stage::Simulate);
    pass.pass.set_bind_group(0, &bind(gpu, LABEL, &layout, resources), &[]);
    pass.dispatch(&pipeline, count.div_ceil(JOB_SIZE));
    true
}

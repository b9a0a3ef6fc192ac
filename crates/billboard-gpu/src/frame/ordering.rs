//! The compute passes that cull, sort and resolve batches.

use super::cull::{self, CullPipelines};
use super::gpu_order::GpuOrder;
use super::resolve;
use super::splat::SplatSums;
use crate::device::layout::JOB_SIZE;
use crate::device::recorder::{Recorder, Stage};

pub struct Culling {
    pub pipelines: CullPipelines,
    pub group: wgpu::BindGroup,
    pub order: GpuOrder,
    pub jobs: u32,
    pub splats: Option<SplatSums>,
    pub splatted_pixels: u32,
}

pub struct Resolving {
    pub pipeline: wgpu::ComputePipeline,
    pub group: wgpu::BindGroup,
    pub jobs: u32,
}

/// What the GPU has to do for some batches before they can be drawn.
#[derive(Default)]
pub struct Work {
    pub culling: Vec<Culling>,
    pub resolving: Vec<Resolving>,
}

impl Work {
    pub fn record(&self, recorder: &mut Recorder<'_>, view_group: &wgpu::BindGroup) {
        if !self.culling.is_empty() {
            let mut pass = recorder.compute_pass(cull::LABEL, Stage::Cull);
            for culling in &self.culling {
                pass.pass.set_bind_group(0, view_group, &[]);
                pass.pass.set_bind_group(1, &culling.group, &[]);
                if let Some(clear) = &culling.pipelines.clear_sums {
                    pass.dispatch(clear, culling.splatted_pixels.div_ceil(JOB_SIZE));
                }
                pass.dispatch(&culling.pipelines.cull, culling.jobs);
                culling.order.compact(&mut pass);
            }
        }
        let mut sorted = self.culling.iter().filter(|own| own.order.needs_sorting()).peekable();
        if sorted.peek().is_some() {
            let mut pass = recorder.compute_pass("billboard sort", Stage::Sort);
            sorted.for_each(|own| own.order.sort(&mut pass));
        }
        if !self.resolving.is_empty() {
            let mut pass = recorder.compute_pass(resolve::LABEL, Stage::Cull);
            for resolving in &self.resolving {
                pass.pass.set_bind_group(0, view_group, &[]);
                pass.pass.set_bind_group(1, &resolving.group, &[]);
                pass.dispatch(&resolving.pipeline, resolving.jobs);
            }
        }
    }
}

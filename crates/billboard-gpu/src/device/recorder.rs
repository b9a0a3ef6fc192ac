//! Where one call's commands go, and what they have cost so far.

use billboard_core::{Error, Result};

use super::gpu::{CacheKey, Gpu};

/// The passes that can be timed in one frame.
pub const MOST_TIMED_PASSES: usize = 16;

/// What a pass's time is counted under.
#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Simulate,
    Cull,
    Sort,
    Offscreen,
}

/// The timestamps of a frame that is being timed: two for each pass.
#[derive(Debug)]
pub struct Timestamps {
    pub queries: wgpu::QuerySet,
    pub stages: Vec<Stage>,
}

/// Takes the next pair of queries, if there is one.
fn next_pair(timestamps: &mut Option<Timestamps>, stage: Stage) -> Option<(&wgpu::QuerySet, u32)> {
    let Timestamps { queries, stages } = timestamps.as_mut()?;
    let first = (stages.len() < MOST_TIMED_PASSES).then_some(2 * stages.len() as u32)?;
    stages.push(stage);
    Some((queries, first))
}

pub struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub timestamps: Option<Timestamps>,
    pub uploaded: u64,
    pub dispatches: u32,
    /// In the library's own passes, each of which makes one.
    pub draws: u32,
    /// The first refusal. Recording goes on without whatever was refused.
    pub outcome: Result<()>,
}

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, encoder: &'a mut wgpu::CommandEncoder) -> Self {
        Self {
            gpu,
            encoder,
            timestamps: None,
            uploaded: 0,
            dispatches: 0,
            draws: 0,
            outcome: Ok(()),
        }
    }

    pub fn refuse(&mut self, error: Error) {
        if self.outcome.is_ok() {
            self.outcome = Err(error);
        }
    }

    pub fn accept<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.refuse(error)).ok()
    }

    /// For what a frame can do without, such as custom WGSL: a refusal is reported only once.
    pub fn optional<T, K: CacheKey<Made = Result<T>>>(&mut self, key: &K) -> Option<T> {
        let is_known = self.gpu.has(key);
        let made = self.gpu.get(key);
        if is_known { made.ok() } else { self.accept(made) }
    }

    pub fn compute_pass(&mut self, label: &str, stage: Stage) -> ComputePass<'_> {
        let timestamp_writes = next_pair(&mut self.timestamps, stage).map(|(query_set, first)| {
            wgpu::ComputePassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(first),
                end_of_pass_write_index: Some(first + 1),
            }
        });
        let descriptor = wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes };
        ComputePass {
            pass: self.encoder.begin_compute_pass(&descriptor),
            dispatches: &mut self.dispatches,
            workgroups: self.gpu.capabilities.workgroups,
        }
    }

    /// A pass of the library's own, for one draw. It clears the colour, and keeps the depth.
    pub fn render_pass(
        &mut self,
        label: &str,
        color: &wgpu::TextureView,
        depth: Option<&wgpu::TextureView>,
    ) -> wgpu::RenderPass<'_> {
        self.draws += 1;
        let pair = next_pair(&mut self.timestamps, Stage::Offscreen);
        let timestamp_writes = pair.map(|(query_set, first)| wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        });
        let keep = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: color,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })],
            depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(keep),
                stencil_ops: None,
            }),
            timestamp_writes,
            ..Default::default()
        })
    }
}

/// A compute pass that counts its dispatches.
pub struct ComputePass<'a> {
    pub pass: wgpu::ComputePass<'a>,
    dispatches: &'a mut u32,
    workgroups: u32,
}

impl ComputePass<'_> {
    /// Runs at least this many workgroups, folded into rows where one would be too long.
    pub fn dispatch(&mut self, pipeline: &wgpu::ComputePipeline, jobs: u32) {
        let rows = jobs.div_ceil(self.workgroups).max(1);
        self.pass.set_pipeline(pipeline);
        self.pass.dispatch_workgroups(jobs.div_ceil(rows), rows, 1);
        *self.dispatches += 1;
    }
}

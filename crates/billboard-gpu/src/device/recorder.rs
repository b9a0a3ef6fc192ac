//! Where one call's commands go, and what they have cost so far.

use billboard_core::{Error, Result};

use super::gpu::{CacheKey, Gpu};
use super::layout::JOB_COLUMNS;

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
    /// In bytes.
    pub uploaded: u64,
    pub uploads: u32,
    /// Images that were mipmapped.
    pub bakes: u32,
    pub dispatches: u32,
    /// In the library's own passes.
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
            uploads: 0,
            bakes: 0,
            dispatches: 0,
            draws: 0,
            outcome: Ok(()),
        }
    }

    pub fn count_upload(&mut self, bytes: usize) {
        self.uploaded += bytes as u64;
        self.uploads += 1;
    }

    /// A new buffer that holds these bytes. Unlike a write to the queue, whatever reads it does so
    /// in the order of the encoder.
    pub fn stage(&mut self, label: &str, usage: wgpu::BufferUsages, bytes: &[u8]) -> wgpu::Buffer {
        use wgpu::util::{BufferInitDescriptor, DeviceExt};
        self.count_upload(bytes.len());
        let descriptor = BufferInitDescriptor { label: Some(label), contents: bytes, usage };
        self.gpu.device.create_buffer_init(&descriptor)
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
            job_rows: self.gpu.capabilities.job_rows,
        }
    }

    /// A pass of the library's own. It clears the colour.
    pub fn render_pass(
        &mut self,
        label: &str,
        color: Option<&wgpu::TextureView>,
        depth: Option<&wgpu::TextureView>,
        clear_depth: Option<f32>,
    ) -> wgpu::RenderPass<'_> {
        let pair = next_pair(&mut self.timestamps, Stage::Offscreen);
        let timestamp_writes = pair.map(|(query_set, first)| wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(first),
            end_of_pass_write_index: Some(first + 1),
        });
        let load = clear_depth.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear);
        let color = color.map(|view| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: Default::default(),
            })
        });
        self.encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: color.as_slice(),
            depth_stencil_attachment: depth.map(|view| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(wgpu::Operations { load, store: wgpu::StoreOp::Store }),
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
    job_rows: u32,
}

impl ComputePass<'_> {
    /// Runs at least this many workgroups, folded as `job_of` in `jobs.wgsl` unfolds them.
    pub fn dispatch(&mut self, pipeline: &wgpu::ComputePipeline, jobs: u32) {
        let rows = jobs.div_ceil(JOB_COLUMNS);
        let layers = rows.div_ceil(self.job_rows).min(self.job_rows);
        self.pass.set_pipeline(pipeline);
        self.pass.dispatch_workgroups(jobs.min(JOB_COLUMNS), rows.min(self.job_rows), layers);
        *self.dispatches += 1;
    }
}

//! The host's device, and the plumbing that every stage needs on it.

pub mod bindings;
pub mod memory;
pub mod pipelines;
pub mod readback;
pub mod shaders;
#[cfg(test)]
mod tests;

use std::task::{Context, Poll, Waker};

use billboard_core::{Error, Result};

use crate::compat;
use crate::layout::{JOB_SIZE, ROW_TEXELS, TEXEL_BYTES};

/// What a device can do and hold.
#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// Whether it can simulate and sort, and read the results in vertex shaders.
    pub compute: bool,
    /// Whether a browser's WebGPU stands behind it.
    pub in_browser: bool,
    pub texture_side: u32,
    pub storage_bytes: u64,
    /// The name of the limit behind `storage_bytes`.
    pub storage_limit: &'static str,
    pub buffer_bytes: u64,
    pub uniform_alignment: u32,
    pub workgroups: u32,
}

impl Capabilities {
    pub fn new(device: &wgpu::Device) -> Self {
        let limits = &device.limits();
        let (binding, buffer) = (limits.max_storage_buffer_binding_size, limits.max_buffer_size);
        Self {
            compute: limits.max_storage_buffers_per_shader_stage >= 5
                && compat::vertex_storage_buffers(limits) >= 2
                && limits.max_storage_textures_per_shader_stage >= 1
                && limits.max_compute_invocations_per_workgroup >= JOB_SIZE
                && limits.max_compute_workgroups_per_dimension >= 65_535,
            in_browser: device.adapter_info().backend == wgpu::Backend::BrowserWebGpu,
            texture_side: limits.max_texture_dimension_2d,
            storage_bytes: binding.min(buffer).min(1 << 30) / TEXEL_BYTES * TEXEL_BYTES,
            storage_limit: if buffer < binding {
                "max_buffer_size"
            } else {
                "max_storage_buffer_binding_size"
            },
            buffer_bytes: buffer,
            uniform_alignment: limits.min_uniform_buffer_offset_alignment,
            workgroups: limits.max_compute_workgroups_per_dimension,
        }
    }

    /// The most texels in one data texture. It is uploaded through a buffer, so that limit applies too.
    pub fn data_texels(&self) -> u32 {
        let rows = self.buffer_bytes / (TEXEL_BYTES * u64::from(ROW_TEXELS));
        rows.min(self.texture_side.into()).min(16_384) as u32 * ROW_TEXELS
    }
}

/// A device and its queue.
#[derive(Clone, Debug)]
pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub can: Capabilities,
}

impl Gpu {
    /// Makes something that the device may not support, and returns its complaint instead of raising it.
    /// A browser's WebGPU answers too late for this, so there complaints go to the host's error handler.
    pub fn checked<T>(&self, what: &str, fix: &'static str, make: impl FnOnce() -> T) -> Result<T> {
        if self.can.in_browser {
            return Ok(make());
        }
        let scopes = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation];
        let [outer, inner] = scopes.map(|filter| self.device.push_error_scope(filter));
        let made = make();
        let [first, second] = [inner, outer].map(|scope| {
            match std::pin::pin!(scope.pop()).poll(&mut Context::from_waker(Waker::noop())) {
                Poll::Ready(error) => error,
                Poll::Pending => None,
            }
        });
        let Some(error) = first.or(second) else { return Ok(made) };
        let message = error.to_string();
        let cause =
            message.lines().map(str::trim).rfind(|line| !line.is_empty()).unwrap_or_default();
        Err(Error::Unsupported { capability: format!("{what} ({cause})"), fix })
    }
}

/// One call's recording: where commands go, and what they have cost so far.
pub struct Recorder<'a> {
    pub gpu: &'a Gpu,
    pub encoder: &'a mut wgpu::CommandEncoder,
    pub uploaded: u64,
    pub dispatches: u32,
    pub draws: u32,
    /// The first refusal. Recording goes on without whatever was refused.
    pub outcome: Result<()>,
}

impl<'a> Recorder<'a> {
    pub fn new(gpu: &'a Gpu, encoder: &'a mut wgpu::CommandEncoder) -> Self {
        Self { gpu, encoder, uploaded: 0, dispatches: 0, draws: 0, outcome: Ok(()) }
    }

    pub fn refuse(&mut self, error: Error) {
        if self.outcome.is_ok() {
            self.outcome = Err(error);
        }
    }

    pub fn accept<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.refuse(error)).ok()
    }

    pub fn compute_pass(
        &mut self,
        label: &str,
        timestamp_writes: Option<wgpu::ComputePassTimestampWrites<'_>>,
    ) -> ComputePass<'_> {
        let pass = self.encoder.begin_compute_pass(&wgpu::ComputePassDescriptor {
            label: Some(label),
            timestamp_writes,
        });
        ComputePass { pass, dispatches: &mut self.dispatches, workgroups: self.gpu.can.workgroups }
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

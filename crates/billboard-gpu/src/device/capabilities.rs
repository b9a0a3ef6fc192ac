//! What a device can do and hold.

use super::layout::{JOB_SIZE, ROW_TEXELS, TEXEL_BYTES};
use crate::compat;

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
        let binding = limits.max_storage_buffer_binding_size;
        let buffer = limits.max_buffer_size;
        Self {
            compute: limits.max_storage_buffers_per_shader_stage >= 5
                && compat::vertex_storage_buffers(limits) >= 2
                && limits.max_storage_textures_per_shader_stage >= 1
                && limits.max_compute_invocations_per_workgroup >= JOB_SIZE
                && limits.max_compute_workgroups_per_dimension >= 65_535,
            in_browser: device.adapter_info().backend == wgpu::Backend::BrowserWebGpu,
            texture_side: limits.max_texture_dimension_2d,
            storage_bytes: binding.min(buffer).min(1 << 30) / TEXEL_BYTES * TEXEL_BYTES,
            storage_limit: match buffer < binding {
                true => "max_buffer_size",
                false => "max_storage_buffer_binding_size",
            },
            buffer_bytes: buffer,
            uniform_alignment: limits.min_uniform_buffer_offset_alignment,
            workgroups: limits.max_compute_workgroups_per_dimension,
        }
    }

    /// The most texels in one data texture. It is uploaded through a buffer, so that limit applies
    /// too.
    pub fn data_texels(&self) -> u32 {
        let rows = self.buffer_bytes / (TEXEL_BYTES * u64::from(ROW_TEXELS));
        rows.min(self.texture_side.into()).min(16_384) as u32 * ROW_TEXELS
    }
}

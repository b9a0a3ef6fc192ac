//! What a device can do and hold.

use billboard_core::{Error, Result};

use super::layout::{JOB_COLUMNS, JOB_SIZE, ROW_TEXELS, TEXEL_BYTES};

#[derive(Clone, Copy, Debug)]
pub struct Capabilities {
    /// Whether it can simulate and sort.
    pub compute: bool,
    /// Whether it also has the storage buffers to splat.
    pub splats: bool,
    /// Whether a browser's WebGPU stands behind it.
    pub in_browser: bool,
    pub is_gl: bool,
    pub features: wgpu::Features,
    pub texture_side: u32,
    pub texture_layers: u32,
    pub storage_bytes: u64,
    /// The name of the limit behind `storage_bytes`.
    pub storage_limit: &'static str,
    pub buffer_bytes: u64,
    pub uniform_alignment: u32,
    /// The most workgroups along one side of a dispatch.
    pub job_rows: u32,
}

/// Names the first limit that is too low for the compute shaders.
pub fn check_compute_limits(limits: &wgpu::Limits) -> Result<()> {
    macro_rules! at_least {
        ($limit:ident, $least:expr) => {
            if limits.$limit < $least {
                let name = stringify!($limit);
                return Err(Error::Unsupported {
                    capability: format!("compute shaders (`{name}` is under {})", $least),
                    fix: "request the device with `Limits::downlevel_defaults()` or more",
                });
            }
        };
    }
    at_least!(max_storage_buffers_per_shader_stage, 3);
    at_least!(max_storage_textures_per_shader_stage, 1);
    at_least!(max_compute_invocations_per_workgroup, JOB_SIZE);
    at_least!(max_compute_workgroup_size_x, JOB_SIZE);
    at_least!(max_compute_workgroup_storage_size, 9216);
    at_least!(max_compute_workgroups_per_dimension, JOB_COLUMNS);
    Ok(())
}

impl Capabilities {
    pub fn new(device: &wgpu::Device, compute: bool) -> Self {
        let limits = &device.limits();
        let backend = device.adapter_info().backend;
        let job_rows = limits.max_compute_workgroups_per_dimension.clamp(JOB_COLUMNS, 65_535);
        // No kernel has less than eight bytes of storage for each invocation.
        let invocations = u64::from(JOB_SIZE * JOB_COLUMNS) * u64::from(job_rows).pow(2);
        let (storage_bytes, storage_limit) = [
            (limits.max_storage_buffer_binding_size, "max_storage_buffer_binding_size"),
            (limits.max_buffer_size, "max_buffer_size"),
            (8 * invocations, "max_compute_workgroups_per_dimension"),
        ]
        .into_iter()
        .min_by_key(|limit| limit.0)
        .unwrap_or_default();
        Self {
            compute,
            splats: compute && limits.max_storage_buffers_per_shader_stage >= 5,
            in_browser: backend == wgpu::Backend::BrowserWebGpu,
            is_gl: backend == wgpu::Backend::Gl,
            features: device.features(),
            texture_side: limits.max_texture_dimension_2d,
            texture_layers: limits.max_texture_array_layers,
            storage_bytes: storage_bytes.min(1 << 30) / TEXEL_BYTES * TEXEL_BYTES,
            storage_limit,
            buffer_bytes: limits.max_buffer_size,
            uniform_alignment: limits.min_uniform_buffer_offset_alignment,
            job_rows,
        }
    }

    /// The most texels in one data texture. It is uploaded through a buffer, so that limit applies
    /// too.
    pub fn data_texels(&self) -> u32 {
        let rows = self.buffer_bytes / (TEXEL_BYTES * u64::from(ROW_TEXELS));
        rows.min(self.texture_side.into()).min(16_384) as u32 * ROW_TEXELS
    }
}

//! Reading results from the GPU without waiting for it.

use std::sync::{Arc, OnceLock};

use super::gpu::Gpu;
use super::layout::{TEXEL_BYTES, Texel};
use super::memory::Buffer;
use super::recorder::Recorder;
use crate::compat;

/// A buffer that is mapped once the commands that fill it have run. It can be used again
/// afterwards.
#[derive(Debug, Default)]
pub struct Readback {
    buffer: Buffer,
    bytes: u64,
    mapped: Arc<OnceLock<bool>>,
    arrived: Vec<Texel>,
}

/// Reports a failure if it is dropped unused, as it is with an encoder that is never submitted.
struct Promise(Arc<OnceLock<bool>>);

impl Drop for Promise {
    fn drop(&mut self) {
        self.0.get_or_init(|| false);
    }
}

impl Readback {
    /// The buffer to copy a whole number of texels into, before calling `request`.
    pub fn reserve(&mut self, gpu: &Gpu, bytes: u64) -> wgpu::Buffer {
        self.bytes = bytes;
        let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
        self.buffer.reserve(gpu, "billboard readback", usage, bytes)
    }

    pub fn request(&mut self, recorder: &mut Recorder<'_>) {
        let Some(buffer) = self.buffer.get() else { return };
        self.mapped = Arc::default();
        let promise = Promise(self.mapped.clone());
        recorder.encoder.map_buffer_on_submit(
            buffer,
            wgpu::MapMode::Read,
            ..self.bytes,
            move |result| {
                promise.0.get_or_init(|| result.is_ok());
            },
        );
    }

    pub fn is_pending(&self) -> bool {
        self.mapped.get().is_none()
    }

    /// Whether the commands were never submitted, or the device was lost.
    pub fn has_failed(&self) -> bool {
        self.mapped.get() == Some(&false)
    }

    /// What has arrived, or `None` if it is pending or has failed.
    pub fn take(&mut self) -> Option<&[Texel]> {
        let buffer = self.buffer.get().filter(|_| self.mapped.get() == Some(&true))?;
        // Mapped memory need not be aligned, so it is copied.
        self.arrived.resize((self.bytes / TEXEL_BYTES) as usize, [0; 4]);
        bytemuck::cast_slice_mut(&mut self.arrived)
            .copy_from_slice(&compat::mapped(buffer, self.bytes)?);
        buffer.unmap();
        Some(&self.arrived)
    }

    pub fn bytes(&self) -> u64 {
        self.buffer.bytes()
    }
}

//! The part of a scene that lives on one device.

use crate::assets::images::upload::{AtlasMemory, PageViews};
use crate::assets::table::TableMemory;
use crate::device::gpu::Gpu;
use crate::simulate::simulator::GpuSimulator;
use crate::simulate::stream::Stream;

#[derive(Debug)]
pub struct Resident {
    pub(super) gpu: u32,
    pub(super) has_compute: bool,
    pub(super) table: TableMemory,
    pub(super) atlas: AtlasMemory,
    pub(super) stream: Stream,
    pub simulator: GpuSimulator,
}

/// What a view binds of a scene.
#[derive(Clone)]
pub struct SceneBindings {
    pub table: wgpu::TextureView,
    pub pages: PageViews,
    pub stream: wgpu::TextureView,
    /// Only where the device has compute shaders.
    pub pool: Option<wgpu::Buffer>,
}

impl Resident {
    pub fn new(gpu: &Gpu) -> Self {
        Self {
            gpu: gpu.id,
            has_compute: gpu.capabilities.compute,
            table: TableMemory::default(),
            atlas: AtlasMemory::default(),
            stream: Stream::default(),
            simulator: GpuSimulator::new(&gpu.capabilities),
        }
    }

    pub fn bytes(&self) -> u64 {
        self.table.texture.bytes()
            + self.atlas.bytes()
            + self.stream.texture.bytes()
            + self.simulator.bytes()
    }
}

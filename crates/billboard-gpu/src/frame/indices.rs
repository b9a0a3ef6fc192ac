//! Index buffers that draw many items per instance.

use wgpu::util::DeviceExt;

use super::records::VERTICES_PER_INSTANCE;
use crate::device::gpu::{CacheKey, Gpu};

/// How an item's vertices make triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Joining {
    Fan,
    Mesh,
    /// A mesh of this many triangles, with indices of its own.
    Indexed(u32),
    /// One triangle around a small quad.
    Speck,
}

/// The vertices of one item.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Topology {
    pub corner_shift: u32,
    pub joining: Joining,
}

impl Topology {
    pub fn items_per_instance(self) -> u32 {
        (VERTICES_PER_INSTANCE >> self.corner_shift).max(1)
    }

    fn triangles(self) -> u32 {
        match self.joining {
            Joining::Fan => (1 << self.corner_shift) - 2,
            Joining::Mesh => (1 << self.corner_shift) / 3,
            Joining::Indexed(triangles) => triangles,
            Joining::Speck => 1,
        }
    }

    pub fn indices_per_instance(self) -> u32 {
        3 * self.triangles() * self.items_per_instance()
    }
}

impl Topology {
    /// For items whose triangles have these corners.
    pub fn buffer(self, gpu: &Gpu, triangle: impl Fn(u32) -> [u32; 3]) -> wgpu::Buffer {
        let mut indices = Vec::new();
        for item in 0..self.items_per_instance() {
            let corners = (0..self.triangles()).flat_map(&triangle);
            indices.extend(corners.map(|corner| (item << self.corner_shift | corner) as u16));
        }
        gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("billboard indices"),
            contents: bytemuck::cast_slice(&indices),
            usage: wgpu::BufferUsages::INDEX,
        })
    }
}

impl CacheKey for Topology {
    /// Specks share no vertices, and an indexed mesh's batch keeps its own.
    type Made = Option<wgpu::Buffer>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        match self.joining {
            Joining::Fan => Some(self.buffer(gpu, |n| [0, n + 1, n + 2])),
            Joining::Mesh => Some(self.buffer(gpu, |n| [3 * n, 3 * n + 1, 3 * n + 2])),
            Joining::Indexed(_) | Joining::Speck => None,
        }
    }
}

//! Index buffers that draw many items per instance, so that vertex waves stay full.

use std::collections::HashMap;

use wgpu::BufferUsages;

use crate::device::Recorder;
use crate::device::memory::Buffer;
use crate::layout::VERTICES_PER_INSTANCE;

/// How an item's vertices make triangles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Joining {
    Fan,
    Mesh,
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
            Joining::Speck => 1,
        }
    }

    pub fn indices_per_instance(self) -> u32 {
        3 * self.triangles() * self.items_per_instance()
    }
}

#[derive(Debug, Default)]
pub struct Indices(HashMap<Topology, wgpu::Buffer>);

impl Indices {
    /// Specks share no vertices, so they have none.
    pub fn get(&mut self, recorder: &mut Recorder<'_>, topology: Topology) -> Option<wgpu::Buffer> {
        let triangle: fn(u32) -> [u32; 3] = match topology.joining {
            Joining::Fan => |n| [0, n + 1, n + 2],
            Joining::Mesh => |n| [3 * n, 3 * n + 1, 3 * n + 2],
            Joining::Speck => return None,
        };
        let make = || {
            let item = |item: u32| {
                (0..topology.triangles())
                    .flat_map(triangle)
                    .map(move |corner| (item << topology.corner_shift | corner) as u16)
            };
            let mut indices: Vec<_> = (0..topology.items_per_instance()).flat_map(item).collect();
            indices.resize(indices.len().next_multiple_of(2), 0);
            Buffer::default().upload(
                recorder,
                "billboard indices",
                BufferUsages::INDEX | BufferUsages::COPY_DST,
                &indices,
            )
        };
        Some(self.0.entry(topology).or_insert_with(make).clone())
    }
}

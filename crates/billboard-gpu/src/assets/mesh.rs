//! A mesh that is drawn for each particle, as records in the table.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use billboard_core::internal::{CompiledLook, LookFeatures};
use billboard_core::{Mesh, Result};
use glam::{Vec2, Vec3};

use super::heap::Lease;
use super::records::MeshVertex;
use super::style::MeshIndices;
use super::table::Table;

/// An indexed mesh needs a draw of its own, which fewer triangles than this do not repay.
const INDEXED_FROM: usize = 32;

pub struct StoredMesh {
    pub vertices: u32,
    pub vertex_count: u32,
    pub indices: Option<MeshIndices>,
    pub radius: f32,
}

impl StoredMesh {
    /// Blended meshes that were given as lists are never indexed, so that they sort together.
    pub fn new(
        table: &mut Table,
        leases: &mut Vec<Lease>,
        mesh: &Mesh,
        is_model: bool,
        look: &CompiledLook,
    ) -> Result<Self> {
        let triangles = mesh.triangles.len();
        let has_flat_faces = mesh.normals.is_empty() && look.needs_normals();
        let shares_vertices = mesh.positions.len() <= 2 * triangles && !has_flat_faces;
        let may_stand_alone = is_model || look.has(LookFeatures::CUTS);
        let mut indices = None;
        let mut vertices = Vec::new();
        if triangles >= INDEXED_FROM && shares_vertices && may_stand_alone {
            let texels: Vec<_> = mesh.triangles.iter().map(|&[a, b, c]| [a, b, c, 0]).collect();
            let lease = table.store(&texels)?;
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(&mesh.triangles);
            indices = Some(MeshIndices { hash, address: lease.start, triangles: triangles as u32 });
            leases.push(lease);
            vertices.extend((0..mesh.positions.len()).map(|index| vertex(mesh, index, Vec3::Z)));
        } else {
            for (corners, [a, b, c]) in mesh.triangles.iter().zip(mesh.faces()) {
                vertices.extend(
                    corners.map(|index| vertex(mesh, index as usize, (b - a).cross(c - a))),
                );
            }
        }
        Ok(Self {
            vertices: table.store_list(leases, &vertices)?,
            vertex_count: vertices.len() as u32,
            indices,
            radius: mesh.radius(),
        })
    }
}

fn vertex(mesh: &Mesh, index: usize, face_normal: Vec3) -> MeshVertex {
    let normal = mesh.normals.get(index).copied().unwrap_or(face_normal);
    let uv = mesh.uvs.get(index).copied().unwrap_or(Vec2::splat(0.5));
    MeshVertex {
        position: mesh.positions[index],
        u: uv.x,
        normal: normal.normalize_or(Vec3::Z),
        v: uv.y,
    }
}

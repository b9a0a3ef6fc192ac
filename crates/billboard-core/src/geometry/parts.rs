//! A mesh while it is being put together.

use glam::{Vec2, Vec3};

use crate::effect::Mesh;

#[derive(Default)]
pub struct Parts {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub triangles: Vec<[u32; 3]>,
}

impl Parts {
    /// Normals are kept only if every part has them. A part with no texture coordinates takes the
    /// texture's centre.
    pub fn append(&mut self, other: Self) {
        let first = self.positions.len();
        self.triangles.extend(
            other
                .triangles
                .iter()
                .map(|corners| corners.map(|index| index.saturating_add(first as u32))),
        );
        self.positions.extend(other.positions);
        self.normals.extend(other.normals);
        self.uvs.extend(other.uvs);
        self.uvs.resize(self.positions.len(), Vec2::splat(0.5));
    }

    pub fn finish(mut self) -> Mesh {
        if self.normals.len() != self.positions.len() {
            self.normals.clear();
        }
        Mesh::default()
            .positions(self.positions)
            .triangles(self.triangles)
            .normals(self.normals)
            .uvs(self.uvs)
    }
}

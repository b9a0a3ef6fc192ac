//! Triangles that particles are born on, or are drawn as.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use super::model::Model;
use crate::check::{self, require};
use crate::limits::MAX_SURFACE_TRIANGLES;
use crate::schema::checker::Checker;
use crate::schema::declare::schema_struct;

pub(crate) const MOST_VERTICES: usize = 3 * MAX_SURFACE_TRIANGLES;

schema_struct! {
    /// A triangle mesh. Cloning it shares the data.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let debris = Emitter::default().bursts([Burst::of(20)]).speed(4.0).spread(60.0);
    /// let debris = debris.mesh(Mesh::from(Model::Box { size: Vec3::ONE }));
    /// Effect::from(debris.look(Look::default().shading(Shading::Flat))).validate()?;
    /// # Ok::<(), Error>(())
    /// ```
    pub struct Mesh: serde {
        "Mesh" {
            /// A built-in shape or a file, which takes the place of the other fields.
            #[schema(since = 2)]
            model[into]: Option<Model> = None,
            /// The vertices; at least three, unless there is a `model`.
            #[schema(unit = "m", length = 0..=MOST_VERTICES)]
            positions[into]: Arc<[Vec3]> = [],
            /// Three vertex indices for each triangle, anticlockwise from outside.
            #[schema(length = 0..=MAX_SURFACE_TRIANGLES)]
            triangles[into]: Arc<[[u32; 3]]> = [],
            /// One normal per vertex; if empty, faces are flat.
            #[schema(length = 0..=MOST_VERTICES)]
            normals[into]: Arc<[Vec3]> = [],
            /// One texture coordinate per vertex, with (0, 0) at the top left; if empty, the
            /// texture's centre.
            #[schema(length = 0..=MOST_VERTICES)]
            uvs[into]: Arc<[Vec2]> = [],
        }
    }
    rules = Mesh::check_rules;
}

impl From<Model> for Mesh {
    fn from(model: Model) -> Self {
        Self::default().model(model)
    }
}

impl From<Model> for Option<Mesh> {
    fn from(model: Model) -> Self {
        Some(model.into())
    }
}

impl Mesh {
    /// The simplest valid mesh.
    pub(super) fn triangle() -> Self {
        Self::default().positions([Vec3::ZERO, Vec3::Z, Vec3::X]).triangles([[0, 1, 2]])
    }

    /// The corners of each triangle of a validated mesh.
    #[doc(hidden)]
    pub fn faces(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.positions[index as usize]))
    }

    #[doc(hidden)]
    pub fn radius(&self) -> f32 {
        self.positions.iter().map(|position| position.length()).fold(0.0, f32::max)
    }

    /// For a use that allows fewer triangles than the fields do.
    pub(crate) fn check_size(&self, most_triangles: usize, checker: &mut Checker<'_>) {
        if self.model.is_some() {
            return;
        }
        checker.narrow(check::length("triangles", self.triangles.len(), 1..=most_triangles));
        checker.narrow(check::length("positions", self.positions.len(), 3..=3 * most_triangles));
    }

    fn check_rules(&self, checker: &mut Checker<'_>) {
        if self.model.is_some() {
            return;
        }
        checker.narrow(check::length("positions", self.positions.len(), 3..=MOST_VERTICES));
        checker.narrow(check::length("triangles", self.triangles.len(), 1..=MAX_SURFACE_TRIANGLES));
        let vertices = self.positions.len();
        for (field, count) in [("normals", self.normals.len()), ("uvs", self.uvs.len())] {
            let problem = "must be empty or have one entry per position";
            checker.add(require(count == 0 || count == vertices, field, problem));
        }
        let is_whole = self.triangles.iter().flatten().all(|&index| (index as usize) < vertices);
        let problem = "has an index beyond the last position; they count from 0";
        checker.add(require(is_whole, "triangles", problem));
        if is_whole {
            let has_area = self.faces().any(|[a, b, c]| (b - a).cross(c - a).length() != 0.0);
            let problem = "have no area; give at least one three distinct corners";
            checker.add(require(has_area, "triangles", problem));
        }
    }
}

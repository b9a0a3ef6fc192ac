//! Where particles are born and which way they set off.

use std::sync::Arc;

use glam::{Vec2, Vec3};

use crate::model::{file_data, file_enum};

file_enum! {
    /// The region in which particles are born, with uniform density. Lengths are in metres, and Y stands
    /// for the emitter's `axis`.
    #[derive(Default)]
    pub enum Shape {
        /// The centre alone. Outward is any direction.
        #[default]
        Point,
        /// A line along Y. Outward is at right angles to it.
        Line {
            /// From end to end.
            length: f32,
        },
        /// A box. Outward is away from the centre, or the face's normal for a shell.
        Box {
            /// From face to face.
            size: Vec3,
            /// Only the faces.
            #[cfg_attr(feature = "files", serde(default))]
            shell: bool,
        },
        /// A ball.
        Sphere {
            /// From the centre to the surface.
            radius: f32,
            /// Only the surface.
            #[cfg_attr(feature = "files", serde(default))]
            shell: bool,
        },
        /// The half of a ball on the +Y side.
        Hemisphere {
            /// From the centre to the dome.
            radius: f32,
            /// Only the dome.
            #[cfg_attr(feature = "files", serde(default))]
            shell: bool,
        },
        /// A disc or ring at right angles to Y. Outward is away from the centre.
        Disc {
            /// To the outer edge.
            radius: f32,
            /// To the inner edge; equal to `radius` for a circle.
            #[cfg_attr(feature = "files", serde(default))]
            inner_radius: f32,
        },
        /// A cone with its tip at the centre, opening along Y. Outward is away from the tip.
        Cone {
            /// Of the open end.
            radius: f32,
            /// From the tip to the open end.
            height: f32,
            /// Only the sloping side.
            #[cfg_attr(feature = "files", serde(default))]
            shell: bool,
        },
        /// The surface of a mesh. Outward is the normal of an anticlockwise triangle.
        Mesh(Mesh),
    }
}

file_enum! {
    /// The direction in which a particle sets off, before `spread`.
    #[derive(Copy, Default)]
    pub enum Direction {
        /// Along the emitter's axis.
        #[default]
        Axis,
        /// Along this vector, in the effect's axes.
        Along(Vec3),
        /// Out of the shape.
        Outward,
        /// Around the emitter's axis, turning Z towards X.
        Around,
    }
}

file_data! {
    /// A triangle mesh. Cloning it shares the data.
    pub struct Mesh {
        /// The vertices.
        positions[into]: Arc<[Vec3]> = Arc::default(),
        /// Three vertex indices for each triangle, anticlockwise from outside.
        triangles[into]: Arc<[[u32; 3]]> = Arc::default(),
        /// One normal per vertex; if empty, faces are flat.
        normals[into]: Arc<[Vec3]> = Arc::default(),
        /// One texture coordinate per vertex, with (0, 0) at the top left; if empty, the texture's centre.
        uvs[into]: Arc<[Vec2]> = Arc::default(),
    }
}

impl Mesh {
    /// The corners of each triangle of a validated mesh.
    #[doc(hidden)]
    pub fn faces(&self) -> impl Iterator<Item = [Vec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|index| self.positions[index as usize]))
    }

    #[doc(hidden)]
    pub fn radius(&self) -> f32 {
        self.positions.iter().map(|position| position.length()).fold(0.0, f32::max)
    }
}

impl Shape {
    /// No birth lies farther than this from the centre.
    pub(crate) fn radius(&self) -> f32 {
        match self {
            Self::Point => 0.0,
            Self::Line { length } => length / 2.0,
            Self::Box { size, .. } => size.length() / 2.0,
            Self::Sphere { radius, .. }
            | Self::Hemisphere { radius, .. }
            | Self::Disc { radius, .. } => *radius,
            Self::Cone { radius, height, .. } => radius.hypot(*height),
            Self::Mesh(mesh) => mesh.radius(),
        }
    }
}

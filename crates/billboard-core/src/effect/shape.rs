//! Where particles are born and which way they set off.

use std::sync::Arc;

use glam::Vec3;

use super::mesh::Mesh;
use crate::check::{self, NOT_NEGATIVE, POSITIVE, require};
use crate::limits::MAX_SURFACE_TRIANGLES;
use crate::schema::checker::Checker;
use crate::schema::declare::{schema_enum, schema_struct};

schema_enum! {
    /// The region in which particles are born, with uniform density unless the emitter has a
    /// `concentration`. Y stands for the emitter's `axis`.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let rim = Shape::Disc { radius: 2.0, inner_radius: 1.8 };
    /// let ripple = Emitter::default().shape(rim).direction(Direction::Outward).speed(3.0);
    /// ```
    #[derive(Default)]
    pub enum Shape {
        /// The centre alone. Outward is any direction.
        #[default]
        Point,
        /// A line along Y. Outward is at right angles to it.
        Line {
            /// From end to end.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            length: f32 = 1.0,
        },
        /// A box. Outward is away from the centre, or the face's normal for a shell.
        Box {
            /// From face to face.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            size: Vec3 = Vec3::ONE,
            /// Only the faces.
            shell[default]: bool = false,
        },
        /// A ball. Outward is away from the centre.
        Sphere {
            /// From the centre to the surface.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            radius: f32 = 1.0,
            /// Only the surface.
            shell[default]: bool = false,
        },
        /// The half of a ball on the +Y side. Outward is away from the centre.
        Hemisphere {
            /// From the centre to the dome.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            radius: f32 = 1.0,
            /// Only the dome.
            shell[default]: bool = false,
        },
        /// A disc or ring at right angles to Y. Outward is away from the centre.
        Disc {
            /// To the outer edge.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            radius: f32 = 1.0,
            /// To the inner edge; at most `radius`, which makes a circle.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            inner_radius[default]: f32 = 0.0,
        },
        /// A cone with its tip at the centre, opening along Y. Outward is away from the tip.
        Cone {
            /// Of the open end.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            radius: f32 = 0.5,
            /// From the tip to the open end.
            #[schema(unit = "m", range = POSITIVE)]
            height: f32 = 1.0,
            /// Only the sloping side.
            shell[default]: bool = false,
        },
        /// The surface of a mesh. Outward is the normal of an anticlockwise triangle.
        Mesh(mesh: Mesh = Mesh::triangle()),
        /// A cylinder or a pipe along Y. Outward is away from its axis.
        #[schema(since = 2)]
        Cylinder {
            /// To the outer wall.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            radius: f32 = 1.0,
            /// To the inner wall; at most `radius`, which leaves only the wall.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            inner_radius[default]: f32 = 0.0,
            /// From end to end.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            height: f32 = 1.0,
        },
        /// One of a list of points. Outward is its normal, or else away from the centre.
        #[schema(since = 2)]
        Points(points: Points = Points::default().positions([Vec3::X, Vec3::Z])),
    }
    rules = Shape::check_rules;
}

impl Shape {
    fn check_rules(&self, checker: &mut Checker<'_>) {
        if let Self::Disc { radius, inner_radius } | Self::Cylinder { radius, inner_radius, .. } =
            *self
            && radius >= 0.0
        {
            checker.narrow(check::number("inner_radius", inner_radius, 0.0..=radius.into()));
        }
    }
}

schema_enum! {
    /// The direction in which a particle sets off, before `spread`.
    #[derive(Copy, Default)]
    pub enum Direction {
        /// Along the emitter's axis.
        #[default]
        Axis,
        /// Along this vector, in the effect's axes.
        Along(#[schema(direction)] vector: Vec3 = Vec3::X),
        /// Out of the shape.
        Outward,
        /// Around the emitter's axis, turning Z towards X.
        Around,
    }
}

schema_struct! {
    /// The places of a [`Shape::Points`], all equally likely. Cloning it shares the data.
    pub struct Points: serde {
        "Points" {
            /// From the shape's centre.
            #[schema(unit = "m", length = 1..=MAX_SURFACE_TRIANGLES, required)]
            positions[into]: Arc<[Vec3]> = [],
            /// One for each position, or none.
            #[schema(length = 0..=MAX_SURFACE_TRIANGLES)]
            normals[into]: Arc<[Vec3]> = [],
        }
    }
    rules = Points::check_rules;
}

impl Points {
    fn check_rules(&self, checker: &mut Checker<'_>) {
        let is_matched = self.normals.is_empty() || self.normals.len() == self.positions.len();
        checker.add(require(is_matched, "normals", "must be empty or have one entry per position"));
    }
}

schema_struct! {
    /// A rectangle of directions, in place of a cone. Its two angles are each uniform.
    #[derive(Copy)]
    pub struct Fan: serde {
        "Fan" {
            /// The way in which directions stray by the emitter's `spread`, in the effect's axes.
            #[schema(direction)]
            across: Vec3 = Vec3::X,
            /// The angle by which they stray at right angles to that; 0 makes the fan flat.
            #[schema(unit = "°", range = 0..=180)]
            spread: f32 = 0.0,
        }
    }
}

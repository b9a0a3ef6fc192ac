//! What stops particles.

use std::sync::Arc;

use glam::{Quat, Vec2, Vec3};

use super::distance_field::DistanceField;
use crate::check::{self, POSITIVE, SHARE, require};
use crate::limits::MAX_HEIGHTS;
use crate::schema::checker::Checker;
use crate::schema::declare::{schema_enum, schema_struct};

schema_struct! {
    /// A solid that particles cannot enter.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let floor = Collider::default().bounce(0.4).friction(0.2);
    /// let hail = Emitter::default().offset(Vec3::Y * 5.0).speed(-8.0).colliders([floor]);
    /// ```
    pub struct Collider: serde {
        "Collider" {
            /// Its shape.
            solid: Solid = Solid::Plane { normal: Vec3::Y },
            /// Its centre, from its owner.
            #[schema(unit = "m")]
            position: Vec3 = Vec3::ZERO,
            /// Its rotation.
            rotation: Quat = Quat::IDENTITY,
            /// What a particle does on impact.
            response: Response = Response::Bounce,
            /// The share of the speed towards the surface that a bounce returns.
            #[doc(alias = "restitution")]
            #[schema(range = SHARE)]
            bounce: f32 = 0.5,
            /// The share of the speed along the surface that a bounce takes, and the coefficient
            /// of friction while sliding.
            #[schema(range = SHARE)]
            friction: f32 = 0.0,
        }
    }
}

schema_enum! {
    /// A collider's shape.
    pub enum Solid {
        /// Everything behind a plane.
        Plane {
            /// Points out of the solid.
            #[schema(direction)]
            normal[default]: Vec3 = Vec3::Y,
        },
        /// A ball.
        Sphere {
            /// From the centre to the surface.
            #[schema(unit = "m", range = POSITIVE)]
            radius: f32 = 1.0,
        },
        /// A box.
        Box {
            /// From face to face.
            #[schema(unit = "m", range = POSITIVE)]
            size: Vec3 = Vec3::ONE,
        },
        /// Everything below a terrain.
        #[doc(alias = "terrain")]
        HeightField(field: HeightField = HeightField::default()),
        /// Any triangle mesh, baked.
        #[doc(alias = "SDF")]
        #[schema(since = 2)]
        DistanceField(field: DistanceField = DistanceField::default()),
        /// Whatever a view with the option `collides` saw in its last frame. The collider's own
        /// place does not count, and the CPU simulator ignores it.
        #[schema(since = 2)]
        Depth {
            /// How far behind what is seen it is solid.
            #[schema(unit = "m", range = POSITIVE)]
            thickness[default]: f32 = 0.5,
        },
    }
}

schema_struct! {
    /// Heights along Y on a grid in X and Z, joined bilinearly. The edge heights continue outward.
    pub struct HeightField: serde {
        "Height field" {
            /// The grid's extent in X and Z, centred on the collider.
            #[schema(unit = "m", range = POSITIVE)]
            size: Vec2 = Vec2::ONE,
            /// Samples in each row along X.
            #[schema(range = 2..=MAX_HEIGHTS / 2)]
            columns: u32 = 2,
            /// Row by row from -Z to +Z; at least two rows.
            #[schema(unit = "m", length = 4..=MAX_HEIGHTS)]
            heights[into]: Arc<[f32]> = [0.0; 4],
        }
    }
    rules = HeightField::check_rows;
}

impl HeightField {
    fn check_rows(&self, checker: &mut Checker<'_>) {
        let columns = self.columns as usize;
        if !(2..=MAX_HEIGHTS / 2).contains(&columns) {
            return;
        }
        checker.narrow(check::length("heights", self.heights.len(), 2 * columns..=MAX_HEIGHTS));
        let is_whole = self.heights.len().is_multiple_of(columns);
        checker.add(require(is_whole, "heights", "must fill whole rows of `columns`"));
    }
}

schema_enum! {
    /// What a particle does when it hits a collider.
    #[derive(Copy, Default, Eq)]
    pub enum Response {
        /// It rebounds, and in the end slides or rests.
        #[default]
        Bounce,
        /// It stays at the point of impact for the rest of its life. It follows the collider only
        /// if its emitter has `rides_colliders`.
        Stick,
        /// It dies.
        Die,
    }
}

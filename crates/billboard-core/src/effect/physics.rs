//! What pushes particles and what stops them.

use std::sync::Arc;

use glam::{Quat, Vec2, Vec3};

use crate::model::{file_data, file_enum};

#[cfg(feature = "files")]
fn up() -> Vec3 {
    Vec3::Y
}

file_enum! {
    /// Something that accelerates particles. Centres are in metres from the force's owner, and
    /// accelerations in metres per second squared.
    #[derive(Copy)]
    pub enum Force {
        /// The same acceleration everywhere.
        Acceleration(Vec3),
        /// Moving air that drags particles along.
        Wind {
            /// In metres per second.
            velocity: Vec3,
            /// How fast particles take on that velocity, per second.
            drag: f32,
        },
        /// Away from a point, equally at any distance.
        Radial {
            /// The point.
            #[cfg_attr(feature = "files", serde(default))]
            center: Vec3,
            /// Negative pulls inward.
            acceleration: f32,
        },
        /// Around an axis, equally at any distance.
        Tangential {
            /// A point on the axis.
            #[cfg_attr(feature = "files", serde(default))]
            center: Vec3,
            /// The axis.
            #[cfg_attr(feature = "files", serde(default = "up"))]
            axis: Vec3,
            /// Positive turns Z towards X about +Y.
            acceleration: f32,
        },
        /// Around and towards an axis, fading as `1 / (1 + (distance / radius)²)`.
        Vortex {
            /// A point on the axis.
            #[cfg_attr(feature = "files", serde(default))]
            center: Vec3,
            /// The axis.
            #[cfg_attr(feature = "files", serde(default = "up"))]
            axis: Vec3,
            /// Around the axis.
            acceleration: f32,
            /// Towards the axis.
            #[cfg_attr(feature = "files", serde(default))]
            pull: f32,
            /// The distance in metres at which both have halved.
            radius: f32,
        },
        /// Towards a point by the inverse-square law, softened so that it stays finite.
        Attractor {
            /// The point.
            #[cfg_attr(feature = "files", serde(default))]
            center: Vec3,
            /// Acceleration times distance squared, far from the point; negative repels.
            strength: f32,
            /// The distance in metres within which the pull fades to zero.
            radius: f32,
        },
        /// Swirls that neither gather particles nor thin them out.
        CurlNoise {
            /// The typical acceleration.
            acceleration: f32,
            /// The size of the largest swirls, in metres.
            size: f32,
            /// How often the pattern renews itself, per second.
            #[cfg_attr(feature = "files", serde(default))]
            frequency: f32,
        },
    }
}

file_data! {
    /// A solid that particles cannot enter.
    pub struct Collider {
        /// Its shape.
        solid: Solid = Solid::Plane { normal: Vec3::Y },
        /// Its centre, in metres from its owner.
        position: Vec3 = Vec3::ZERO,
        /// Its rotation.
        rotation: Quat = Quat::IDENTITY,
        /// What a particle does on impact.
        response: Response = Response::Bounce,
        /// The share of the speed towards the surface that a bounce returns, from 0 to 1.
        bounce: f32 = 0.5,
        /// From 0 to 1: the share of the speed along the surface that a bounce takes, and the coefficient
        /// of friction while sliding.
        friction: f32 = 0.0,
    }
}

file_enum! {
    /// A collider's shape, in metres.
    pub enum Solid {
        /// Everything behind a plane.
        Plane {
            /// Points out of the solid.
            #[cfg_attr(feature = "files", serde(default = "up"))]
            normal: Vec3,
        },
        /// A ball.
        Sphere {
            /// From the centre to the surface.
            radius: f32,
        },
        /// A box.
        Box {
            /// From face to face.
            size: Vec3,
        },
        /// Everything below a terrain.
        HeightField(HeightField),
    }
}

file_data! {
    /// Heights along Y on a grid in X and Z, joined bilinearly. The edge heights continue outward.
    pub struct HeightField {
        /// The grid's extent in X and Z, in metres, centred on the collider.
        size: Vec2 = Vec2::ONE,
        /// Samples in each row along X; at least 2.
        columns: u32 = 2,
        /// Heights in metres, row by row from -Z to +Z; at least two rows.
        heights[into]: Arc<[f32]> = Arc::from([0.0; 4]),
    }
}

file_enum! {
    /// What a particle does when it hits a collider.
    #[derive(Copy, Default, Eq)]
    pub enum Response {
        /// It rebounds, and in the end slides or rests.
        #[default]
        Bounce,
        /// It stays at the point of impact for the rest of its life, even if the collider moves on.
        Stick,
        /// It dies.
        Die,
    }
}

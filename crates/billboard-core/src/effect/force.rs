//! What pushes particles.

use glam::Vec3;

use crate::check::{NOT_NEGATIVE, POSITIVE};
use crate::schema::declare::schema_enum;

schema_enum! {
    /// Something that accelerates particles. Centres are measured from the force's owner.
    #[derive(Copy)]
    pub enum Force {
        /// The same acceleration everywhere. It turns with its owner.
        Acceleration(#[schema(unit = "m/s²")] acceleration: Vec3 = Vec3::Y),
        /// Moving air that drags particles along.
        Wind {
            /// The velocity of the air.
            #[schema(unit = "m/s")]
            velocity: Vec3 = Vec3::X,
            /// How fast particles take on that velocity.
            #[schema(unit = "1/s", range = NOT_NEGATIVE)]
            drag: f32 = 1.0,
        },
        /// Away from a point, equally at any distance.
        Radial {
            /// The point.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// Negative pulls inward.
            #[schema(unit = "m/s²")]
            acceleration: f32 = 1.0,
        },
        /// Around an axis, equally at any distance.
        Tangential {
            /// A point on the axis.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// The axis.
            #[schema(direction)]
            axis[default]: Vec3 = Vec3::Y,
            /// Positive turns Z towards X about +Y.
            #[schema(unit = "m/s²")]
            acceleration: f32 = 1.0,
        },
        /// Around and towards an axis, fading as `1 / (1 + (distance / radius)²)`.
        Vortex {
            /// A point on the axis.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// The axis.
            #[schema(direction)]
            axis[default]: Vec3 = Vec3::Y,
            /// Around the axis.
            #[schema(unit = "m/s²")]
            acceleration: f32 = 1.0,
            /// Towards the axis.
            #[schema(unit = "m/s²")]
            pull[default]: f32 = 0.0,
            /// The distance at which both have halved.
            #[schema(unit = "m", range = POSITIVE)]
            radius: f32 = 1.0,
        },
        /// Towards a point by the inverse-square law, softened so that it stays finite.
        Attractor {
            /// The point.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// Acceleration times distance squared, far from the point; negative repels.
            #[schema(unit = "m³/s²")]
            strength: f32 = 1.0,
            /// The distance within which the pull fades to zero.
            #[schema(unit = "m", range = POSITIVE)]
            radius: f32 = 1.0,
        },
        /// Swirls that neither gather particles nor thin them out.
        #[doc(alias = "turbulence")]
        CurlNoise {
            /// The typical acceleration.
            #[schema(unit = "m/s²")]
            acceleration: f32 = 1.0,
            /// The size of the largest swirls.
            #[schema(unit = "m", range = POSITIVE)]
            size: f32 = 2.0,
            /// How often the pattern renews itself.
            #[schema(unit = "1/s", range = NOT_NEGATIVE)]
            frequency[default]: f32 = 0.0,
        },
    }
}

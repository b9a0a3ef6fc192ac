//! What pushes particles.

use glam::{Quat, Vec3};

use crate::check::{NOT_NEGATIVE, POSITIVE};
use crate::curve::Curve;
use crate::schema::declare::{schema_enum, schema_struct};
use crate::values::Range;

schema_enum! {
    /// Something that accelerates or carries particles. Centres are measured from the force's
    /// owner.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let swirls = Force::CurlNoise { acceleration: 2.0, size: 1.5, frequency: 0.3 };
    /// let embers = Emitter::default().rate(50.0).speed(1.0).forces([swirls]);
    /// ```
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
        /// Along each particle's own velocity.
        #[schema(since = 2)]
        AlongVelocity {
            /// A negative one slows it until it rests.
            #[schema(unit = "m/s²")]
            acceleration: f32 = 1.0,
        },
        /// Takes the same speed away each second, until the particle rests.
        #[schema(since = 2)]
        Damping {
            /// The speed that is lost each second.
            #[schema(unit = "m/s²", range = NOT_NEGATIVE)]
            deceleration: f32 = 1.0,
        },
        /// Drag that grows with the square of the speed, as that of still air on a spark.
        #[schema(since = 2)]
        QuadraticDrag {
            /// The deceleration divided by the square of the speed.
            #[schema(unit = "1/m", range = NOT_NEGATIVE)]
            strength: f32 = 1.0,
        },
        /// Towards the centre of a ball or a box, and only within it.
        #[schema(since = 2)]
        BoundedAttractor {
            /// Of the bounds.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// From side to side. Unequal sides stretch the ball.
            #[schema(unit = "m", range = POSITIVE)]
            size: Vec3 = Vec3::splat(20.0),
            /// Of the bounds.
            rotation[default]: Quat = Quat::IDENTITY,
            /// Whether the bounds are a box.
            is_box[default]: bool = false,
            /// At the centre; negative repels.
            #[schema(unit = "m/s²")]
            acceleration: f32 = 1.0,
            /// A further acceleration at the centre, with one direction everywhere.
            #[schema(unit = "m/s²")]
            push[default]: Vec3 = Vec3::ZERO,
            /// Both fade as the share of the way that is left to the edge, to this power.
            #[schema(range = 0..=100)]
            falloff[default]: f32 = 1.0,
        },
        /// Carries particles at this velocity, on top of their own. It turns with its owner.
        #[schema(since = 2)]
        Velocity(#[schema(unit = "m/s")] velocity: Vec3 = Vec3::Y),
        /// Carries particles away from a point.
        #[schema(since = 2)]
        RadialVelocity {
            /// The point.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// A negative one brings them to the point, and no farther.
            #[schema(unit = "m/s")]
            speed: f32 = 1.0,
        },
        /// Carries particles around an axis, at the distance that they have.
        #[schema(since = 2)]
        OrbitalVelocity {
            /// A point on the axis.
            #[schema(unit = "m")]
            center[default]: Vec3 = Vec3::ZERO,
            /// The axis.
            #[schema(direction)]
            axis[default]: Vec3 = Vec3::Y,
            /// Positive turns Z towards X about +Y.
            #[schema(unit = "°/s")]
            speed: f32 = 90.0,
        },
    }
}

impl Force {
    /// Whether it moves particles without changing their own velocity.
    pub(crate) fn carries(&self) -> bool {
        matches!(
            self,
            Self::Velocity(_) | Self::RadialVelocity { .. } | Self::OrbitalVelocity { .. }
        )
    }
}

schema_struct! {
    /// A force whose strength differs between particles, and over their lives.
    pub struct VaryingForce: serde {
        "Varying force" {
            /// At full strength.
            force: Force = Force::Acceleration(Vec3::Y),
            /// Multiplies it, for each particle. Of a wind, it multiplies the drag.
            factor[into]: Range = 1.0,
            /// Multiplies it from birth (0) to death (1).
            over_life[into]: Curve = [],
            /// If it has keys, each particle takes a random blend of this and `over_life`.
            other_over_life[into]: Curve = [],
        }
    }
}

impl From<Force> for VaryingForce {
    fn from(force: Force) -> Self {
        Self::default().force(force)
    }
}

//! The rules by which a billboard can turn.

use glam::{Quat, Vec3};

use crate::check::NOT_NEGATIVE;
use crate::schema::declare::schema_enum;

schema_enum! {
    /// The rule by which a billboard turns. Vectors need not be unit length. They are in world
    /// axes, or in those of an effect that the particles follow.
    #[doc(alias = "alignment")]
    #[derive(Copy, Default)]
    pub enum Mode {
        /// Parallel to the screen. For labels, flares and round sprites.
        #[default]
        ViewPlane,
        /// Facing the eye, upright by the camera's up. For smoke and wide lenses.
        #[doc(alias = "spherical")]
        Viewpoint,
        /// Facing the eye, upright by this direction, so that it does not roll with the head.
        ViewpointUp(up: Vec3 = Vec3::Y),
        /// Turning about this axis to face the eye. For trees and beams.
        #[doc(alias = "cylindrical")]
        Axis(axis: Vec3 = Vec3::Y),
        /// Turning about this axis to face the screen. For cheap forests.
        AxisViewPlane(axis: Vec3 = Vec3::Y),
        /// The smallest rotation that points this model vector at the eye.
        ShortestArc(vector: Vec3 = Vec3::Z),
        /// Turning about the velocity. For sparks and rain.
        Velocity {
            /// The time of travel that is added to the height.
            #[schema(unit = "s", range = NOT_NEGATIVE)]
            stretch[default]: f32 = 0.0,
        },
        /// This rotation, whatever the camera does. For ground rings and decals.
        Fixed(rotation: Quat = Quat::IDENTITY),
    }
}

schema_enum! {
    /// The plane in which a model was authored.
    #[derive(Copy, Default, Eq)]
    pub enum ModelPlane {
        /// Y is up and the model faces +Z.
        #[default]
        Xy,
        /// Z is up and the model faces +Y.
        Xz,
    }
}

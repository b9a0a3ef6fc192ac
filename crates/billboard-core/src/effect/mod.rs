//! Effects as plain data.
//!
//! Every struct has public fields with defaults, and a chainable setter named after each field. Lengths are
//! in world units (written as metres), times in seconds and angles in degrees.

pub mod check;
mod emitter;
mod look;
mod physics;
mod shape;
mod validate;
pub mod values;

pub use emitter::{Burst, Emitter, Overflow, Parent, Trail, Trigger};
use glam::Vec3;
pub use look::{Blend, Flipbook, Look, Shading, SizeUnit, Texture};
pub use physics::{Collider, Force, HeightField, Response, Solid};
pub use shape::{Direction, Mesh, Shape};
pub use values::{Color, Curve, Gradient, Range};

use crate::model::{file_data, file_enum};

crate::plain_data! {
    /// A particle effect: a description, which any number of playbacks can share.
    ///
    /// ```
    /// use billboard_core::{Effect, Emitter, glam::Vec3};
    ///
    /// let drops = Emitter::default().rate(200.0).life(1.0..=2.0).speed(6.0).gravity(Vec3::NEG_Y * 9.8);
    /// Effect::from(drops).validate()?;
    /// # Ok::<(), billboard_core::Error>(())
    /// ```
    pub struct Effect {
        /// Whether particles stay behind or follow when the effect moves.
        space: Space = Space::World,
        /// Seconds that have already passed when the effect starts.
        prewarm: f32 = 0.0,
        /// The sources of particles.
        emitters[into]: Vec<Emitter> = Vec::new(),
        /// Ribbons that move with the effect and show until it is stopped or finished.
        ribbons[into]: Vec<Ribbon> = Vec::new(),
    }
}

impl From<Emitter> for Effect {
    fn from(emitter: Emitter) -> Self {
        Self::default().emitters([emitter])
    }
}

file_enum! {
    /// The frame in which particles live.
    #[derive(Copy, Default, Eq)]
    pub enum Space {
        /// Particles stay where they were born, like smoke behind a train.
        #[default]
        World,
        /// Particles move and turn with the effect, like a shield around a ship.
        Local,
    }
}

file_data! {
    /// A strip through given points that faces the camera. With two points it is a beam.
    pub struct Ribbon {
        /// The points in order, in metres from the ribbon's position.
        points[into]: Vec<Vec3> = Vec::new(),
        /// Width in metres.
        width: f32 = 0.1,
        /// Multiplies the width, from the first point (0) to the last (1) by distance.
        width_along[into]: Curve = Curve::default(),
        /// The colour, from the first point (0) to the last (1) by distance.
        color_along[into]: Gradient = Gradient::default(),
        /// How often the texture's width fits along the ribbon.
        repeat: f32 = 1.0,
        /// Texture widths that move towards the last point each second.
        scroll: f32 = 0.0,
        /// How it is drawn. The fields about a billboard's geometry do not apply.
        look: Look = Look::default(),
    }
}

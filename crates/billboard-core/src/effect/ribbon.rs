//! Bands: through given points, behind a particle, or behind the effect itself.

use glam::Vec3;

use super::look::Look;
use super::parameter::Binding;
use crate::check::NOT_NEGATIVE;
use crate::curve::{Curve, Gradient};
use crate::error::Result;
use crate::limits::{MAX_LIFE, MAX_PARAMETERS, MAX_RIBBON_POINTS};
use crate::schema::data::Data;
use crate::schema::declare::{schema_enum, schema_struct};
use crate::values::Color;

const CLEAR: Color = Color::rgba(1.0, 1.0, 1.0, 0.0);

schema_struct! {
    /// A strip through given points that faces the camera. With two points it is a beam.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let beam = Ribbon::default().points([Vec3::ZERO, Vec3::X * 9.0]).width(0.2);
    /// beam.look(Look::default().texture(Texture::Streak).blend(Blend::Additive)).validate()?;
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "beam")]
    pub struct Ribbon: serde {
        "Ribbon" {
            /// The points in order, from the ribbon's position.
            #[schema(unit = "m", length = 2..=MAX_RIBBON_POINTS, required)]
            points[into]: Vec<Vec3> = [],
            /// From edge to edge.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            width: f32 = 0.1,
            /// Multiplies the width, from the first point (0) to the last (1) by distance.
            #[schema(range = NOT_NEGATIVE)]
            width_along[into]: Curve = [],
            /// The colour, from the first point (0) to the last (1) by distance.
            color_along[into]: Gradient = [],
            /// How often the texture's width fits along the ribbon.
            #[schema(range = NOT_NEGATIVE)]
            repeat: f32 = 1.0,
            /// Texture widths that move towards the last point each second.
            #[schema(unit = "1/s")]
            scroll: f32 = 0.0,
            /// How it is drawn. The fields about a billboard's geometry do not apply.
            look: Look = Look::default(),
            /// The fields that the effect's parameters drive.
            #[schema(length = 0..=MAX_PARAMETERS, since = 2)]
            bindings[into]: Vec<Binding> = [],
        }
    }
}

impl Ribbon {
    /// Checks every value. Adding it to a scene does this too.
    ///
    /// # Errors
    /// [`Error::Invalid`](crate::Error::Invalid) with the first field at fault.
    pub fn validate(&self) -> Result<()> {
        self.first_problem()
    }
}

schema_struct! {
    /// A ribbon along the path that a particle has taken.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let tail = Trail::default().seconds(0.3).look(Look::default().texture(Texture::Streak));
    /// let rockets = Emitter::default().rate(2.0).speed(12.0).trail(tail);
    /// ```
    pub struct Trail: serde {
        "Trail" {
            /// How far back it reaches.
            #[schema(unit = "s", range = 0.001..=MAX_LIFE as f64)]
            seconds: f32 = 0.5,
            /// The number of straight pieces.
            #[schema(range = 1..=62)]
            segments: u32 = 12,
            /// Whether it runs on to where the particle died, instead of ending with it.
            #[schema(since = 2)]
            plays_out: bool = false,
            /// Makes it one ribbon that joins the emitter's particles in order of birth. Its head
            /// is then a birth and its tail a death, and the three fields above do not apply. The
            /// emitter replaces its oldest particles, and the ribbon breaks where one is missing.
            #[schema(since = 2)]
            through_particles: bool = false,
            /// Its shape across.
            #[schema(since = 2)]
            section: Section = Section::Flat,
            /// Multiplies the particle's width, from the head (0) to the tail (1).
            #[schema(range = NOT_NEGATIVE)]
            width_along[into]: Curve = [(0.0, 1.0), (1.0, 0.0)],
            /// Multiplies the particle's colour, from the head (0) to the tail (1).
            color_along[into]: Gradient = [],
            /// How it is drawn. The fields about a billboard's geometry do not apply.
            look: Look = Look::default(),
        }
    }
}

impl Trail {
    /// Whether each particle has one of its own.
    pub(crate) fn follows_each(&self) -> bool {
        !self.through_particles
    }
}

schema_enum! {
    /// The shape across a trail.
    #[derive(Copy, Default, Eq)]
    pub enum Section {
        /// One band that faces the camera.
        #[default]
        Flat,
        /// Two bands at right angles, which look the same to every camera.
        Cross,
        /// A tube as thick as the trail is wide. The texture's height goes around it.
        Tube {
            /// Its flat faces.
            #[schema(range = 3..=16)]
            sides[default]: u32 = 6,
        },
    }
}

schema_struct! {
    /// What the effect itself leaves behind as the host moves it: a trail behind one point, or the
    /// surface between two, as of a sword.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let blade = Strip::default().point(Vec3::Y * 0.2).second_point(Vec3::Y * 1.2);
    /// Effect::default().strips([blade.seconds(0.3)]).validate()?;
    /// # Ok::<(), Error>(())
    /// ```
    #[doc(alias = "trail renderer")]
    pub struct Strip: serde {
        "Strip" {
            /// The point that draws it, from the effect.
            #[schema(unit = "m")]
            point: Vec3 = Vec3::ZERO,
            /// The point that draws its other edge. If `None`, it faces the camera.
            #[schema(unit = "m")]
            second_point[into]: Option<Vec3> = None,
            /// How far back it reaches.
            #[schema(unit = "s", range = 0.001..=MAX_LIFE as f64)]
            seconds: f32 = 0.5,
            /// From edge to edge, where there is no second point.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            width: f32 = 0.1,
            /// Multiplies the width, from the head (0) to the tail (1) by age.
            #[schema(range = NOT_NEGATIVE)]
            width_along[into]: Curve = [],
            /// The colour, from the head (0) to the tail (1) by age.
            color_along[into]: Gradient = [(0.0, Color::WHITE), (1.0, CLEAR)],
            /// How it is drawn. The top of its texture is at the second point. The fields about a
            /// billboard's geometry do not apply.
            look: Look = Look::default(),
            /// The fields that the effect's parameters drive.
            #[schema(length = 0..=MAX_PARAMETERS)]
            bindings[into]: Vec<Binding> = [],
        }
    }
}

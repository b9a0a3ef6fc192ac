//! Lights and fog.

use billboard_core::internal::check::*;
use billboard_core::{Color, Result, plain_data};
use glam::{DVec3, Vec3};

use crate::limits::MAX_POINT_LIGHTS;

plain_data! {
    /// The light that falls on looks whose shading is not `Unlit`. A white surface that faces a
    /// light shows that light's colour.
    ///
    /// ```
    /// # use billboard_gpu::{*, glam::*};
    /// # fn example(scene: &mut Scene) -> Result<()> {
    /// let dusk = Lighting::default().ambient(Color::rgb(0.05, 0.06, 0.1));
    /// scene.set_lighting(dusk.sun(Color::rgb(1.0, 0.5, 0.2)).toward_sun(vec3(1.0, 0.2, 0.0)))?;
    /// # Ok(()) }
    /// ```
    pub struct Lighting {
        /// From every direction.
        ambient: Color = Color::WHITE,
        /// The directional light's colour.
        sun: Color = Color::BLACK,
        /// The direction from the scene to the directional light.
        toward_sun: Vec3 = Vec3::Y,
        /// Up to [`MAX_POINT_LIGHTS`].
        points[into]: Vec<PointLight> = [],
    }
}

plain_data! {
    /// A light that fades as `1 / (1 + distance²)`.
    #[derive(Copy)]
    pub struct PointLight {
        /// In the world, in metres.
        position[into]: DVec3 = DVec3::ZERO,
        /// Its colour at no distance.
        color: Color = Color::WHITE,
        /// The distance in metres at which it has been eased to zero.
        range: f32 = 10.0,
    }
}

plain_data! {
    /// Distance fog. A share of `exp(-density × (distance - start))` of a colour gets through it.
    ///
    /// ```
    /// # use billboard_gpu::{*, glam::*};
    /// # fn example(scene: &mut Scene) -> Result<()> {
    /// scene.set_fog(Fog::default().color(Color::rgb(0.5, 0.6, 0.7)).density(0.02).start(20.0))?;
    /// # Ok(()) }
    /// ```
    #[derive(Copy)]
    pub struct Fog {
        /// What distant things turn into. Additive and multiplying things fade out instead.
        color: Color = Color::WHITE,
        /// Per metre; zero for no fog.
        density: f32 = 0.0,
        /// The distance from the camera at which it begins, in metres.
        start: f32 = 0.0,
    }
}

impl Lighting {
    pub(super) fn validate(&self) -> Result<()> {
        color("ambient", self.ambient)?;
        color("sun", self.sun)?;
        direction("toward_sun", self.toward_sun)?;
        each("points", &self.points, MAX_POINT_LIGHTS, |light| {
            position("position", light.position)?;
            color("color", light.color)?;
            number("range", light.range, POSITIVE)
        })
    }
}

impl Fog {
    pub(super) fn validate(&self) -> Result<()> {
        color("color", self.color)?;
        number("density", self.density, NOT_NEGATIVE)?;
        number("start", self.start, NOT_NEGATIVE)
    }
}

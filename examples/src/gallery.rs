//! The effects in `effects/`, and how each is shown.

use anyhow::Result;
use billboard_gpu::glam::{DVec3, Vec3};
use billboard_gpu::{Color, Effect, Lighting, PointLight, Simulation};

use crate::{Orbit, Stage};

/// An effect with its camera and light.
#[derive(Clone, Copy, Debug)]
pub struct Exhibit {
    /// The file's name without `.ron`.
    pub name: &'static str,
    /// The file's text when the example was built.
    pub text: &'static str,
    /// The second at which it looks its best.
    pub best_time: f32,
    /// Where the camera starts.
    pub orbit: Orbit,
    light: Light,
}

#[derive(Clone, Copy, Debug)]
enum Light {
    Day,
    Dusk,
    /// With a lamp of this colour at this height.
    Night(f64, Color),
    Space,
}

macro_rules! exhibits {
    ($($name:literal: $time:literal, $orbit:expr, $light:expr;)*) => {
        &[$(Exhibit {
            name: $name,
            text: include_str!(concat!("../effects/", $name, ".ron")),
            best_time: $time,
            orbit: $orbit,
            light: $light,
        }),*]
    };
}

/// Every effect of the gallery.
pub const GALLERY: &[Exhibit] = exhibits! {
    "fountain": 4.0, Orbit::around(2.0, 8.5), Light::Night(0.8, Color::rgb(0.5, 1.4, 2.6));
    "fire": 4.0, Orbit::around(1.45, 5.2), Light::Night(0.7, Color::rgb(5.0, 1.8, 0.4));
    "fireworks": 5.6, Orbit { pitch: -0.2, ..Orbit::around(13.0, 40.0) },
        Light::Night(10.0, Color::BLACK);
    "explosion": 0.55, Orbit::around(2.4, 13.0), Light::Dusk;
    "sparks": 2.5, Orbit::around(0.9, 4.6), Light::Night(1.4, Color::rgb(2.4, 1.3, 0.6));
    "smoke": 3.0, Orbit::around(3.6, 13.0), Light::Day;
    "rain": 2.0, Orbit { pitch: 0.2, ..Orbit::around(0.7, 5.0) },
        Light::Night(3.0, Color::rgb(2.0, 2.4, 3.0));
    "snow": 2.0, Orbit::around(1.3, 7.0), Light::Night(3.5, Color::rgb(14.0, 18.0, 26.0));
    "galaxy": 1.0, Orbit { pitch: 0.62, ..Orbit::around(0.0, 12.5) }, Light::Space;
    "portal": 3.0, Orbit { yaw: 0.45, ..Orbit::around(1.8, 6.5) },
        Light::Night(1.8, Color::rgb(1.6, 0.8, 4.0));
    "beam": 2.0, Orbit { yaw: 0.5, ..Orbit::around(1.2, 7.0) },
        Light::Night(2.0, Color::rgb(0.5, 2.2, 2.6));
    "confetti": 1.7, Orbit::around(2.3, 8.0), Light::Day;
    "slash": 0.22, Orbit { pitch: 0.3, ..Orbit::around(1.1, 5.6) },
        Light::Night(1.2, Color::rgb(0.3, 1.0, 2.4));
    "shield": 0.2, Orbit::around(1.3, 6.0), Light::Night(1.2, Color::rgb(0.3, 1.2, 2.6));
    "shockwave": 0.4, Orbit { pitch: 0.22, ..Orbit::around(0.9, 9.5) }, Light::Day;
    "dissolve": 1.75, Orbit::around(1.55, 5.6), Light::Night(0.3, Color::rgb(0.3, 2.0, 0.9));
    "heal": 1.3, Orbit::around(1.1, 5.2), Light::Night(0.6, Color::rgb(0.5, 2.2, 0.8));
    "impact": 0.28, Orbit { pitch: 0.3, ..Orbit::around(0.7, 6.5) },
        Light::Night(0.7, Color::rgb(7.0, 4.5, 2.2));
};

/// Whether some of an effect shows only while it moves.
pub fn needs_moving(effect: &Effect) -> bool {
    !effect.strips.is_empty()
        || effect.emitters.iter().any(|emitter| emitter.rate_per_distance > 0.0)
}

/// A path for such an effect, from the origin and above the floor.
pub fn figure_of_eight(seconds: f64) -> DVec3 {
    let angle = 1.6 * seconds;
    DVec3::new(3.0 * angle.sin(), (2.0 * seconds).min(1.0), 1.2 * (2.0 * angle).sin())
}

impl Exhibit {
    /// A setting for any effect, framed by where its particles go and timed by when most are alive.
    pub fn around(effect: &Effect) -> Result<Self> {
        let mut sample = effect.clone().pooled(false);
        for emitter in &mut sample.emitters {
            emitter.capacity = Some(emitter.capacity.unwrap_or(500).min(500));
            emitter.behaviour = String::new();
        }
        let mut simulation = Simulation::new();
        let mut points = Vec::new();
        let id = simulation.spawn(&sample, Vec3::ZERO)?;
        let mut most_alive = 0;
        let mut best_time = 2.0;
        for quarter in 1..=16 {
            if needs_moving(effect) {
                let position = figure_of_eight(0.25 * f64::from(quarter));
                simulation.playback_mut(id)?.move_to(position)?;
                points.push((position, 0.0));
            }
            simulation.advance(0.25)?;
            if simulation.playback(id)?.live() >= most_alive.max(1) {
                most_alive = simulation.playback(id)?.live();
                best_time = 0.25 * quarter as f32;
            }
            points.extend(
                simulation
                    .playback(id)?
                    .particles()
                    .map(|particle| (particle.position, particle.size.max_element())),
            );
        }
        points.extend(
            effect.ribbons.iter().flat_map(|ribbon| {
                ribbon.points.iter().map(|point| (point.as_dvec3(), ribbon.width))
            }),
        );
        let count = points.len().max(1) as f64;
        let target = points.iter().map(|point| point.0).sum::<DVec3>() / count;
        let spread = (points
            .iter()
            .map(|point| (point.0.distance(target) + f64::from(point.1)).powi(2))
            .sum::<f64>()
            / count)
            .sqrt();
        let orbit =
            Orbit { target, ..Orbit::around(0.0, (5.0 * spread as f32).clamp(1.0, 10_000.0)) };
        Ok(Self { name: "", text: "", best_time, orbit, light: Light::Dusk })
    }

    /// The same from the front and with Y down, for an effect in pixels.
    pub fn in_2d(mut self) -> Self {
        self.orbit = Orbit { y_down: true, pitch: 0.0, ..self.orbit };
        self
    }

    /// Sets the stage's camera, sky and lights.
    pub fn arrange(&self, stage: &mut Stage) -> Result<()> {
        let sunlit = |ambient, sun| {
            Lighting::default().ambient(ambient).sun(sun).toward_sun(Vec3::new(-0.7, 0.6, 0.35))
        };
        let (sky, lighting) = match self.light {
            Light::Day => (
                Color::rgb(0.36, 0.52, 0.8),
                sunlit(Color::rgb(0.3, 0.37, 0.5), Color::rgb(1.7, 1.45, 1.1)),
            ),
            Light::Dusk => (
                Color::rgb(0.05, 0.065, 0.11),
                sunlit(Color::rgb(0.07, 0.09, 0.15), Color::rgb(0.3, 0.24, 0.2)),
            ),
            Light::Night(height, color) => {
                let lamp =
                    PointLight::default().position(DVec3::Y * height).color(color).range(30.0);
                (
                    Color::rgb(0.006, 0.009, 0.02),
                    sunlit(Color::rgb(0.015, 0.02, 0.035), Color::rgb(0.03, 0.04, 0.06))
                        .points([lamp]),
                )
            }
            Light::Space => (Color::rgb(0.002, 0.002, 0.005), Lighting::default()),
        };
        stage.sky = sky;
        stage.orbit = self.orbit;
        stage.best_time = self.best_time;
        stage.filmic = !self.orbit.y_down;
        stage.tile = (!matches!(self.light, Light::Space)
            && self.orbit.target.y >= 0.0
            && !self.orbit.y_down)
            .then_some(1.0);
        Ok(stage.scene.set_lighting(lighting)?)
    }
}

//! The effect model on the CPU simulator, through the public API.

mod control;
mod curves;
mod emission;
mod experiments;
mod fields;
#[cfg(feature = "files")]
mod files;
#[cfg(feature = "files")]
mod format_2;
#[cfg(feature = "files")]
mod fuzz;
mod launch;
#[cfg(feature = "files")]
mod meshes;
mod motion;
mod offspring;
mod reference;
mod schema;
mod shapes;
mod timing;

use billboard_core::glam::{DVec3, Vec3};
use billboard_core::*;

/// One effect at the origin.
struct Stage {
    simulation: Simulation,
    id: PlaybackId,
}

impl Stage {
    fn new(effect: impl Into<Effect>) -> Self {
        let mut simulation = Simulation::new();
        let id = simulation.spawn(&effect.into(), Vec3::ZERO).unwrap();
        Self { simulation, id }
    }

    fn playback(&mut self) -> &mut Playback {
        self.simulation.playback_mut(self.id).unwrap()
    }

    fn run_at(&mut self, hertz: f32, seconds: f32) -> &mut Self {
        (0..(seconds * hertz).round() as u32)
            .for_each(|_| self.simulation.advance(1.0 / hertz).unwrap());
        self
    }

    fn run(&mut self, seconds: f32) -> &mut Self {
        self.run_at(60.0, seconds)
    }

    /// In order of id.
    fn particles(&mut self) -> Vec<Particle> {
        let mut particles: Vec<_> = self.playback().particles().collect();
        particles.sort_by_key(|particle| (particle.emitter, particle.id));
        particles
    }

    fn only(&mut self) -> Particle {
        let particles = self.particles();
        assert_eq!(particles.len(), 1);
        particles[0]
    }
}

/// Long-lived particles, all born at the start.
fn burst(count: u32) -> Emitter {
    Emitter::default().bursts([Burst::of(count)]).life(100.0)
}

fn thrown(velocity: Vec3) -> Emitter {
    burst(1).direction(Direction::Along(velocity)).speed(velocity.length())
}

#[track_caller]
fn assert_near(found: impl Into<DVec3>, expected: impl Into<DVec3>, tolerance: f64) {
    let found = found.into();
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, tolerance), "found {found}, expected {expected}");
}

#[track_caller]
fn assert_alike(found: &[Particle], expected: &[Particle], tolerance: f64) {
    assert!(!expected.is_empty());
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found.id, expected.id);
        assert_near(found.position, expected.position, tolerance);
    }
}

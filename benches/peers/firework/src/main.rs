//! Times bevy_firework's step on `dust` or `crowd`.

use std::f32::consts::PI;
use std::process::ExitCode;

use bevy::prelude::*;
use bevy_firework::bevy_utilitarian::prelude::{RandF32, RandValue, RandVec3};
use bevy_firework::core::{
    EmissionPacing, EmissionSettings, ParticleSettings, ParticleSpawner, ParticleSpawnerData,
    spawn_particles, sync_spawner_data, update_particles,
};
use bevy_firework::curve::{FireworkCurve, FireworkGradient};
use bevy_firework::emission_shape::EmissionShape;
use peer_harness::cpu::{self, Ball, Peer};

struct Firework;

impl Peer for Firework {
    fn install(app: &mut App) {
        // The systems of its plugin that make and move particles. The plugin needs a renderer.
        app.add_systems(Update, (sync_spawner_data, spawn_particles, update_particles).chain());
    }

    fn play(mut entity: EntityWorldMut<'_>, ball: &Ball) {
        let particles = ParticleSettings {
            lifetime: RandF32::constant(cpu::LIFE),
            initial_scale: RandF32::constant(ball.size),
            scale_curve: FireworkCurve::even_samples([1.0, 0.5]),
            acceleration: Vec3::NEG_Y * cpu::GRAVITY,
            linear_drag: cpu::DRAG,
            base_color: FireworkGradient::even_samples([cpu::COLOR_AT_BIRTH, cpu::COLOR_AT_DEATH]),
            ..default()
        };
        let magnitude = RandF32::constant(cpu::SPEED);
        let emission = EmissionSettings {
            emission_pacing: EmissionPacing::OneShot(ball.particles as usize),
            emission_shape: EmissionShape::Sphere(ball.radius),
            initial_velocity: RandVec3 { magnitude, direction: Vec3::Y, spread: PI },
            ..default()
        };
        entity.insert(ParticleSpawner {
            particle_settings: vec![particles],
            emission_settings: vec![emission],
            ..default()
        });
    }

    fn stepped_particles(world: &mut World) -> usize {
        let mut spawners = world.query::<&ParticleSpawnerData>();
        let particles = spawners.iter(world).flat_map(|data| data.particles.iter().flatten());
        particles.filter(|particle| particle.age > 0.0).count()
    }
}

fn main() -> ExitCode {
    cpu::run::<Firework>()
}

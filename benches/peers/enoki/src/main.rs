//! Times bevy_enoki's step on `dust` or `crowd`.
//!
//! It is a 2D library, so its particles start in a disc and move in a plane.

use std::process::ExitCode;

use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::prelude::*;
use bevy::render::RenderApp;
use bevy::render::render_phase::DrawFunctions;
use bevy_enoki::prelude::*;
use peer_harness::cpu::{self, Ball, Peer};

struct Enoki;

fn effect(ball: &Ball) -> Particle2dEffect {
    let shrinking =
        MultiCurve::new().with_point(ball.size, 0.0, None).with_point(ball.size / 2.0, 1.0, None);
    let mut fading = MultiCurve::new().with_point(cpu::COLOR_AT_BIRTH, 0.0, None);
    fading = fading.with_point(cpu::COLOR_AT_DEATH, 1.0, None);
    Particle2dEffect {
        // The seconds between bursts.
        spawn_rate: 0.0,
        spawn_amount: ball.particles,
        emission_shape: EmissionShape::Circle(ball.radius),
        lifetime: Rval(cpu::LIFE, 0.0),
        linear_speed: Some(Rval(cpu::SPEED, 1.0)),
        direction: Some(Rval(Vec2::Y, 1.0)),
        gravity_direction: Some(Rval(Vec2::NEG_Y, 0.0)),
        gravity_speed: Some(Rval(cpu::GRAVITY, 0.0)),
        linear_damp: Some(Rval(cpu::DRAG, 0.0)),
        scale: Some(Rval(ball.size, 0.0)),
        scale_curve: Some(shrinking),
        color_curve: Some(fading),
        ..default()
    }
}

impl Peer for Enoki {
    fn install(app: &mut App) {
        // Its systems are private, and its plugin insists on a render app. This one never runs.
        let mut render_app = SubApp::new();
        render_app.init_resource::<DrawFunctions<Transparent2d>>();
        app.insert_sub_app(RenderApp, render_app);
        app.add_plugins(AssetPlugin::default());
        app.init_asset::<Shader>();
        app.add_plugins(EnokiPlugin);
    }

    fn play(mut entity: EntityWorldMut<'_>, ball: &Ball) {
        let handle = entity.resource_mut::<Assets<Particle2dEffect>>().add(effect(ball));
        entity.insert((
            ParticleSpawner::default(),
            ParticleEffectHandle(handle),
            OneShot::Deactivate,
        ));
    }

    fn stepped_particles(world: &mut World) -> usize {
        let stepped = |store: &ParticleStore| {
            // The columns are private too, but they are reflected.
            let progress = store.path::<Vec<f32>>("duration_fraction").expect("a column of ages");
            progress.iter().filter(|&&share_of_life| share_of_life > 0.0).count()
        };
        world.query::<&ParticleStore>().iter(world).map(stepped).sum()
    }
}

fn main() -> ExitCode {
    cpu::run::<Enoki>()
}

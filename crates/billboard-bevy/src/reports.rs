//! What comes back from the render world, and how it reaches the user's systems.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use billboard_gpu::{Error, EventKind};

use crate::components::{ParticlePlayer, Start};
use crate::control::{Jobs, ParticleControl};

/// A particle has hit something or died, and its emitter has `events` set. It arrives a few frames
/// later.
#[derive(Message, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleEvent {
    /// The player, which may since have been despawned.
    pub entity: Entity,
    /// What happened.
    pub kind: EventKind,
    /// The index of the emitter in the effect.
    pub emitter: usize,
    /// In the world.
    pub position: Vec3,
    /// After the rebound, or at death, in world units per second.
    pub velocity: Vec3,
    /// The surface's unit normal; zero for a death.
    pub normal: Vec3,
}

/// Is triggered when a player has nothing alive and nothing more to emit, before a one-shot is
/// despawned.
#[derive(EntityEvent, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParticlesFinished {
    /// The player.
    pub entity: Entity,
}

/// Something could not be played, drawn or done. It is also logged. An error that repeats in every
/// frame comes once.
#[derive(Message, Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ParticleError {
    /// The player or the camera, if it concerns one.
    pub entity: Option<Entity>,
    /// The cause and the fix.
    pub error: Error,
}

pub struct Ending {
    pub entity: Entity,
    pub start: Start,
    /// Otherwise it could not start.
    pub has_played: bool,
}

/// Each world has one. The render world's moves into the main world's between frames.
#[derive(Resource, Default)]
pub struct Reports {
    pub events: Vec<ParticleEvent>,
    pub endings: Vec<Ending>,
    pub live: EntityHashMap<usize>,
    errors: Vec<ParticleError>,
}

impl Reports {
    pub fn fail(&mut self, entity: Option<Entity>, error: Error) {
        self.errors.push(ParticleError { entity, error });
    }

    pub fn check<T>(&mut self, entity: Option<Entity>, result: Result<T, Error>) -> Option<T> {
        result.map_err(|error| self.fail(entity, error)).ok()
    }

    pub fn take_from(&mut self, other: &mut Self) {
        self.events.append(&mut other.events);
        self.endings.append(&mut other.endings);
        self.errors.append(&mut other.errors);
        std::mem::swap(&mut self.live, &mut other.live);
    }
}

pub fn deliver(
    mut commands: Commands,
    mut reports: ResMut<Reports>,
    mut particles: ResMut<ParticleControl>,
    mut last_errors: Local<Vec<ParticleError>>,
    mut events: MessageWriter<ParticleEvent>,
    mut errors: MessageWriter<ParticleError>,
    players: Query<&ParticlePlayer>,
) {
    std::mem::swap(&mut particles.live, &mut reports.live);
    events.write_batch(reports.events.drain(..));
    for new in reports.errors.iter().filter(|error| !last_errors.contains(error)) {
        match new.entity {
            Some(entity) => error!("particles of {entity}: {}", new.error),
            None => error!("particles: {}", new.error),
        }
        errors.write(new.clone());
    }
    *last_errors = std::mem::take(&mut reports.errors);

    for Ending { entity, start, has_played } in reports.endings.drain(..) {
        // It may have been given another effect since.
        let Some(player) = players.get(entity).ok().filter(|own| own.start() == start) else {
            continue;
        };
        if has_played {
            commands.trigger(ParticlesFinished { entity });
        }
        if player.despawn_when_finished {
            commands.entity(entity).try_despawn();
        }
    }
}

/// One-shots whose files fail to load would otherwise pile up. Bevy has logged why.
pub fn despawn_unloadable(
    mut commands: Commands,
    players: Query<(Entity, &ParticlePlayer)>,
    particles: Res<ParticleControl>,
    server: Res<AssetServer>,
) {
    for (entity, player) in &players {
        if player.despawn_when_finished
            && particles.live(entity).is_none()
            && server.recursive_dependency_load_state(&player.effect).is_failed()
        {
            commands.entity(entity).try_despawn();
        }
    }
}

/// In an app that does not render, such as a server, one-shots finish at once.
pub fn finish_unplayed(
    mut reports: ResMut<Reports>,
    mut particles: ResMut<ParticleControl>,
    players: Query<(Entity, &ParticlePlayer)>,
) {
    particles.jobs = Jobs::default();
    for (entity, player) in players.iter().filter(|(_, player)| player.despawn_when_finished) {
        reports.endings.push(Ending { entity, start: player.start(), has_played: true });
    }
}

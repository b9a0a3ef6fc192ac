//! Commands for the scene, which lives in the render world.

use bevy::ecs::entity::EntityHashMap;
use bevy::prelude::*;
use billboard_gpu::{Playback, Result, Scene};

pub(crate) type PlaybackJob = Box<dyn FnOnce(&mut Playback) -> Result<()> + Send + Sync>;
pub(crate) type SceneJob = Box<dyn FnOnce(&mut Scene) -> Result<()> + Send + Sync>;

/// What one frame asks for, in order.
#[derive(Default)]
pub(crate) struct Jobs {
    pub playbacks: Vec<(Entity, PlaybackJob)>,
    pub scene: Vec<SceneJob>,
}

/// Controls effects while they play.
///
/// Its closures run in the render world, before this frame is drawn. An error that one returns is
/// logged, and arrives as a [`ParticleError`](crate::ParticleError).
///
/// ```
/// # use {bevy::prelude::*, billboard_bevy::*};
/// # #[derive(Component)] struct Throttle(f32);
/// fn drive(mut particles: ResMut<ParticleControl>, engines: Query<(Entity, &Throttle)>) {
///     for (engine, &Throttle(throttle)) in &engines {
///         particles.control(engine, move |jet| jet.set_parameter("throttle", throttle));
///     }
/// }
/// ```
#[derive(Resource, Default)]
pub struct ParticleControl {
    pub(crate) jobs: Jobs,
    pub(crate) live: EntityHashMap<usize>,
}

impl ParticleControl {
    /// The most closures that wait for one entity's effect to load. Older ones are dropped.
    pub const MAX_WAITING: usize = 1024;

    /// Calls a closure with the playback of an entity's [`ParticlePlayer`](crate::ParticlePlayer).
    /// It waits until the effect has loaded, and is dropped if the entity has no player.
    pub fn control(
        &mut self,
        entity: Entity,
        job: impl FnOnce(&mut Playback) -> Result<()> + Send + Sync + 'static,
    ) {
        self.jobs.playbacks.push((entity, Box::new(job)));
    }

    /// Calls a closure with the scene, for shared forces and colliders, fog, budgets, custom
    /// functions and billboards. It runs before this frame's effects start.
    pub fn scene(&mut self, job: impl FnOnce(&mut Scene) -> Result<()> + Send + Sync + 'static) {
        self.jobs.scene.push(Box::new(job));
    }

    /// An entity's living particles, a few frames ago. It is `None` until its effect has started.
    pub fn live(&self, entity: Entity) -> Option<usize> {
        self.live.get(&entity).copied()
    }
}

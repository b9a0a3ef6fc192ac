//! What a user puts on entities.

use bevy::prelude::*;
use billboard_gpu::{Simulator, ViewOptions};

use crate::effect::ParticleEffect;

/// Plays an effect on its entity, once the effect and its images have loaded.
///
/// The effect follows the entity's transform, visibility and `RenderLayers`. Removing the component
/// or despawning the entity removes the particles at once. Changing `effect`, `seed` or `simulator`
/// starts it again.
///
/// ```
/// # use {bevy::prelude::*, billboard_bevy::*};
/// fn explode(mut commands: Commands, assets: Res<AssetServer>) {
///     let blast = ParticlePlayer::one_shot(assets.load("blast.effect.ron"));
///     commands.spawn((blast, Transform::from_xyz(0.0, 2.0, 0.0)));
/// }
/// ```
#[derive(Component, Clone, Debug, Default, PartialEq)]
#[require(Transform, Visibility)]
#[non_exhaustive]
pub struct ParticlePlayer {
    /// What it plays.
    pub effect: Handle<ParticleEffect>,
    /// Whether the entity is despawned when the effect has finished, or cannot be played.
    pub despawn_when_finished: bool,
    /// Whether 2D cameras show it although there is a 3D camera on its layers. Without one, they
    /// always do.
    pub in_2d: bool,
    /// Chooses its random numbers. If `None`, each player has a different seed.
    pub seed: Option<u32>,
    /// Where its particles are moved.
    pub simulator: Simulator,
}

impl ParticlePlayer {
    /// Plays an effect, and stays when it has finished.
    pub fn new(effect: Handle<ParticleEffect>) -> Self {
        Self { effect, ..default() }
    }

    /// Plays an effect, and then despawns its entity.
    pub fn one_shot(effect: Handle<ParticleEffect>) -> Self {
        Self { despawn_when_finished: true, ..Self::new(effect) }
    }

    /// Shows it to 2D cameras, and not to 3D ones.
    #[must_use]
    pub fn in_2d(self) -> Self {
        Self { in_2d: true, ..self }
    }

    /// Makes it play alike every time.
    #[must_use]
    pub fn with_seed(self, seed: u32) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Chooses where its particles are moved.
    #[must_use]
    pub fn with_simulator(self, simulator: Simulator) -> Self {
        Self { simulator, ..self }
    }

    pub(crate) fn start(&self) -> Start {
        Start { effect: self.effect.id(), seed: self.seed, simulator: self.simulator }
    }
}

/// The settings of a player that only a new playback can follow.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Start {
    pub effect: AssetId<ParticleEffect>,
    pub seed: Option<u32>,
    pub simulator: Simulator,
}

/// How a camera draws particles: splatting, reduced resolution, collisions with its depth and so
/// on. A camera without it has the defaults.
#[derive(Component, Clone, Copy, Debug, Default, PartialEq, Deref, DerefMut)]
pub struct ParticleOptions(pub ViewOptions);

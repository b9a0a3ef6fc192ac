//! How a playback starts.

use glam::{DVec3, Quat, Vec3};

use super::control::Playback;
use crate::error::Result;
use crate::plan::pose::upright_to;
use crate::values::Color;

crate::plain_data! {
    /// All that can be said of a playback as it is spawned. Each field has a setter on
    /// [`Playback`].
    ///
    /// ```
    /// use billboard_core::{glam::Vec3, *};
    ///
    /// let blast = Effect::from(Emitter::default().bursts([Burst::of(30)]).speed(5.0));
    /// let mut simulation = Simulation::new();
    /// simulation.spawn_with(&blast, SpawnOptions::one_shot(Vec3::X).facing(Vec3::Z).scale(3.0))?;
    /// # Ok::<(), Error>(())
    /// ```
    #[derive(Copy)]
    pub struct SpawnOptions {
        /// In the world, in metres.
        position[into]: DVec3 = DVec3::ZERO,
        /// How it is turned.
        rotation: Quat = Quat::IDENTITY,
        /// Multiplies every length in the effect.
        scale: f32 = 1.0,
        /// Multiplies the colour of everything that it draws.
        tint: Color = Color::WHITE,
        /// Chooses its random numbers. If `None`, each playback has a different seed.
        seed[into]: Option<u32> = None,
        /// A view shows it if their masks share a bit.
mask: u64 = 1,
/// Whether the advance in which it finishes also removes it.
        remove_when_finished: bool = false,
    }
}

impl SpawnOptions {
    /// Upright at a position.
    pub fn at(position: impl Into<DVec3>) -> Self {
        Self::default().position(position)
    }

    /// The same, and removed when it has finished. An effect that emits for ever never does.
    pub fn one_shot(position: impl Into<DVec3>) -> Self {
        Self::at(position).remove_when_finished(true)
    }

    /// Turns it so that its Y axis points in a direction, such as a surface's normal. A zero
    /// direction leaves it upright.
    #[must_use]
    pub fn facing(self, direction: Vec3) -> Self {
        self.rotation(upright_to(direction))
    }

    pub(crate) fn apply_to(self, playback: &mut Playback) -> Result<()> {
        let Self { position, rotation, scale, tint, seed, mask, remove_when_finished } = self;
        playback.turn_to(rotation)?;
        playback.set_scale(scale)?;
        playback.teleport(position)?;
        playback.set_tint(tint)?;
        playback.set_seed(seed.unwrap_or(playback.seed()));
        playback.set_mask(mask);
        playback.set_remove_when_finished(remove_when_finished);
        Ok(())
    }
}

//! A scene's playbacks, and which simulator runs each.

use std::sync::{Arc, Weak};

use billboard_core::internal::{PlaybackInternals, SimulationInternals, invalid};
use billboard_core::{Effect, Error, Playback, PlaybackId, Result, SpawnOptions};
use glam::DVec3;

use super::state::Scene;
use crate::assets::effect::{EffectAssets, files_of};
use crate::simulate::playback::{ScenePlayback, Simulator};

/// How many recently spawned effects are remembered, so that their copies share records.
const REMEMBERED_EFFECTS: usize = 32;

impl Scene {
    /// Starts an effect at a world position, on the simulator that suits it. Its image files are
    /// read if they are new, or have changed on disk. [`spawn_with`](Self::spawn_with) also takes
    /// its rotation, scale, tint and seed.
    ///
    /// # Errors
    /// If the effect or the position is invalid, or an image or function that it names is missing.
    pub fn spawn(&mut self, effect: &Effect, position: impl Into<DVec3>) -> Result<PlaybackId> {
        self.spawn_on(Simulator::Auto, effect, position)
    }

    /// Starts an effect on the chosen simulator.
    ///
    /// # Errors
    /// As [`spawn`](Self::spawn), or if that simulator cannot run it.
    pub fn spawn_on(
        &mut self,
        simulator: Simulator,
        effect: &Effect,
        position: impl Into<DVec3>,
    ) -> Result<PlaybackId> {
        self.start(simulator, effect, SpawnOptions::at(position))
    }

    /// Starts an effect with its place, scale, tint and seed, on the simulator that suits it.
    ///
    /// # Errors
    /// As [`spawn`](Self::spawn), or if an option is invalid.
    #[doc(alias = "one-shot")]
    pub fn spawn_with(&mut self, effect: &Effect, options: SpawnOptions) -> Result<PlaybackId> {
        self.start(Simulator::Auto, effect, options)
    }

    fn start(
        &mut self,
        simulator: Simulator,
        effect: &Effect,
        options: SpawnOptions,
    ) -> Result<PlaybackId> {
        let assets = self.store_effect(effect)?;
        let on_gpu = self.choose_simulator(simulator, &assets)?;
        let id = self.simulation.spawn_compiled(assets.compiled.clone(), options)?;
        let playback = self.simulation.playback_mut(id)?;
        playback.set_external(on_gpu);
        self.playbacks.push(ScenePlayback::new(id, playback, assets, simulator));
        Ok(id)
    }

    /// Swaps a playback's effect while it runs, as
    /// [`Simulation::replace_effect`](crate::Simulation::replace_effect) does.
    ///
    /// # Errors
    /// As [`spawn_on`](Self::spawn_on), or for a stale handle. The old effect then goes on.
    pub fn replace_effect(&mut self, id: PlaybackId, effect: &Effect) -> Result<()> {
        let index = self.index_of(self.simulation.playback(id)?);
        let assets = self.store_effect(effect)?;
        let on_gpu = self.choose_simulator(self.playbacks[index].simulator, &assets)?;
        self.simulation.replace_compiled(id, assets.compiled.clone())?;
        self.simulation.playback_mut(id)?.set_external(on_gpu);
        self.playbacks[index].assets = assets;
        self.playbacks[index].refused = false;
        self.playbacks[index].is_dormant = false;
        self.resident.stream.is_stale = true;
        Ok(())
    }

    /// Moves a playback to another simulator, where it replays to its current time.
    ///
    /// # Errors
    /// If that simulator cannot run it, or for a stale handle.
    pub fn set_simulator(&mut self, id: PlaybackId, simulator: Simulator) -> Result<()> {
        let index = self.index_of(self.simulation.playback(id)?);
        let on_gpu = self.choose_simulator(simulator, &self.playbacks[index].assets.clone())?;
        self.playbacks[index].simulator = simulator;
        self.playbacks[index].is_dormant = false;
        self.simulation.playback_mut(id)?.set_external(on_gpu);
        Ok(())
    }

    /// The simulator that the host asked for. [`Playback::is_on_gpu`] says which one runs it.
    pub fn simulator(&self, id: PlaybackId) -> Result<Simulator> {
        Ok(self.playbacks[self.index_of(self.simulation.playback(id)?)].simulator)
    }

    /// Removes a playback and its particles at once. To let them play out, see [`Playback::stop`].
    pub fn despawn(&mut self, id: PlaybackId) -> Result<()> {
        self.simulation.despawn(id)
    }

    /// A playback, or an error if it has been removed.
    pub fn playback(&self, id: PlaybackId) -> Result<&Playback> {
        self.simulation.playback(id)
    }

    /// A playback to control, or an error if it has been removed.
    pub fn playback_mut(&mut self, id: PlaybackId) -> Result<&mut Playback> {
        let playback = self.simulation.playback(id)?;
        if playback.is_finished() {
            let index = self.index_of(playback);
            self.playbacks[index].is_dormant = false;
        }
        self.simulation.playback_mut(id)
    }

    /// Every playback, in no set order.
    pub fn playbacks(&self) -> impl Iterator<Item = (PlaybackId, &Playback)> {
        self.simulation.playbacks()
    }

    pub(crate) fn store_effect(&mut self, effect: &Effect) -> Result<Arc<EffectAssets>> {
        let compiled = self.simulation.compile(effect)?;

        let mut recent = self.recent_effects.iter().filter_map(Weak::upgrade);
        if let Some(known) = recent.find(|known| Arc::ptr_eq(&known.compiled, &compiled)) {
            known.files.iter().for_each(|file| self.assets.atlas.refresh(file));
            return Ok(known);
        }
        files_of(effect).iter().for_each(|file| self.assets.atlas.refresh(file));
        let assets = Arc::new(EffectAssets::new(&mut self.assets, compiled)?);
        self.recent_effects.truncate(REMEMBERED_EFFECTS - 1);
        self.recent_effects.push_front(Arc::downgrade(&assets));
        Ok(assets)
    }

    /// Whether an effect is to run on the GPU. It also finds the effect's behaviours there.
    fn choose_simulator(&mut self, simulator: Simulator, effect: &EffectAssets) -> Result<bool> {
        let names = || effect.compiled.emitters.iter().map(|emitter| &emitter.behaviour);
        let has_wgsl = || names().all(|name| self.assets.behaviours.find(name).is_some());
        let on_gpu = match simulator {
            Simulator::Auto => self.resident.has_compute && has_wgsl(),
            Simulator::Cpu => false,
            Simulator::Gpu => true,
        };
        if on_gpu && !self.resident.has_compute {
            return Err(Error::Unsupported {
                capability: "compute shaders".to_owned(),
                fix: "use `Simulator::Auto` or `Simulator::Cpu`",
            });
        }
        for (index, name) in names().enumerate().filter(|(_, name)| !name.is_empty()) {
            let field = format!("emitters[{index}].behaviour");
            if on_gpu {
                let number = self.assets.behaviours.require(&field, name)?;
                effect.emitters[index].set_behaviour(&mut self.assets.table, number);
            } else if !self.simulation.knows_behaviour(name) {
                let problem = format!(
                    "is {name:?}, which is not defined for the CPU; \
                     call `define_cpu_behaviour` first"
                );
                return Err(invalid(field, problem));
            }
        }
        Ok(on_gpu)
    }

    /// For a scene that has lost its GPU particles. Effects that the new device cannot run move to
    /// the CPU.
    pub(super) fn reassign_simulators(&mut self) {
        for index in 0..self.playbacks.len() {
            let ScenePlayback { id, simulator, ref assets, .. } = self.playbacks[index];
            let on_gpu = self.choose_simulator(simulator, &assets.clone()).unwrap_or(false);
            let Ok(playback) = self.simulation.playback_mut(id) else { continue };
            if playback.is_on_gpu() {
                playback.set_external(on_gpu);
                playback.replay();
            }
        }
    }
}

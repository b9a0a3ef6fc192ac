//! A scene's playbacks, and which simulator runs each.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use billboard_core::internal::invalid;
use billboard_core::{Effect, Error, Playback, PlaybackId, Result, Simulation};
use glam::DVec3;
use smallvec::SmallVec;

use super::Scene;
use crate::assets::recipe::BakedEffect;
use crate::simulate::pool::Slots;

/// How many recently spawned effects are remembered, so that their copies share records.
const REMEMBERED_EFFECTS: usize = 32;

/// Where an effect's particles are simulated. Both give the same particles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Simulator {
    /// The GPU if the device has compute shaders and every behaviour has WGSL, and otherwise the CPU.
    #[default]
    Auto,
    /// Particles and events can be read at once, and are uploaded each frame.
    Cpu,
    /// Nothing is uploaded per particle. Counts, events and particles come back a few frames late.
    Gpu,
}

/// What the scene adds to a playback.
#[derive(Debug)]
pub struct Entry {
    pub id: PlaybackId,
    serial: u64,
    pub baked: Arc<BakedEffect>,
    simulator: Simulator,
    /// A frame visits every entry, so the first emitter is inline to spare a cache miss.
    pub emitters: SmallVec<[EmitterMemory; 1]>,
    /// The playback's epoch to which `emitters` belongs.
    pub epoch: u32,
    /// Whether the host has been told that it does not fit.
    pub refused: bool,
}

#[derive(Debug, Default)]
pub struct EmitterMemory {
    pub slots: Slots,
    /// The address and number of its CPU particles in the stream.
    pub streamed: [u32; 2],
}

impl Entry {
    pub fn restart(&mut self, epoch: u32) {
        self.emitters = self.baked.emitters.iter().map(|_| EmitterMemory::default()).collect();
        self.epoch = epoch;
    }
}

#[derive(Debug, Default)]
pub struct Effects {
    /// In order of spawning, which settles ties in depth.
    pub entries: Vec<Entry>,
    recent: VecDeque<Weak<BakedEffect>>,
}

impl Effects {
    pub fn forget_removed(&mut self, simulation: &Simulation) {
        if self.entries.len() != simulation.playback_count() {
            self.entries.retain(|entry| simulation.playback(entry.id).is_ok());
        }
    }

    pub fn position(&self, playback: &Playback) -> usize {
        self.entries.partition_point(|entry| entry.serial < playback.serial())
    }
}

impl Scene {
    /// Starts an effect at a world position, on the simulator that suits it.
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
        let baked = self.bake(effect)?;
        let on_gpu = self.choose(simulator, &baked)?;
        let id = self.simulation.spawn_program(baked.program.clone(), position.into())?;
        let playback = self.simulation.playback_mut(id)?;
        playback.set_on_gpu(on_gpu);
        let mut entry = Entry {
            id,
            serial: playback.serial(),
            baked,
            simulator,
            emitters: SmallVec::new(),
            epoch: 0,
            refused: false,
        };
        entry.restart(playback.epoch());
        self.effects.entries.push(entry);
        Ok(id)
    }

    /// Swaps a playback's effect while it runs, as [`Simulation::replace_effect`] does.
    ///
    /// # Errors
    /// As [`spawn_on`](Self::spawn_on), or for a stale handle. The old effect then goes on.
    pub fn replace_effect(&mut self, id: PlaybackId, effect: &Effect) -> Result<()> {
        let index = self.effects.position(self.simulation.playback(id)?);
        let baked = self.bake(effect)?;
        let on_gpu = self.choose(self.effects.entries[index].simulator, &baked)?;
        self.simulation.replace_program(id, baked.program.clone())?;
        self.simulation.playback_mut(id)?.set_on_gpu(on_gpu);
        let entry = &mut self.effects.entries[index];
        (entry.baked, entry.refused, self.resident.stream.is_stale) = (baked, false, true);
        Ok(())
    }

    /// Moves a playback to another simulator, where it replays to its current time.
    ///
    /// # Errors
    /// If that simulator cannot run it, or for a stale handle.
    pub fn set_simulator(&mut self, id: PlaybackId, simulator: Simulator) -> Result<()> {
        let index = self.effects.position(self.simulation.playback(id)?);
        let on_gpu = self.choose(simulator, &self.effects.entries[index].baked.clone())?;
        self.effects.entries[index].simulator = simulator;
        self.simulation.playback_mut(id).map(|playback| playback.set_on_gpu(on_gpu))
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
        self.simulation.playback_mut(id)
    }

    /// Every playback, in no set order.
    pub fn playbacks(&self) -> impl Iterator<Item = (PlaybackId, &Playback)> {
        self.simulation.playbacks()
    }

    fn bake(&mut self, effect: &Effect) -> Result<Arc<BakedEffect>> {
        let (program, recent) = (self.simulation.compile(effect)?, &mut self.effects.recent);
        if let Some(known) = recent
            .iter()
            .filter_map(Weak::upgrade)
            .find(|known| Arc::ptr_eq(&known.program, &program))
        {
            return Ok(known);
        }
        let baked = Arc::new(BakedEffect::new(&mut self.assets, program)?);
        recent.truncate(REMEMBERED_EFFECTS - 1);
        recent.push_front(Arc::downgrade(&baked));
        Ok(baked)
    }

    /// Whether it is to run on the GPU.
    fn choose(&mut self, simulator: Simulator, baked: &BakedEffect) -> Result<bool> {
        let emitters = || baked.program.effect.emitters.iter().enumerate();
        let has_wgsl = || {
            emitters().all(|(_, emitter)| self.assets.behaviours.find(&emitter.behaviour).is_some())
        };
        let on_gpu = simulator == Simulator::Gpu
            || (simulator == Simulator::Auto && self.resident.compute && has_wgsl());
        if on_gpu && !self.resident.compute {
            let capability = "compute shaders whose results vertex shaders can read".to_owned();
            return Err(Error::Unsupported {
                capability,
                fix: "use `Simulator::Auto` or `Simulator::Cpu`",
            });
        }
        for (index, emitter) in emitters().filter(|(_, emitter)| !emitter.behaviour.is_empty()) {
            let (field, name) = (format!("emitters[{index}].behaviour"), &emitter.behaviour);
            if on_gpu {
                let number = self.assets.behaviours.require(&field, name)?;
                baked.emitters[index].set_behaviour(&mut self.assets.table, number);
            } else if !self.simulation.knows_behaviour(name) {
                let problem = format!(
                    "is {name:?}, which is not defined for the CPU; call `define_cpu_behaviour` first"
                );
                return Err(invalid(field, problem));
            }
        }
        Ok(on_gpu)
    }

    /// For a scene that has lost its GPU particles. Effects that the new device cannot run move to the CPU.
    pub(crate) fn reassign_simulators(&mut self) {
        for index in 0..self.effects.entries.len() {
            let Entry { id, simulator, ref baked, .. } = self.effects.entries[index];
            let on_gpu = self.choose(simulator, &baked.clone()).unwrap_or(false);
            let Ok(playback) = self.simulation.playback_mut(id) else { continue };
            if playback.is_on_gpu() {
                playback.set_on_gpu(on_gpu);
                playback.replay();
            }
        }
    }
}

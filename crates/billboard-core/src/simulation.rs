//! A set of playing effects and the time that they share.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use glam::DVec3;

use crate::camera::Camera;
use crate::compile::effect::CompiledEffect;
use crate::effect::{Budget, Effect};
use crate::error::{Result, invalid};
use crate::handle::Arena;
use crate::limits::{MAX_ADVANCE, MAX_EVENTS};
use crate::plan::environment::Environment;
use crate::plan::viewers::Viewers;
use crate::playback::budget;
use crate::playback::control::{Backend, Playback};
use crate::playback::reports::{Event, PlaybackId};
use crate::playback::spawn::SpawnOptions;
use crate::playback::time::Shared;
use crate::sim::behaviour::{Behaviours, Particles};
use crate::simd::Level;
use crate::{check, parallel};

/// How many recently spawned effects are remembered, so that their copies are compiled once.
const REMEMBERED_EFFECTS: usize = 32;
/// Below this much work, counted in particles, waking another thread costs more than it saves.
const SPLIT_ABOVE: usize = 32_768;
/// What a playback costs apart from its particles, in the same unit: planning alone, or also
/// starting the kernels.
const PLANNING_WORK: usize = 64;
const CPU_STEP_WORK: usize = 256;

/// Plays effects on the CPU, with no renderer: for servers, tests and hosts that draw for
/// themselves.
///
/// ```
/// use billboard_core::{Effect, Emitter, Simulation, glam::Vec3};
///
/// let mut simulation = Simulation::new();
/// let id = simulation.spawn(&Effect::from(Emitter::default().rate(100.0)), Vec3::ZERO)?;
/// simulation.advance(0.2)?;
/// assert_eq!(simulation.playback(id)?.particles().count(), 20);
/// # Ok::<(), billboard_core::Error>(())
/// ```
#[derive(Default)]
pub struct Simulation {
    playbacks: Arena<Playback>,
    environment: Environment,
    /// Whether the host may have changed it since the last advance.
    environment_touched: bool,
    viewers: Viewers,
    particle_cap: Option<u32>,
    /// Whether any effect has ever had one. Other scenes are spared a pass.
    has_budgets: bool,
    behaviours: Behaviours,
    recent: VecDeque<Weak<CompiledEffect>>,
    events: Vec<Event>,
    lost_events: u64,
    spawned: u64,
}

impl std::fmt::Debug for Simulation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Simulation")
            .field("playbacks", &self.playbacks.values().len())
            .finish_non_exhaustive()
    }
}

impl Simulation {
    /// An empty simulation.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts an effect at a world position. [`spawn_with`](Self::spawn_with) also takes its
    /// rotation, scale, tint and seed.
    ///
    /// # Errors
    /// If the effect or the position is invalid, a behaviour that it names is not defined, or its
    /// particles would exceed [`MAX_EFFECT_BYTES`](crate::limits::MAX_EFFECT_BYTES).
    pub fn spawn(&mut self, effect: &Effect, position: impl Into<DVec3>) -> Result<PlaybackId> {
        self.spawn_with(effect, SpawnOptions::at(position))
    }

    /// Starts an effect with its place, scale, tint and seed.
    ///
    /// # Errors
    /// As [`spawn`](Self::spawn), or if an option is invalid.
    pub fn spawn_with(&mut self, effect: &Effect, options: SpawnOptions) -> Result<PlaybackId> {
        let compiled = self.compile(effect)?;
        self.check_behaviours(effect)?;
        self.spawn_compiled(compiled, options)
    }

    /// Swaps a playback's effect while it runs. Its particles live on under the new rules, unless
    /// the change alters what they store (space, the emitters' number or parents, trails, overflow,
    /// inherited colour, behaviours); then it replays to the same time.
    ///
    /// # Errors
    /// As [`spawn`](Self::spawn), or for a stale handle. The old effect then goes on.
    pub fn replace_effect(&mut self, id: PlaybackId, effect: &Effect) -> Result<()> {
        let compiled = self.compile(effect)?;
        self.check_behaviours(effect)?;
        self.replace_compiled(id, compiled)
    }

    /// Removes a playback and its particles at once. To let them play out, see [`Playback::stop`].
    pub fn despawn(&mut self, id: PlaybackId) -> Result<()> {
        self.playbacks.remove(id.0).map(drop)
    }

    /// A playback, or an error if it has been removed.
    #[inline]
    pub fn playback(&self, id: PlaybackId) -> Result<&Playback> {
        self.playbacks.get(id.0)
    }

    /// A playback to control, or an error if it has been removed.
    pub fn playback_mut(&mut self, id: PlaybackId) -> Result<&mut Playback> {
        let playback = self.playbacks.get_mut(id.0)?;
        playback.stop_coasting();
        Ok(playback)
    }

    /// Every playback, in no set order.
    pub fn playbacks(&self) -> impl Iterator<Item = (PlaybackId, &Playback)> {
        self.playbacks.iter().map(|(handle, playback)| (PlaybackId(handle), playback))
    }

    /// The forces and colliders that all effects share.
    pub fn environment(&self) -> &Environment {
        &self.environment
    }

    /// The same, to change.
    pub fn environment_mut(&mut self) -> &mut Environment {
        self.environment_touched = true;
        &mut self.environment
    }

    /// Says from where it is seen, by up to [`MAX_CAMERAS`](crate::limits::MAX_CAMERAS). Weather
    /// wraps around the first, and budgets go by them all. With none, every effect plays in full.
    pub fn set_cameras(&mut self, cameras: &[Camera]) {
        self.viewers.clear();
        cameras.iter().for_each(|camera| self.viewers.add(camera, u64::MAX));
    }

    /// The cameras that it is seen by.
    pub fn cameras(&self) -> impl Iterator<Item = &Camera> {
        self.viewers.cameras()
    }

    /// Limits the living particles of all playbacks together, or with `None` lifts the limit.
    ///
    /// Each playback claims room for what it emits in its particles' longest life. Where the claims
    /// exceed the cap, those of lowest [priority](crate::Budget::priority) emit less, and lose
    /// living particles if need be. A paused playback keeps what it has.
    pub fn set_particle_cap(&mut self, cap: impl Into<Option<u32>>) {
        self.particle_cap = cap.into();
        if self.particle_cap.is_none() {
            budget::lift_cap(self.playbacks.values_mut());
        }
    }

    /// The limit on the living particles of all playbacks together.
    pub fn particle_cap(&self) -> Option<u32> {
        self.particle_cap
    }

    /// Defines or redefines the behaviour that emitters of this name run before each step.
    pub fn define_cpu_behaviour(
        &mut self,
        name: &str,
        behaviour: impl Fn(&mut Particles<'_>) + Send + Sync + 'static,
    ) {
        self.behaviours.define(name, Box::new(behaviour));
    }

    /// Lets `dt` seconds pass, but no more than [`MAX_ADVANCE`]. Zero only carries out seeks.
    ///
    /// # Errors
    /// If `dt` is negative or not finite. Nothing changes then.
    pub fn advance(&mut self, dt: f32) -> Result<()> {
        self.advance_at(Level::new(), dt)
    }

    pub(crate) fn advance_at(&mut self, level: Level, dt: f32) -> Result<()> {
        if !(dt >= 0.0 && dt.is_finite()) {
            return Err(invalid(
                "dt",
                format!("is {dt}; it must be a finite number of seconds, zero or more"),
            ));
        }
        let simulated = (MAX_ADVANCE / dt).min(1.0);
        let dt = dt.min(MAX_ADVANCE);
        if std::mem::take(&mut self.environment_touched) {
            self.playbacks.values_mut().iter_mut().for_each(Playback::stop_coasting);
        }
        self.apply_budgets(dt);
        self.run_due(
            level,
            simulated,
            |playback| !playback.pass_idly(dt),
            |playback, shared| playback.advance(dt, shared),
        );
        self.viewers.are_old = true;
        if dt > 0.0 {
            self.environment.finish_moves();
        }
        Ok(())
    }

    /// For an advance of `dt`, or for seeks alone.
    fn apply_budgets(&mut self, dt: f32) {
        let playbacks = self.playbacks.values_mut();
        if self.has_budgets {
            playbacks.iter_mut().for_each(|playback| playback.heed(&self.viewers));
        }
        if let Some(cap) = self.particle_cap {
            budget::share_cap(playbacks, cap, dt);
        }
    }

    /// Does some work on the playbacks that are due, and returns whether there were any.
    fn run_due(
        &mut self,
        level: Level,
        simulated: f32,
        is_due: impl Fn(&mut Playback) -> bool,
        run: impl Fn(&mut Playback, &Shared<'_>) + Sync + Send,
    ) -> bool {
        let mut work = 0;
        for playback in self.playbacks.values_mut() {
            playback.is_due = is_due(playback);
            work += match &playback.backend {
                _ if !playback.is_due => 0,
                Backend::Cpu(simulator) => CPU_STEP_WORK + simulator.live(),
                Backend::External(_) => PLANNING_WORK,
            };
        }
        if work == 0 {
            return false;
        }
        let shared = Shared {
            environment: &self.environment,
            behaviours: &self.behaviours,
            viewers: &self.viewers,
            level,
            simulated,
        };
        parallel::for_each(self.playbacks.values_mut(), work > SPLIT_ABOVE, |playback| {
            if playback.is_due {
                run(playback, &shared);
            }
        });
        self.collect_results();
        true
    }

    /// Queues the playbacks' events, and removes those that are over.
    fn collect_results(&mut self) {
        let mut any_over = false;
        for (handle, playback) in self.playbacks.iter_mut() {
            any_over |= is_over(playback);
            let Backend::Cpu(simulator) = &mut playback.backend else { continue };
            let room = MAX_EVENTS - self.events.len();
            self.lost_events += std::mem::take(&mut simulator.lost_events);
            self.lost_events += simulator.events.len().saturating_sub(room) as u64;
            for pending in simulator.events.drain(..).take(room) {
                let event = pending.space.event(
                    PlaybackId(handle),
                    pending.emitter,
                    &pending.event,
                    &self.environment,
                );
                self.events.push(event);
            }
        }
        if any_over {
            self.playbacks.retain(|playback| !is_over(playback));
        }
    }

    /// Takes the events so far, oldest advance first. Up to [`MAX_EVENTS`] wait to be taken.
    pub fn drain_events(&mut self) -> impl Iterator<Item = Event> {
        self.events.drain(..)
    }

    /// How many events have found no room to wait.
    pub fn lost_events(&self) -> u64 {
        self.lost_events
    }

    /// Adds an offset to every world position, for hosts that move their origin. Nothing else
    /// changes.
    pub fn shift_origin(&mut self, offset: impl Into<DVec3>) -> Result<()> {
        let offset = offset.into();
        check::position("offset", offset)?;
        self.playbacks.values_mut().iter_mut().for_each(|playback| playback.shift(offset));
        self.events.iter_mut().for_each(|event| event.position += offset);
        self.environment.shift(offset);
        self.viewers.shift(offset);
        Ok(())
    }

    fn check_behaviours(&self, effect: &Effect) -> Result<()> {
        for (index, emitter) in effect.emitters.iter().enumerate() {
            let name = &emitter.behaviour;
            if !self.knows_behaviour(name) {
                let problem =
                    format!("is {name:?}, which is not defined; call `define_cpu_behaviour` first");
                return Err(invalid(format!("emitters[{index}].behaviour"), problem));
            }
        }
        Ok(())
    }
}

fn is_over(playback: &Playback) -> bool {
    playback.remove_when_finished && playback.is_finished()
}

/// A simulation as a renderer sees it. It is a trait so that hosts do not see it.
pub trait SimulationInternals {
    /// Validates and lowers an effect, or finds a recent copy of it.
    fn compile(&mut self, effect: &Effect) -> Result<Arc<CompiledEffect>>;
    /// Whether the name is empty, or that of a CPU behaviour.
    fn knows_behaviour(&self, name: &str) -> bool;
    /// As `spawn`, without looking for its behaviours.
    fn spawn_compiled(
        &mut self,
        effect: Arc<CompiledEffect>,
        options: SpawnOptions,
    ) -> Result<PlaybackId>;
    /// As `replace_effect`, without looking for its behaviours.
    fn replace_compiled(&mut self, id: PlaybackId, effect: Arc<CompiledEffect>) -> Result<()>;
    /// Adds to the cameras of this frame.
    fn add_camera(&mut self, camera: &Camera, mask: u64);
    /// Carries out the seeks and replays that wait, and lets no time pass. Returns whether there
    /// were any.
    fn run_seeks(&mut self) -> bool;
    /// The number of playbacks.
    fn playback_count(&self) -> usize;
    /// For exchanging steps and reports. Unlike `playback_mut`, it leaves a playback coasting.
    fn playback_for_backend(&mut self, id: PlaybackId) -> Option<&mut Playback>;
    /// Every playback, in the same way.
    fn playbacks_for_backend(&mut self) -> &mut [Playback];
    /// Queues events that came from elsewhere, and counts those that were lost there.
    fn report_events(&mut self, events: Vec<Event>, lost: u64);
}

impl SimulationInternals for Simulation {
    fn compile(&mut self, effect: &Effect) -> Result<Arc<CompiledEffect>> {
        let mut known = self.recent.iter().filter_map(Weak::upgrade);
        if let Some(known) = known.find(|known| known.is_of(effect)) {
            return Ok(known);
        }
        let compiled = Arc::new(CompiledEffect::new(effect)?);
        self.has_budgets |= compiled.budget != Budget::default();
        self.recent.truncate(REMEMBERED_EFFECTS - 1);
        self.recent.push_front(Arc::downgrade(&compiled));
        Ok(compiled)
    }

    fn knows_behaviour(&self, name: &str) -> bool {
        name.is_empty() || self.behaviours.get(name).is_some()
    }

    fn spawn_compiled(
        &mut self,
        effect: Arc<CompiledEffect>,
        options: SpawnOptions,
    ) -> Result<PlaybackId> {
        let mut playback = Playback::new(effect, options.position, self.spawned + 1);
        options.apply_to(&mut playback)?;
        self.spawned += 1;
        Ok(PlaybackId(self.playbacks.insert(playback)))
    }

    fn replace_compiled(&mut self, id: PlaybackId, effect: Arc<CompiledEffect>) -> Result<()> {
        self.playbacks.get_mut(id.0).map(|playback| playback.replace(effect))
    }

    fn add_camera(&mut self, camera: &Camera, mask: u64) {
        self.viewers.add(camera, mask);
    }

    fn run_seeks(&mut self) -> bool {
        self.apply_budgets(0.0);
        self.run_due(Level::new(), 1.0, Playback::needs_seek, Playback::run_seek)
    }

    fn playback_count(&self) -> usize {
        self.playbacks.values().len()
    }

    #[inline]
    fn playback_for_backend(&mut self, id: PlaybackId) -> Option<&mut Playback> {
        self.playbacks.get_mut(id.0).ok()
    }

    fn playbacks_for_backend(&mut self) -> &mut [Playback] {
        self.playbacks.values_mut()
    }

    fn report_events(&mut self, events: Vec<Event>, lost: u64) {
        let room = MAX_EVENTS - self.events.len();
        self.lost_events += lost + events.len().saturating_sub(room) as u64;
        self.events.extend(events.into_iter().take(room));
    }
}

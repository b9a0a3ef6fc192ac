//! A set of playing effects and the time that they share.

use std::collections::VecDeque;
use std::sync::{Arc, Weak};

use glam::DVec3;

use crate::check;
use crate::effect::Effect;
use crate::error::{Result, invalid};
use crate::handle::{Arena, Handle};
use crate::limits::{MAX_ADVANCE, MAX_EVENTS};
use crate::playback::engine::{Behaviours, Surroundings};
use crate::playback::environment::Environment;
use crate::playback::{Event, Playback};
use crate::sim::program::Program;
use crate::simd::Level;
use crate::{Particles, parallel};

/// How many recently spawned effects are remembered, so that their copies share one program.
const REMEMBERED_PROGRAMS: usize = 32;
/// Below this much work, counted in particles, waking another thread costs more than it saves.
const SPLIT_ABOVE: usize = 32_768;

/// Names a [`Playback`]. Once that is removed, the handle never names another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaybackId(#[doc(hidden)] pub Handle);

/// Plays effects on the CPU, with no renderer: for servers, tests and hosts that draw for themselves.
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
    behaviours: Behaviours,
    programs: VecDeque<Weak<Program>>,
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

    /// Starts an effect at a world position.
    ///
    /// # Errors
    /// If the effect or the position is invalid, or a behaviour that it names is not defined.
    pub fn spawn(&mut self, effect: &Effect, position: impl Into<DVec3>) -> Result<PlaybackId> {
        let program = self.compile(effect)?;
        self.check_behaviours(effect)?;
        self.spawn_program(program, position.into())
    }

    /// Swaps a playback's effect while it runs. Its particles live on under the new rules, unless the change
    /// alters what they store (space, the emitters' number or parents, trails, overflow, inherited colour,
    /// behaviours); then it replays to the same time.
    ///
    /// # Errors
    /// As [`spawn`](Self::spawn), or for a stale handle. The old effect then goes on.
    pub fn replace_effect(&mut self, id: PlaybackId, effect: &Effect) -> Result<()> {
        let program = self.compile(effect)?;
        self.check_behaviours(effect)?;
        self.replace_program(id, program)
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
    pub fn environment_mut(&mut self) -> &mut Environment {
        self.environment_touched = true;
        &mut self.environment
    }

    /// Defines or redefines the behaviour that emitters of this name run before each step.
    pub fn define_cpu_behaviour(
        &mut self,
        name: &str,
        behaviour: impl Fn(&mut Particles<'_>) + Send + Sync + 'static,
    ) {
        self.behaviours.insert(name.to_owned(), Box::new(behaviour));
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
        let (dt, mut work) = (dt.min(MAX_ADVANCE), 0);
        if std::mem::take(&mut self.environment_touched) {
            self.playbacks.values_mut().iter_mut().for_each(Playback::stop_coasting);
        }
        for playback in self.playbacks.values_mut() {
            playback.engine.is_done = playback.coast(dt);
            if !playback.engine.is_done {
                work += if playback.is_on_gpu() { 64 } else { 256 + playback.live() };
            }
        }
        if work > 0 {
            let surroundings = Surroundings {
                environment: &self.environment,
                behaviours: &self.behaviours,
                level,
            };
            parallel::for_each(self.playbacks.values_mut(), work > SPLIT_ABOVE, |playback| {
                if !playback.engine.is_done {
                    playback.advance(dt, &surroundings);
                }
            });
            self.harvest();
        }
        if dt > 0.0 {
            self.environment.arrive();
        }
        Ok(())
    }

    /// Queues the playbacks' events, and removes those that are over.
    fn harvest(&mut self) {
        let mut any_over = false;
        for (handle, playback) in self.playbacks.iter_mut() {
            let engine = &mut playback.engine;
            let room = MAX_EVENTS - self.events.len();
            self.lost_events += std::mem::take(&mut engine.lost_events)
                + engine.events.len().saturating_sub(room) as u64;
            let events = engine.events.drain(..).take(room);
            self.events.extend(
                events.map(|(frame, emitter, event)| {
                    frame.event(PlaybackId(handle), emitter, &event)
                }),
            );
            any_over |= is_over(playback);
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

    /// Adds an offset to every world position, for hosts that move their origin. Nothing else changes.
    pub fn shift_origin(&mut self, offset: impl Into<DVec3>) -> Result<()> {
        let offset = offset.into();
        check::position("offset", offset)?;
        self.playbacks.values_mut().iter_mut().for_each(|playback| playback.shift(offset));
        self.events.iter_mut().for_each(|event| event.position += offset);
        self.environment.shift(offset);
        Ok(())
    }

    fn check_behaviours(&self, effect: &Effect) -> Result<()> {
        match effect.emitters.iter().position(|emitter| !self.knows_behaviour(&emitter.behaviour)) {
            None => Ok(()),
            Some(index) => Err(invalid(
                format!("emitters[{index}].behaviour"),
                format!(
                    "is {:?}, which is not defined; call `define_cpu_behaviour` first",
                    effect.emitters[index].behaviour
                ),
            )),
        }
    }
}

fn is_over(playback: &Playback) -> bool {
    playback.remove_when_finished && playback.is_finished()
}

/// For `billboard-gpu`.
#[doc(hidden)]
impl Simulation {
    pub fn compile(&mut self, effect: &Effect) -> Result<Arc<Program>> {
        if let Some(known) =
            self.programs.iter().filter_map(Weak::upgrade).find(|known| known.effect == *effect)
        {
            return Ok(known);
        }
        let program = Arc::new(Program::new(effect)?);
        self.programs.truncate(REMEMBERED_PROGRAMS - 1);
        self.programs.push_front(Arc::downgrade(&program));
        Ok(program)
    }

    pub fn knows_behaviour(&self, name: &str) -> bool {
        name.is_empty() || self.behaviours.contains_key(name)
    }

    pub fn spawn_program(&mut self, program: Arc<Program>, position: DVec3) -> Result<PlaybackId> {
        check::position("position", position)?;
        self.spawned += 1;
        Ok(PlaybackId(self.playbacks.insert(Playback::new(program, position, self.spawned))))
    }

    pub fn replace_program(&mut self, id: PlaybackId, program: Arc<Program>) -> Result<()> {
        self.playbacks.get_mut(id.0).map(|playback| playback.replace(program))
    }

    pub fn playback_count(&self) -> usize {
        self.playbacks.values().len()
    }

    /// For exchanging steps and results with the GPU simulator, which leaves a playback coasting.
    #[inline]
    pub fn simulated_mut(&mut self, id: PlaybackId) -> Option<&mut Playback> {
        self.playbacks.get_mut(id.0).ok()
    }

    pub fn playbacks_mut(&mut self) -> impl Iterator<Item = (PlaybackId, &mut Playback)> {
        self.playbacks.iter_mut().map(|(handle, playback)| (PlaybackId(handle), playback))
    }

    /// Queues events that came from elsewhere, and counts those that were lost there.
    pub fn report(&mut self, events: impl ExactSizeIterator<Item = Event>, lost: u64) {
        let room = MAX_EVENTS - self.events.len();
        self.lost_events += lost + events.len().saturating_sub(room) as u64;
        self.events.extend(events.take(room));
    }
}

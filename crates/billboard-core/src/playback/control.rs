//! One playing effect: what the host can tell it and ask it.

use std::sync::Arc;

use glam::{DVec3, Vec4};

use super::queue::StepQueue;
use super::reports::Particle;
use crate::check;
use crate::compile::bindings::{Bindings, Styling};
use crate::compile::effect::CompiledEffect;
use crate::effect::Effect;
use crate::error::Result;
use crate::plan::bounds::Travel;
use crate::plan::controls::Controls;
use crate::plan::demand::Demand;
use crate::plan::planner::Planner;
use crate::plan::pose::Pose;
use crate::plan::strips::StripPath;
use crate::sim::block::Block;
use crate::sim::simulator::CpuSimulator;
use crate::state::State;
use crate::values::Color;

/// Who runs a playback's steps.
#[derive(Debug)]
pub(crate) enum Backend {
    Cpu(CpuSimulator),
    /// A simulator outside this crate, which is the GPU's.
    External(StepQueue),
}

impl Backend {
    pub(super) fn blocks(&self, emitter: usize) -> &[Block] {
        match self {
            Self::Cpu(simulator) => simulator.blocks(emitter),
            Self::External(_) => &[],
        }
    }
}

/// An effect that is playing.
///
/// Setters refuse a value that is not finite or is out of range, and then change nothing.
///
/// ```
/// # use billboard_core::{*, glam::*};
/// let mut simulation = Simulation::new();
/// let id = simulation.spawn(&Emitter::default().rate(100.0).life(0.1).into(), Vec3::ZERO)?;
/// let playback = simulation.playback_mut(id)?;
/// playback.move_to(Vec3::X)?;
/// playback.turn_to(Quat::from_rotation_z(1.0))?;
/// playback.stop();
/// simulation.advance(0.2)?;
/// assert!(simulation.playback(id)?.is_finished());
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
#[doc(alias = "instance")]
pub struct Playback {
    pub(super) compiled: Arc<CompiledEffect>,
    pub(super) controls: Controls,
    pub(super) paused: bool,
    pub(super) time_scale: f32,
    tint: Color,
    pub(super) parameters: [f32; 8],
    pub(crate) remove_when_finished: bool,
    /// A time to jump to before the next step.
    pub(super) seek: Option<f64>,
    pub(super) serial: u64,
    pub(super) epoch: u32,
    pub(super) planner: Planner,
    pub(super) strips: Vec<StripPath>,
    pub(super) priority: Option<f32>,
    pub(super) mask: u64,
    pub(super) demand: Demand,
    /// While it sleeps: how far its particles would get.
    pub(super) sleep: Option<Travel>,
    /// It does not fall asleep before this time.
    pub(super) awake_until: f64,
    /// Whether the seek that waits is that of waking.
    pub(super) is_catching_up: bool,
    pub(crate) backend: Backend,
    /// Whether the advance that is under way has work to do for it.
    pub(crate) is_due: bool,
}

impl Playback {
    pub(crate) fn new(compiled: Arc<CompiledEffect>, position: DVec3, serial: u64) -> Self {
        Self {
            controls: Controls::new(position, serial as u32),
            paused: false,
            time_scale: 1.0,
            tint: Color::WHITE,
            parameters: [0.0; 8],
            remove_when_finished: false,
            seek: Some(compiled.prewarm),
            serial,
            epoch: 0,
            planner: Planner::new(&compiled, &Pose::at(position)),
            backend: Backend::Cpu(CpuSimulator::new(&compiled)),
            is_due: false,
            priority: None,
            mask: 1,
            demand: Demand::default(),
            sleep: None,
            awake_until: 0.0,
            is_catching_up: false,
            strips: Vec::new(),
            compiled,
        }
    }

    /// The effect that it plays.
    pub fn effect(&self) -> &Effect {
        &self.compiled.source
    }

    /// Freezes or unfreezes its time. It is still drawn.
    pub fn set_paused(&mut self, paused: bool) {
        self.paused = paused;
    }

    /// Whether its time is frozen.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Starts again from the beginning, prewarm included, at the next advance.
    pub fn restart(&mut self) {
        self.seek = Some(self.compiled.prewarm);
        self.controls.stopped_at = f64::INFINITY;
        self.controls.commands.clear();
        self.strips.clear();
    }

    /// Jumps to a time, in seconds, at the next advance; an advance of zero will do. The result is
    /// what playing from the start where it now stands would give, without bursts on command or a
    /// stop.
    pub fn seek(&mut self, seconds: f64) -> Result<()> {
        check::number("seconds", seconds, 0.0..=1e9)?;
        self.restart();
        self.seek = Some(seconds);
        Ok(())
    }

    /// Seconds since it started, prewarm included.
    pub fn time(&self) -> f64 {
        self.seek.unwrap_or(self.planner.clock)
    }

    /// Chooses the random numbers of later births. By default, each playback has a different seed.
    pub fn set_seed(&mut self, seed: u32) {
        self.controls.seed = seed;
    }

    /// What chooses the random numbers of later births.
    pub fn seed(&self) -> u32 {
        self.controls.seed
    }

    /// Multiplies the passing of time, by 0 to 100.
    pub fn set_time_scale(&mut self, scale: f32) -> Result<()> {
        check::number("time scale", scale, 0.0..=100.0)?;
        self.time_scale = scale;
        Ok(())
    }

    /// What multiplies the passing of time.
    pub fn time_scale(&self) -> f32 {
        self.time_scale
    }

    /// Multiplies every `rate` and `rate_per_distance`, by 0 to 1000. A named
    /// [`Parameter`](crate::Parameter) can drive one emitter alone, and other fields too.
    pub fn set_rate_scale(&mut self, scale: f32) -> Result<()> {
        check::number("rate scale", scale, 0.0..=1000.0)?;
        self.controls.rate_scale = scale;
        Ok(())
    }

    /// What multiplies every `rate` and `rate_per_distance`.
    pub fn rate_scale(&self) -> f32 {
        self.controls.rate_scale
    }

    /// Multiplies the colour of everything that it draws.
    pub fn set_tint(&mut self, tint: Color) -> Result<()> {
        check::color("tint", tint)?;
        self.tint = tint;
        Ok(())
    }

    /// What multiplies its colours.
    pub fn tint(&self) -> Color {
        self.tint
    }

    /// Its tint, with what parameters do to all that has these bindings.
    #[inline]
    pub(super) fn styled(&self, bindings: &Bindings) -> Styling {
        let styling = bindings.styling(&self.controls.settings, false);
        Styling { tint: styling.tint * Vec4::from(self.tint), ..styling }
    }

    /// Sets the numbers that custom behaviours and fragment functions receive. They have nothing to
    /// do with the named ones of [`set_parameter`](Self::set_parameter).
    pub fn set_parameters(&mut self, parameters: [f32; 8]) -> Result<()> {
        check::numbers("parameters", &parameters, f32::MIN.into()..=f32::MAX.into())?;
        self.parameters = parameters;
        Ok(())
    }

    /// The numbers that custom behaviours and fragment functions receive.
    pub fn parameters(&self) -> [f32; 8] {
        self.parameters
    }

    /// Whether the advance in which it finishes also removes it.
    pub fn set_remove_when_finished(&mut self, remove: bool) {
        self.remove_when_finished = remove;
    }

    /// Whether the advance in which it finishes also removes it.
    pub fn removes_when_finished(&self) -> bool {
        self.remove_when_finished
    }

    /// Whether nothing is alive and nothing more will be born. On the GPU this waits until the
    /// longest possible life is over.
    pub fn is_finished(&self) -> bool {
        let has_work = self.has_births_to_come()
            || self.seek.is_some()
            || !self.controls.commands.is_empty()
            || self.shows_strips()
            || self.would_have_particles();
        !has_work
            && match &self.backend {
                Backend::Cpu(simulator) => simulator.live() == 0,
                Backend::External(queue) => {
                    self.planner.total_slots == 0 && queue.plan.steps.is_empty()
                }
            }
    }

    #[inline]
    pub(super) fn shows_strips(&self) -> bool {
        let mut strips = self.strips.iter().zip(&self.compiled.source.strips);
        strips.any(|(path, strip)| path.shows_at(self.planner.clock, strip))
    }

    /// Whether it sleeps, and is not over yet.
    fn would_have_particles(&self) -> bool {
        let end = || self.compiled.emission_end.min(self.controls.stopped_at);
        self.sleep.is_some() && self.planner.clock < end() + f64::from(self.compiled.horizon)
    }

    /// Living particles, and those whose trails are playing out. On the GPU this is a few frames
    /// old.
    #[inline]
    pub fn live(&self) -> usize {
        match &self.backend {
            Backend::Cpu(simulator) => simulator.live(),
            Backend::External(queue) => {
                queue.live.clamp(0, self.planner.total_slots.into()) as usize
            }
        }
    }

    /// Particles lost to capacity since the last restart or seek. On the GPU this is a few frames
    /// old.
    pub fn dropped(&self) -> u64 {
        match &self.backend {
            Backend::Cpu(simulator) => simulator.dropped,
            Backend::External(queue) => queue.dropped,
        }
    }

    /// The living particles, emitter by emitter. On the GPU, the last copy that arrived after
    /// [`request_particles`](Self::request_particles), or none.
    pub fn particles(&self) -> impl Iterator<Item = Particle> {
        let on_cpu = (0..self.compiled.emitters.len()).flat_map(move |emitter| {
            let is_local = self.compiled.emitters[emitter].storage.is_local;
            let space = self.planner.space(is_local, &self.controls.pose);
            let styling = self.styled(&self.compiled.emitters[emitter].bindings);
            let states = self.backend.blocks(emitter).iter().flat_map(Block::states);
            states
                .filter(State::is_alive)
                .map(move |state| space.particle(&self.compiled, emitter, &state, styling))
        });
        let reported = match &self.backend {
            Backend::Cpu(_) => &[][..],
            Backend::External(queue) => &queue.particles,
        };
        on_cpu.chain(reported.iter().copied())
    }

    /// Asks for a copy of GPU particles as the next prepared frame leaves them. It arrives a few
    /// frames later, without stalling any. CPU particles need no request.
    pub fn request_particles(&mut self) {
        if let Backend::External(queue) = &mut self.backend {
            queue.wants_particles = true;
        }
    }

    /// Whether the GPU simulates it.
    #[inline]
    pub fn is_on_gpu(&self) -> bool {
        matches!(self.backend, Backend::External(_))
    }
}

//! One playing effect: what the host can tell it and ask it.

pub mod bounds;
mod census;
mod coast;
pub mod engine;
pub mod environment;
pub mod plan;
mod planner;
pub mod schedule;

use std::sync::Arc;

use glam::{DVec3, Quat, Vec2, Vec3};

use self::engine::Engine;
use crate::check;
use crate::effect::Effect;
use crate::error::{Error, Result, invalid};
use crate::limits::{MAX_COMMANDS, MAX_PARTICLES};
use crate::sim::program::Program;
use crate::simulation::PlaybackId;
use crate::values::Color;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub position: DVec3,
    pub rotation: Quat,
}

/// A burst that waits for the next step.
#[derive(Clone, Copy, Debug)]
struct Command {
    emitter: usize,
    count: u32,
    pose: Pose,
}

/// An effect that is playing.
///
/// Setters refuse a value that is not finite or is out of range, and then change nothing.
#[derive(Debug)]
pub struct Playback {
    program: Arc<Program>,
    pose: Pose,
    /// The pose at the last advance.
    previous: Pose,
    seed: u32,
    paused: bool,
    stopped_at: f64,
    time_scale: f32,
    rate_scale: f32,
    tint: Color,
    parameters: [f32; 8],
    pub(crate) remove_when_finished: bool,
    commands: Vec<Command>,
    /// A time to jump to before the next step.
    seek: Option<f64>,
    pub(crate) engine: Engine,
}

/// A particle as the host reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The index of its emitter in the effect.
    pub emitter: usize,
    /// A 31-bit hash that stays the same all its life, on either simulator and at any frame rate.
    pub id: u32,
    /// In the world, in metres.
    pub position: DVec3,
    /// In world axes, in metres per second.
    pub velocity: Vec3,
    /// Seconds since its birth.
    pub age: f32,
    /// The age at which it will die, in seconds.
    pub life: f32,
    /// Width and height.
    pub size: Vec2,
    /// In radians, as a [`Placement`](crate::Placement) takes it.
    pub roll: f32,
    /// Its colour now, the playback's tint included.
    pub color: Color,
}

/// Something that happened to a particle whose emitter has `events` set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    pub kind: EventKind,
    /// The playback, which may since have been removed.
    pub playback: PlaybackId,
    /// The index of the emitter in the effect.
    pub emitter: usize,
    /// The particle's [`id`](Particle::id).
    pub particle: u32,
    /// In the world, in metres.
    pub position: DVec3,
    /// After the rebound, or at death, in metres per second.
    pub velocity: Vec3,
    /// The surface's unit normal; zero for a death.
    pub normal: Vec3,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// The particle hit a collider. Only its first impact in each step is reported.
    Collision,
    /// Its life ended, or it was killed.
    Death,
}

impl Playback {
    pub(crate) fn new(program: Arc<Program>, position: DVec3, serial: u64) -> Self {
        let pose = Pose { position, rotation: Quat::IDENTITY };
        Self {
            engine: Engine::new(&program, position, serial),
            seek: Some(program.effect.prewarm.into()),
            program,
            pose,
            previous: pose,
            seed: serial as u32,
            paused: false,
            stopped_at: f64::INFINITY,
            time_scale: 1.0,
            rate_scale: 1.0,
            tint: Color::WHITE,
            parameters: [0.0; 8],
            remove_when_finished: false,
            commands: Vec::new(),
        }
    }

    /// The effect that it plays.
    pub fn effect(&self) -> &Effect {
        &self.program.effect
    }

    /// Where it is in the world, in metres.
    pub fn position(&self) -> DVec3 {
        self.pose.position
    }

    /// How it is turned.
    pub fn rotation(&self) -> Quat {
        self.pose.rotation
    }

    /// Moves there during the next advance, emitting along the way.
    pub fn move_to(&mut self, position: impl Into<DVec3>) -> Result<()> {
        let position = position.into();
        check::position("position", position)?;
        self.pose.position = position;
        Ok(())
    }

    /// Jumps there, emitting nothing along the way. A turn not yet carried out also completes at once.
    pub fn teleport(&mut self, position: impl Into<DVec3>) -> Result<()> {
        self.move_to(position)?;
        self.previous = self.pose;
        Ok(())
    }

    /// Turns to this rotation during the next advance, or at once before the first.
    pub fn turn_to(&mut self, rotation: Quat) -> Result<()> {
        check::rotation("rotation", rotation)?;
        self.pose.rotation = rotation.normalize();
        if self.seek.is_some() {
            self.previous.rotation = self.pose.rotation;
        }
        Ok(())
    }

    /// Freezes or unfreezes its time. It is still drawn.
    pub fn set_paused(&mut self, paused: bool) {
        self.paused = paused;
    }

    /// Whether its time is frozen.
    pub fn is_paused(&self) -> bool {
        self.paused
    }

    /// Ends scheduled emission. The living particles play out.
    pub fn stop(&mut self) {
        self.stopped_at = self.stopped_at.min(self.time());
    }

    /// Starts again from the beginning, prewarm included, at the next advance.
    pub fn restart(&mut self) {
        (self.seek, self.stopped_at) = (Some(self.program.effect.prewarm.into()), f64::INFINITY);
        self.commands.clear();
    }

    /// Jumps to a time, in seconds, at the next advance; an advance of zero will do. The result is what
    /// playing from the start where it now stands would give, without bursts on command or a stop.
    pub fn seek(&mut self, seconds: f64) -> Result<()> {
        check::number("seconds", seconds, 0.0..=1e9)?;
        self.restart();
        self.seek = Some(seconds);
        Ok(())
    }

    /// Seconds since it started, prewarm included.
    pub fn time(&self) -> f64 {
        self.seek.unwrap_or(self.engine.clock)
    }

    /// Gives birth to particles of one emitter at the end of the next step, where the effect is now.
    /// This works after a stop too.
    ///
    /// # Errors
    /// If `emitter` is not the index of an emitter without a parent, or [`MAX_COMMANDS`] are waiting.
    pub fn burst(&mut self, emitter: usize, count: u32) -> Result<()> {
        check::number("count", count, 0.0..=MAX_PARTICLES.into())?;
        if self.effect().emitters.get(emitter).is_none_or(|emitter| emitter.parent.is_some()) {
            return Err(invalid(
                "emitter",
                format!("is {emitter}; it must be the index of an emitter without a parent"),
            ));
        }
        let (waiting, fits) = (self.commands.len() as u64, MAX_COMMANDS as u64);
        if waiting == fits {
            return Err(Error::Limit {
                what: "waiting bursts",
                limit: "MAX_COMMANDS",
                requested: waiting + 1,
                fits,
            });
        }
        self.commands.push(Command { emitter, count, pose: self.pose });
        Ok(())
    }

    /// Chooses the random numbers of later births. By default, each playback has a different seed.
    pub fn set_seed(&mut self, seed: u32) {
        self.seed = seed;
    }

    /// Multiplies the passing of time, by 0 to 100.
    pub fn set_time_scale(&mut self, scale: f32) -> Result<()> {
        check::number("time scale", scale, 0.0..=100.0).map(|()| self.time_scale = scale)
    }

    /// Multiplies every `rate` and `rate_per_distance`, by 0 to 1000.
    pub fn set_rate_scale(&mut self, scale: f32) -> Result<()> {
        check::number("rate scale", scale, 0.0..=1000.0).map(|()| self.rate_scale = scale)
    }

    /// Multiplies the colour of everything that it draws.
    pub fn set_tint(&mut self, tint: Color) -> Result<()> {
        check::color("tint", tint).map(|()| self.tint = tint)
    }

    /// What multiplies its colours.
    pub fn tint(&self) -> Color {
        self.tint
    }

    /// Sets the numbers that custom behaviours and fragment functions receive.
    pub fn set_parameters(&mut self, parameters: [f32; 8]) -> Result<()> {
        check::numbers("parameters", &parameters, f32::MIN.into()..=f32::MAX.into())
            .map(|()| self.parameters = parameters)
    }

    /// The numbers that custom behaviours and fragment functions receive.
    pub fn parameters(&self) -> [f32; 8] {
        self.parameters
    }

    /// Whether the advance in which it finishes also removes it.
    pub fn set_remove_when_finished(&mut self, remove: bool) {
        self.remove_when_finished = remove;
    }

    /// Whether nothing is alive and nothing more will be born. On the GPU this waits until the longest
    /// possible life is over.
    pub fn is_finished(&self) -> bool {
        !self.is_emitting()
            && self.seek.is_none()
            && self.commands.is_empty()
            && self.engine.is_empty()
    }

    fn is_emitting(&self) -> bool {
        self.engine.clock <= self.program.emission_end && self.engine.clock < self.stopped_at
    }

    /// Living particles. On the GPU this is a few frames old.
    #[inline]
    pub fn live(&self) -> usize {
        self.engine.live()
    }

    /// Particles lost to capacity since the last restart or seek. On the GPU this is a few frames old.
    pub fn dropped(&self) -> u64 {
        self.engine.dropped
    }

    /// The living particles, emitter by emitter. On the GPU, the last copy that arrived after
    /// [`request_particles`](Self::request_particles), or none.
    pub fn particles(&self) -> impl Iterator<Item = Particle> {
        let frame = self.frame();
        let on_cpu = (0..self.program.recipes.len()).flat_map(move |emitter| {
            let states = self
                .blocks(emitter)
                .iter()
                .flat_map(|block| (0..block.count()).map(|i| block.state(i)));
            states.map(move |state| frame.particle(&self.program, emitter, &state, self.tint))
        });
        on_cpu.chain(self.engine.snapshot.iter().copied())
    }

    /// Asks for a copy of GPU particles as the next prepared frame leaves them. It arrives a few frames
    /// later, without stalling any. CPU particles need no request.
    pub fn request_particles(&mut self) {
        self.engine.wants_snapshot = self.engine.on_gpu;
    }

    /// Whether the GPU simulates it.
    pub fn is_on_gpu(&self) -> bool {
        self.engine.on_gpu
    }
}

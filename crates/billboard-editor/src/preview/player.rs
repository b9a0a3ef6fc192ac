//! Keeps a playback at the playhead's time.

use billboard_gpu::glam::{Quat, Vec3};
use billboard_gpu::{
    Effect, ParameterValue, Playback, PlaybackId, Renderer, Result, Scene, Simulator,
};

use super::gpu::Gpu;
use super::stand_ins::without_bad_files;
use super::timing::Timing;
use super::transport::STEP;

/// The library skips what is beyond this in one advance.
const LONGEST_ADVANCE: f64 = billboard_gpu::limits::MAX_ADVANCE as f64;
/// A moving effect is played up to a moment in at most so many steps.
const MOST_STEPS: f64 = 120.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Path {
    Still,
    Circle,
    FigureOfEight,
    ToAndFro,
    Spin,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Motion {
    pub path: Path,
    /// From the middle, in metres.
    pub reach: f32,
    /// For one lap.
    pub seconds: f32,
}

impl Motion {
    /// Some effects show only while they move.
    pub fn suiting(effect: &Effect) -> Self {
        let by_distance = effect.emitters.iter().any(|emitter| emitter.rate_per_distance > 0.0);
        let must_move = by_distance || !effect.strips.is_empty();
        let path = if must_move { Path::FigureOfEight } else { Path::Still };
        Self { path, reach: 2.0, seconds: 3.0 }
    }

    pub fn moves(self) -> bool {
        self.path != Path::Still
    }

    pub fn pose(self, time: f64) -> (Vec3, Quat) {
        let angle = (time / f64::from(self.seconds)).fract() as f32 * std::f32::consts::TAU;
        let (sin, cos) = angle.sin_cos();
        let position = match self.path {
            Path::Still | Path::Spin => Vec3::ZERO,
            Path::Circle => Vec3::new(sin, 0.0, cos),
            Path::FigureOfEight => Vec3::new(sin, 0.0, sin * cos),
            Path::ToAndFro => Vec3::X * sin,
        };
        let turn = if matches!(self.path, Path::Spin | Path::Circle) { angle } else { 0.0 };
        (position * self.reach, Quat::from_rotation_y(turn))
    }
}

/// All that decides what a moment looks like.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub effect: Effect,
    pub seed: u32,
    pub simulator: Simulator,
    pub motion: Motion,
    pub parameters: Vec<(String, ParameterValue)>,
}

impl Setup {
    pub fn new(effect: Effect) -> Self {
        let motion = Motion::suiting(&effect);
        Self { effect, seed: 1, simulator: Simulator::Auto, motion, parameters: Vec::new() }
    }
}

pub struct Player {
    pub renderer: Renderer,
    pub scene: Scene,
    gpu: Gpu,
    playing: Option<(PlaybackId, Motion)>,
    /// `None` if the particles belong to no moment of the present setup.
    time: Option<f64>,
    /// Seconds after which the past no longer shows.
    memory: f64,
}

impl Player {
    pub fn new(gpu: &Gpu, renderer: Renderer) -> Self {
        let scene = Scene::new(&renderer);
        Self { renderer, scene, gpu: gpu.clone(), playing: None, time: None, memory: 0.0 }
    }

    pub fn playback(&self) -> Option<&Playback> {
        self.scene.playback(self.playing?.0).ok()
    }

    pub fn request_particles(&mut self) {
        let playback = self.playing.and_then(|own| self.scene.playback_mut(own.0).ok());
        playback.into_iter().for_each(Playback::request_particles);
    }

    fn load(&mut self, effect: &Effect, motion: Motion) -> Result<PlaybackId> {
        let id = match self.playing {
            Some((id, _)) => self.scene.replace_effect(id, effect).map(|()| id)?,
            None => self.scene.spawn(effect, Vec3::ZERO)?,
        };
        self.playing = Some((id, motion));
        Ok(id)
    }

    /// The living particles go on, until [`forget`](Self::forget). It also reads files again that
    /// have changed. After an error, as much as possible still plays.
    pub fn set_up(&mut self, setup: &Setup) -> Result<()> {
        let Setup { effect, seed, simulator, motion, parameters } = setup;
        let outcome = self.load(effect, *motion);
        let id = outcome.clone().or_else(|_| self.load(&without_bad_files(effect), *motion))?;
        let strips = effect.strips.iter().map(|strip| strip.seconds);
        self.memory = strips.fold(Timing::of(effect).settled, f32::max).into();
        if self.scene.simulator(id)? != *simulator {
            self.scene.set_simulator(id, *simulator)?;
            self.forget();
        }
        let playback = self.scene.playback_mut(id)?;
        playback.set_seed(*seed);
        for parameter in &effect.parameters {
            let chosen = parameters.iter().find(|own| own.0 == parameter.name);
            // A value from before an edit can be of another kind.
            if chosen.is_none_or(|own| playback.set_parameter(&own.0, own.1).is_err()) {
                playback.set_parameter(&parameter.name, parameter.initial)?;
            }
        }
        outcome.map(drop)
    }

    /// Makes the next moment be worked out from the start.
    pub fn forget(&mut self) {
        self.time = None;
    }

    pub fn go_to(&mut self, time: f64) -> Result<()> {
        let Some((id, motion)) = self.playing else { return Ok(()) };
        let is_near = |from: &f64| (0.0..=LONGEST_ADVANCE).contains(&(time - from));
        let from = match self.time.replace(time).filter(is_near) {
            Some(from) => from,
            None => {
                // A seek knows nothing of the way that the effect has come.
                let replayed = self.memory.min(MOST_STEPS * LONGEST_ADVANCE).min(time);
                let from = if motion.moves() { time - replayed } else { time };
                let (position, rotation) = motion.pose(from);
                let playback = self.scene.playback_mut(id)?;
                playback.turn_to(rotation)?;
                playback.teleport(position)?;
                playback.seek(from)?;
                self.scene.advance(0.0)?;
                self.flush()?;
                from
            }
        };
        let steps =
            if motion.moves() { (time - from) / STEP } else { (time - from) / LONGEST_ADVANCE };
        let steps = steps.ceil().min(MOST_STEPS) as u32;
        let dt = (time - from) / f64::from(steps);
        for step in 1..=steps {
            let (position, rotation) = motion.pose(from + dt * f64::from(step));
            let playback = self.scene.playback_mut(id)?;
            playback.move_to(position)?;
            playback.turn_to(rotation)?;
            self.scene.advance(dt as f32)?;
            // Only so many steps can wait for the GPU.
            if step % 4 == 0 {
                self.flush()?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> Result<()> {
        let mut encoder = self.gpu.encoder();
        let outcome = self.renderer.simulate(&mut encoder, &mut self.scene);
        self.gpu.queue.submit([encoder.finish()]);
        outcome
    }
}

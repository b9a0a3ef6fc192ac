//! Runs a playback's time: seeks, steps on the CPU, or a queue of steps for the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec3, Quat, Vec3, Vec4};

use super::bounds::{Bounds, History};
use super::census::Census;
use super::environment::Environment;
use super::plan::{LONGEST_STEP, Plan};
use super::schedule::Schedule;
use super::{Event, EventKind, Particle, Playback};
use crate::effect::Space;
use crate::limits::MAX_EVENTS;
use crate::sim::Context;
use crate::sim::appearance::State;
use crate::sim::behaviour::Behaviour;
use crate::sim::block::{Block, LocalEvent};
use crate::sim::population::Population;
use crate::sim::program::Program;
use crate::simd::Level;
use crate::simulation::PlaybackId;
use crate::values::Color;

/// Beyond these counts, steps get longer instead of more numerous.
const MOST_STEPS_PER_ADVANCE: u32 = 16;
const MOST_STEPS_PER_SEEK: u32 = 512;
/// Particles times steps in one seek. It all runs in one frame, which must not trip a GPU's watchdog.
const MOST_WORK_PER_SEEK: u32 = 1 << 27;
/// A GPU playback that is advanced through more steps than this without being drawn forgets them, and
/// replays when it next is.
const MOST_QUEUED_STEPS: u32 = 64;

pub(crate) type Behaviours = HashMap<String, Box<Behaviour>>;

/// What all playbacks share during an advance.
pub(crate) struct Surroundings<'a> {
    pub environment: &'a Environment,
    pub behaviours: &'a Behaviours,
    pub level: Level,
}

/// The origin and axes in which a playback's particles are stored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frame {
    /// In the world.
    pub origin: DVec3,
    /// From the frame's axes to the world's.
    pub rotation: Quat,
}

impl Frame {
    fn point(&self, local: Vec3) -> DVec3 {
        self.origin + (self.rotation * local).as_dvec3()
    }

    /// A stored particle as the host reads it.
    pub fn particle(
        &self,
        program: &Program,
        emitter: usize,
        state: &State,
        tint: Color,
    ) -> Particle {
        let look = program.appearance(emitter, state);
        Particle {
            emitter,
            id: state.id >> 1,
            position: self.point(state.position),
            velocity: self.rotation * state.velocity,
            age: state.age,
            life: look.life,
            size: look.size,
            roll: look.roll,
            color: (look.color * Vec4::from(tint)).into(),
        }
    }

    /// A stored event as the host reads it.
    pub fn event(&self, playback: PlaybackId, emitter: usize, event: &LocalEvent) -> Event {
        Event {
            kind: if event.normal == Vec3::ZERO { EventKind::Death } else { EventKind::Collision },
            playback,
            emitter,
            particle: event.id >> 1,
            position: self.point(event.position),
            velocity: self.rotation * event.velocity,
            normal: self.rotation * event.normal,
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct EmitterState {
    pub schedule: Schedule,
    pub census: Census,
    pub commanded: u64,
    /// Once a sticky collider has been near, some particles may be stuck for good.
    pub met_glue: bool,
    population: Population,
}

/// Each frame reads every engine, so the large parts that coasting does not need are boxed.
#[derive(Debug, Default)]
pub(crate) struct Engine {
    pub(super) clock: f64,
    /// The origin of world-space particles.
    pub(super) anchor: DVec3,
    pub(super) emitters: Vec<EmitterState>,
    pub(super) plan: Box<Plan>,
    pub(super) history: Box<History>,
    /// Around the places visited, as of the last step.
    pub(super) bounds: Bounds,
    pub(super) dropped: u64,
    pub(super) snapshot: Vec<Particle>,
    pub(super) wants_snapshot: bool,
    pub(super) on_gpu: bool,
    pub events: Vec<(Frame, usize, LocalEvent)>,
    pub lost_events: u64,
    /// Whether coasting has already carried it through the advance that is under way.
    pub is_done: bool,
    serial: u64,
    /// Changes whenever all particles are thrown away.
    epoch: u32,
    queued_steps: u32,
    pub(super) has_planned: bool,
    /// Zero unless it is coasting.
    pub(super) coasts_until: f64,
    /// Seconds for which the last steps that were run go on without births, before those of the plan.
    pub(super) coasted: f64,
    /// The sum of the emitters' extents.
    pub(super) extent: u32,
    gpu_live: i64,
}

impl Engine {
    pub fn new(program: &Program, anchor: DVec3, serial: u64) -> Self {
        let emitters = program.recipes.iter().map(|_| EmitterState::default()).collect();
        Self { anchor, emitters, serial, ..Self::default() }
    }

    #[inline]
    pub fn live(&self) -> usize {
        if self.on_gpu {
            self.gpu_live.clamp(0, self.extent.into()) as usize
        } else {
            self.emitters.iter().map(|state| state.population.live).sum()
        }
    }

    pub fn is_empty(&self) -> bool {
        if self.on_gpu { self.extent == 0 && self.plan.steps.is_empty() } else { self.live() == 0 }
    }

    /// Throws away every particle and all that was counted.
    fn reset(&mut self, program: &Program, anchor: DVec3) {
        let (on_gpu, wants_snapshot, epoch) =
            (self.on_gpu, self.wants_snapshot, self.epoch.wrapping_add(1));
        *self = Self { on_gpu, wants_snapshot, epoch, ..Self::new(program, anchor, self.serial) };
    }
}

impl Playback {
    pub(crate) fn advance(&mut self, dt: f32, surroundings: &Surroundings<'_>) {
        if let Some(time) = self.seek.take() {
            self.jump(time, surroundings);
        }
        if dt == 0.0 {
            return;
        }
        self.stop_coasting();
        let seconds = f64::from(dt) * f64::from(self.time_scale);
        // Steps too short for `f32` would divide by zero.
        if !self.paused && seconds > 1e-12 {
            if self.is_finished() {
                self.engine.clock += seconds;
            } else {
                self.engine.queued_steps +=
                    self.play(seconds, MOST_STEPS_PER_ADVANCE, true, surroundings);
                self.start_coasting();
            }
        }
        if !self.engine.on_gpu {
            self.engine.queued_steps = 0;
        } else if self.is_dormant() {
            self.engine.queued_steps = MOST_QUEUED_STEPS + 1;
            self.engine.plan.clear();
        }
        self.previous = self.pose;
    }

    /// Only the last horizon can leave particles, so earlier time is skipped in one go.
    fn jump(&mut self, time: f64, surroundings: &Surroundings<'_>) {
        self.engine.reset(&self.program, self.previous.position);
        let skipped = (time - f64::from(self.program.horizon)).max(0.0);
        for (emitter, state) in self.program.effect.emitters.iter().zip(&mut self.engine.emitters) {
            state.schedule.advance(
                emitter,
                0.0..skipped.min(self.stopped_at),
                0.0,
                self.rate_scale,
                |_| {},
            );
        }
        self.engine.clock = skipped;
        if time - skipped > 1e-12 {
            let particles: u32 = self.program.recipes.iter().map(|recipe| recipe.expected).sum();
            let most_steps = (MOST_WORK_PER_SEEK / particles.max(1))
                .clamp(MOST_STEPS_PER_ADVANCE, MOST_STEPS_PER_SEEK);
            self.play(time - skipped, most_steps, false, surroundings);
        }
        self.engine.clock = time;
        self.engine.events.clear();
        self.engine.lost_events = 0;
        self.engine.plan.steps.iter_mut().for_each(|step| step.silent = true);
    }

    /// Returns the number of steps. Moves and commands happen only when `live`, and not during a seek.
    fn play(
        &mut self,
        seconds: f64,
        most_steps: u32,
        live: bool,
        surroundings: &Surroundings<'_>,
    ) -> u32 {
        self.engine.has_planned = true;
        let count = ((seconds / f64::from(LONGEST_STEP)).ceil() as u32).clamp(1, most_steps);
        for index in 0..count {
            let planned = self.plan_step(surroundings.environment, seconds, index, count, live);
            if !self.engine.on_gpu {
                self.run_step(planned, surroundings);
            }
        }
        count
    }

    fn run_step(&mut self, planned: bool, surroundings: &Surroundings<'_>) {
        let (program, Engine { emitters, plan, events, lost_events, dropped, .. }) =
            (&*self.program, &mut self.engine);
        if !planned {
            return emitters.iter_mut().for_each(|state| state.population.clear());
        }
        for &index in &program.order {
            let (emitter, recipe, step) =
                (&program.effect.emitters[index], &program.recipes[index], &plan.steps[index]);
            let custom = (!emitter.behaviour.is_empty())
                .then(|| surroundings.behaviours.get(&emitter.behaviour));
            let context = Context {
                level: surroundings.level,
                program,
                emitter,
                recipe,
                step,
                siblings: &plan.steps,
                runs: &plan.runs[step.runs.clone()],
                fields: &plan.fields[step.fields.clone()],
                obstacles: &plan.obstacles[step.obstacles.clone()],
                behaviour: custom.flatten().map(|behaviour| &**behaviour),
                parameters: self.parameters,
            };
            let mut population = std::mem::take(&mut emitters[index].population);
            *dropped += population.step(&context, |outbox| {
                for &child in &recipe.children {
                    emitters[child].population.triggers +=
                        u64::from(std::mem::take(&mut outbox.triggers[child]));
                }
                for (child, spawn) in outbox.spawns.drain(..) {
                    let waiting = &mut emitters[child].population.spawns;
                    if waiting.len() < plan.steps[child].trigger_room as usize {
                        waiting.push(spawn);
                    }
                }
                let room = MAX_EVENTS - events.len();
                *lost_events += outbox.events.len().saturating_sub(room) as u64;
                events.extend(
                    outbox.events.drain(..).take(room).map(|event| (step.frame, index, event)),
                );
            });
            emitters[index].population = population;
        }
        plan.clear();
    }

    pub(crate) fn replace(&mut self, program: Arc<Program>) {
        self.stop_coasting();
        let old = std::mem::replace(&mut self.program, program);
        let new = &self.program;
        if old.stores_like(new) {
            for (index, state) in self.engine.emitters.iter_mut().enumerate() {
                let window = new.recipes[index].lineage.window - old.recipes[index].lineage.window;
                state.census.prolong(
                    window,
                    new.effect.emitters[index].life.max - old.effect.emitters[index].life.max,
                );
            }
            self.engine
                .history
                .replace_program(self.engine.clock + f64::from(new.horizon.max(old.horizon)) * 1.1);
            self.engine.bounds.radius = f32::INFINITY;
        } else {
            self.commands.clear();
            self.replay();
        }
    }

    pub(crate) fn shift(&mut self, offset: DVec3) {
        let poses = [&mut self.pose, &mut self.previous]
            .into_iter()
            .chain(self.commands.iter_mut().map(|c| &mut c.pose));
        poses.for_each(|pose| pose.position += offset);
        self.engine.snapshot.iter_mut().for_each(|particle| particle.position += offset);
        self.engine.plan.steps.iter_mut().for_each(|step| step.frame.origin += offset);
        self.engine.anchor += offset;
        self.engine.history.shift(offset);
        self.engine.bounds.center += offset;
    }
}

/// For `billboard-gpu`.
#[doc(hidden)]
impl Playback {
    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    #[inline]
    pub fn frame(&self) -> Frame {
        match self.program.effect.space {
            Space::World => Frame { origin: self.engine.anchor, rotation: Quat::IDENTITY },
            Space::Local => Frame { origin: self.pose.position, rotation: self.pose.rotation },
        }
    }

    #[inline]
    pub fn bounds(&self) -> Bounds {
        match self.program.effect.space {
            Space::World => self.engine.bounds,
            Space::Local => Bounds { center: self.pose.position, ..self.engine.bounds },
        }
    }

    pub fn blocks(&self, emitter: usize) -> &[Block] {
        &self.engine.emitters[emitter].population.blocks
    }

    /// Rises with each spawn.
    pub fn serial(&self) -> u64 {
        self.engine.serial
    }

    #[inline]
    pub fn epoch(&self) -> u32 {
        self.engine.epoch
    }

    #[inline]
    pub fn shows_ribbons(&self) -> bool {
        self.stopped_at.is_infinite() && !self.is_finished()
    }

    /// Throws the particles away, and rebuilds them for the same time at the next advance.
    pub fn replay(&mut self) {
        self.seek = Some(self.time());
        self.engine.reset(&self.program, self.previous.position);
    }

    pub fn set_on_gpu(&mut self, on_gpu: bool) {
        if std::mem::replace(&mut self.engine.on_gpu, on_gpu) != on_gpu {
            self.replay();
        }
    }

    #[inline]
    pub fn is_dormant(&self) -> bool {
        self.engine.queued_steps > MOST_QUEUED_STEPS
    }

    #[inline]
    pub fn is_seeking(&self) -> bool {
        self.seek.is_some()
    }

    pub fn plan(&self) -> &Plan {
        &self.engine.plan
    }

    #[inline]
    pub fn has_coasted(&self) -> bool {
        self.engine.coasted > 0.0
    }

    #[inline]
    pub fn take_coasted(&mut self) -> f32 {
        std::mem::take(&mut self.engine.coasted) as f32
    }

    /// Whether anything but coasting has happened since the plan was cleared.
    #[inline]
    pub fn has_planned(&self) -> bool {
        self.engine.has_planned
    }

    pub fn clear_plan(&mut self) {
        self.engine.plan.clear();
        (self.engine.queued_steps, self.engine.has_planned) = (0, false);
    }

    /// How many of an emitter's GPU slots can hold living particles once the plan has run.
    pub fn extent(&self, emitter: usize) -> u32 {
        self.engine.emitters[emitter].census.extent
    }

    pub fn count_gpu_step(&mut self, live_change: i64, dropped: u64) {
        self.engine.gpu_live += live_change;
        self.engine.dropped += dropped;
    }

    #[inline]
    pub fn take_particle_request(&mut self) -> bool {
        std::mem::take(&mut self.engine.wants_snapshot)
    }

    pub fn set_snapshot(&mut self, particles: Vec<Particle>) {
        self.engine.snapshot = particles;
    }
}

//! Runs a playback's time: seeks and advances, as steps for one backend or the other.

use std::sync::Arc;

use glam::DVec3;

use super::control::{Backend, Playback};
use super::queue::StepQueue;
use crate::compile::effect::CompiledEffect;
use crate::compile::features::Features;
use crate::plan::environment::Environment;
use crate::plan::planner::Planner;
use crate::plan::slice::Portion;
use crate::plan::viewers::Viewers;
use crate::schedule::LONGEST_STEP;
use crate::sim::behaviour::Behaviours;
use crate::sim::simulator::{CpuSimulator, StepInputs};
use crate::simd::Level;

/// Beyond these counts, steps get longer instead of more numerous.
const MOST_STEPS_PER_ADVANCE: u32 = 16;
const MOST_STEPS_PER_SEEK: u32 = 512;
/// Many effects can wake in one frame.
const MOST_STEPS_TO_CATCH_UP: u32 = 48;
/// Particles times steps in one seek. It all runs in one frame, which must not trip a GPU's
/// watchdog.
const MOST_WORK_PER_SEEK: u32 = 1 << 27;
/// Shorter steps would divide by zero in `f32`.
const SHORTEST_STEP: f64 = 1e-12;

/// What all playbacks share while time passes.
pub struct Shared<'a> {
    pub environment: &'a Environment,
    pub behaviours: &'a Behaviours,
    pub viewers: &'a Viewers,
    pub level: Level,
    /// The share of the host's frame that is simulated.
    pub simulated: f32,
}

impl Playback {
    /// Lets time pass if that needs no step, because it coasts or is idle. Says whether it
    /// has.
    pub(crate) fn pass_idly(&mut self, dt: f32) -> bool {
        let seconds = f64::from(dt) * f64::from(self.time_scale);
        if dt > 0.0 && self.is_idle() && !(self.remove_when_finished && self.is_finished()) {
            self.planner.clock += if self.paused { 0.0 } else { seconds };
            self.controls.finish_moves();
            return true;
        }
        let Backend::External(queue) = &mut self.backend else { return false };
        let coasts = queue.coast(self.planner.clock, seconds);
        if coasts {
            self.planner.clock += seconds;
        }
        coasts
    }

    /// Whether nothing is alive, and nothing will be born until the host acts.
    #[inline]
    fn is_idle(&self) -> bool {
        let is_empty = || self.planner.total_slots == 0 && self.controls.commands.is_empty();
        let is_resting = self.is_asleep() || (self.controls.is_off && is_empty());
        self.is_finished() || (is_resting && self.seek.is_none())
    }

    /// For whatever may make its next step differ from its last.
    pub(crate) fn stop_coasting(&mut self) {
        if let Backend::External(queue) = &mut self.backend {
            queue.coasts_until = 0.0;
        }
    }

    /// Settles how long the steps that have just been planned would repeat.
    fn start_coasting(&mut self) {
        let is_spent =
            (!self.has_births_to_come() || self.controls.is_off) && self.planner.total_slots > 0;
        let Backend::External(queue) = &mut self.backend else { return };
        let round = queue.plan.last_round(self.compiled.emitters.len());
        if is_spent && round.iter().all(|step| step.ballistic && step.trigger_room == 0) {
            queue.coasts_until = self.planner.next_change();
        }
    }

    pub(crate) fn advance(&mut self, dt: f32, shared: &Shared<'_>) {
        self.run_seek(shared);
        if dt == 0.0 {
            return;
        }
        self.stop_coasting();
        let seconds = f64::from(dt) * f64::from(self.time_scale);
        if self.paused || seconds <= SHORTEST_STEP {
            // Its pose still catches up.
        } else if self.is_finished() {
            self.planner.clock += seconds;
        } else {
            let count = step_count(seconds, MOST_STEPS_PER_ADVANCE);
            self.play(seconds, count, false, shared);
            self.extend_strips(seconds);
            self.start_coasting();
            if let Backend::External(queue) = &mut self.backend {
                queue.count_steps(count);
            }
        }
        self.controls.finish_moves();
    }

    /// For an advance that has just lasted these seconds.
    fn extend_strips(&mut self, seconds: f64) {
        let strips = &self.compiled.source.strips;
        if strips.is_empty() || !self.is_emitting() {
            return;
        }
        let now = self.planner.clock;
        self.strips.resize_with(strips.len(), Default::default);
        for (index, path) in self.strips.iter_mut().enumerate() {
            path.extend(
                &strips[index],
                &self.compiled.strips[index],
                &self.controls,
                now - seconds..now,
            );
        }
    }

    /// Whether a seek waits. A playback that has forgotten its steps asks for one here.
    #[inline]
    pub(crate) fn needs_seek(&mut self) -> bool {
        if matches!(&self.backend, Backend::External(queue) if queue.has_overflowed()) {
            self.schedule_replay();
        }
        self.seek.is_some()
    }

    /// Only the last horizon can leave particles, so earlier time is skipped in one go.
    pub(crate) fn run_seek(&mut self, shared: &Shared<'_>) {
        let Some(time) = self.seek.take() else { return };
        self.reset();
        self.sleep = None;
        let grace = time + f64::from(self.compiled.budget.sleep_after.unwrap_or(0.0));
        self.awake_until =
            if self.controls.commands.is_empty() { grace } else { self.awake_until.max(grace) };
        let most_steps = if std::mem::take(&mut self.is_catching_up) {
            MOST_STEPS_TO_CATCH_UP
        } else {
            MOST_STEPS_PER_SEEK
        };
        let effect = &self.compiled;
        let skipped = (time - f64::from(effect.horizon)).max(0.0);
        self.planner.skip_to(effect, &self.controls, skipped);

        let seconds = time - skipped;
        if seconds > SHORTEST_STEP {
            let particles: u32 =
                (0..effect.emitters.len()).map(|index| effect.expected_particles(index)).sum();
            let affordable = MOST_WORK_PER_SEEK / particles.max(1);
            let most = affordable.clamp(MOST_STEPS_PER_ADVANCE, most_steps);
            let count = step_count(seconds, most);
            self.play(seconds, count, true, shared);
        }
        self.planner.clock = time;

        // What happened on the way is not news.
        match &mut self.backend {
            Backend::Cpu(simulator) => {
                simulator.events.clear();
                simulator.lost_events = 0;
            }
            Backend::External(queue) => {
                queue.plan.steps.iter_mut().for_each(|step| step.silent = true);
            }
        }
    }

    /// Plans some seconds in `count` steps. The CPU runs each at once.
    fn play(&mut self, seconds: f64, count: u32, is_seek: bool, shared: &Shared<'_>) {
        let wraps = self.compiled.features.contains(Features::WRAPS);
        self.controls.viewer = shared.viewers.first_position().filter(|_| wraps);
        let time_scale = self.time_scale;
        let simulated = shared.simulated;
        let Self { compiled, controls, planner, backend, parameters, .. } = self;
        let inputs = StepInputs {
            level: shared.level,
            behaviours: shared.behaviours,
            parameters: *parameters,
        };
        for index in 0..count {
            let portion = Portion { seconds, index, count, is_seek, simulated, time_scale };
            match backend {
                Backend::Cpu(simulator) => {
                    planner.plan_step(
                        compiled,
                        controls,
                        shared.environment,
                        portion,
                        &mut simulator.plan,
                    );
                    simulator.run_round(compiled, &inputs);
                }
                Backend::External(queue) => {
                    planner.plan_step(
                        compiled,
                        controls,
                        shared.environment,
                        portion,
                        &mut queue.plan,
                    );
                    queue.note_planning();
                }
            }
        }
    }

    /// Throws away every particle and all that was counted.
    fn reset(&mut self) {
        self.epoch = self.epoch.wrapping_add(1);
        self.planner = Planner::new(&self.compiled, &self.controls.previous);
        match &mut self.backend {
            Backend::Cpu(simulator) => *simulator = CpuSimulator::new(&self.compiled),
            Backend::External(queue) => {
                let wants_particles = queue.wants_particles;
                *queue = StepQueue::default();
                queue.wants_particles = wants_particles;
            }
        }
    }

    pub(super) fn reset_but_for_the_clock(&mut self) {
        let clock = self.planner.clock;
        self.reset();
        self.planner.clock = clock;
    }

    /// Throws the particles away, to be rebuilt for the same time by the next seek.
    pub(super) fn schedule_replay(&mut self) {
        if self.is_asleep() {
            return self.reset_but_for_the_clock();
        }
        self.seek = Some(self.time());
        self.reset();
    }

    pub(crate) fn replace(&mut self, new: Arc<CompiledEffect>) {
        self.stop_coasting();
        let old = std::mem::replace(&mut self.compiled, new);
        self.carry_settings_from(&old.source);
        self.strips.truncate(self.compiled.strips.len());
        if !old.has_storage_of(&self.compiled) {
            self.controls.commands.clear();
            return self.schedule_replay();
        }
        self.planner.replace_effect(&old, &self.compiled);
        if let Backend::Cpu(simulator) = &mut self.backend {
            simulator.expect(&self.compiled);
        }
    }

    pub(crate) fn shift(&mut self, offset: DVec3) {
        self.controls.shift(offset);
        self.planner.shift(offset);
        self.strips.iter_mut().for_each(|path| path.shift(offset));
        if let Backend::External(queue) = &mut self.backend {
            queue.shift(offset);
        }
    }
}

fn step_count(seconds: f64, most: u32) -> u32 {
    ((seconds / f64::from(LONGEST_STEP)).ceil() as u32).clamp(1, most)
}

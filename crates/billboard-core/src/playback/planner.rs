//! Turns a slice of a playback's time into one [`Step`] for each emitter.

use std::ops::Range;

use glam::{DVec3, Quat, Vec3};

use super::engine::Frame;
use super::environment::{Environment, Placed};
use super::plan::{Owner, Plan, Run, Step};
use super::schedule::{Births, COMMAND_STREAM};
use super::{Playback, Pose};
use crate::effect::{Emitter, Response, Space};
use crate::limits::MAX_PARTICLES;
use crate::random::derive;

/// World-space particles move to a new origin when the effect has strayed this far from theirs, in metres.
/// `f32` then still resolves 0.03 mm.
const REANCHOR_BEYOND: f64 = 256.0;

/// One step's time and motion.
struct Slice {
    span: Range<f64>,
    from: Pose,
    to: Pose,
    /// The effect's, in the world.
    velocity: DVec3,
    frame: Frame,
    local: bool,
    /// How much of this advance's motion is done at the end of the step.
    progress: f64,
    /// The share of this advance's motion per second; zero during a seek.
    pace: f64,
}

impl Pose {
    fn blend(&self, to: &Self, share: f64) -> Self {
        if self == to || share == 0.0 {
            return *self;
        }
        Self {
            position: self.position.lerp(to.position, share),
            rotation: self.rotation.slerp(to.rotation, share as f32),
        }
    }
}

impl Slice {
    /// The effect itself in the playback's frame, had it this pose.
    fn effect_at(&self, pose: &Pose) -> Owner {
        if self.local {
            return Owner { position: Vec3::ZERO, rotation: Quat::IDENTITY, velocity: Vec3::ZERO };
        }
        let position = (pose.position - self.frame.origin).as_vec3();
        Owner { position, rotation: pose.rotation, velocity: self.velocity.as_vec3() }
    }

    fn owner_of<T>(&self, placed: &Placed<T>) -> Owner {
        let rotation = self.frame.rotation.conjugate();
        let position = placed.previous.lerp(placed.position, self.progress) - self.frame.origin;
        let own_velocity = if self.local { self.velocity } else { DVec3::ZERO };
        let velocity = (placed.position - placed.previous) * self.pace - own_velocity;
        Owner {
            position: rotation * position.as_vec3(),
            rotation,
            velocity: rotation * velocity.as_vec3(),
        }
    }

    /// Appends births during which the effect goes from one pose to another.
    fn add_run(
        &self,
        births: Births,
        seed: u32,
        poses: [&Pose; 2],
        step: &mut Step,
        plan: &mut Plan,
    ) {
        // The cap keeps every index within an `f32`'s and a `u32`'s reach.
        let count = births.count.min((4 * MAX_PARTICLES - step.births).into()) as u32;
        if count == 0 {
            return;
        }
        let [from, to] = poses.map(|pose| self.effect_at(pose));
        let time = ((births.time - self.span.start) as f32).clamp(0.0, step.dt);
        let time_step = (births.time_step as f32).min(step.dt);
        let travel = to.position - from.position;
        plan.runs.push(Run {
            first: step.births,
            count,
            id: derive(seed, births.stream).wrapping_add(births.first_number as u32),
            time,
            time_step,
            origin: from.position + travel * (time / step.dt),
            origin_step: travel * (time_step / step.dt),
            velocity: to.velocity,
            rotations: [
                from.rotation,
                if from.rotation.dot(to.rotation) < 0.0 { -to.rotation } else { to.rotation },
            ],
        });
        step.births += count;
    }

    fn add_influences(
        &self,
        emitter: &Emitter,
        environment: &Environment,
        step: &mut Step,
        plan: &mut Plan,
    ) {
        let (effect, halfway) = (self.effect_at(&self.to), self.span.start.midpoint(self.span.end));
        step.acceleration =
            self.frame.rotation.conjugate() * (emitter.gravity + emitter.wind * emitter.drag);
        step.drag = emitter.drag;
        (step.fields.start, step.obstacles.start) = (plan.fields.len(), plan.obstacles.len());
        for &force in &emitter.forces {
            plan.fields.extend(effect.apply(force, halfway, step));
        }
        for force in environment.forces.values().iter().filter(|_| emitter.environment_forces) {
            plan.fields.extend(self.owner_of(force).apply(force.what, halfway, step));
        }
        for collider in &emitter.colliders {
            plan.obstacles.push(effect.place(collider, emitter.collision_radius));
        }
        for collider in
            environment.colliders.values().iter().filter(|_| emitter.environment_colliders)
        {
            plan.obstacles
                .push(self.owner_of(collider).place(&collider.what, emitter.collision_radius));
        }
        (step.fields.end, step.obstacles.end) = (plan.fields.len(), plan.obstacles.len());
    }
}

impl Playback {
    /// Plans step `index` of the `count` that share `seconds`. Returns false, and plans nothing, if no
    /// particle can be alive in it.
    pub(super) fn plan_step(
        &mut self,
        environment: &Environment,
        seconds: f64,
        index: u32,
        count: u32,
        live: bool,
    ) -> bool {
        let (slice, shift) = self.next_slice(seconds, index, count, live);
        let (program, engine) = (&*self.program, &mut self.engine);
        let (plan, effect) = (&mut engine.plan, slice.effect_at(&slice.to));
        let marks = (plan.steps.len(), plan.runs.len(), plan.fields.len(), plan.obstacles.len());
        let dt = (seconds / f64::from(count)) as f32;
        let blank = Step {
            dt,
            time: slice.span.start as f32,
            frame: slice.frame,
            shift,
            origin: effect.position,
            rotation: effect.rotation,
            ..Step::default()
        };
        plan.steps.resize(marks.0 + program.recipes.len(), blank);
        engine.history.begin_step(program, &slice.span);
        let commands = if live && index + 1 == count { &self.commands[..] } else { &[] };

        for &which in &program.order {
            let (emitter, recipe, state) = (
                &program.effect.emitters[which],
                &program.recipes[which],
                &mut engine.emitters[which],
            );
            let mut step = plan.steps[marks.0 + which].clone();
            let seed = derive(derive(self.seed, 1), which as u32);
            step.runs.start = plan.runs.len();
            let emitting = slice.span.start..slice.span.end.min(self.stopped_at);
            state.schedule.advance(
                emitter,
                emitting,
                slice.velocity.length(),
                self.rate_scale,
                |births| {
                    slice.add_run(births, seed, [&slice.from, &slice.to], &mut step, plan);
                },
            );
            for command in commands.iter().filter(|command| command.emitter == which) {
                let (first_number, count, time) =
                    (state.commanded, command.count.into(), slice.span.end);
                let births =
                    Births { stream: COMMAND_STREAM, first_number, count, time, time_step: 0.0 };
                slice.add_run(births, seed, [&command.pose; 2], &mut step, plan);
                state.commanded += count;
                engine.history.visit(command.pose.position);
            }
            step.runs.end = plan.runs.len();

            let (lineage, round) = (&recipe.lineage, &plan.steps[marks.0..]);
            let (root_births, fertile) = match lineage.parent {
                Some(parent) => (round[lineage.root].births, round[parent].extent > 0),
                None => (step.births, step.births > 0),
            };
            let ancestors = state.census.admit(&slice.span, root_births, lineage.window);
            step.limit =
                (ancestors as f64 * lineage.alive_per_root).min(recipe.capacity.into()) as u32;
            state.census.occupy(
                &slice.span,
                if fertile { step.limit } else { 0 },
                emitter.life.max,
            );
            step.extent = state.census.extent;
            step.trigger_room = emitter
                .parent
                .as_ref()
                .filter(|_| fertile)
                .map_or(0, |link| step.limit.div_ceil(link.count));

            slice.add_influences(emitter, environment, &mut step, plan);
            state.met_glue |= plan.obstacles[step.obstacles.clone()]
                .iter()
                .any(|o| o.response == Response::Stick);
            step.ballistic = recipe.ballistic
                && step.fields.is_empty()
                && step.obstacles.is_empty()
                && !state.met_glue;
            plan.steps[marks.0 + which] = step;
        }
        engine.extent =
            engine.emitters.iter().fold(0, |sum, state| sum.saturating_add(state.census.extent));
        if !commands.is_empty() {
            self.commands.clear();
        }
        engine.history.visit(slice.from.position);
        engine.history.visit(slice.to.position);
        engine.history.end_step(program, plan, effect.velocity.length());
        engine.bounds = engine.history.bounds(program.effect.space);

        let busy = plan.steps[marks.0..].iter().any(|step| step.extent > 0 || step.births > 0);
        if !busy {
            plan.steps.truncate(marks.0);
            plan.runs.truncate(marks.1);
            plan.fields.truncate(marks.2);
            plan.obstacles.truncate(marks.3);
        }
        busy
    }

    /// Moves the clock and, if need be, the anchor. Also returns what that adds to stored positions.
    fn next_slice(&mut self, seconds: f64, index: u32, count: u32, live: bool) -> (Slice, Vec3) {
        let share = |index: u32| if live { f64::from(index) / f64::from(count) } else { 0.0 };
        let [from, to] =
            [index, index + 1].map(|index| self.previous.blend(&self.pose, share(index)));
        let pace = if live { seconds.recip() } else { 0.0 };
        let local = self.program.effect.space == Space::Local;
        let engine = &mut self.engine;
        let mut shift = Vec3::ZERO;
        if !local && (to.position - engine.anchor).abs().max_element() > REANCHOR_BEYOND {
            shift = (engine.anchor - to.position).as_vec3();
            engine.anchor -= shift.as_dvec3();
        }
        let frame = if local {
            Frame { origin: to.position, rotation: to.rotation }
        } else {
            Frame { origin: engine.anchor, rotation: Quat::IDENTITY }
        };
        let span = engine.clock..engine.clock + seconds / f64::from(count);
        engine.clock = span.end;
        let velocity = (self.pose.position - self.previous.position) * pace;
        (Slice { span, from, to, velocity, frame, local, progress: share(index + 1), pace }, shift)
    }
}

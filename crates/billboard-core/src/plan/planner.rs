//! Turns a slice of a playback's time into one [`Step`] for each emitter.

use std::ops::Range;

use glam::{DVec3, Quat, Vec3};

use super::bounds::{Bounds, BoundsTracker};
use super::controls::{Command, Controls, Pose};
use super::environment::{Environment, Placed};
use super::live_count::{Counted, LiveCountBound};
use super::step::{BirthRun, Plan, SimSpace, Step};
use crate::compile::effect::CompiledEffect;
use crate::compile::emitter::{CompiledEmitter, Features, Influences};
use crate::limits::MAX_PARTICLES;
use crate::physics::colliders::{self, ResponseKind};
use crate::physics::forces;
use crate::physics::owner::Owner;
use crate::random::derive;
use crate::schedule::{Births, COMMAND_STREAM, Emitted};

/// World-space particles move to a new origin when the effect has strayed this far from theirs, in
/// metres. `f32` then still resolves 0.03 mm.
const REANCHOR_BEYOND: f64 = 256.0;

/// One of the equal steps into which an advance or a seek is cut.
#[derive(Clone, Copy)]
pub struct Portion {
    /// Of all the steps together.
    pub seconds: f64,
    pub index: u32,
    pub count: u32,
    /// During a seek nothing moves and no command is carried out.
    pub is_seek: bool,
}

/// One step's time and motion.
struct Slice {
    span: Range<f64>,
    dt: f32,
    from: Pose,
    to: Pose,
    /// The effect's, in the world.
    velocity: DVec3,
    space: SimSpace,
    /// What the space's move adds to stored positions.
    shift: Vec3,
    is_local: bool,
    /// How much of this advance's motion is done at the end of the step.
    progress: f64,
    /// The share of this advance's motion per second; zero during a seek.
    pace: f64,
}

impl Slice {
    /// The effect itself in simulation space, had it this pose.
    fn effect_at(&self, pose: &Pose) -> Owner {
        if self.is_local {
            return Owner::default();
        }
        let position = (pose.position - self.space.origin).as_vec3();
        Owner { position, rotation: pose.rotation, velocity: self.velocity.as_vec3() }
    }

    fn owner_of<T>(&self, placed: &Placed<T>) -> Owner {
        let rotation = self.space.rotation.conjugate();
        let position = placed.previous.lerp(placed.position, self.progress) - self.space.origin;
        let own_velocity = if self.is_local { self.velocity } else { DVec3::ZERO };
        let velocity = (placed.position - placed.previous) * self.pace - own_velocity;
        Owner {
            position: rotation * position.as_vec3(),
            rotation,
            velocity: rotation * velocity.as_vec3(),
        }
    }

    /// A step with no births and no forces yet.
    fn blank_step(&self) -> Step {
        let effect = self.effect_at(&self.to);
        Step {
            dt: self.dt,
            time: self.span.start as f32,
            space: self.space,
            shift: self.shift,
            origin: effect.position,
            rotation: effect.rotation,
            ..Step::default()
        }
    }

    /// Appends births during which the effect goes from the first pose to the second.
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
        let turns_the_long_way = from.rotation.dot(to.rotation) < 0.0;
        plan.runs.push(BirthRun {
            first: step.births,
            count,
            id: derive(seed, births.stream).wrapping_add(births.first_number as u32),
            origin: from.position + travel * (time / step.dt),
            time,
            origin_step: travel * (time_step / step.dt),
            time_step,
            velocity: to.velocity,
            start_rotation: from.rotation,
            end_rotation: if turns_the_long_way { -to.rotation } else { to.rotation },
        });
        step.births += count;
    }

    fn add_influences(
        &self,
        own: &Influences,
        environment: &Environment,
        step: &mut Step,
        plan: &mut Plan,
    ) {
        let effect = self.effect_at(&self.to);
        let halfway = self.span.start.midpoint(self.span.end);
        step.uniform = own.uniform;
        step.uniform.acceleration = self.space.rotation.conjugate() * own.uniform.acceleration;

        let first_field = plan.fields.len();
        for &force in &own.forces {
            plan.fields.extend(forces::lower(force, &effect, halfway, &mut step.uniform));
        }
        for force in environment.forces.values().iter().filter(|_| own.environment_forces) {
            let owner = self.owner_of(force);
            plan.fields.extend(forces::lower(force.what, &owner, halfway, &mut step.uniform));
        }
        step.fields = first_field..plan.fields.len();

        let first_collider = plan.colliders.len();
        for collider in &own.colliders {
            plan.colliders.push(colliders::lower(collider, &effect, own.collision_radius));
        }
        for collider in environment.colliders.values().iter().filter(|_| own.environment_colliders)
        {
            let owner = self.owner_of(collider);
            plan.colliders.push(colliders::lower(&collider.what, &owner, own.collision_radius));
        }
        step.colliders = first_collider..plan.colliders.len();
    }
}

/// What planning remembers of one emitter.
#[derive(Debug, Default)]
struct EmitterPlanner {
    emitted: Emitted,
    /// Births on command so far.
    commanded: u64,
    live: LiveCountBound,
    /// Once a sticky collider has been near, some particles may be stuck for good.
    may_have_stuck: bool,
}

impl EmitterPlanner {
    /// Sets how many particles there can be. `round` holds this step of the emitter's ancestors.
    fn add_limits(
        &mut self,
        emitter: &CompiledEmitter,
        slice: &Slice,
        round: &[Step],
        step: &mut Step,
    ) {
        let CompiledEmitter { lineage, params, .. } = emitter;
        let (root_births, can_spawn) = match lineage.parent {
            Some(parent) => (round[lineage.root].births, round[parent].slots > 0),
            None => (step.births, step.births > 0),
        };
        let counted = Counted { start: slice.span.start, born_by: slice.span.end };
        let ancestors = self.live.add_root_births(counted, root_births, lineage.window);
        step.limit = (ancestors as f64 * lineage.alive_per_root).min(params.capacity.into()) as u32;
        self.live.update_slots(counted, if can_spawn { step.limit } else { 0 }, params.life.max);
        step.slots = self.live.slots;
        if can_spawn && lineage.parent.is_some() {
            step.trigger_room = step.limit.div_ceil(params.births_per_trigger);
        }
    }
}

/// A playback's clock, and all that planning its next step depends on.
#[derive(Debug)]
pub struct Planner {
    pub clock: f64,
    /// The origin of world-space particles.
    pub anchor: DVec3,
    /// Around the places visited, as of the last step.
    pub bounds: Bounds,
    /// The sum of the emitters' slots.
    pub total_slots: u32,
    emitters: Vec<EmitterPlanner>,
    /// Boxed, because a frame reads every planner and this is large.
    tracker: Box<BoundsTracker>,
}

impl Planner {
    pub fn new(effect: &CompiledEffect, anchor: DVec3) -> Self {
        Self {
            clock: 0.0,
            anchor,
            bounds: Bounds::default(),
            total_slots: 0,
            emitters: effect.emitters.iter().map(|_| EmitterPlanner::default()).collect(),
            tracker: Box::default(),
        }
    }

    /// Moves a new planner's clock, counting the births on the way but planning none.
    pub fn skip_to(&mut self, effect: &CompiledEffect, controls: &Controls, time: f64) {
        for (emitter, own) in effect.emitters.iter().zip(&mut self.emitters) {
            let span = 0.0..time.min(controls.stopped_at);
            emitter.schedule.advance(&mut own.emitted, span, 0.0, controls.rate_scale, |_| {});
        }
        self.clock = time;
    }

    /// Appends a round of steps, unless no particle can be alive in it.
    pub fn plan_step(
        &mut self,
        effect: &CompiledEffect,
        controls: &mut Controls,
        environment: &Environment,
        portion: Portion,
        plan: &mut Plan,
    ) {
        let slice = self.next_slice(effect.is_local, controls, portion);
        let first_step = plan.steps.len();
        plan.steps.resize(first_step + effect.emitters.len(), slice.blank_step());
        self.tracker.begin_step(effect, &slice.span);
        let takes_commands = !portion.is_seek && portion.index + 1 == portion.count;
        let commands = if takes_commands { &controls.commands[..] } else { &[] };

        for &index in &effect.order {
            let emitter = &effect.emitters[index];
            let own = &mut self.emitters[index];
            let mut step = plan.steps[first_step + index].clone();

            let seed = derive(derive(controls.seed, 1), index as u32);
            let first_run = plan.runs.len();
            let emitting = slice.span.start..slice.span.end.min(controls.stopped_at);
            let speed = slice.velocity.length();
            emitter.schedule.advance(
                &mut own.emitted,
                emitting,
                speed,
                controls.rate_scale,
                |births| {
                    slice.add_run(births, seed, [&slice.from, &slice.to], &mut step, plan);
                },
            );
            for Command { count, pose, .. } in commands.iter().filter(|own| own.emitter == index) {
                let births = Births {
                    stream: COMMAND_STREAM,
                    first_number: own.commanded,
                    count: u64::from(*count),
                    time: slice.span.end,
                    time_step: 0.0,
                };
                slice.add_run(births, seed, [pose; 2], &mut step, plan);
                own.commanded += births.count;
                self.tracker.visit(pose.position);
            }
            step.runs = first_run..plan.runs.len();

            own.add_limits(emitter, &slice, &plan.steps[first_step..], &mut step);
            slice.add_influences(&emitter.influences, environment, &mut step, plan);
            let mut placed = plan.colliders[step.colliders.clone()].iter();
            own.may_have_stuck |= placed.any(|one| one.params.response == ResponseKind::Stick);
            let is_free =
                step.fields.is_empty() && step.colliders.is_empty() && !own.may_have_stuck;
            step.ballistic = is_free && emitter.has_only(Features::BALLISTIC);
            plan.steps[first_step + index] = step;
        }
        if takes_commands {
            controls.commands.clear();
        }
        self.finish_round(effect, &slice, plan);

        let is_busy = plan.steps[first_step..].iter().any(|step| step.slots > 0 || step.births > 0);
        if !is_busy {
            plan.truncate(first_step);
        }
    }

    fn finish_round(&mut self, effect: &CompiledEffect, slice: &Slice, plan: &Plan) {
        self.total_slots =
            self.emitters.iter().map(|own| own.live.slots).fold(0, u32::saturating_add);
        self.tracker.visit(slice.from.position);
        self.tracker.visit(slice.to.position);
        self.tracker.end_step(effect, plan, slice.effect_at(&slice.to).velocity.length());
        self.bounds = self.tracker.bounds(effect.is_local);
    }

    /// Moves the clock and, if need be, the anchor.
    fn next_slice(&mut self, is_local: bool, controls: &Controls, portion: Portion) -> Slice {
        let Portion { seconds, index, count, is_seek } = portion;
        let share = |index: u32| if is_seek { 0.0 } else { f64::from(index) / f64::from(count) };
        let from = controls.previous.blend(&controls.pose, share(index));
        let to = controls.previous.blend(&controls.pose, share(index + 1));
        let pace = if is_seek { 0.0 } else { seconds.recip() };

        let mut shift = Vec3::ZERO;
        if !is_local && (to.position - self.anchor).abs().max_element() > REANCHOR_BEYOND {
            shift = (self.anchor - to.position).as_vec3();
            self.anchor -= shift.as_dvec3();
        }
        let dt = seconds / f64::from(count);
        let span = self.clock..self.clock + dt;
        self.clock = span.end;
        Slice {
            span,
            dt: dt as f32,
            from,
            to,
            velocity: (controls.pose.position - controls.previous.position) * pace,
            space: self.space(is_local, &to),
            shift,
            is_local,
            progress: share(index + 1),
            pace,
        }
    }

    /// The simulation space while the effect has this pose.
    #[inline]
    pub fn space(&self, is_local: bool, pose: &Pose) -> SimSpace {
        match is_local {
            true => SimSpace { origin: pose.position, rotation: pose.rotation },
            false => SimSpace { origin: self.anchor, rotation: Quat::IDENTITY },
        }
    }

    /// How many slots hold an emitter's living particles, once what is planned has run.
    pub fn slots(&self, emitter: usize) -> u32 {
        self.emitters[emitter].live.slots
    }

    /// With no births and no change of influence, slots and bounds stay as they are until then.
    pub fn next_change(&self) -> f64 {
        let changes = self.emitters.iter().map(|own| own.live.next_change());
        changes.fold(self.tracker.next_change(), f64::min)
    }

    /// For particles that live on under a new effect with the same storage.
    pub fn replace_effect(&mut self, old: &CompiledEffect, new: &CompiledEffect) {
        self.tracker.give_up_until(self.clock + f64::from(new.horizon.max(old.horizon)) * 1.1);
        self.bounds.radius = f32::INFINITY;
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.anchor += offset;
        self.tracker.shift(offset);
        self.bounds.center += offset;
    }
}

//! Turns a slice of a playback's time into one [`Step`] for each emitter.

use glam::{DVec3, Quat};

use super::births::{BirthHistory, BirthWriter};
use super::bounds::{Bounds, BoundsTracker, Travel};
use super::controls::Controls;
use super::environment::Environment;
use super::influences::{add_colliders, add_forces};
use super::live_count::{Counted, LiveCountBound};
use super::pose::Pose;
use super::slice::{Portion, Slice};
use super::space::SimSpace;
use super::step::{Plan, Step};
use crate::compile::effect::{CompiledEffect, MOST_TEXELS};
use crate::compile::emitter::CompiledEmitter;
use crate::compile::features::Features;
use crate::physics::colliders::ResponseKind;
use crate::random::derive;

/// World-space particles move to a new origin when the effect has strayed this far from theirs, in
/// its own unit. `f32` then still resolves 0.03 thousandths of that.
const REANCHOR_BEYOND: f64 = 256.0;

/// What planning remembers of one emitter.
#[derive(Debug, Default)]
struct EmitterPlanner {
    history: BirthHistory,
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
        held_texels: &mut u64,
        ceiling: u32,
    ) {
        let CompiledEmitter { lineage, params, .. } = emitter;
        let (root_births, can_spawn) = match lineage.parent {
            Some(parent) => (round[lineage.root].births, round[parent].slots > 0 && !step.is_off),
            None => (step.births, step.births > 0),
        };
        let counted = Counted { start: slice.span.start, born_by: slice.born_by };
        let ancestors = self.live.add_root_births(counted, root_births, lineage.window);
        let texels = u64::from(emitter.storage.texels());
        *held_texels -= u64::from(self.live.slots) * texels;
        let room = (MOST_TEXELS.saturating_sub(*held_texels) / texels).min(ceiling.into());
        step.limit = (ancestors as f64 * lineage.alive_per_root)
            .min(room.min(params.capacity.into()) as f64) as u32;
        let wanted = emitter.storage.ring.filter(|_| step.limit > 0).unwrap_or(step.limit);
        self.live.update_slots(counted, if can_spawn { wanted } else { 0 }, emitter.longest_stay);
        step.slots = self.live.slots;
        step.evicts = step.slots > ceiling;
        if step.evicts {
            step.limit = ceiling;
            self.live.cut_to(ceiling);
        }
        *held_texels += u64::from(self.live.slots) * texels;
        if can_spawn && lineage.parent.is_some() {
            step.trigger_room = step.limit.div_ceil(params.births_per_trigger);
        }
    }
}

/// A playback's clock, and all that planning its next step depends on.
#[derive(Debug)]
pub struct Planner {
    pub clock: f64,
    /// The space of particles that live in the world.
    world: SimSpace,
    /// Around the places visited, as of the last step.
    pub bounds: Bounds,
    pub travel: Travel,
    /// The sum of the emitters' slots.
    pub total_slots: u32,
    /// What those slots take.
    held_texels: u64,
    emitters: Vec<EmitterPlanner>,
    /// Boxed, because a frame reads every planner and this is large.
    tracker: Box<BoundsTracker>,
}

impl Planner {
    pub fn new(effect: &CompiledEffect, pose: &Pose) -> Self {
        Self {
            clock: 0.0,
            world: SimSpace { rotation: Quat::IDENTITY, ..pose.space() },
            bounds: Bounds::default(),
            travel: Travel::default(),
            total_slots: 0,
            held_texels: 0,
            emitters: effect.emitters.iter().map(|_| EmitterPlanner::default()).collect(),
            tracker: Box::default(),
        }
    }

    /// Moves a new planner's clock, counting the births on the way but planning none.
    pub fn skip_to(&mut self, effect: &CompiledEffect, controls: &Controls, time: f64) {
        for (emitter, own) in effect.emitters.iter().zip(&mut self.emitters) {
            own.history.advance(emitter, controls, &(0.0..time), 0.0, controls.detail, |_| {});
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
        let in_world = self.next_slice(effect, controls, portion);
        let in_effect =
            effect.features.contains(Features::LOCAL_SPACE).then(|| in_world.to_local());
        let first_step = plan.steps.len();
        plan.steps.resize(first_step + effect.emitters.len(), Step::default());
        self.tracker.begin_step(effect, &(in_world.span.start..in_world.born_by));
        let takes_commands = !portion.is_seek && portion.index + 1 == portion.count;
        let commands = if takes_commands { &controls.commands[..] } else { &[] };

        for &index in &effect.order {
            let emitter = &effect.emitters[index];
            let own = &mut self.emitters[index];
            let slice =
                in_effect.as_ref().filter(|_| emitter.storage.is_local).unwrap_or(&in_world);
            let mut step = Step { is_off: !controls.is_on(index), ..slice.blank_step() };
            if let Some(parent) =
                emitter.lineage.parent.filter(|_| emitter.has(Features::OTHER_SPACE))
            {
                step.parent_space = slice.other_space(&plan.steps[first_step + parent].space);
            }

            step.wrap_center = controls.viewer.map_or(step.origin, |eye| step.space.to_local(eye));
            step.deformation = controls.deformation(index, emitter.shape.vertices).cloned();
            let seed = derive(derive(controls.seed, 1), index as u32);
            let first_run = plan.runs.len();
            let mut births = BirthWriter { emitter, slice, controls, seed, step: &mut step, plan };
            births.add_scheduled(&mut own.history);
            if emitter.has(Features::BOUND_BIRTHS) {
                births.add_factors();
            }
            births.bound_path().into_iter().flatten().for_each(|point| self.tracker.visit(point));
            for command in commands.iter().filter(|command| command.emitter == index) {
                births.add_command(&mut own.history, command);
                self.tracker.visit(command.pose.position);
            }
            step.runs = first_run..plan.runs.len();

            // A chain cannot give up slots, and only thins.
            let allowance = controls.allowance.as_ref().filter(|_| !emitter.has(Features::CHAIN));
            let ceiling = allowance.map_or(u32::MAX, |own| own.ceiling(index));
            own.add_limits(
                emitter,
                slice,
                &plan.steps[first_step..],
                &mut step,
                &mut self.held_texels,
                ceiling,
            );
            add_forces(emitter, &controls.settings, slice, environment, &mut step, plan);
            add_colliders(emitter, &controls.settings, slice, environment, &mut step, plan);
            let mut placed = plan.colliders[step.colliders.clone()].iter();
            own.may_have_stuck |= placed.any(|one| one.params.response == ResponseKind::Stick);
            let is_free = step.fields.is_empty()
                && step.colliders.is_empty()
                && !own.may_have_stuck
                && step.rescale == 1.0
                && !step.evicts
                && (step.deformation.is_none() || step.births == 0);
            step.ballistic = is_free && emitter.is_ballistic_under(step.uniform);
            plan.steps[first_step + index] = step;
        }
        if takes_commands {
            controls.commands.clear();
        }
        self.finish_round(effect, &in_world, plan);

        let is_busy = plan.steps[first_step..].iter().any(|step| step.slots > 0 || step.births > 0);
        if !is_busy {
            plan.truncate(first_step);
        }
    }

    fn finish_round(&mut self, effect: &CompiledEffect, slice: &Slice, plan: &Plan) {
        self.total_slots =
            self.emitters.iter().map(|own| own.live.slots).fold(0, u32::saturating_add);
        slice.poses.iter().for_each(|pose| self.tracker.visit(pose.position));
        self.tracker.end_step(effect, plan);
        self.bounds = self.tracker.bounds();
        self.travel = self.tracker.travel();
    }

    /// Moves the clock and, if need be, the space of the world's particles.
    fn next_slice(
        &mut self,
        effect: &CompiledEffect,
        controls: &Controls,
        portion: Portion,
    ) -> Slice {
        let poses = portion.progress().map(|share| controls.previous.blend(&controls.pose, share));
        let old = self.world;
        self.world.scale = poses[1].space().scale;
        let focus = controls.viewer.unwrap_or(poses[1].position);
        let strayed = (focus - old.origin).abs().max_element();
        if strayed > REANCHOR_BEYOND * f64::from(poses[1].scale) {
            // By a distance that an `f32` holds exactly.
            self.world.origin -= (old.origin - focus).as_vec3().as_dvec3();
        }
        let dt = portion.seconds / f64::from(portion.count);
        let span = self.clock..self.clock + dt;
        self.clock = span.end;
        let holds = effect.features.contains(Features::ALWAYS_SHOWN) && !portion.is_seek;
        let later_steps = if holds { portion.count - 1 - portion.index } else { 0 };
        Slice {
            portion,
            born_by: span.end + dt * f64::from(later_steps),
            span,
            dt: dt as f32,
            poses,
            velocity: controls.velocity_during(&portion),
            spaces: [self.world; 2],
            shift: self.world.to_local(old.origin),
            rescale: old.scale / self.world.scale,
            is_local: false,
        }
    }

    /// The simulation space while the effect has this pose.
    #[inline]
    pub fn space(&self, is_local: bool, pose: &Pose) -> SimSpace {
        if is_local { pose.space() } else { self.world }
    }

    /// How many slots hold an emitter's living particles, once what is planned has run.
    pub fn slots(&self, emitter: usize) -> u32 {
        self.emitters[emitter].live.slots
    }

    pub fn usual_travel(&self, effect: &CompiledEffect) -> Travel {
        self.tracker.usual_travel(effect)
    }

    pub fn around_places(&self, travel: Travel) -> Bounds {
        self.tracker.around_places(travel)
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
        self.travel = Travel::ENDLESS;
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.world.origin += offset;
        self.tracker.shift(offset);
        self.bounds.center += offset;
    }
}

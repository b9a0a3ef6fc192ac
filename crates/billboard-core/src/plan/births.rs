//! Plans who is born in a step, when and where.

use glam::{Vec3, Vec4};

use super::controls::{Command, Controls};
use super::slice::Slice;
use super::step::{BirthRun, Plan, Step};
use crate::compile::emitter::CompiledEmitter;
use crate::limits::MAX_PARTICLES;
use crate::physics::owner::Owner;
use crate::random::derive;
use crate::schedule::{Births, COMMAND_STREAM, Emitted};

/// What an emitter has given birth to so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BirthHistory {
    pub emitted: Emitted,
    commanded: u64,
}

/// Where some births take place, in simulation space.
struct Birthplace {
    /// At the start and the end of the step.
    ends: [Owner; 2],
    /// Added to that of each particle.
    velocity: Vec3,
    tint: Vec4,
}

/// Appends the births of one emitter's step.
pub(super) struct BirthWriter<'a> {
    pub emitter: &'a CompiledEmitter,
    pub slice: &'a Slice,
    pub index: usize,
    pub seed: u32,
    pub step: &'a mut Step,
    pub plan: &'a mut Plan,
}

impl BirthWriter<'_> {
    pub fn add_scheduled(&mut self, history: &mut BirthHistory, controls: &Controls) {
        let Self { emitter, slice, .. } = *self;
        let span = controls.emitting(self.index, &slice.span);
        let [from, to] = slice.poses.map(|pose| pose.position);
        let speed = from.distance(to) / (slice.span.end - slice.span.start);
        emitter.schedule.advance(
            &mut history.emitted,
            span,
            speed,
            controls.rate_scale,
            |births| {
                let sweep = slice.effect_sweep();
                let velocity = slice.effect_velocity() * emitter.params.inherit_velocity;
                self.add_run(
                    births,
                    &Birthplace { ends: [sweep.from, sweep.to], velocity, tint: Vec4::ONE },
                );
            },
        );
    }

    pub fn add_command(&mut self, history: &mut BirthHistory, command: &Command) {
        let slice = self.slice;
        let births = Births {
            stream: COMMAND_STREAM,
            first_number: history.commanded,
            count: command.count.into(),
            time: slice.span.end,
            time_step: 0.0,
        };
        history.commanded += births.count;
        let space = slice.space();
        let place = match slice.is_local && command.velocity.is_none() {
            true => Owner::IDENTITY,
            false => space.place(&command.pose.space()),
        };
        let inherited = slice.effect_velocity() * self.emitter.params.inherit_velocity;
        let velocity = command.velocity.map_or(inherited, |own| space.vector_to_local(own));
        self.add_run(births, &Birthplace { ends: [place; 2], velocity, tint: command.tint });
    }

    fn add_run(&mut self, births: Births, place: &Birthplace) {
        let step = &mut *self.step;
        // The cap keeps every index within an `f32`'s and a `u32`'s reach.
        let count = births.count.min((4 * MAX_PARTICLES - step.births).into()) as u32;
        if count == 0 {
            return;
        }
        let [from, to] = place.ends;
        let time = ((births.time - self.slice.span.start) as f32).clamp(0.0, step.dt);
        let time_step = (births.time_step as f32).min(step.dt);
        let travel = to.position - from.position;
        let turns_the_long_way = from.rotation.dot(to.rotation) < 0.0;
        self.plan.runs.push(BirthRun {
            first: step.births,
            count,
            id: derive(self.seed, births.stream).wrapping_add(births.first_number as u32),
            origin: from.position + travel * (time / step.dt),
            time,
            origin_step: travel * (time_step / step.dt),
            time_step,
            velocity: place.velocity,
            tint: place.tint,
            start_rotation: from.rotation,
            end_rotation: if turns_the_long_way { -to.rotation } else { to.rotation },
        });
        step.births += count;
    }
}

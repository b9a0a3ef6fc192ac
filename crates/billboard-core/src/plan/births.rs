//! Plans who is born in a step, when and where.

use std::ops::Range;

use glam::{DVec3, Vec3, Vec4};

use super::controls::{Command, Controls};
use super::slice::Slice;
use super::step::{BirthRun, Plan, Step};
use crate::compile::bindings::{BirthFactors, Styling};
use crate::compile::emitter::CompiledEmitter;
use crate::compile::lineage::LEAST_LIFE_FACTOR;
use crate::effect::parameter::Target;
use crate::limits::MAX_PARTICLES;
use crate::physics::owner::Owner;
use crate::random::derive;
use crate::schedule::{Births, COMMAND_STREAM, Emitted, Pace};

/// What an emitter has given birth to so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct BirthHistory {
    emitted: Emitted,
    commanded: u64,
}

/// Rounds up, so that a single flash is the last thing to go.
fn thinned(count: u32, share: f32) -> u32 {
    (f64::from(count) * f64::from(share)).ceil() as u32
}

impl BirthHistory {
    /// Reports an emitter's scheduled births in some time, during which it moves at `speed`. Only a
    /// share of them take place.
    pub fn advance(
        &mut self,
        emitter: &CompiledEmitter,
        controls: &Controls,
        span: &Range<f64>,
        speed: f64,
        share: f32,
        emit: impl FnMut(Births),
    ) {
        let factor = |target| emitter.bindings.factor(target, &controls.settings);
        let scaled = |target| f64::from(controls.rate_scale * share) * f64::from(factor(target));
        let pace = Pace {
            rate: scaled(Target::Rate),
            distance: scaled(Target::RatePerDistance) * speed,
            seed: derive(controls.seed, emitter.index as u32),
        };
        let of_burst = |burst, count: u32| {
            thinned((count as f32 * factor(Target::BurstCount(burst))).round() as u32, share)
        };
        emitter.schedule.advance(
            &mut self.emitted,
            controls.emitting(emitter.index, span),
            pace,
            of_burst,
            emit,
        );
    }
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
    pub controls: &'a Controls,

    pub seed: u32,
    pub step: &'a mut Step,
    pub plan: &'a mut Plan,
}

impl BirthWriter<'_> {
    /// Where a parameter takes the emitter during the step, in the world.
    pub fn bound_path(&self) -> Option<[DVec3; 2]> {
        let point = self.emitter.bindings.point(Target::Offset, &self.controls.settings)?;
        Some(self.slice.follow(point))
    }

    pub fn add_scheduled(&mut self, history: &mut BirthHistory) {
        let Self { emitter, slice, controls, .. } = *self;
        let share = controls.detail * controls.allowed_share();
        let bound_path = self.bound_path();
        let [from, to] = bound_path.unwrap_or(slice.poses.map(|pose| pose.position));
        let speed = from.distance(to)
            / (slice.span.end - slice.span.start)
            / f64::from(slice.poses[1].scale);
        history.advance(emitter, controls, &slice.span, speed, share, |births| {
            let mut sweep = slice.effect_sweep();
            let mut velocity = slice.effect_velocity();
            if let Some(path) = bound_path {
                sweep = slice.effect_sweep_through(emitter.params.offset, path);
                velocity = (sweep.to.position - sweep.from.position) / slice.dt * sweep.real_motion;
            }
            velocity *= emitter.params.inherit_velocity;
            self.add_run(
                births,
                &Birthplace { ends: [sweep.from, sweep.to], velocity, tint: Vec4::ONE },
            );
        });
    }

    pub fn add_factors(&mut self) {
        let emitter = self.emitter;
        let settings = &self.controls.settings;
        let factor = |target| emitter.bindings.factor(target, settings);
        let Styling { tint, size } = emitter.bindings.styling(settings, true);
        let longest = emitter.longest_life / emitter.params.life.max;
        self.step.factors = BirthFactors {
            tint,
            size,
            life: factor(Target::Life).max(LEAST_LIFE_FACTOR).min(longest),
            speed: factor(Target::Speed),
            shape: factor(Target::Shape),
            spread: (emitter.params.spread * factor(Target::Spread)).min(std::f32::consts::PI),
        };
    }

    pub fn add_command(&mut self, history: &mut BirthHistory, command: &Command) {
        let slice = self.slice;
        let births = Births {
            stream: COMMAND_STREAM,
            first_number: history.commanded,
            count: thinned(command.count, self.controls.allowed_share()).into(),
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

//! A sphere that is sure to hold every particle, derived from the effect without looking at any.

use std::ops::Range;

use glam::{DVec3, Quat, Vec3};

use super::step::{BirthRun, Plan, Step};
use crate::compile::effect::CompiledEffect;
use crate::compile::features::Features;
use crate::effect::parameter::Target;
use crate::limits::MAX_EMITTERS;
use crate::physics::colliders::{self, PlacedCollider};
use crate::physics::drag::drag_integrals;
use crate::physics::forces;

/// Where a playback's particles and trails can be, not counting their size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    /// In the world.
    pub center: DVec3,
    /// Infinite where a behaviour, an orbit, a terrain, a field, or a collider that moves or
    /// changes makes motion unpredictable.
    pub radius: f32,
    /// No particle is faster.
    pub speed: f32,
}

/// The strongest influences over some time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Peaks {
    acceleration: f32,
    /// The speed at which forces carry particles.
    drift: f32,
    /// That births are given, beyond their own.
    given_speed: f32,
    /// How far from the effect local particles are born on command.
    birth_distance: f32,
    /// The greatest radius of a deformed mesh.
    deformed: f32,
    /// How far colliders can move a particle by pushing it out.
    push: f32,
    /// How many of them there are.
    colliders: f32,
    /// Metres in the effect's unit, in which the others are.
    scale: f32,
}

impl Peaks {
    fn of(plan: &Plan, step: &Step, is_local: bool) -> Self {
        let runs = &plan.runs[step.runs.clone()];
        let farthest =
            |run: &BirthRun| run.origin.length() + run.origin_step.length() * run.count as f32;
        let of_fields: f32 = plan.fields[step.fields.clone()].iter().map(forces::peak).sum();
        let push = |placed: &PlacedCollider| colliders::farthest_push(&placed.params, step.origin);
        Self {
            acceleration: step.uniform.acceleration.length() + of_fields,
            drift: plan.fields[step.fields.clone()].iter().map(forces::peak_drift).sum(),
            given_speed: runs.iter().map(|run| run.velocity.length()).fold(0.0, f32::max),
            birth_distance: runs.iter().filter(|_| is_local).map(farthest).fold(0.0, f32::max),
            deformed: step.deformation.as_ref().map_or(0.0, |own| own.radius),
            push: plan.colliders[step.colliders.clone()].iter().map(push).sum(),
            colliders: step.colliders.len() as f32,
            scale: step.space.scale.abs(),
        }
    }

    fn max(self, other: Self) -> Self {
        Self {
            acceleration: self.acceleration.max(other.acceleration),
            drift: self.drift.max(other.drift),
            given_speed: self.given_speed.max(other.given_speed),
            birth_distance: self.birth_distance.max(other.birth_distance),
            deformed: self.deformed.max(other.deformed),
            push: self.push.max(other.push),
            colliders: self.colliders.max(other.colliders),
            scale: self.scale.max(other.scale),
        }
    }
}

/// What happened during one horizon of the effect.
#[derive(Clone, Copy, Debug)]
struct Period {
    /// The corners of the box around the places visited.
    low: DVec3,
    high: DVec3,
    peaks: Peaks,
}

impl Default for Period {
    fn default() -> Self {
        Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY, peaks: Peaks::default() }
    }
}

/// The farthest that any particle gets from where the effect was, and the fastest, in the effect's
/// unit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Travel {
    distance: f32,
    speed: f32,
}

impl Travel {
    pub(super) const ENDLESS: Self = Self { distance: f32::INFINITY, speed: f32::INFINITY };

    #[inline]
    pub fn around(self, center: DVec3, scale: f32) -> Bounds {
        Bounds { center, radius: self.distance * scale, speed: self.speed * scale }
    }
}

/// The room that a collider takes up.
#[derive(Clone, Copy, Debug, PartialEq)]
struct ColliderVolume {
    center: Vec3,
    rotation: Quat,
    half_size: Vec3,
    margin: f32,
}

/// Remembers between one and two horizons, which covers every living particle's ancestry.
#[derive(Debug, Default)]
pub(super) struct BoundsTracker {
    current: Period,
    previous: Period,
    next_period: f64,
    travel: Travel,
    /// The peaks for which `travel` was worked out.
    solved_for: Option<Peaks>,
    /// And the age, which no particle has reached. So a young effect has tight bounds.
    oldest: f64,
    /// Until this time, particles from before the effect was replaced may be anywhere.
    unbounded_until: Option<f64>,
    /// Those of the last step, or `None` before the first.
    colliders: Option<Vec<ColliderVolume>>,
}

impl BoundsTracker {
    pub fn visit(&mut self, position: DVec3) {
        self.current.low = self.current.low.min(position);
        self.current.high = self.current.high.max(position);
    }

    pub fn begin_step(&mut self, effect: &CompiledEffect, span: &Range<f64>) {
        if span.start >= self.next_period {
            self.previous = std::mem::take(&mut self.current);
            self.next_period =
                span.start + f64::from(effect.horizon) * 1.1 + (span.end - span.start);
        }
        if span.end > self.oldest {
            self.oldest = 2.0 * span.end;
            self.solved_for = None;
        }
        self.unbounded_until.take_if(|until| *until < span.start);
    }

    /// Takes in the round of steps that ends the plan.
    pub fn end_step(&mut self, effect: &CompiledEffect, plan: &Plan) {
        let round = plan.last_round(effect.emitters.len());
        for (step, emitter) in round.iter().zip(&effect.emitters) {
            self.current.peaks =
                self.current.peaks.max(Peaks::of(plan, step, emitter.storage.is_local));
        }
        // A collider that turns or jumps has no velocity, and yet can push again in every step.
        if self.update_colliders(plan, round) {
            self.current.peaks.push = f32::INFINITY;
        }
        let peaks = self.current.peaks.max(self.previous.peaks);
        if self.solved_for.replace(peaks) != Some(peaks) {
            self.travel = match Features::BOUNDED.contains(effect.features) {
                true if peaks.drift.is_finite() => {
                    farthest_travel(effect, peaks, self.oldest as f32)
                }
                _ => Travel::ENDLESS,
            };
        }
    }

    /// Returns whether they have changed.
    fn update_colliders(&mut self, plan: &Plan, round: &[Step]) -> bool {
        let placed = round.iter().flat_map(|step| &plan.colliders[step.colliders.clone()]);
        let volumes = placed.map(|PlacedCollider { params, .. }| ColliderVolume {
            center: params.center,
            rotation: params.rotation,
            half_size: params.half_size,
            margin: params.margin,
        });
        let known = self.colliders.get_or_insert_with(|| volumes.clone().collect());
        let changed = !known.iter().copied().eq(volumes.clone());
        if changed {
            known.clear();
            known.extend(volumes);
        }
        changed
    }

    /// Under the same influences and in the same place, the bounds hold until this time.
    pub fn next_change(&self) -> f64 {
        self.next_period.min(self.oldest).min(self.unbounded_until.unwrap_or(f64::INFINITY))
    }

    /// Old particles go on under a new effect's rules, so neither effect alone bounds them.
    pub fn give_up_until(&mut self, time: f64) {
        self.unbounded_until = Some(time);
        self.solved_for = None;
    }

    pub fn shift(&mut self, offset: DVec3) {
        for period in [&mut self.current, &mut self.previous] {
            period.low += offset;
            period.high += offset;
        }
    }

    pub fn travel(&self) -> Travel {
        self.unbounded_until.map_or(self.travel, |_| Travel::ENDLESS)
    }

    /// Of particles that live in the world: around the places visited.
    pub fn bounds(&self) -> Bounds {
        self.around_places(self.travel())
    }

    /// How far particles get in a whole life, leaving aside whatever makes that unpredictable.
    pub fn usual_travel(&self, effect: &CompiledEffect) -> Travel {
        let peaks = self.current.peaks.max(self.previous.peaks);
        let peaks = Peaks {
            push: 0.0,
            drift: if peaks.drift.is_finite() { peaks.drift } else { 0.0 },
            ..peaks
        };
        let travel = farthest_travel(effect, peaks, effect.horizon);
        Travel { distance: travel.distance + effect.largest_part, ..travel }
    }

    pub fn around_places(&self, travel: Travel) -> Bounds {
        let low = self.current.low.min(self.previous.low);
        let high = self.current.high.max(self.previous.high);
        let scale = self.current.peaks.scale.max(self.previous.peaks.scale);
        let bounds = travel.around(low.midpoint(high), scale);
        Bounds { radius: bounds.radius + 0.5 * low.distance(high) as f32, ..bounds }
    }
}

/// Assumes that every influence pushes the same way for a particle's whole life.
fn farthest_travel(effect: &CompiledEffect, peaks: Peaks, oldest: f32) -> Travel {
    let mut solved = [Travel::default(); MAX_EMITTERS];
    let mut most = Travel::default();
    for &index in &effect.order {
        let emitter = &effect.emitters[index];

        let params = &emitter.params;
        let peak = |target| emitter.bindings.peak(target);
        let drag =
            if emitter.bindings.drives(Target::Drag) { 0.0 } else { emitter.influences.drag };
        let of_effect = Travel { distance: peaks.birth_distance, speed: peaks.given_speed };
        let of_parent = |parent: usize| Travel {
            speed: solved[parent].speed * params.inherit_velocity.abs(),
            ..solved[parent]
        };
        let carrier = emitter.lineage.parent.map_or(of_effect, of_parent);
        let deformed = peaks.deformed * emitter.shape.params.scale.abs().max_element();
        let birth_radius = params.offset.length()
            + emitter.shape.bounding_radius.max(deformed) * peak(Target::Shape);
        let launch = params.speed.magnitude() * peak(Target::Speed)
            + params.velocity_jitter.length()
            + carrier.speed;

        let seconds = emitter.longest_stay.min(oldest);
        let gains = drag_integrals(drag, seconds);
        let flight =
            launch * gains.velocity + peaks.acceleration * gains.position + peaks.drift * seconds;
        let push =
            peaks.push + peaks.colliders * params.collision_radius_by_size * emitter.largest_size.x;
        let distance = carrier.distance + birth_radius + flight * emitter.fastest_pace + push;
        let own = Travel {
            // With room for rounding.
            distance: distance * 1.001 + 0.01,
            speed: launch + peaks.acceleration * gains.velocity + peaks.drift,
        };
        solved[index] = own;
        most.distance = most.distance.max(own.distance);
        most.speed = most.speed.max(own.speed);
    }
    most
}

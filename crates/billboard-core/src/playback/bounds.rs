//! A sphere that is sure to hold every particle, derived from the effect without looking at any.

use glam::{DVec3, Quat, Vec3};

use super::plan::{Field, FieldKind, Obstacle, ObstacleKind, Plan, Step};
use crate::effect::Space;
use crate::limits::MAX_EMITTERS;
use crate::sim::forces::CURL_WAVES;
use crate::sim::motion::drag_integrals;
use crate::sim::program::Program;

/// Where a playback's particles and trails can be, not counting their size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    /// In the world.
    pub center: DVec3,
    /// Infinite where a behaviour, a terrain, or a collider that moves or changes makes motion unpredictable.
    pub radius: f32,
    /// No particle is faster.
    pub speed: f32,
}

/// The strongest influences over some time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Influences {
    acceleration: f32,
    effect_speed: f32,
    /// How far colliders can move a particle by pushing it out.
    push: f32,
}

impl Influences {
    fn max(self, other: Self) -> Self {
        Self {
            acceleration: self.acceleration.max(other.acceleration),
            effect_speed: self.effect_speed.max(other.effect_speed),
            push: self.push.max(other.push),
        }
    }
}

/// What happened during one horizon.
#[derive(Clone, Copy, Debug)]
struct Period {
    low: DVec3,
    high: DVec3,
    influences: Influences,
}

impl Default for Period {
    fn default() -> Self {
        Self { low: DVec3::INFINITY, high: DVec3::NEG_INFINITY, influences: Influences::default() }
    }
}

/// Remembers between one and two horizons, which covers every living particle's ancestry.
#[derive(Debug, Default)]
pub(super) struct History {
    periods: [Period; 2],
    next_period: f64,
    /// The influences for which `reach` and `speed` were worked out.
    solved_for: Option<Influences>,
    /// And the age, which no particle has reached. So a young effect has tight bounds.
    oldest: f64,
    reach: f32,
    speed: f32,
    /// Until this time, particles from before the effect was replaced may be anywhere.
    unbounded_until: Option<f64>,
    /// The last step's obstacles, or `None` before the first step.
    obstacles: Option<Vec<Stance>>,
}

/// An obstacle's centre, rotation, half size and margin.
type Stance = (Vec3, Quat, Vec3, f32);

impl History {
    pub fn visit(&mut self, position: DVec3) {
        let period = &mut self.periods[0];
        (period.low, period.high) = (period.low.min(position), period.high.max(position));
    }

    pub fn begin_step(&mut self, program: &Program, span: &std::ops::Range<f64>) {
        if span.start >= self.next_period {
            self.periods = [Period::default(), self.periods[0]];
            self.next_period =
                span.start + f64::from(program.horizon) * 1.1 + (span.end - span.start);
        }
        if span.end > self.oldest {
            (self.oldest, self.solved_for) = (2.0 * span.end, None);
        }
        self.unbounded_until.take_if(|until| *until < span.start);
    }

    /// Takes in the round of steps that ends the plan.
    pub fn end_step(&mut self, program: &Program, plan: &Plan, effect_speed: f32) {
        let influences = |step: &Step| Influences {
            acceleration: step.acceleration.length()
                + plan.fields[step.fields.clone()].iter().map(peak).sum::<f32>(),
            push: plan.obstacles[step.obstacles.clone()]
                .iter()
                .map(|obstacle| push(obstacle, step))
                .sum(),
            effect_speed,
        };
        let round = &plan.steps[plan.steps.len() - program.recipes.len()..];
        self.periods[0].influences =
            round.iter().map(influences).fold(self.periods[0].influences, Influences::max);
        if self.obstacles_changed(plan, round) {
            self.periods[0].influences.push = f32::INFINITY;
        }
        let strongest = self.periods[0].influences.max(self.periods[1].influences);
        if self.solved_for.replace(strongest) != Some(strongest) {
            (self.reach, self.speed) = solve(program, strongest, self.oldest as f32);
        }
    }

    /// An obstacle that turns or jumps has no velocity, and yet can push a particle again in every step.
    fn obstacles_changed(&mut self, plan: &Plan, round: &[Step]) -> bool {
        let obstacles = round.iter().flat_map(|step| &plan.obstacles[step.obstacles.clone()]);
        let stances = obstacles.map(|own| (own.center, own.rotation, own.half_size, own.margin));
        let known = self.obstacles.get_or_insert_with(|| stances.clone().collect());
        let changed = !known.iter().copied().eq(stances.clone());
        if changed {
            known.clear();
            known.extend(stances);
        }
        changed
    }

    /// Under the same influences and in the same place, the bounds hold until this time.
    pub fn next_change(&self) -> f64 {
        self.next_period.min(self.oldest).min(self.unbounded_until.unwrap_or(f64::INFINITY))
    }

    /// Old particles go on under new rules, so neither program alone bounds them.
    pub fn replace_program(&mut self, until: f64) {
        (self.unbounded_until, self.solved_for) = (Some(until), None);
    }

    pub fn shift(&mut self, offset: DVec3) {
        for period in &mut self.periods {
            (period.low, period.high) = (period.low + offset, period.high + offset);
        }
    }

    /// Around the places visited. Particles in local space follow the effect, so those add nothing.
    pub fn bounds(&self, space: Space) -> Bounds {
        let [now, before] = &self.periods;
        let (low, high) = (now.low.min(before.low), now.high.max(before.high));
        let spread = if space == Space::World { 0.5 * low.distance(high) as f32 } else { 0.0 };
        let radius = self.unbounded_until.map_or(self.reach, |_| f32::INFINITY) + spread;
        Bounds { center: low.midpoint(high), radius, speed: self.speed }
    }
}

fn peak(field: &Field) -> f32 {
    match field.kind {
        FieldKind::Radial => field.strength.abs(),
        FieldKind::Vortex => field.strength.hypot(field.extra),
        // The maximum of r / (r² + radius²)^1.5.
        FieldKind::Attractor => 0.385 * field.strength.abs() / field.scale,
        FieldKind::Curl => {
            field.strength.abs()
                * CURL_WAVES.iter().map(|wave| wave.amplitude.length()).sum::<f32>()
        }
    }
}

fn push(obstacle: &Obstacle, step: &Step) -> f32 {
    match obstacle.kind {
        _ if obstacle.velocity != Vec3::ZERO => f32::INFINITY,
        ObstacleKind::Terrain(_) => f32::INFINITY,
        ObstacleKind::Plane => {
            let height = (obstacle.rotation * Vec3::Y).dot(step.origin - obstacle.center);
            (obstacle.margin - height).max(0.0)
        }
        ObstacleKind::Sphere | ObstacleKind::Box => {
            obstacle.half_size.min_element() + obstacle.margin
        }
    }
}

/// The farthest and fastest that any particle gets if every influence pushes the same way.
fn solve(program: &Program, influences: Influences, oldest: f32) -> (f32, f32) {
    let mut solved = [(0.0, 0.0); MAX_EMITTERS];
    for &index in &program.order {
        let (emitter, recipe) = (&program.effect.emitters[index], &program.recipes[index]);
        if !emitter.behaviour.is_empty() {
            return (f32::INFINITY, f32::INFINITY);
        }
        let (from, carrier) =
            recipe.lineage.parent.map_or((0.0, influences.effect_speed), |parent| solved[parent]);
        let launch = emitter.speed.magnitude()
            + emitter.velocity_jitter.length()
            + emitter.inherit_velocity.abs() * carrier;
        let (first, second) = drag_integrals(emitter.drag, emitter.life.max.min(oldest));
        let travel =
            (launch * first + influences.acceleration * second) * emitter.speed_over_life.peak();
        let reach = from + recipe.birth_radius + travel + influences.push;
        solved[index] = (reach * 1.001 + 0.01, launch + influences.acceleration * first);
    }
    solved.into_iter().fold((0.0, 0.0), |most, one| (one.0.max(most.0), one.1.max(most.1)))
}

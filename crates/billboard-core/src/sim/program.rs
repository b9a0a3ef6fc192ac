//! An effect with everything worked out that does not change while it plays.

use glam::{Quat, Vec3, Vec4};

use super::lut::{Lut, positions};
use crate::effect::*;
use crate::error::Result;
use crate::playback::schedule;
use crate::values::*;

/// Bounces are not predictable, so derived capacity allows each parent this many in a child's lifetime.
const ASSUMED_IMPACTS: f64 = 4.0;

/// A validated effect and one [`Recipe`] for each emitter.
#[derive(Debug)]
pub struct Program {
    /// The source.
    pub effect: Effect,
    /// In the order of the emitters.
    pub recipes: Vec<Recipe>,
    /// Emitter indices, parents before children.
    pub(crate) order: Vec<usize>,
    /// No particle descends from a birth longer ago than this, in seconds.
    pub(crate) horizon: f32,
    /// When the last scheduled birth is over, in seconds; infinite if never.
    pub(crate) emission_end: f64,
}

/// What is derived from one emitter.
#[derive(Debug)]
pub struct Recipe {
    /// Its place in the family of emitters.
    pub lineage: Lineage,
    /// The sub-emitters whose parent it is.
    pub children: Vec<usize>,
    /// From the shape's axes to the effect's.
    pub axis: Quat,
    /// The fixed starting direction, in the shape's axes.
    pub direction: Vec3,
    /// For a mesh shape, the share of the area up to and including each triangle.
    pub cumulative_area: Vec<f32>,
    /// Colour over life, times the constant colour.
    pub color: Lut,
    /// Over life: width, height times aspect, size, and speed.
    pub shape: Lut,
    /// The integral of spin over life.
    pub spin: Lut,
    /// Colour by a random number.
    pub color_random: Lut,
    /// Colour by speed over `speed_range`.
    pub color_by_speed: Lut,
    /// Size by speed over `speed_range`.
    pub size_by_speed: Lut,
    /// The speed at which the two tables by speed end.
    pub speed_range: f32,
    /// Width along the trail.
    pub trail_width: Lut,
    /// Colour along the trail.
    pub trail_color: Lut,
    /// Past positions kept for each particle.
    pub trail_points: usize,
    /// Trail samples per second.
    pub trail_rate: f32,
    /// Whether particles carry a tint and a birth number.
    pub extended: bool,
    /// Whether the emitter's own settings allow the short integrator.
    pub ballistic: bool,
    /// The capacity given, or the largest allowed.
    pub capacity: u32,
    /// How many particles the schedule alone keeps alive, at most.
    pub expected: u32,
    /// No particle is wider or taller than this.
    pub largest: glam::Vec2,
    /// No birth is farther than this from the effect or the parent particle.
    pub(crate) birth_radius: f32,
}

/// How an emitter descends from a scheduled one, its root.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lineage {
    /// The parent's index.
    pub parent: Option<usize>,
    /// 0 for a root.
    pub generation: usize,
    pub(crate) root: usize,
    /// Seconds from a root birth to the last death that it causes here.
    pub(crate) window: f32,
    /// For one root birth, the most particles here at once.
    pub(crate) alive_per_root: f64,
    total_per_root: f64,
}

impl Lineage {
    fn of(effect: &Effect, index: usize) -> Self {
        let emitter = &effect.emitters[index];
        let life = emitter.life.max;
        let (Some(link), Some(parent)) = (&emitter.parent, effect.parent_index(index)) else {
            return Self {
                root: index,
                window: life,
                alive_per_root: 1.0,
                total_per_root: 1.0,
                ..Self::default()
            };
        };
        let above = Self::of(effect, parent);
        let parent_life = effect.emitters[parent].life.max;
        let triggers_within = |seconds: f32| match link.on {
            Trigger::Birth | Trigger::Death => 1.0,
            Trigger::Collision => ASSUMED_IMPACTS,
            Trigger::Every(interval) => {
                f64::from((seconds + crate::playback::plan::LONGEST_STEP) / interval).ceil()
            }
        };
        let per_trigger = above.total_per_root * f64::from(link.count);
        Self {
            parent: Some(parent),
            generation: above.generation + 1,
            root: above.root,
            window: above.window + life,
            alive_per_root: per_trigger * triggers_within(life.min(parent_life)),
            total_per_root: per_trigger * triggers_within(parent_life),
        }
    }
}

impl Program {
    /// Validates and bakes an effect.
    pub fn new(effect: &Effect) -> Result<Self> {
        effect.validate()?;
        let recipes: Vec<_> =
            (0..effect.emitters.len()).map(|index| Recipe::new(effect, index)).collect();
        let mut order: Vec<_> = (0..recipes.len()).collect();
        order.sort_by_key(|&index| recipes[index].lineage.generation);
        let only_ribbons = effect.emitters.is_empty() && !effect.ribbons.is_empty();
        let ends = effect.emitters.iter().map(schedule::emission_end);
        Ok(Self {
            effect: effect.clone(),
            horizon: recipes.iter().map(|recipe| recipe.lineage.window).fold(0.0, f32::max),
            emission_end: ends.fold(if only_ribbons { f64::INFINITY } else { -1.0 }, f64::max),
            recipes,
            order,
        })
    }

    /// Whether particles born under this program can live on under the other.
    pub(crate) fn stores_like(&self, other: &Self) -> bool {
        let layout = |r: &Recipe| (r.lineage.parent, r.extended, r.trail_points, r.trail_rate);
        let replacing = |e: &Emitter| e.overflow;
        self.effect.space == other.effect.space
            && self.recipes.iter().map(layout).eq(other.recipes.iter().map(layout))
            && self.effect.emitters.iter().map(replacing).eq(other
                .effect
                .emitters
                .iter()
                .map(replacing))
    }
}

impl Recipe {
    fn new(effect: &Effect, index: usize) -> Self {
        let e = &effect.emitters[index];
        let lineage = Lineage::of(effect, index);
        let children: Vec<_> =
            (0..effect.emitters.len()).filter(|&i| effect.parent_index(i) == Some(index)).collect();
        let axis = Quat::from_rotation_arc(Vec3::Y, e.axis.normalize());
        let capacity = e.capacity.unwrap_or(e.most_particles());
        let root_births =
            schedule::most_births_within(&effect.emitters[lineage.root], lineage.window);
        let last_keys =
            [e.color_by_speed.keys.last().map(|k| k.0), e.size_by_speed.keys.last().map(|k| k.0)];
        let speed_range = last_keys.into_iter().flatten().fold(1e-6, f32::max);
        let (width, height, size) = (&e.width_over_life, &e.height_over_life, &e.size_over_life);
        let shape_keys =
            [width, height, size, &e.speed_over_life].map(|curve| positions(&curve.keys, 1.0));
        let no_trail = Trail::default();
        let trail = e.trail.as_ref().unwrap_or(&no_trail);
        let replaces = e.overflow == Overflow::ReplaceOldest;
        let inherits_color = e.parent.as_ref().is_some_and(|parent| parent.inherit_color);
        let customised = !e.behaviour.is_empty();
        Self {
            direction: match e.direction {
                Direction::Along(along) => axis.inverse() * along.normalize(),
                _ => Vec3::Y,
            },
            cumulative_area: cumulative_area(&e.shape),
            color: bake_gradient(&e.color_over_life, 1.0, e.color),
            shape: Lut::bake(&shape_keys, |t| {
                Vec4::new(width.at(t), height.at(t) * e.aspect, size.at(t), e.speed_over_life.at(t))
            }),
            spin: Lut::integral(&e.spin_over_life),
            color_random: bake_gradient(&e.color_random, 1.0, Color::WHITE),
            color_by_speed: bake_gradient(&e.color_by_speed, speed_range, Color::WHITE),
            size_by_speed: bake_curve(&e.size_by_speed, speed_range),
            trail_width: bake_curve(&trail.width_along, 1.0),
            trail_color: bake_gradient(&trail.color_along, 1.0, Color::WHITE),
            trail_points: e.trail.as_ref().map_or(0, |trail| trail.segments as usize + 1),
            trail_rate: trail.segments as f32 / trail.seconds,
            extended: replaces || inherits_color || customised,
            ballistic: !(replaces || customised || e.events)
                && (children.is_empty() && e.speed_over_life.keys.is_empty())
                && (e.trail.is_none() && e.speed_limit.is_none()),
            expected: (root_births * lineage.alive_per_root).min(capacity.into()) as u32,
            largest: glam::vec2(width.peak(), height.peak() * e.aspect)
                * (e.size.max * size.peak() * e.size_by_speed.peak()),
            birth_radius: e.offset.length() + e.shape.radius(),
            lineage,
            children,
            axis,
            speed_range,
            capacity,
        }
    }
}

fn bake_gradient(gradient: &Gradient, range: f32, times: Color) -> Lut {
    Lut::bake(&[positions(&gradient.keys, range)], |t| {
        Vec4::from(gradient.at(t * range)) * Vec4::from(times)
    })
}

fn bake_curve(curve: &Curve, range: f32) -> Lut {
    Lut::bake(&[positions(&curve.keys, range)], |t| Vec4::X * curve.at(t * range))
}

fn cumulative_area(shape: &Shape) -> Vec<f32> {
    let Shape::Mesh(mesh) = shape else { return Vec::new() };
    let areas = || mesh.faces().map(|[a, b, c]| f64::from((b - a).cross(c - a).length()));
    let (total, mut sum) = (areas().sum::<f64>(), 0.0);
    let shares = areas().map(|area| {
        sum += area;
        (sum / total) as f32
    });
    shares.collect()
}

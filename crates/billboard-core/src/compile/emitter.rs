//! Lowers one emitter. [`EmitterParams`] is what the kernels of both simulators read.

use glam::{Quat, Vec2, Vec3, Vec4};

use super::appearance::AppearanceDetails;
use super::bindings::{Bindings, BirthFactors};
use super::features::{Features, Traits};
use super::launch::DirectionKind;
use super::lineage::{ChildLink, Lineage, longest_life, longest_stay};
use super::look::{CompiledLook, LookUsage};
use super::scatter::Scatter;
use super::variation::Variation;
use crate::baked::{CurveId, Curves};
use crate::effect::parameter::Target;
use crate::effect::{
    Collider, Effect, Emitter, Fan, Force, Mesh, Overflow, Section, Trail, VaryingForce,
};
use crate::limits::MAX_RIBBON_POINTS;
use crate::orient::Mode;
use crate::physics::forces::{self, UniformForces};
use crate::physics::shapes::{self, CompiledShape};
use crate::schedule::{LONGEST_STEP, Schedule};
use crate::state::Extras;
use crate::values::{ENDLESS, Range};

crate::record! {
    /// The numbers of an emitter. Members that are read together stand together, to share a load.
    pub struct EmitterParams {
        /// Colour over life, times the constant colour.
        color_curve: CurveId,
        /// Over life: width, height times aspect, size, and speed.
        scale_curve: CurveId,
        life: Range,

        size: Range,
        /// In degrees.
        roll: Range,

        /// In degrees per second.
        spin: Range,
        /// The integral of spin over life.
        spin_curve: CurveId,
        random_color_curve: CurveId,

        color_by_speed_curve: CurveId,
        size_by_speed_curve: CurveId,
        /// The speeds at which those two curves end.
        top_speeds: Vec2,
        features: Features,
        traits: Traits,
extras: Extras,

        /// From the shape's axes to the effect's.
        axis: Quat,

        offset: Vec3,
        inherit_velocity: f32,

        /// Where the direction is `Fixed`; in the shape's axes.
        direction: Vec3,
        direction_kind: DirectionKind,

        velocity_jitter: Vec3,
        /// In radians.
spread: f32,

        speed: Range,
        /// The capacity given, or the largest allowed.
        capacity: u32,
        births_per_trigger: u32,

        /// Samples per second.
        trail_rate: f32,
        /// Past positions kept for each particle.
        trail_points: u32,
        trail_width_curve: CurveId,
        trail_color_curve: CurveId,

        speed_limit: f32,
wrap: Vec3,
        /// In the shape's axes, and in radians.
        fan_across: Vec3,
        fan_spread: f32,
        collision_radius_by_size: f32,
        /// Of each piece of a trail: 1 if it is flat, 2 for a cross, and more for a tube.
        trail_faces: u32,
    }
}

impl EmitterParams {
    /// What brings a particle into the box, given its offset from the box's centre.
    pub fn wrapping(&self, offset: Vec3) -> Vec3 {
        -(offset / self.wrap.max(Vec3::splat(1e-4))).round() * self.wrap
    }
}

/// What a particle stores beyond its position, age, velocity and id, and what that means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Storage {
    /// Whether its coordinates are the effect's own.
    pub is_local: bool,
    /// The texels between its motion and its trail.
    pub extras: Extras,
    /// The length of the ring of past positions.
    pub trail_points: usize,
    trail_rate: f32,
    numbers_births: bool,
    /// The slots of a chain. On the GPU, a particle's number says which it takes, so that its
    /// neighbours can find it.
    pub ring: Option<u32>,
}

impl Storage {
    /// The size of a packed particle.
    pub fn texels(&self) -> u32 {
        self.extras.head_texels() + self.trail_points as u32
    }
}

/// What acts on an emitter's particles. Each step places it anew.
#[derive(Debug)]
pub(crate) struct Influences {
    /// These two are in world axes.
    pub gravity: Vec3,
    pub wind: Vec3,
    pub drag: f32,
    pub forces: Vec<Force>,
    pub varying_forces: Vec<(Force, Variation)>,
    pub colliders: Vec<Collider>,
    pub collision_radius: f32,
    pub environment_forces: bool,
    pub environment_colliders: bool,
}

/// An emitter, lowered for the simulators and for drawing.
#[derive(Debug)]
#[expect(missing_docs, reason = "the types say it")]
pub struct CompiledEmitter {
    pub params: EmitterParams,
    pub details: AppearanceDetails,
    pub curves: Curves,
    pub shape: CompiledShape,
    pub storage: Storage,
    pub lineage: Lineage,
    pub children: Vec<ChildLink>,
    /// Empty for none.
    pub behaviour: String,
    pub visible: bool,
    /// The triangles that it is drawn as.
    pub mesh: Option<Mesh>,
    pub look: CompiledLook,
    pub trail_look: Option<CompiledLook>,
    /// No particle is wider or taller than this, nor deeper than this is wide.
    pub largest_size: Vec2,
    /// No trail is wider than this.
    pub widest_trail: f32,
    /// No particle takes up room for longer, in seconds.
    pub longest_stay: f32,
    pub bindings: Bindings,
    /// Among the effect's.
    pub(crate) index: usize,
    pub(crate) scatter: Scatter,
    pub(crate) longest_life: f32,

    pub(crate) schedule: Schedule,
    /// What the host gets when it fires the effect.
    pub(crate) births_per_firing: u32,
    pub(crate) influences: Influences,
    /// The greatest factor of `speed_over_life`.
    pub(crate) fastest_pace: f32,
}

/// A chain cannot grow, so it has room for births by distance or on command from the start.
fn chain_capacity(schedule: &Schedule, bindings: &Bindings, life: f32) -> u32 {
    const LEAST: u32 = 512;
    let scheduled = schedule.most_births_within(1.1 * f64::from(life + LONGEST_STEP));
    ((scheduled as f32 * bindings.peak(Target::Rate)) as u32).clamp(LEAST, MAX_RIBBON_POINTS as u32)
}

impl CompiledEmitter {
    pub(super) fn new(effect: &Effect, index: usize) -> Self {
        let is_local = effect.is_local(index);
        let emitter = &effect.emitters[index];
        let Emitter {
            // `Lineage` and `ChildLink` resolve it.
            name: _,
            rate,
            ref rate_over_time,
            first_at_once,
            birth_jitter,
            rate_per_distance,
            ref bursts,
            delay,
            duration,
            looping,
            capacity,
            overflow,
            ref parent,
            ref shape,
            offset,
            concentration,
            shape_scale,
            fan,
            // `launch.rs` lowers these.
            axis: _,
            shape_rotation: _,
            direction: _,
            life,
            always_shown,
            speed,
            spread,
            velocity_jitter,
            inherit_velocity,
            size,
            aspect,
            roll,
            spin,
            align_to_velocity,
            spin_at_rest,
            orient_at_birth,
            color,
            ref color_random,
            ref color_over_life,
            ref size_over_life,
            ref width_over_life,
            ref height_over_life,
            ref speed_over_life,
            ref spin_over_life,
            ref color_by_speed,
            ref size_by_speed,
            // The effect has resolved it.
            space: _,
            flat,
            wrap,
            gravity,
            wind,
            drag,
            speed_limit,
            ref forces,
            ref varying_forces,
            ref colliders,
            collision_radius,
            collision_radius_by_size,
            rides_colliders,
            environment_forces,
            environment_colliders,
            ref behaviour,
            events,
            visible,
            ref look,

            ref mesh,
            ref trail,
            ref bindings,
            // `appearance.rs` lowers these.
            depth: _,
            pitch: _,
            pitch_spin: _,
            yaw: _,
            yaw_spin: _,
            tumbles: _,
            hue: _,
            other_color_over_life: _,
            hue_over_life: _,
            other_size_over_life: _,
            depth_over_life: _,
            angles_over_life: _,
        } = *emitter;
        let bindings = Bindings::new(bindings, &effect.parameters, true);
        let starts = [Target::Speed, Target::Spread, Target::Shape];
        let no_trail = Trail::default();
        let Trail {
            seconds,
            segments,
            plays_out,
            through_particles,
            section,
            width_along,
            color_along,
            look: trail_look,
        } = trail.as_ref().unwrap_or(&no_trail);

        let has_trails = trail.as_ref().is_some_and(Trail::follows_each);
        let children = ChildLink::all_of(effect, index);
        let replaces_oldest = match overflow {
            Overflow::DropNew => *through_particles,
            Overflow::ReplaceOldest => true,
        };
        let last_speeds = [
            color_by_speed.keys.last().map(|key| key.0),
            size_by_speed.keys.last().map(|key| key.0),
        ];
        let all_forces = || forces.iter().chain(varying_forces.iter().map(|own| &own.force));
        let features = Features::when([
            (is_local, Features::LOCAL_SPACE),
            (life.varies(), Features::RANDOM_LIFE),
            (!speed_over_life.keys.is_empty(), Features::SPEED_CURVE),
            (speed_limit.is_some(), Features::SPEED_LIMIT),
            (!behaviour.is_empty(), Features::BEHAVIOUR),
            (events, Features::EVENTS),
            (parent.is_some(), Features::SUB_EMITTER),
            (
                effect
                    .parent_index(index)
                    .is_some_and(|parent| effect.is_local(parent) != is_local),
                Features::OTHER_SPACE,
            ),
            (!children.is_empty(), Features::HAS_CHILDREN),
            (parent.as_ref().is_some_and(|link| link.inherit_color), Features::INHERITS_COLOR),
            (replaces_oldest, Features::REPLACES_OLDEST),
            (has_trails, Features::TRAIL),
            (*through_particles, Features::CHAIN),
            (*plays_out && has_trails, Features::TRAIL_PLAYS_OUT),
            (orient_at_birth || (is_local && effect.pooled), Features::TURNED_AT_BIRTH),
            (effect.pooled, Features::POOLED),
            (flat, Features::FLAT),
            (collision_radius_by_size > 0.0, Features::SIZED_COLLISIONS),
            (
                !varying_forces.is_empty() || forces.iter().any(forces::is_rare),
                Features::RARE_FORCES,
            ),
            (all_forces().any(Force::carries), Features::DRIFTS),
            (fan.is_some(), Features::FAN),
            (concentration != 1.0 || shape_scale != Vec3::ONE, Features::RESHAPED),
            (wrap != Vec3::ZERO, Features::WRAPS),
            (bindings.are_remembered(), Features::KEEPS_FACTORS | Features::BOUND_BIRTHS),
            (starts.into_iter().any(|target| bindings.drives(target)), Features::BOUND_BIRTHS),
            (!spin_at_rest, Features::STOPS_SPINNING),
            (rides_colliders, Features::RIDES),
            (always_shown, Features::ALWAYS_SHOWN),
            (matches!(look.orientation.mode, Mode::Velocity { .. }), Features::KEEPS_HEADING),
            (align_to_velocity, Features::KEEPS_HEADING),
        ]);

        let axis = emitter.shape_axes();
        let (direction_kind, direction) = emitter.start_direction();
        let Fan { across, spread: fan_spread } = fan.unwrap_or_default();
        let top_speeds = Vec2::from(last_speeds.map(|last| last.unwrap_or(0.0).max(1e-6)));
        let scales = [width_over_life, height_over_life, size_over_life, speed_over_life];
        let schedule = Schedule {
            rate,
            rate_over_time: rate_over_time.clone(),
            first_at_once,
            birth_jitter,
            rate_per_distance,
            bursts: bursts.clone(),
            delay,
            duration,
            looping,
        };
        let capacity = match capacity {
            Some(capacity) => capacity,
            None if *through_particles => {
                chain_capacity(&schedule, &bindings, longest_life(effect, index))
            }
            None => emitter.most_particles(),
        };
        let mut curves = Curves::default();
        let params = EmitterParams {
            color_curve: curves.add_gradient(color_over_life, 1.0, color.into()),
            scale_curve: curves.add_four(scales, Vec4::ONE.with_y(aspect)),
            life,
            size,
            roll,
            spin,
            spin_curve: curves.add_integral(spin_over_life),
            random_color_curve: curves.add_gradient(color_random, 1.0, Vec4::ONE),
            color_by_speed_curve: curves.add_gradient(color_by_speed, top_speeds.x, Vec4::ONE),
            size_by_speed_curve: curves.add_curve(size_by_speed, top_speeds.y),
            top_speeds,
            features,
            traits: emitter.traits(),
            extras: features.extras(),
            axis,
            offset,
            inherit_velocity,
            direction,
            direction_kind,
            velocity_jitter,
            spread: spread.to_radians(),
            speed,
            capacity,
            births_per_trigger: parent.as_ref().map_or(0, |link| link.count),
            trail_rate: *segments as f32 / seconds,
            trail_faces: match *section {
                Section::Flat => 1,
                Section::Cross => 2,
                Section::Tube { sides } => sides,
            },
            trail_points: if has_trails { segments + 1 } else { 0 },
            trail_width_curve: curves.add_curve(width_along, 1.0),
            trail_color_curve: curves.add_gradient(color_along, 1.0, Vec4::ONE),
            speed_limit: speed_limit.unwrap_or(ENDLESS),
            fan_across: axis.inverse() * across.normalize(),
            fan_spread: fan_spread.to_radians(),
            collision_radius_by_size,
            // A side that is too short to divide by is not wrapped.
            wrap: Vec3::select(wrap.cmplt(Vec3::splat(1e-4)), Vec3::ZERO, wrap),
        };

        let vary = |(index, own): (usize, &VaryingForce)| {
            (own.force, Variation::new(own, index, &mut curves))
        };
        let varying_forces = varying_forces.iter().enumerate().map(vary).collect();
        let largest_size = emitter.largest_size() * bindings.peak(Target::Size);
        Self {
            index,
            params,
            details: AppearanceDetails::of(emitter, &mut curves),
            curves,
            shape: shapes::lower(shape, emitter.is_section()).reshaped(concentration, shape_scale),
            storage: Storage {
                is_local,
                extras: params.extras,
                trail_points: params.trail_points as usize,
                trail_rate: params.trail_rate,
                numbers_births: replaces_oldest,
                ring: through_particles.then(|| capacity.next_power_of_two()),
            },
            scatter: Scatter::of(effect, index),
            lineage: Lineage::of(effect, index),
            children,
            behaviour: behaviour.clone(),
            visible,
            mesh: mesh.clone(),
            look: CompiledLook::new(look, LookUsage::Particle),
            trail_look: trail.is_some().then(|| CompiledLook::new(trail_look, LookUsage::Trail)),
            largest_size,
            widest_trail: largest_size.x * width_along.peak(),
            longest_stay: longest_stay(effect, index),
            longest_life: longest_life(effect, index),
            births_per_firing: schedule.births_in_one_run(),
            schedule: if effect.pooled { Schedule::default() } else { schedule },
            influences: Influences {
                gravity,
                wind,
                drag,
                forces: forces.clone(),
                varying_forces,
                colliders: colliders.clone(),
                collision_radius,
                environment_forces,
                environment_colliders,
            },
            fastest_pace: speed_over_life.peak(),
            bindings,
        }
    }

    /// Whether it uses any of these features.
    #[inline(always)]
    pub fn has(&self, features: Features) -> bool {
        self.params.features.intersects(features)
    }

    /// Whether the ballistic kernels can move its particles under these forces.
    pub(crate) fn is_ballistic_under(&self, forces: UniformForces) -> bool {
        // Drag alone would shrink a velocity until its direction is lost.
        let may_halt =
            forces.acceleration == Vec3::ZERO && forces.drag * self.params.life.max > 10.0;
        self.has_only(Features::BALLISTIC) && !(may_halt && self.has(Features::KEEPS_HEADING))
    }

    /// Its birth factors in a step.
    #[inline]
    pub(crate) fn factors_or(&self, bound: BirthFactors) -> BirthFactors {
        match self.has(Features::BOUND_BIRTHS) {
            true => bound,
            false => BirthFactors {
                tint: Vec4::ONE,
                size: 1.0,
                life: 1.0,
                speed: 1.0,
                shape: 1.0,
                spread: self.params.spread,
            },
        }
    }

    /// Whether it uses no features but these.
    pub fn has_only(&self, allowed: Features) -> bool {
        allowed.contains(self.params.features)
    }
}

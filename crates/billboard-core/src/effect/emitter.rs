//! One source of particles, and everything about their lives.

use glam::{Quat, Vec3};

use super::collider::Collider;
use super::force::{Force, VaryingForce};
use super::look::Look;
use super::mesh::Mesh;
use super::parameter::Binding;
use super::ribbon::Trail;
use super::shape::{Direction, Fan, Shape};
use crate::check::{self, Allowed, NOT_NEGATIVE, SHARE, require};
use crate::curve::{Curve, Gradient};
use crate::limits::{
    MAX_BURSTS, MAX_INFLUENCES, MAX_LIFE, MAX_MAGNITUDE, MAX_MESH_TRIANGLES, MAX_PARAMETERS,
    MAX_PARTICLES, MAX_RIBBON_POINTS, MAX_TRAIL_POINTS,
};
use crate::schema::checker::Checker;
use crate::schema::declare::{schema_enum, schema_struct};
use crate::values::{Color, Range};

/// The seconds after which something repeats. The lower end bounds the work of scheduling a step.
const PERIOD: Allowed = 0.001..=MAX_MAGNITUDE as f64;

schema_struct! {
    /// One source of particles. It emits nothing until it has a rate, a burst or a parent.
    ///
    /// ```
    /// # use billboard_core::{*, glam::*};
    /// let sparks = Emitter::default().rate(300.0).life(1.0..=2.0).speed(3.0..=5.0);
    /// let sparks = sparks.spread(20.0).gravity(Vec3::NEG_Y * 9.8);
    /// Simulation::new().spawn(&sparks.into(), Vec3::ZERO)?;
    /// # Ok::<(), Error>(())
    /// ```
    pub struct Emitter: serde {
        "Emission" {
            /// The name by which sub-emitters refer to it.
            name[into]: String = "",
            /// Particles born each second.
            #[schema(unit = "1/s", range = 0..=MAX_PARTICLES)]
            rate: f32 = 0.0,
            /// Multiplies the rate from the start (0) to the end (1) of the `duration`.
            #[schema(range = NOT_NEGATIVE, since = 2)]
            rate_over_time[into]: Curve = [],
            /// Particles born for each metre that the effect moves.
            #[schema(unit = "1/m", range = NOT_NEGATIVE)]
            rate_per_distance: f32 = 0.0,
            /// Whether the first birth at either rate comes at once, and not after half a gap.
            #[schema(since = 2)]
            first_at_once: bool = false,
            /// Delays each birth at either rate by up to this share of the gap to the next.
            #[schema(range = SHARE, since = 2)]
            birth_jitter: f32 = 0.0,
            /// Particles born together at set times.
            #[schema(length = 0..=MAX_BURSTS)]
            bursts[into]: Vec<Burst> = [],
            /// The time before emission begins.
            #[schema(unit = "s", range = NOT_NEGATIVE)]
            delay: f32 = 0.0,
            /// How long it emits; for ever if `None`.
            #[schema(unit = "s", range = PERIOD)]
            duration[into]: Option<f32> = None,
            /// Whether emission starts again after `duration`, bursts included.
            looping: bool = false,
            /// The most particles alive at once. If `None`, it follows what has been emitted, and
            /// allows four impacts for each parent particle. A trail lowers its limit.
            #[schema(range = 0..=MAX_PARTICLES)]
            capacity[into]: Option<u32> = None,
            /// What happens to births beyond `capacity`.
            overflow: Overflow = Overflow::DropNew,
            /// Makes this a sub-emitter, whose particles are born from those of another. It then
            /// has no rate, bursts, delay or duration of its own.
            #[doc(alias = "sub-emitter")]
            parent[into]: Option<Parent> = None,
        }
        "Birth" {
            /// Where particles are born.
            shape: Shape = Shape::Point,
            /// Raises each birth's share of the way from the shape's middle to its edge to this
            /// power. Above 1 they crowd the middle: 3 makes every distance equally likely in a
            /// ball, and 2 in a disc.
            #[doc(alias = "density")]
            #[schema(range = 0.01..=100.0, since = 2)]
            concentration: f32 = 1.0,
            /// Stretches the shape along its own axes. A Z of 0 makes a `flat` emitter squash its
            /// shape instead of cutting through it.
            #[schema(since = 2)]
            shape_scale: Vec3 = Vec3::ONE,
            /// Turns the shape, before `axis` does. The directions that follow the shape turn too.
            #[schema(since = 2)]
            shape_rotation: Quat = Quat::IDENTITY,
            /// The shape's centre, from the effect or the parent particle.
            #[schema(unit = "m")]
            offset: Vec3 = Vec3::ZERO,
            /// The direction in which the shape's Y axis points.
            #[schema(direction)]
            axis: Vec3 = Vec3::Y,
            /// How long a particle lives.
            #[doc(alias = "lifetime")]
            #[schema(unit = "s", range = 1e-4..=MAX_LIFE as f64)]
            life[into]: Range = 1.0,
            /// Holds a particle at the middle of its life until the advance in which it is born is
            /// over, so that even a flash shows in one frame.
            #[schema(since = 2)]
            always_shown: bool = false,
            /// Starting speed.
            #[schema(unit = "m/s")]
            speed[into]: Range = 0.0,
            /// Starting direction.
            direction: Direction = Direction::Axis,
            /// The angle by which the direction may stray; 180 is every way.
            #[schema(unit = "°", range = 0..=180)]
            spread: f32 = 0.0,
            /// Makes the spread a rectangle or a flat fan. A `flat` emitter shows it from the
            /// front.
            #[schema(since = 2)]
            fan[into]: Option<Fan> = None,
            /// Adds a random velocity of up to plus or minus this on each axis.
            #[schema(unit = "m/s", range = NOT_NEGATIVE)]
            velocity_jitter: Vec3 = Vec3::ZERO,
            /// The share of the effect's velocity, or the parent particle's, that a particle
            /// starts with.
            #[schema(range = -100..=100)]
            inherit_velocity: f32 = 0.0,
            /// Width, in the look's `size_unit`.
            #[doc(alias = "scale")]
            #[schema(range = NOT_NEGATIVE)]
            size[into]: Range = 0.1,
            /// Height divided by width.
            #[schema(range = NOT_NEGATIVE)]
            aspect: f32 = 1.0,
            /// A mesh's depth divided by its width.
            #[schema(range = NOT_NEGATIVE, since = 2)]
            depth: f32 = 1.0,
            /// Starting roll. A mesh that `tumbles` turns about a random axis instead.
            #[doc(alias = "rotation")]
            #[schema(unit = "°")]
            roll[into]: Range = 0.0,
            /// How fast the roll changes.
            #[doc(alias = "angular velocity")]
            #[schema(unit = "°/s")]
            spin[into]: Range = 0.0,
            /// Starting turn about the particle's own X axis, which comes before the roll.
            #[schema(unit = "°", since = 2)]
            pitch[into]: Range = 0.0,
            /// How fast the pitch changes.
            #[schema(unit = "°/s", since = 2)]
            pitch_spin[into]: Range = 0.0,
            /// Starting turn about its Y axis, which comes before the pitch.
            #[schema(unit = "°", since = 2)]
            yaw[into]: Range = 0.0,
            /// How fast the yaw changes.
            #[schema(unit = "°/s", since = 2)]
            yaw_spin[into]: Range = 0.0,
            /// Whether a mesh rolls about a random axis. If not, it rolls about Z as a billboard
            /// does.
            #[schema(since = 2)]
            tumbles: bool = true,
            /// Turns each particle's Y axis along its velocity, whatever the camera does. For
            /// arrows, shards and other meshes whose look is `Fixed`.
            #[schema(since = 2)]
            align_to_velocity: bool = false,
            /// Whether the spin goes on while a particle is stuck, or lies still on a collider.
            #[schema(since = 2)]
            spin_at_rest: bool = true,
            /// Turns the directions in the look as the effect, or the burst, was turned at each
            /// particle's birth. So a ring lies on the wall that was hit.
            #[schema(since = 2)]
            orient_at_birth: bool = false,
            /// The colour that all others multiply.
            color: Color = Color::WHITE,
            /// Each particle takes its colour from a random point of this gradient.
            color_random[into]: Gradient = [],
            /// Turns the colour around the colour wheel: 120 makes red green. The texture keeps its
            /// own hue.
            #[schema(unit = "°", since = 2)]
            hue[into]: Range = 0.0,
        }
        "Over life" {
            /// Multiplies the colour from birth (0) to death (1).
            color_over_life[into]: Gradient = [],
            /// If it has keys, each particle takes a random blend of this and `color_over_life`.
            #[schema(since = 2)]
            other_color_over_life[into]: Gradient = [],
            /// Multiplies the `hue` from birth (0) to death (1).
            #[schema(since = 2)]
            hue_over_life[into]: Curve = [],
            /// Multiplies width and height from birth (0) to death (1).
            #[schema(range = NOT_NEGATIVE)]
            size_over_life[into]: Curve = [],
            /// If it has keys, each particle takes a random blend of this and `size_over_life`.
            #[schema(range = NOT_NEGATIVE, since = 2)]
            other_size_over_life[into]: Curve = [],
            /// Multiplies the width from birth (0) to death (1).
            #[schema(range = NOT_NEGATIVE)]
            width_over_life[into]: Curve = [],
            /// Multiplies the height from birth (0) to death (1).
            #[schema(range = NOT_NEGATIVE)]
            height_over_life[into]: Curve = [],
            /// Multiplies a mesh's depth from birth (0) to death (1). With no keys, the depth
            /// follows `width_over_life`.
            #[schema(range = NOT_NEGATIVE, since = 2)]
            depth_over_life[into]: Curve = [],
            /// Multiplies the distance moved from birth (0) to death (1).
            #[schema(range = NOT_NEGATIVE)]
            speed_over_life[into]: Curve = [],
            /// Multiplies the starting roll, pitch and yaw from birth (0) to death (1).
            #[schema(since = 2)]
            angles_over_life[into]: Curve = [],
            /// Multiplies each spin from birth (0) to death (1).
            spin_over_life[into]: Curve = [],
            /// Multiplies the colour; the keys are speeds in metres per second.
            #[schema(keys = NOT_NEGATIVE)]
            color_by_speed[into]: Gradient = [],
            /// Multiplies the size; the keys are speeds in metres per second.
            #[schema(keys = NOT_NEGATIVE, range = NOT_NEGATIVE)]
            size_by_speed[into]: Curve = [],
        }
        "Motion" {
            /// Whether its particles stay behind or follow the effect. If `None`, as the effect
            /// says.
            #[schema(since = 2)]
            space[into]: Option<Space> = None,
            /// Keeps births and motion in the effect's XY plane, for 2D. Balls become discs, cones
            /// become triangles, and `spread` makes a fan.
            #[doc(alias = "2D")]
            #[schema(since = 2)]
            flat: bool = false,
            /// The size of a box around the camera. A particle that leaves it comes back at the
            /// opposite face, so weather is as dense at any speed. Zero leaves an axis unwrapped.
            #[doc(alias = "weather")]
            #[schema(unit = "m", range = NOT_NEGATIVE, since = 2)]
            wrap: Vec3 = Vec3::ZERO,
            /// A constant acceleration, in world axes.
            #[schema(unit = "m/s²")]
            gravity: Vec3 = Vec3::ZERO,
            /// The velocity of the air, in world axes. It acts through `drag`.
            #[schema(unit = "m/s")]
            wind: Vec3 = Vec3::ZERO,
            /// How fast velocity approaches the wind's.
            #[schema(unit = "1/s", range = NOT_NEGATIVE)]
            drag: f32 = 0.0,
            /// The greatest speed.
            #[schema(unit = "m/s", range = NOT_NEGATIVE)]
            speed_limit[into]: Option<f32> = None,
            /// Forces, placed relative to the effect.
            #[schema(length = 0..=MAX_INFLUENCES)]
            forces[into]: Vec<Force> = [],
            /// Further forces, whose strengths vary.
            #[schema(length = 0..=MAX_INFLUENCES, since = 2)]
            varying_forces[into]: Vec<VaryingForce> = [],
            /// Colliders, placed relative to the effect.
            #[schema(length = 0..=MAX_INFLUENCES)]
            colliders[into]: Vec<Collider> = [],
            /// The distance that a particle's centre keeps from colliders.
            #[schema(unit = "m", range = NOT_NEGATIVE)]
            collision_radius: f32 = 0.0,
            /// Adds this share of each particle's present width to that distance; 0.5 suits a ball.
            #[schema(range = NOT_NEGATIVE, since = 2)]
            collision_radius_by_size: f32 = 0.0,
            /// Whether a particle that has stuck to a collider moves and turns with it.
            #[schema(since = 2)]
            rides_colliders: bool = false,
            /// Whether the environment's forces apply.
            environment_forces: bool = true,
            /// Whether the environment's colliders apply.
            environment_colliders: bool = true,
            /// The name of a custom behaviour that the host has defined; none if empty.
            behaviour[into]: String = "",
            /// Whether collisions and deaths are reported to the host.
            events: bool = false,
        }
        "Drawing" {
            /// Whether the particles themselves are drawn. Their trails are drawn either way.
            visible: bool = true,
            /// How the particles are drawn.
            #[doc(alias = "material")]
            look: Look = Look::default(),
            /// A mesh of up to 4096 triangles to draw for each particle in place of a billboard,
            /// scaled by its size.
            mesh[into]: Option<Mesh> = None,
            /// A ribbon behind each particle, or one through them all.
            trail[into]: Option<Trail> = None,
        }
        "Parameters" {
            /// The fields that the effect's parameters drive.
            #[schema(length = 0..=MAX_PARAMETERS, since = 2)]
            bindings[into]: Vec<Binding> = [],
        }
    }
    rules = Emitter::check_rules;
}

impl Emitter {
    /// The largest capacity allowed, which long trails lower.
    pub(crate) fn most_particles(&self) -> u32 {
        match &self.trail {
            Some(trail) if trail.through_particles => MAX_RIBBON_POINTS as u32,
            Some(trail) => MAX_TRAIL_POINTS / trail.segments.saturating_add(2),
            None => MAX_PARTICLES,
        }
    }

    fn check_rules(&self, checker: &mut Checker<'_>) {
        let can_loop = !self.looping || self.duration.is_some();
        checker.add(require(can_loop, "looping", "needs a `duration` to loop over"));
        let has_span = self.rate_over_time.keys.is_empty() || self.duration.is_some();
        checker.add(require(has_span, "rate_over_time", "needs a `duration` to run over"));

        let capacity = self.capacity.unwrap_or(0);
        checker.narrow(check::number("capacity", capacity, 0.0..=self.most_particles().into()));

        for (index, burst) in self.bursts.iter().take(MAX_BURSTS).enumerate() {
            let is_late = self.duration.is_some_and(|duration| burst.time >= duration);
            let problem = "is not before the emitter's `duration`, so it would never fire";
            checker.field("bursts").entry(index).add(require(!is_late, "time", problem));
        }

        let has_births = self.rate > 0.0 || self.rate_per_distance > 0.0 || !self.bursts.is_empty();
        let has_schedule = has_births || self.delay != 0.0 || self.duration.is_some();
        let problem = "makes this a sub-emitter, which has no rate, bursts, delay or duration; \
                       use `count` and `on`";
        checker.add(require(self.parent.is_none() || !has_schedule, "parent", problem));

        let moves_offset = self.bindings.iter().any(|binding| binding.field == "offset");
        let problem = "move the `offset` of a sub-emitter, which is born at its parent";
        checker.add(require(self.parent.is_none() || !moves_offset, "bindings", problem));
        let feels_wind = self.wind == Vec3::ZERO || self.drag != 0.0;
        let problem = "acts through drag, which is 0; set `drag` as well";
        checker.add(require(feels_wind, "wind", problem));

        if let Some(mesh) = &self.mesh {
            mesh.check_size(MAX_MESH_TRIANGLES, &mut checker.field("mesh"));
        }
    }
}

schema_struct! {
    /// Particles born together. A looping emitter repeats its bursts in every loop.
    #[derive(Copy)]
    pub struct Burst: serde {
        "Burst" {
            /// Particles each time.
            #[schema(range = 0..=MAX_PARTICLES)]
            count: u32 = 1,
            /// The time after emission begins.
            #[schema(unit = "s", range = NOT_NEGATIVE)]
            time: f32 = 0.0,
            /// How many times it fires.
            #[schema(range = 1..=u32::MAX)]
            cycles: u32 = 1,
            /// The time between firings.
            #[schema(unit = "s", range = PERIOD)]
            interval: f32 = 1.0,
        }
    }
}

impl Burst {
    /// One burst at the very start.
    pub fn of(count: u32) -> Self {
        Self::default().count(count)
    }
}

schema_enum! {
    /// What happens when emission outruns capacity. Either way the losses are counted.
    #[derive(Copy, Default, Eq)]
    pub enum Overflow {
        /// Births that find no room are skipped.
        #[default]
        DropNew,
        /// A particle is removed, without a death event, once `capacity` younger ones have been
        /// born.
        ReplaceOldest,
    }
}

schema_struct! {
    /// The link from a sub-emitter to the emitter whose particles give birth to its own.
    pub struct Parent: serde {
        "Parent" {
            /// The parent emitter's name. A chain can be three generations deep, with no cycle.
            #[schema(required)]
            emitter[into]: String = "",
            /// When a parent particle gives birth.
            on: Trigger = Trigger::Death,
            /// Particles born each time.
            #[schema(range = 1..=MAX_PARTICLES)]
            count: u32 = 1,
            /// The probability that a trigger gives birth.
            #[schema(range = SHARE)]
            chance: f32 = 1.0,
            /// Whether the parent's colour at that moment, without its opacity, multiplies the
            /// child's.
            inherit_color: bool = false,
        }
    }
}

impl Parent {
    /// `count` births whenever a particle of the named emitter meets the trigger.
    pub fn new(emitter: impl Into<String>, on: Trigger, count: u32) -> Self {
        Self::default().emitter(emitter).on(on).count(count)
    }
}

schema_enum! {
    /// A moment in a parent particle's life.
    #[derive(Copy)]
    pub enum Trigger {
        /// When it is born.
        Birth,
        /// At this interval throughout its life.
        Every(#[schema(unit = "s", range = PERIOD)] interval: f32 = 0.1),
        /// When it hits a collider. Resting on one does not count.
        Collision,
        /// When its life ends, or a collider or behaviour kills it.
        Death,
    }
}

schema_enum! {
    /// The coordinates in which particles live.
    #[derive(Copy, Default, Eq)]
    pub enum Space {
        /// Particles stay where they were born, like smoke behind a train.
        #[default]
        World,
        /// Particles move and turn with the effect, like a shield around a ship. So do the
        /// directions in their looks.
        Local,
    }
}

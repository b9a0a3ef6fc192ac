//! One source of particles, and everything about their lives.

use glam::Vec3;

use super::{Collider, Color, Curve, Direction, Force, Gradient, Look, Mesh, Range, Shape};
use crate::model::{file_data, file_enum};

file_data! {
    /// One source of particles. It emits nothing until it has a rate, a burst or a parent.
    pub struct Emitter {
        /// The name by which sub-emitters refer to it.
        name[into]: String = String::new(),

        /// Particles per second.
        rate: f32 = 0.0,
        /// Particles per metre that the effect moves.
        rate_per_distance: f32 = 0.0,
        /// Particles born together at set times.
        bursts[into]: Vec<Burst> = Vec::new(),
        /// Seconds before emission begins.
        delay: f32 = 0.0,
        /// Seconds for which it emits; for ever if `None`.
        duration[into]: Option<f32> = None,
        /// Whether emission starts again after `duration`.
        looping: bool = false,
        /// The most particles alive at once. If `None`, it follows what has been emitted.
        capacity[into]: Option<u32> = None,
        /// What happens to births beyond `capacity`.
        overflow: Overflow = Overflow::DropNew,
        /// Makes this a sub-emitter, whose particles are born from those of another.
        parent[into]: Option<Parent> = None,

        /// Where particles are born.
        shape: Shape = Shape::Point,
        /// The shape's centre, in metres from the effect or the parent particle.
        offset: Vec3 = Vec3::ZERO,
        /// The direction in which the shape's Y axis points.
        axis: Vec3 = Vec3::Y,

        /// Seconds that a particle lives.
        life[into]: Range = 1.0.into(),
        /// Starting speed in metres per second.
        speed[into]: Range = 0.0.into(),
        /// Starting direction.
        direction: Direction = Direction::Axis,
        /// Degrees by which the direction may stray; 180 is every way.
        spread: f32 = 0.0,
        /// Adds a random velocity of up to plus or minus this on each axis, in metres per second.
        velocity_jitter: Vec3 = Vec3::ZERO,
        /// The share of the effect's velocity, or the parent particle's, that a particle starts with.
        inherit_velocity: f32 = 0.0,
        /// Width, in the look's size unit.
        size[into]: Range = 0.1.into(),
        /// Height divided by width.
        aspect: f32 = 1.0,
        /// Starting roll in degrees. A mesh turns about a random axis instead.
        roll[into]: Range = 0.0.into(),
        /// Change of roll in degrees per second.
        spin[into]: Range = 0.0.into(),
        /// The colour that all others multiply.
        color: Color = Color::WHITE,
        /// Each particle takes its colour from a random point (0 to 1) of this gradient.
        color_random[into]: Gradient = Gradient::default(),

        /// Multiplies the colour from birth (0) to death (1).
        color_over_life[into]: Gradient = Gradient::default(),
        /// Multiplies width and height from birth (0) to death (1).
        size_over_life[into]: Curve = Curve::default(),
        /// Multiplies the width from birth (0) to death (1).
        width_over_life[into]: Curve = Curve::default(),
        /// Multiplies the height from birth (0) to death (1).
        height_over_life[into]: Curve = Curve::default(),
        /// Multiplies the distance moved from birth (0) to death (1).
        speed_over_life[into]: Curve = Curve::default(),
        /// Multiplies the spin from birth (0) to death (1).
        spin_over_life[into]: Curve = Curve::default(),
        /// Multiplies the colour; the keys are speeds in metres per second.
        color_by_speed[into]: Gradient = Gradient::default(),
        /// Multiplies the size; the keys are speeds in metres per second.
        size_by_speed[into]: Curve = Curve::default(),

        /// Acceleration in metres per second squared, in world axes.
        gravity: Vec3 = Vec3::ZERO,
        /// The velocity of the air in metres per second, in world axes. It acts through `drag`.
        wind: Vec3 = Vec3::ZERO,
        /// How fast velocity approaches the wind's, per second.
        drag: f32 = 0.0,
        /// The greatest speed in metres per second.
        speed_limit[into]: Option<f32> = None,
        /// Forces, placed relative to the effect.
        forces[into]: Vec<Force> = Vec::new(),
        /// Colliders, placed relative to the effect.
        colliders[into]: Vec<Collider> = Vec::new(),
        /// The distance in metres that a particle's centre keeps from colliders.
        collision_radius: f32 = 0.0,
        /// Whether the environment's forces apply.
        environment_forces: bool = true,
        /// Whether the environment's colliders apply.
        environment_colliders: bool = true,
        /// The name of a custom behaviour that the host has defined; none if empty.
        behaviour[into]: String = String::new(),
        /// Whether collisions and deaths are reported to the host.
        events: bool = false,

        /// Whether the particles themselves are drawn. Their trails are drawn either way.
        visible: bool = true,
        /// How the particles are drawn.
        look: Look = Look::default(),
        /// A mesh to draw for each particle, scaled by its size, in place of a billboard.
        mesh[into]: Option<Mesh> = None,
        /// A ribbon behind each particle.
        trail[into]: Option<Trail> = None,
    }
}

file_data! {
    /// Particles born together. A looping emitter repeats its bursts in every loop.
    #[derive(Copy)]
    pub struct Burst {
        /// Particles each time.
        count: u32 = 1,
        /// Seconds after emission begins.
        time: f32 = 0.0,
        /// How many times it fires.
        cycles: u32 = 1,
        /// Seconds between firings.
        interval: f32 = 1.0,
    }
}

impl Burst {
    /// One burst at the very start.
    pub fn of(count: u32) -> Self {
        Self::default().count(count)
    }
}

file_enum! {
    /// What happens when emission outruns capacity. Either way the losses are counted.
    #[derive(Copy, Default, Eq)]
    pub enum Overflow {
        /// Births wait for nobody: those that find no room are skipped.
        #[default]
        DropNew,
        /// A particle is removed, without a death event, once `capacity` younger ones have been born.
        ReplaceOldest,
    }
}

file_data! {
    /// The link from a sub-emitter to the emitter whose particles give birth to its own.
    pub struct Parent {
        /// The parent emitter's name.
        emitter[into]: String = String::new(),
        /// When a parent particle gives birth.
        on: Trigger = Trigger::Death,
        /// Particles born each time.
        count: u32 = 1,
        /// The probability, from 0 to 1, that a trigger gives birth.
        chance: f32 = 1.0,
        /// Whether the parent's colour at that moment, without its opacity, multiplies the child's.
        inherit_color: bool = false,
    }
}

impl Parent {
    /// `count` births whenever a particle of the named emitter meets the trigger.
    pub fn new(emitter: impl Into<String>, on: Trigger, count: u32) -> Self {
        Self::default().emitter(emitter).on(on).count(count)
    }
}

file_enum! {
    /// A moment in a parent particle's life.
    #[derive(Copy)]
    pub enum Trigger {
        /// When it is born.
        Birth,
        /// At this interval throughout its life, in seconds.
        Every(f32),
        /// When it hits a collider. Resting on one does not count.
        Collision,
        /// When its life ends, or a collider or behaviour kills it.
        Death,
    }
}

file_data! {
    /// A ribbon along the path that a particle has taken. It ends with the particle.
    pub struct Trail {
        /// How far back it reaches, in seconds.
        seconds: f32 = 0.5,
        /// The number of straight pieces, from 1 to 62.
        segments: u32 = 12,
        /// Multiplies the particle's width, from the head (0) to the tail (1).
        width_along[into]: Curve = Curve::from([(0.0, 1.0), (1.0, 0.0)]),
        /// Multiplies the particle's colour, from the head (0) to the tail (1).
        color_along[into]: Gradient = Gradient::default(),
        /// How it is drawn. The fields about a billboard's geometry do not apply.
        look: Look = Look::default(),
    }
}

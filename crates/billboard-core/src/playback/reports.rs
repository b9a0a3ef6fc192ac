//! Particles and events as the host reads them.

use glam::{DVec3, Quat, Vec2, Vec3};

use crate::compile::bindings::Styling;
use crate::compile::effect::CompiledEffect;
use crate::compile::emitter::CompiledEmitter;
use crate::compile::features::Features;
use crate::handle::Handle;
use crate::orient::LookAxes;
use crate::plan::environment::{ColliderId, Environment};
use crate::plan::space::SimSpace;
use crate::sim::appearance::Appearance;
use crate::sim::integrate::HEADING_SPEED;
use crate::sim::output::LocalEvent;
use crate::state::State;
use crate::values::Color;

/// Names a [`Playback`](crate::Playback). Once that is removed, the handle never names another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PlaybackId(pub(crate) Handle);

/// A particle as the host reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The index of its emitter in the effect.
    pub emitter: usize,
    /// A 31-bit hash that stays the same all its life, on either simulator and at any frame rate.
    pub id: u32,
    /// In the world, in metres.
    pub position: DVec3,
    /// In world axes, in metres per second.
    pub velocity: Vec3,
    /// Seconds since its birth.
    pub age: f32,
    /// The age at which it will die, in seconds.
    pub life: f32,
    /// Width and height.
    pub size: Vec2,
    /// In radians, as a [`Placement`](crate::Placement) takes it.
    pub roll: f32,
    /// Its colour now, the playback's tint included.
    pub color: Color,
}

/// Something that happened to a particle whose emitter has `events` set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// What happened.
    pub kind: EventKind,
    /// The playback, which may since have been removed.
    pub playback: PlaybackId,
    /// The index of the emitter in the effect.
    pub emitter: usize,
    /// The particle's [`id`](Particle::id).
    pub particle: u32,
    /// In the world, in metres.
    pub position: DVec3,
    /// After the rebound, or at death, in metres per second. A collider that kills rebounds too.
    pub velocity: Vec3,
    /// The surface's unit normal; zero for a death.
    pub normal: Vec3,
    /// What it hit, if that is a collider of the environment and is still there.
    pub collider: Option<ColliderId>,
}

/// The kinds of [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EventKind {
    /// The particle hit a collider. Only its first impact in each step is reported.
    Collision,
    /// Its life ended, or it was killed.
    Death,
}

impl SimSpace {
    /// A velocity in the world, without what is left only to keep a heading.
    fn reported(&self, velocity: Vec3) -> Vec3 {
        if velocity.length() < 2.0 * HEADING_SPEED {
            Vec3::ZERO
        } else {
            self.vector_to_world(velocity)
        }
    }

    /// A stored particle as the host reads it.
    pub fn particle(
        &self,
        effect: &CompiledEffect,
        emitter: usize,
        state: &State,
        styling: Styling,
    ) -> Particle {
        let appearance = Appearance::of(&effect.emitters[emitter], state);
        Particle {
            emitter,
            id: state.id >> 1,
            position: self.to_world(state.position),
            velocity: self.reported(state.velocity),
            age: state.age,
            life: appearance.life,
            size: appearance.size * (self.scale.abs() * styling.size),
            roll: appearance.roll,
            color: (appearance.color * styling.tint).into(),
        }
    }

    /// The axes of the directions in a particle's look.
    pub fn look_axes(&self, emitter: &CompiledEmitter, state: &State) -> LookAxes {
        let own =
            if emitter.has(Features::TURNED_AT_BIRTH) { state.rotation } else { Quat::IDENTITY };
        match emitter.has(Features::TURNS_LOOK) {
            true => LookAxes { rotation: self.rotation * own, side: self.scale.signum() },
            false => LookAxes::WORLD,
        }
    }

    /// A stored event as the host reads it.
    pub fn event(
        &self,
        playback: PlaybackId,
        emitter: usize,
        event: &LocalEvent,
        environment: &Environment,
    ) -> Event {
        Event {
            kind: if event.normal == Vec3::ZERO { EventKind::Death } else { EventKind::Collision },
            playback,
            emitter,
            particle: event.id >> 1,
            position: self.to_world(event.position),
            velocity: self.reported(event.velocity),
            normal: self.rotation * event.normal * self.scale.signum(),
            collider: environment.collider_with(event.collider),
        }
    }
}

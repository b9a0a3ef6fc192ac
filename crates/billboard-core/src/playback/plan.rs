//! What a step will do, worked out on the CPU in `f64` and expressed in the small numbers of the playback's
//! own frame. Both simulators execute the same plan, which is why they agree.

use std::ops::Range;

use glam::{Quat, Vec3};

use super::engine::Frame;
use crate::effect::{Collider, Force, HeightField, Response, Solid};

/// Longer advances are cut into steps of at most this many seconds. One frame at 60 Hz, even a late one,
/// is one step.
pub(crate) const LONGEST_STEP: f32 = 0.025;

/// Steps waiting to be run. Each round holds one [`Step`] for each emitter, in the emitters' order.
#[derive(Debug, Default)]
pub struct Plan {
    /// Round after round.
    pub steps: Vec<Step>,
    /// Indexed by the steps.
    pub runs: Vec<Run>,
    /// Indexed by the steps.
    pub fields: Vec<Field>,
    /// Indexed by the steps.
    pub obstacles: Vec<Obstacle>,
}

impl Plan {
    pub(crate) fn clear(&mut self) {
        self.steps.clear();
        self.runs.clear();
        self.fields.clear();
        self.obstacles.clear();
    }
}

/// One step of one emitter.
#[derive(Clone, Debug, Default)]
pub struct Step {
    /// Its length in seconds.
    pub dt: f32,
    /// The playback's time at its start.
    pub time: f32,
    /// The playback's frame at its end.
    pub frame: Frame,
    /// Added to existing positions first, because the frame's origin has moved.
    pub shift: Vec3,
    /// Where the effect is at its end.
    pub origin: Vec3,
    /// How the effect is turned at its end.
    pub rotation: Quat,
    /// The constant part of `dv/dt = acceleration - drag·v`.
    pub acceleration: Vec3,
    /// Per second.
    pub drag: f32,
    /// Scheduled births.
    pub births: u32,
    /// The most particles that may be alive after it.
    pub limit: u32,
    /// No earlier limit under which a living particle was born is greater.
    pub extent: u32,
    /// For a sub-emitter, how many triggers it can take.
    pub trigger_room: u32,
    /// Whether `acceleration` and `drag` are all that moves its particles, and nothing watches them.
    pub ballistic: bool,
    /// Whether it is part of a seek, whose events are not reported.
    pub silent: bool,
    /// In [`Plan::runs`].
    pub runs: Range<usize>,
    /// In [`Plan::fields`].
    pub fields: Range<usize>,
    /// In [`Plan::obstacles`].
    pub obstacles: Range<usize>,
}

/// Births evenly spaced in time and place.
#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// How many births of the step come before it.
    pub first: u32,
    /// Its births.
    pub count: u32,
    /// The first one's id, before its shift past the stuck flag.
    pub id: u32,
    /// Seconds into the step of the first.
    pub time: f32,
    /// Seconds between births.
    pub time_step: f32,
    /// Where the effect is at the first.
    pub origin: Vec3,
    /// How far it moves between births.
    pub origin_step: Vec3,
    /// The effect's velocity.
    pub velocity: Vec3,
    /// The effect's rotation at the step's start and end.
    pub rotations: [Quat; 2],
}

/// A force that depends on position.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// The formula.
    pub kind: FieldKind,
    /// The point that it is measured from.
    pub center: Vec3,
    /// A vortex's unit axis.
    pub axis: Vec3,
    /// Multiplies the formula.
    pub strength: f32,
    /// Vortex: `1 / radius²`. Attractor: `radius²`. Curl: `1 / size`.
    pub scale: f32,
    /// Vortex: the pull. Curl: renewals so far, wrapped at 8.
    pub extra: f32,
}

/// The formula of a [`Field`].
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "as in `Force`")]
pub enum FieldKind {
    Radial,
    Vortex,
    Attractor,
    Curl,
}

/// A collider in the playback's frame.
#[derive(Clone, Debug)]
pub struct Obstacle {
    /// Its shape.
    pub kind: ObstacleKind,
    /// At the end of the step.
    pub center: Vec3,
    /// A plane's normal is its Y axis.
    pub rotation: Quat,
    /// Throughout the step.
    pub velocity: Vec3,
    /// Of a box.
    pub half_size: Vec3,
    /// How far the surface lies outside the bare shape: the particle's radius, plus a sphere's.
    pub margin: f32,
    /// As in [`Collider`].
    pub bounce: f32,
    /// As in [`Collider`].
    pub friction: f32,
    /// As in [`Collider`].
    pub response: Response,
}

/// The shape of an [`Obstacle`].
#[derive(Clone, Debug)]
#[expect(missing_docs, reason = "as in `Solid`")]
pub enum ObstacleKind {
    Plane,
    Sphere,
    Box,
    Terrain(HeightField),
}

/// Where the owner of a force or collider is, in the playback's frame.
#[derive(Clone, Copy)]
pub(super) struct Owner {
    pub position: Vec3,
    pub rotation: Quat,
    pub velocity: Vec3,
}

impl Owner {
    /// Adds a force to the step's constant terms, or returns its field. `time` is halfway through the step.
    pub fn apply(&self, force: Force, time: f64, step: &mut Step) -> Option<Field> {
        let field = |kind, center: Vec3, axis: Vec3, [strength, scale, extra]: [f32; 3]| {
            let (center, axis) =
                (self.position + self.rotation * center, self.rotation * axis.normalize());
            Some(Field { kind, center, axis, strength, scale, extra })
        };
        match force {
            Force::Acceleration(acceleration) => {
                step.acceleration += self.rotation * acceleration;
                None
            }
            Force::Wind { velocity, drag } => {
                step.acceleration += self.rotation * velocity * drag;
                step.drag += drag;
                None
            }
            Force::Radial { center, acceleration } => {
                field(FieldKind::Radial, center, Vec3::Y, [acceleration, 0.0, 0.0])
            }
            Force::Tangential { center, axis, acceleration } => {
                field(FieldKind::Vortex, center, axis, [acceleration, 0.0, 0.0])
            }
            Force::Vortex { center, axis, acceleration, pull, radius } => {
                field(FieldKind::Vortex, center, axis, [acceleration, radius.powi(-2), pull])
            }
            Force::Attractor { center, strength, radius } => {
                field(FieldKind::Attractor, center, Vec3::Y, [strength, radius * radius, 0.0])
            }
            Force::CurlNoise { acceleration, size, frequency } => {
                let renewals = (time * f64::from(frequency)).rem_euclid(8.0) as f32;
                field(FieldKind::Curl, Vec3::ZERO, Vec3::Y, [acceleration, size.recip(), renewals])
            }
        }
    }

    pub fn place(&self, collider: &Collider, particle_radius: f32) -> Obstacle {
        let mut obstacle = Obstacle {
            kind: ObstacleKind::Plane,
            center: self.position + self.rotation * collider.position,
            rotation: self.rotation * collider.rotation.normalize(),
            velocity: self.velocity,
            half_size: Vec3::ZERO,
            margin: particle_radius,
            bounce: collider.bounce,
            friction: collider.friction,
            response: collider.response,
        };
        match &collider.solid {
            Solid::Plane { normal } => {
                obstacle.rotation *= Quat::from_rotation_arc(Vec3::Y, normal.normalize())
            }
            Solid::Sphere { radius } => {
                (obstacle.kind, obstacle.margin) = (ObstacleKind::Sphere, particle_radius + radius)
            }
            Solid::Box { size } => {
                (obstacle.kind, obstacle.half_size) = (ObstacleKind::Box, size / 2.0)
            }
            Solid::HeightField(field) => obstacle.kind = ObstacleKind::Terrain(field.clone()),
        }
        obstacle
    }
}

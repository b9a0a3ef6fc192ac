//! One step's time, and how everything moves during it.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::controls::Controls;
use super::pose::Pose;
use super::space::SimSpace;
use super::step::{ParentSpace, Step};
use crate::compile::bindings::BoundPoint;
use crate::physics::owner::{Owner, Sweep};

/// One of the equal steps into which an advance or a seek is cut.
#[derive(Clone, Copy)]
pub struct Portion {
    /// Of all the steps together.
    pub seconds: f64,
    pub index: u32,
    pub count: u32,
    /// During a seek nothing moves and no command is carried out.
    pub is_seek: bool,
    /// The share of the host's frame that the advance simulates. It is below 1 after a stall.
    pub simulated: f32,
    pub time_scale: f32,
}

impl Portion {
    /// How much of the advance's motion is done at its start and its end.
    pub(super) fn progress(&self) -> [f64; 2] {
        let share = |index| f64::from(index) / f64::from(self.count);
        if self.is_seek { [0.0; 2] } else { [self.index, self.index + 1].map(share) }
    }
}

impl Controls {
    /// The effect's velocity in the world, in metres per second of its own time.
    pub(super) fn velocity_during(&self, portion: &Portion) -> Vec3 {
        let travel = self.pose.position - self.previous.position;
        match self.velocity {
            _ if portion.is_seek => Vec3::ZERO,
            Some(stated) => stated / portion.time_scale,
            None => (travel / portion.seconds).as_vec3() * portion.simulated,
        }
    }
}

/// One step, as the emitters of one space see it.
#[derive(Clone)]
pub(super) struct Slice {
    pub portion: Portion,
    pub span: Range<f64>,
    pub dt: f32,
    /// Its newborn begin to age by this time, even if they are held for a frame.
    pub born_by: f64,
    /// The effect's, at the start and the end.
    pub poses: [Pose; 2],
    /// What the effect passes on, in the world.
    pub velocity: Vec3,
    /// The simulation space at the start and the end.
    pub spaces: [SimSpace; 2],
    /// As in [`Step`].
    pub shift: Vec3,
    pub rescale: f32,
    pub is_local: bool,
}

impl Slice {
    pub fn space(&self) -> &SimSpace {
        &self.spaces[1]
    }

    /// The same step for particles that follow the effect.
    pub fn to_local(&self) -> Self {
        let spaces = self.poses.map(|pose| pose.space());
        Self { spaces, shift: Vec3::ZERO, rescale: 1.0, is_local: true, ..self.clone() }
    }

    /// The motion of something that has these spaces at the start and the end.
    pub fn sweep(&self, own: [SimSpace; 2]) -> Sweep {
        Sweep {
            from: self.spaces[0].place(&own[0]),
            to: self.spaces[1].place(&own[1]),
            seconds: self.dt,
            real_motion: self.portion.simulated,
            real_turn: self.portion.simulated,
        }
    }

    pub fn effect_sweep(&self) -> Sweep {
        self.sweep(self.poses.map(|pose| pose.space()))
    }

    /// The effect at the end of the step.
    pub fn effect(&self) -> Owner {
        self.space().place(&self.poses[1].space())
    }

    /// The effect's velocity in simulation space.
    pub fn effect_velocity(&self) -> Vec3 {
        if self.is_local { Vec3::ZERO } else { self.space().vector_to_local(self.velocity) }
    }

    /// The effect's other space, as it lies in this one.
    pub fn other_space(&self, other: &SimSpace) -> ParentSpace {
        let Owner { position, rotation, .. } = self.space().place(other);
        let velocity = if self.is_local { -self.velocity } else { self.velocity };
        ParentSpace { position, rotation, velocity: self.space().vector_to_local(velocity) }
    }

    /// Where something is at the start and the end, if the advance takes it between two points.
    pub fn along(&self, previous: DVec3, next: DVec3) -> [DVec3; 2] {
        self.portion.progress().map(|share| previous + (next - previous) * share)
    }

    /// Where a parameter's point is in the world, at the start and the end.
    pub fn follow(&self, point: BoundPoint) -> [DVec3; 2] {
        match point {
            BoundPoint::InEffect(own) => {
                self.poses.map(|pose| pose.space().to_world(own.as_vec3()))
            }
            BoundPoint::InWorld([previous, next]) => self.along(previous, next),
        }
    }

    /// The effect's motion, displaced so that one of its own points follows two in the world.
    pub fn effect_sweep_through(&self, own: Vec3, world: [DVec3; 2]) -> Sweep {
        let mut sweep = self.effect_sweep();
        sweep.from.position = self.spaces[0].to_local(world[0]) - sweep.from.vector(own);
        sweep.to.position = self.spaces[1].to_local(world[1]) - sweep.to.vector(own);
        sweep
    }

    /// A step with no births and no forces yet.
    pub fn blank_step(&self) -> Step {
        let effect = self.effect();
        Step {
            dt: self.dt,
            since_frame: if self.portion.is_seek {
                -1.0
            } else {
                self.dt * self.portion.index as f32
            },
            time: self.span.start,
            space: *self.space(),
            shift: self.shift,
            rescale: self.rescale,
            origin: effect.position,
            rotation: effect.rotation,
            ..Step::default()
        }
    }
}

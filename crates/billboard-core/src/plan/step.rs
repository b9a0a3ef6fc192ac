//! What a step will do, in the small numbers of a playback's simulation space.

use std::ops::Range;

use glam::{Quat, Vec3, Vec4};

use super::space::SimSpace;
use crate::compile::bindings::BirthFactors;
use crate::physics::colliders::PlacedCollider;
use crate::physics::forces::{ForceField, UniformForces};
use crate::physics::shapes::Deformation;

/// Steps waiting to be run. Each round holds one [`Step`] for each emitter, in the emitters' order.
#[derive(Debug, Default)]
pub struct Plan {
    /// Round after round.
    pub steps: Vec<Step>,
    /// Indexed by the steps.
    pub runs: Vec<BirthRun>,
    /// Indexed by the steps.
    pub fields: Vec<ForceField>,
    /// Indexed by the steps.
    pub colliders: Vec<PlacedCollider>,
}

impl Plan {
    pub(crate) fn clear(&mut self) {
        self.steps.clear();
        self.runs.clear();
        self.fields.clear();
        self.colliders.clear();
    }

    /// Takes back the steps from this one on, and all that they index.
    pub(super) fn truncate(&mut self, first_step: usize) {
        for step in self.steps.drain(first_step..) {
            self.runs.truncate(step.runs.start);
            self.fields.truncate(step.fields.start);
            self.colliders.truncate(step.colliders.start);
        }
    }

    /// The last step of each emitter, or nothing if the plan is empty.
    pub(crate) fn last_round(&self, emitters: usize) -> &[Step] {
        &self.steps[self.steps.len().saturating_sub(emitters)..]
    }
}

/// One step of one emitter.
#[derive(Clone, Debug, Default)]
pub struct Step {
    /// Its length in seconds.
    pub dt: f32,
    /// The playback's time at its start.
    pub time: f64,
    /// Seconds from the start of its advance; negative in a seek.
    pub since_frame: f32,
    /// The simulation space at its end.
    pub space: SimSpace,
    /// Multiplies existing positions and velocities first, because the space's unit has changed.
    pub rescale: f32,
    /// Is then added to those positions, because its origin has moved.
    pub shift: Vec3,
    /// Where the effect is at its end.
    pub origin: Vec3,
    /// How the effect is turned at its end.
    pub rotation: Quat,
    /// Of the box in which it wraps.
    pub wrap_center: Vec3,
    /// Only where its parent lives in another space.
    pub parent_space: ParentSpace,
    /// Gravity, wind and drag.
    pub uniform: UniformForces,
    /// Only where parameters drive its births.
    pub factors: BirthFactors,
    /// Of the mesh that it emits from.
    pub deformation: Option<Deformation>,
    /// Scheduled births.
    pub births: u32,
    /// The most particles that may be alive after it.
    pub limit: u32,
    /// No limit under which a living particle was born is greater, so this many slots hold them.
    pub slots: u32,
    /// Whether the living beyond the limit are removed.
    pub evicts: bool,
    /// For a sub-emitter, how many triggers it can take.
    pub trigger_room: u32,
    /// Whether it is a sub-emitter that ignores its triggers.
    pub is_off: bool,
    /// Whether the uniform forces are all that moves its particles, and nothing watches them.
    pub ballistic: bool,
    /// Whether it is part of a seek, whose events are not reported.
    pub silent: bool,
    /// In [`Plan::runs`].
    pub runs: Range<usize>,
    /// In [`Plan::fields`].
    pub fields: Range<usize>,
    /// In [`Plan::colliders`].
    pub colliders: Range<usize>,
}

impl Step {
    /// Of the plane to which a flat emitter keeps.
    pub fn plane_normal(&self) -> Vec3 {
        self.rotation * Vec3::Z
    }

    /// Where the effect is, in the coordinates that its particles have before the step.
    pub fn origin_before(&self) -> Vec3 {
        (self.origin - self.shift) / self.rescale
    }
}

crate::record! {
    /// The space of a sub-emitter's parent, in its own. Both have the same unit.
    #[derive(Default)]
    pub struct ParentSpace {
        /// At the end of the step.
        position: Vec3,
        rotation: Quat,
        velocity: Vec3,
    }

    /// Births evenly spaced in time and place.
    pub struct BirthRun {
        /// How many births of the step come before it.
        first: u32,
        count: u32,
        /// The first one's id, before its shift past the stuck flag.
        id: u32,
        /// Where the effect is at the first.
        origin: Vec3,
        /// Seconds into the step of the first.
        time: f32,
        /// What each birth adds to those two.
        origin_step: Vec3,
        time_step: f32,
        /// Added to that of each.
        velocity: Vec3,
        /// The effect's, at the step's start and end.
        start_rotation: Quat,
        end_rotation: Quat,
/// Of a burst on command.
tint: Vec4,
    }
}

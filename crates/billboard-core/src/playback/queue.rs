//! The exchange with a simulator outside this crate: planned steps go out, and reports come back.
//!
//! A playback that has no births to come and feels only uniform forces *coasts*: its next step
//! would be its last one again, and that motion has a closed form. So it plans nothing, and only
//! adds up the seconds.

use glam::DVec3;

use super::reports::Particle;
use crate::plan::step::Plan;

/// A playback that is advanced through more steps than this without their being taken forgets
/// them, and replays when they are next wanted.
const MOST_QUEUED_STEPS: u32 = 64;

/// One playback's steps that wait to be run elsewhere, and the latest reports from there.
#[derive(Debug, Default)]
pub struct StepQueue {
    /// Boxed, because a frame reads every queue and coasting needs no plan.
    pub(super) plan: Box<Plan>,
    queued_steps: u32,
    /// Whether anything but coasting has happened since the plan was taken.
    has_planned: bool,
    /// Zero unless it is coasting.
    pub(super) coasts_until: f64,
    /// Seconds for which the last steps that were run go on, before those of the plan.
    coasted: f64,
    pub(super) live: i64,
    pub(super) dropped: u64,
    pub(super) particles: Vec<Particle>,
    pub(super) wants_particles: bool,
}

impl StepQueue {
    /// Lets time pass from `clock` if it can do so by coasting, and says whether it has.
    pub(super) fn coast(&mut self, clock: f64, seconds: f64) -> bool {
        // Coasted time is run before any planned step, so it cannot follow one.
        let coasts = clock + seconds < self.coasts_until && !self.has_planned;
        if coasts {
            self.coasted += seconds;
        }
        coasts
    }

    pub(super) fn note_planning(&mut self) {
        self.has_planned = true;
    }

    /// Counts steps towards the limit, beyond which the plan is forgotten.
    pub(super) fn count_steps(&mut self, steps: u32) {
        self.queued_steps = (self.queued_steps + steps).min(MOST_QUEUED_STEPS + 1);
        if self.has_overflowed() {
            self.plan.clear();
        }
    }

    #[inline]
    pub(super) fn has_overflowed(&self) -> bool {
        self.queued_steps > MOST_QUEUED_STEPS
    }

    pub(super) fn shift(&mut self, offset: DVec3) {
        self.particles.iter_mut().for_each(|particle| particle.position += offset);
        self.plan.steps.iter_mut().for_each(|step| step.space.origin += offset);
    }

    /// Whether the last steps that were run are to go on for some seconds, before the plan.
    #[inline]
    pub fn has_coasted(&self) -> bool {
        self.coasted > 0.0
    }

    /// Takes those seconds.
    #[inline]
    pub fn take_coasted(&mut self) -> f32 {
        std::mem::take(&mut self.coasted) as f32
    }

    /// The waiting steps, if planning has happened. They are empty where no particle can be alive.
    #[inline]
    pub fn plan(&self) -> Option<&Plan> {
        self.has_planned.then_some(&self.plan)
    }

    /// For when the plan has been taken.
    pub fn clear_plan(&mut self) {
        self.plan.clear();
        self.queued_steps = 0;
        self.has_planned = false;
    }

    /// Whether the host has asked for a copy of the particles since the last call.
    #[inline]
    pub fn take_particle_request(&mut self) -> bool {
        std::mem::take(&mut self.wants_particles)
    }

    /// Reports what a step did to the number of the living, and how many were lost to capacity.
    pub fn report_counts(&mut self, live_change: i64, dropped: u64) {
        self.live += live_change;
        self.dropped += dropped;
    }

    /// Reports the copy of the particles that was asked for.
    pub fn report_particles(&mut self, particles: Vec<Particle>) {
        self.particles = particles;
    }
}

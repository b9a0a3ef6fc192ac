//! What the host has told a playback that planning depends on.

use std::ops::Range;

use glam::{DVec3, Vec3, Vec4};

use super::pose::Pose;
use crate::compile::bindings::Setting;
use crate::effect::ParameterValue;
use crate::limits::MAX_EMITTERS;
use crate::physics::shapes::Deformation;

/// A burst that waits for the next step.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub emitter: usize,
    pub count: u32,
    pub pose: Pose,
    pub tint: Vec4,
    /// In the world. Only a burst with a place of its own has one, and it inherits none.
    pub velocity: Option<Vec3>,
}

/// What a playback gets of the scene's cap on particles.
#[derive(Debug, Default)]
pub struct Allowance {
    /// Of the room that it would take without one.
    pub share: f32,
    /// That room, for each emitter.
    pub wanted: [u32; MAX_EMITTERS],
}

impl Allowance {
    pub fn ceiling(&self, emitter: usize) -> u32 {
        (f64::from(self.wanted[emitter]) * f64::from(self.share)) as u32
    }
}

#[derive(Debug)]
pub struct Controls {
    pub pose: Pose,
    /// The pose at the last advance.
    pub previous: Pose,
    /// What the host has stated, in metres per second of the scene's time.
    pub velocity: Option<Vec3>,
    /// The camera that weather wraps around.
    pub viewer: Option<DVec3>,
    pub seed: u32,
    /// The time from which nothing is scheduled; infinite until a stop.
    pub stopped_at: f64,
    pub is_off: bool,
    /// A bit for each emitter.
    pub emitters_off: u32,
    pub rate_scale: f32,
    /// The share of scheduled births that its distance leaves it.
    pub detail: f32,
    /// Only while the scene has a cap.
    pub allowance: Option<Box<Allowance>>,
    pub commands: Vec<Command>,
    /// Whether there has ever been one.
    pub has_commanded: bool,
    pub settings: Vec<Option<Setting>>,
    /// For each emitter, up to the last that has had one.
    pub deformations: Vec<Option<Deformation>>,
}

impl Controls {
    pub fn new(position: DVec3, seed: u32) -> Self {
        let pose = Pose::at(position);
        Self {
            pose,
            previous: pose,
            velocity: None,
            viewer: None,
            seed,
            stopped_at: f64::INFINITY,
            is_off: false,
            emitters_off: 0,
            rate_scale: 1.0,
            detail: 1.0,
            allowance: None,
            commands: Vec::new(),
            has_commanded: false,
            settings: Vec::new(),
            deformations: Vec::new(),
        }
    }

    /// The share of its births that the scene's cap leaves it.
    pub fn allowed_share(&self) -> f32 {
        self.allowance.as_ref().map_or(1.0, |allowance| allowance.share)
    }

    /// Unless the effect has been replaced by one with another count of vertices.
    #[inline]
    pub fn deformation(&self, emitter: usize, vertices: usize) -> Option<&Deformation> {
        self.deformations.get(emitter)?.as_ref().filter(|own| own.coordinates.len() == 3 * vertices)
    }

    pub fn is_on(&self, emitter: usize) -> bool {
        self.emitters_off >> emitter & 1 == 0
    }

    /// The part of some time in which an emitter follows its schedule.
    pub fn emitting(&self, emitter: usize, span: &Range<f64>) -> Range<f64> {
        let is_on = !self.is_off && self.is_on(emitter);
        span.start..if is_on { span.end.min(self.stopped_at) } else { span.start }
    }

    /// Ends the moves that an advance has carried out, or that a jump skips.
    #[inline]
    pub fn finish_moves(&mut self) {
        self.previous = self.pose;
        for setting in self.settings.iter_mut().flatten() {
            if let ParameterValue::Position(position) = setting.value {
                setting.previous = position;
            }
        }
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.pose.position += offset;
        self.previous.position += offset;
        for setting in self.settings.iter_mut().flatten() {
            if let ParameterValue::Position(position) = &mut setting.value {
                *position += offset;
                setting.previous += offset;
            }
        }
        for command in &mut self.commands {
            command.pose.position += offset;
        }
    }
}

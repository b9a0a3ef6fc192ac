//! What the host has told a playback that planning depends on.

use glam::{DVec3, Vec3};

use super::pose::Pose;

/// A burst that waits for the next step.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub emitter: usize,
    pub count: u32,
    pub pose: Pose,
}

#[derive(Debug)]
pub struct Controls {
    pub pose: Pose,
    /// The pose at the last advance.
    pub previous: Pose,
    /// What the host has stated, in metres per second of the scene's time.
    pub velocity: Option<Vec3>,
    pub seed: u32,
    /// The time from which nothing is scheduled; infinite until a stop.
    pub stopped_at: f64,
    pub rate_scale: f32,
    pub commands: Vec<Command>,
}

impl Controls {
    pub fn new(position: DVec3, seed: u32) -> Self {
        let pose = Pose::at(position);
        Self {
            pose,
            previous: pose,
            velocity: None,
            seed,
            stopped_at: f64::INFINITY,
            rate_scale: 1.0,
            commands: Vec::new(),
        }
    }

    pub fn shift(&mut self, offset: DVec3) {
        self.pose.position += offset;
        self.previous.position += offset;
        for command in &mut self.commands {
            command.pose.position += offset;
        }
    }
}

//! The playhead.

use super::timing::Timing;

/// Between the end of a one-shot and its replay, in seconds.
const PAUSE: f32 = 0.3;
pub const STEP: f64 = 1.0 / 60.0;

pub struct Transport {
    /// In seconds of the effect's own time.
    pub time: f64,
    pub is_playing: bool,
    pub speed: f32,
    /// What the user has chosen. Otherwise one-shots loop, and endless effects do not.
    pub loops: Option<bool>,
    pub range: Option<(f32, f32)>,
}

impl Transport {
    pub fn new(timing: &Timing) -> Self {
        Self { time: timing.start.into(), is_playing: true, speed: 1.0, loops: None, range: None }
    }

    pub fn loop_range(&self, timing: &Timing) -> Option<(f32, f32)> {
        let usual = (timing.start, timing.typical().1 + PAUSE);
        self.loops.unwrap_or(timing.end.is_some()).then(|| self.range.unwrap_or(usual))
    }

    pub fn rewind(&mut self, timing: &Timing) {
        self.time = self.loop_range(timing).map_or(timing.start, |range| range.0).into();
    }

    pub fn hold_at(&mut self, time: f64) {
        self.is_playing = false;
        self.time = time.clamp(0.0, 1e6);
    }

    pub fn advance(&mut self, dt: f32, timing: &Timing) {
        if !self.is_playing {
            return;
        }
        self.time += f64::from(dt * self.speed);
        let outside = |(start, end): (f32, f32)| !(start..end).contains(&(self.time as f32));
        if self.loop_range(timing).is_some_and(outside) {
            self.rewind(timing);
        }
    }
}

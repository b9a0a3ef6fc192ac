//! Follows playbacks and ribbons from frame to frame, for motion vectors.

use billboard_core::internal::PlaybackInternals;
use glam::Quat;

use super::state::Scene;
use crate::assets::history::{Moment, Track};

impl Scene {
    /// Whether a view that was last prepared in the frame `last` is the first of its frame.
    pub(crate) fn begins_frame(&self, last: Option<u32>) -> bool {
        let history = &self.history;
        history.has_advanced || last == Some(history.frame) || !history.has_views
    }

    /// For such a view.
    pub(crate) fn join_frame(&mut self, last: Option<u32>, needs_motion: bool) {
        let history = &mut self.history;
        let is_new = std::mem::take(&mut history.has_advanced) || last == Some(history.frame);
        let is_first = needs_motion && !history.is_kept;
        history.is_kept |= needs_motion;
        history.has_views = true;
        history.frame = history.frame.wrapping_add(is_new.into());
        if history.is_kept && (is_new || is_first) {
            self.follow_all();
        }
    }

    fn follow_all(&mut self) {
        let shift = self.history.shift;
        for own in self.playbacks.iter_mut().filter(|own| !own.is_dormant) {
            let Ok(playback) = self.simulation.playback(own.id) else { continue };
            let space = playback.space(true);
            let now = Moment {
                origin: space.origin - shift,
                rotation: space.rotation,
                scale: space.scale,
                time: playback.time(),
            };
            Track::follow(&mut own.track, now);
        }
        for ribbon in self.ribbons.values_mut() {
            let now = Moment {
                origin: ribbon.position - shift,
                rotation: Quat::IDENTITY,
                scale: 1.0,
                time: 0.0,
            };
            Track::follow(&mut ribbon.track, now);
        }
    }
}

//! Where things were in the last frame, for motion vectors.

use billboard_core::record;
use glam::{DVec3, Quat, Vec3};

record! {
    /// A source's space in the last frame.
    pub struct Past {
        /// From its present origin.
        shift: Vec3,
        /// That have passed for its particles since.
        seconds: f32,
        rotation: Quat,
        scale: f32,
    }

    /// How far a billboard has moved. It counts only in the frame that it names.
    pub struct BillboardMove {
        shift: Vec3,
        frame: u32,
    }
}

/// A space and its clock in one frame.
#[derive(Clone, Copy, Debug)]
pub struct Moment {
    /// Without the scene's shifts of origin.
    pub origin: DVec3,
    pub rotation: Quat,
    pub scale: f32,
    pub time: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Track {
    now: Moment,
    pub past: Past,
}

impl Track {
    pub fn follow(track: &mut Option<Box<Self>>, now: Moment) {
        let then = track.as_ref().map_or(now, |own| own.now);
        let past = Past {
            shift: (then.origin - now.origin).as_vec3(),
            seconds: (now.time - then.time).max(0.0) as f32,
            rotation: then.rotation,
            scale: then.scale,
        };
        **track.get_or_insert_with(|| Box::new(Self { now, past })) = Self { now, past };
    }
}

/// Counts a scene's frames. One ends when time passes, or when a view is prepared again.
#[derive(Debug, Default)]
pub struct History {
    pub frame: u32,
    pub has_advanced: bool,
    /// Whether any view has been prepared.
    pub has_views: bool,
    /// Whether any view has asked for motion vectors. Until then nothing is tracked.
    pub is_kept: bool,
    /// The sum of the scene's shifts of origin.
    pub shift: DVec3,
}

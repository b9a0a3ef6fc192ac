//! The effects and the emitters to start from.

use billboard_gpu::Effect;

macro_rules! gallery {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../examples/effects/", $name, ".ron")))),*]
    };
}

/// Names and texts.
pub const GALLERY: &[(&str, &str)] = gallery! {
    "fire" "explosion" "sparks" "smoke" "fountain" "fireworks"
    "slash" "shield" "shockwave" "dissolve" "portal" "beam"
    "rain" "snow" "confetti" "galaxy" "heal" "impact"
};

/// Each emitter, ribbon and strip of this is a template.
pub fn templates() -> Effect {
    Effect::from_ron(include_str!("templates.ron")).expect("a test loads the templates")
}

//! When particles are born, and how long they live.

use billboard_core::{Burst, Curve, Ease, Emitter};

use super::source::Source;

/// Births within this many seconds are one burst.
const INSTANT: f32 = 0.004;
/// At a greater rate, neither the time of the first birth nor jitter shows.
const FAST: f32 = 500.0;

/// Godot's birth number i is at i / amount of the part of a cycle that explosiveness leaves.
pub fn apply(source: &Source<'_>, emitter: &mut Emitter) {
    let Source { node, cycle, .. } = source;
    let cycle = *cycle;
    let shortest = 1.0 - source.process().share("lifetime_randomness", 0.0);
    emitter.life = ((cycle * shortest).max(1e-4)..=cycle).into();

    let count = (node.count("amount", 8).max(1) as f32 * node.share("amount_ratio", 1.0)).round();
    let share = 1.0 - node.share("explosiveness", 0.0);
    let jitter = node.share("randomness", 0.0);
    let window = share * cycle;
    let is_once = node.flag("one_shot", false);
    if window < INSTANT || count == 0.0 || (count == 1.0 && jitter == 0.0) {
        emitter.bursts = vec![Burst::of(count as u32)];
        emitter.duration = (!is_once).then_some(cycle);
        emitter.looping = !is_once;
        return;
    }
    emitter.rate = count / window;
    if emitter.rate < FAST || is_once || share < 1.0 {
        emitter.first_at_once = true;
        emitter.birth_jitter = jitter;
    }
    if is_once {
        // Between the last birth and one too many, so that rounding cannot change the count.
        emitter.duration = Some((count - 0.5 * (1.0 - jitter)) / emitter.rate);
    } else if share < 1.0 {
        emitter.rate_over_time = Curve::from([(0.0, 1.0), (share, 0.0)]);
        emitter.rate_over_time.set_ease(0, Ease::Step);
        emitter.duration = Some(cycle);
        emitter.looping = true;
    }
}

/// In seconds of ours. Godot takes whole steps.
pub fn head_start(source: &Source<'_>) -> f32 {
    let steps = match source.node.count("fixed_fps", 0) {
        0 => 30.0,
        stated => stated as f32,
    };
    (source.node.number("preprocess", 0.0) * steps - 1e-3).ceil().max(0.0) / steps / source.pace
}

//! The effect files of the first release must load and look the same for ever.
//!
//! The files in `format-1` and their pictures come from that release, and nothing rewrites them.
//! If a test here fails, the library has broken its users' files.

use std::path::PathBuf;

use billboard_gpu::glam::Vec3;
use billboard_gpu::{Effect, Simulator};

use crate::snapshot::{Snapshot, assert_each_missing_part_is_noticed};
use crate::studio::{Shot, Studio};

/// Twice the gallery's, because these pictures must outlast changes to texture filtering.
const TOLERANCE: f32 = 0.2;

const fn shot(seconds: f32, eye: [f32; 3], aim: f32) -> Shot {
    Shot { seconds, eye: Vec3::from_array(eye), aim, has_floor: true }
}

/// Each part of a sample shows in one of its shots.
const SAMPLES: [(&str, &[Shot]); 12] = [
    ("beam", &[shot(1.5, [3.0, 2.3, 6.0], 1.2)]),
    ("confetti", &[shot(1.7, [0.0, 3.5, 8.0], 2.3)]),
    ("explosion", &[shot(1.0, [0.0, 4.5, 12.0], 2.4), shot(0.15, [0.0, 4.5, 9.0], 1.2)]),
    ("fire", &[shot(3.0, [0.0, 2.2, 4.6], 1.5)]),
    ("fireworks", &[shot(3.2, [0.0, 6.0, 38.0], 13.0)]),
    ("fountain", &[shot(2.5, [0.0, 3.4, 8.0], 2.0)]),
    ("galaxy", &[Shot { has_floor: false, ..shot(0.5, [0.0, 6.5, 9.0], 0.0) }]),
    ("portal", &[shot(2.0, [2.5, 2.7, 5.2], 1.8)]),
    ("rain", &[shot(1.0, [0.0, 1.7, 5.0], 0.7)]),
    ("smoke", &[shot(0.5, [0.0, 5.5, 16.0], 5.0)]),
    ("snow", &[shot(0.5, [0.0, 2.4, 7.0], 1.3)]),
    ("sparks", &[shot(1.5, [0.0, 1.5, 3.5], 0.7)]),
];

fn path(file: &str) -> PathBuf {
    super::folder().join("tests/examples/format-1").join(file)
}

fn load(name: &str) -> Effect {
    Effect::load(path(&format!("{name}.ron"))).unwrap()
}

fn snapshots(name: &str, effect: &Effect, shots: &[Shot]) -> Vec<(Snapshot, Shot)> {
    let read = |index| Snapshot::read(&path(&format!("{name}-{index}.png")), effect, TOLERANCE);
    (1..=shots.len()).map(read).zip(shots.iter().copied()).collect()
}

#[test]
fn each_sample_loads_and_survives_being_saved() {
    for (name, _) in SAMPLES {
        let effect = load(name);
        assert_eq!(Effect::from_ron(effect.to_ron().unwrap()).unwrap(), effect, "{name}");
    }
}

#[test]
fn each_sample_looks_as_the_release_drew_it_on_both_simulators() {
    let mut studio = Studio::new();
    for (name, shots) in SAMPLES {
        let effect = load(name);
        for (snapshot, shot) in snapshots(name, &effect, shots) {
            for simulator in [Simulator::Cpu, Simulator::Gpu] {
                let outcome = snapshot.compare(&studio.picture(&effect, simulator, shot));
                assert_eq!(outcome, Ok(()), "{name} at {} s on {simulator:?}", shot.seconds);
            }
        }
    }
}

#[test]
fn a_sample_notices_each_missing_emitter_trail_and_ribbon() {
    let mut studio = Studio::new();
    for (name, shots) in SAMPLES {
        let effect = load(name);
        let snapshots = snapshots(name, &effect, shots);
        assert_each_missing_part_is_noticed(name, &effect, &snapshots, |rest, &shot| {
            studio.picture(rest, Simulator::Cpu, shot)
        });
    }
}

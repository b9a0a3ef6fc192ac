//! Damaged scenes. `FUZZ_ROUNDS` sets how many are tried.

use billboard_core::{Effect, Simulation};
use billboard_godot::{Options, import};
use fastrand::Rng;

use crate::project::Project;

const SCENE: &str = include_str!("everything.tscn");
const NUMBERS: [&str; 14] = [
    "0",
    "-1",
    "1",
    "2",
    "3",
    "5",
    "0.001",
    "1e-30",
    "1e30",
    "-1e30",
    "inf",
    "nan",
    "4294967296",
    "70000",
];
const PIECES: [&str; 14] = [
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "\"",
    "\\",
    ",",
    "\n",
    "=",
    "é",
    "null",
    "SubResource(\"process\")",
];

/// Replaces one number, so that the text still parses.
fn change_a_number(text: &mut Vec<u8>, random: &mut Rng) {
    let starts: Vec<_> = (1..text.len())
        .filter(|&at| text[at].is_ascii_digit() && b" (".contains(&text[at - 1]))
        .collect();
    let Some(start) = random.choice(starts) else { return };
    let length = text[start..].iter().take_while(|own| b"0123456789.e-".contains(own)).count();
    text.splice(start..start + length, random.choice(NUMBERS).unwrap().bytes());
}

fn damage(text: &mut Vec<u8>, random: &mut Rng) {
    let at = random.usize(..text.len());
    let end = (at + random.usize(..60)).min(text.len() - 1);
    match random.u8(..4) {
        0 => text[at] = random.u8(..),
        1 => drop(text.drain(at..end)),
        2 => drop(text.splice(at..at, random.choice(PIECES).unwrap().bytes())),
        _ => {
            let copy = text[at..end].to_vec();
            let place = random.usize(..text.len());
            text.splice(place..place, copy);
        }
    }
}

#[test]
fn a_damaged_scene_is_refused_or_gives_effects_that_load_and_spawn() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(300, |text| text.parse().unwrap());
    let project = Project::new();
    project.put_image("puff.png", 4, 2, [200; 4]);
    project.scene("part.tscn", r#"[node name="Part" type="CPUParticles3D"]"#);
    let mut emitters = 0;
    for seed in 0..rounds {
        let mut random = Rng::with_seed(seed);
        let mut text = SCENE.as_bytes().to_vec();
        let change = if seed % 2 == 0 { change_a_number } else { damage };
        (0..seed % 23).for_each(|_| change(&mut text, &mut random));
        let Ok(imported) = import(project.put("main.tscn", text), &Options::default()) else {
            continue;
        };
        let written = imported.overwrite(project.path("../out"));
        for path in written.unwrap_or_else(|error| panic!("seed {seed}: {error}")) {
            let effect = Effect::load(path).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let spawned = Simulation::new().spawn(&effect.clone().prewarm(0.0), glam::Vec3::ZERO);
            assert!(spawned.is_ok(), "seed {seed}: {spawned:?}");
            emitters += effect.emitters.len() as u64;
        }
    }
    assert!(emitters > 2 * rounds, "too few scenes got past the parser: {emitters}");
}

//! Mutates files that use every field. `FUZZ_ROUNDS=1000000` makes it a long run.

use fastrand::Rng;

use super::*;

const SAMPLES: [&str; 2] = [include_str!("every_field.ron"), include_str!("every_field_2.ron")];
const NUMBERS: [&str; 14] = [
    "0",
    "-0.0",
    "-1",
    "1e-4",
    "1e-38",
    "0.001",
    "1",
    "62",
    "180",
    "3600",
    "1e6",
    "16777216",
    "4294967295",
    "NaN",
];
const SCRAPS: [&str; 14] = [
    "(",
    ")",
    "[",
    "]",
    ",",
    ":",
    "\"",
    "'",
    "/*",
    "r#\"",
    "\u{feff}",
    "é",
    "None",
    "#![enable(x)]",
];

/// Words, numbers and single other characters.
fn tokens(sample: &str) -> Vec<&str> {
    let in_word = |c: char| c.is_alphanumeric() || "_.-".contains(c);
    let pieces = sample.split_inclusive(|c| !in_word(c));
    pieces
        .flat_map(|piece| {
            <[&str; 2]>::from(piece.split_at(piece.trim_end_matches(|c| !in_word(c)).len()))
        })
        .collect()
}

fn mutant(tokens: &[&str], rng: &mut Rng) -> String {
    let mut tokens = tokens.to_vec();
    let numbers: Vec<_> =
        (0..tokens.len()).filter(|&index| tokens[index].parse::<f32>().is_ok()).collect();
    for _ in 0..rng.usize(1..4) {
        let anywhere = rng.usize(..tokens.len());
        match rng.u8(..12) {
            0 => tokens[anywhere] = SCRAPS[rng.usize(..SCRAPS.len())],
            1 => tokens[anywhere] = tokens[rng.usize(..tokens.len())],
            2 => tokens[anywhere..].iter_mut().take(rng.usize(..40)).for_each(|token| *token = ""),
            _ => tokens[numbers[rng.usize(..numbers.len())]] = NUMBERS[rng.usize(..NUMBERS.len())],
        }
    }
    tokens.concat()
}

/// Whatever loads must round-trip, and play with finite results.
fn exercise(mut effect: Effect) {
    assert_eq!(Effect::from_ron(effect.to_ron().unwrap()).unwrap(), effect);
    effect.prewarm = effect.prewarm.min(0.1);
    for emitter in &mut effect.emitters {
        emitter.capacity = Some(emitter.capacity.unwrap_or(40).min(40));
        emitter.behaviour.clear();
        emitter.mesh.take_if(|mesh| matches!(mesh.model, Some(Model::File(_))));
    }
    let mut stage = Stage::new(effect.clone().pooled(false));
    stage
        .simulation
        .spawn(&effect, Vec3::X)
        .and_then(|id| stage.simulation.playback_mut(id)?.fire(BurstOrigin::default()))
        .ok();
    // A mutant may have lost them.
    stage.playback().set_parameter("power", 2.0).ok();
    stage.playback().set_parameter("target", Vec3::X).ok();
    for particle in stage.run_at(10.0, 0.5).particles() {
        assert!(
            particle.position.is_finite()
                && particle.velocity.is_finite()
                && particle.size.is_finite(),
            "{particle:?}"
        );
    }
}

#[test]
fn the_loader_accepts_or_refuses_every_mutant() {
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(3000, |rounds| rounds.parse().unwrap());
    let tokens = SAMPLES.map(tokens);
    let mut loaded = 0;
    for seed in 0..rounds {
        let text = mutant(&tokens[seed as usize % 2], &mut Rng::with_seed(seed));
        let outcome = std::panic::catch_unwind(|| Effect::from_ron(&text).map(exercise));
        match outcome.unwrap_or_else(|_| panic!("seed {seed}:\n{text}")) {
            Ok(()) => loaded += 1,
            Err(error) => assert!(matches!(error, Error::File { .. }), "seed {seed}: {error}"),
        }
    }
    assert!((rounds / 10..rounds * 9 / 10).contains(&loaded), "{loaded}");
}

#[test]
fn a_mutant_distance_field_is_refused_or_stops_particles_at_finite_places() {
    let cube = Model::Box { size: Vec3::ONE }.into();
    let saved = DistanceField::bake(&cube, 0.5, |_| {}).unwrap().to_bytes();
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let mut rng = Rng::with_seed(1);
    let mut loaded = 0;
    for _ in 0..rounds {
        let mut bytes = saved.clone();
        for _ in 0..rng.usize(1..4) {
            let reach = if rng.bool() { 40 } else { bytes.len() };
            bytes[rng.usize(..reach)] = rng.u8(..);
        }
        bytes.truncate(rng.usize(..20 * saved.len()));
        let Ok(field) = DistanceField::from_bytes(&bytes) else { continue };
        let obstacle = Collider::default().solid(Solid::DistanceField(field));
        let rain = burst(9).offset(Vec3::Y).speed(-4.0).spread(30.0).colliders([obstacle]);
        let particles = Stage::new(rain).run_at(10.0, 0.5).particles();
        assert!(particles.iter().all(|own| own.position.is_finite() && own.velocity.is_finite()));
        loaded += 1;
    }
    assert!((rounds / 10..rounds * 9 / 10).contains(&loaded), "{loaded}");
}

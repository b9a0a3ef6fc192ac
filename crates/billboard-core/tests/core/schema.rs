//! What holds for every field of the schema, present and future.

use billboard_core::internal::PlaybackInternals;
use billboard_core::schema::{Field, Kind, Value};

use super::experiments::{OTHER, experiments};
use super::*;

/// The effects of each field's simplest and richest experiments.
fn samples() -> Vec<(String, Effect)> {
    let mut samples = Vec::new();
    for (name, all) in experiments() {
        let effects = all[0].iter().skip(1).chain(all[all.len() - 1].iter().skip(1));
        samples.extend(effects.map(|effect| (name.clone(), effect.clone())));
    }
    samples
}

fn play(effect: &Effect) -> Stage {
    let mut simulation = Simulation::new();
    simulation.define_cpu_behaviour(OTHER, |particles| particles.velocity[0].fill(90.0));
    let id = simulation.spawn(effect, Vec3::ZERO).unwrap();
    let mut stage = Stage { simulation, id };
    stage.playback().set_seed(1);
    stage
}

#[cfg(feature = "files")]
#[test]
fn every_field_round_trips() {
    for (name, effect) in samples() {
        assert_eq!(Effect::from_ron(effect.to_ron().unwrap()).unwrap(), effect, "{name}");
    }
}

#[test]
fn every_field_can_be_copied_by_path() {
    for (name, effect) in samples() {
        let mut copy = Effect::default();
        for (path, _) in effect.fields() {
            copy.set(&path, effect.get(&path).unwrap()).unwrap();
        }
        assert_eq!(copy, effect, "{name}");
    }
}

#[test]
fn ballistic_kernels_agree_with_the_general_one() {
    for (name, effect) in samples() {
        // Reporting events moves nothing, but takes the general kernel.
        let mut general = effect.clone();
        general.emitters.iter_mut().for_each(|emitter| emitter.events = true);
        let [found, expected] = [effect, general].map(|effect| play(&effect).run(0.6).particles());
        assert_eq!(found.len(), expected.len(), "{name}");
        for (found, expected) in found.iter().zip(&expected) {
            assert!(found.position.abs_diff_eq(expected.position, 2e-3), "{name}: {found:?}");
        }
    }
}

#[test]
fn bounds_and_largest_sizes_hold() {
    for (name, effect) in samples() {
        let mut stage = play(&effect);
        for _ in 0..12 {
            let particles = stage.run(0.1).particles();
            let playback = stage.playback();

            for particle in particles {
                let bounds = playback
                    .bounds_in(playback.compiled().emitters[particle.emitter].storage.is_local);
                let distance = particle.position.distance(bounds.center) as f32;
                assert!(distance <= bounds.radius + 1e-3, "{name}: {particle:?} {bounds:?}");
                assert!(particle.velocity.length() <= bounds.speed + 1e-3, "{name}: {bounds:?}");
                let largest = playback.compiled().emitters[particle.emitter].largest_size;
                assert!(particle.size.cmple(largest + 1e-3).all(), "{name}: {particle:?}");
            }
        }
    }
}

/// Values at and beyond the ends of what a field accepts, and whether it has to refuse them.
fn extremes(field: &Field) -> Vec<(Value, bool)> {
    let Some(range) = field.range() else { return Vec::new() };
    let [low, high] = [*range.start(), *range.end()];
    let inside = [low, high, 1e-38f64.clamp(low, high), 0f64.clamp(low, high)];
    let outside = [low - low.abs().max(1.0), high * 2.0 + 1.0, f64::NAN];
    let numbers = inside.map(|n| (n, false)).into_iter().chain(outside.map(|n| (n, true)));
    let kind = if let Kind::Optional(inner) = field.kind() { *inner } else { field.kind() };
    let value = |number: f64| match kind {
        Kind::Integer if number.is_finite() => Some(Value::Integer(number as i64)),
        Kind::Number => Some(Value::Number(number as f32)),
        Kind::Range => Some(Value::Range((number as f32).into())),
        Kind::Vector(length) => Some(Value::Vector(vec![number; length])),
        Kind::Curve => Some(Value::Curve([(0.0, 1.0), (1.0, number as f32)].into())),
        _ => None,
    };
    numbers.filter_map(|(number, is_outside)| Some((value(number)?, is_outside))).collect()
}

#[test]
fn every_number_is_refused_out_of_range_and_plays_at_its_ends() {
    let mut tried = std::collections::HashSet::new();
    for (_, sample) in samples() {
        for (path, field) in sample.fields() {
            if !tried.insert((field.name(), field.text())) {
                continue;
            }
            for (value, is_outside) in extremes(field) {
                let mut effect = sample.clone();
                if effect.set(&path, value.clone()).is_err() || effect.validate().is_err() {
                    continue;
                }
                assert!(!is_outside, "`{path}` accepts {value:?}");
                effect.prewarm = effect.prewarm.min(0.1);
                for emitter in &mut effect.emitters {
                    emitter.capacity = Some(emitter.capacity.unwrap_or(40).min(40));
                }
                for Particle { position, velocity, size, .. } in play(&effect).run(0.4).particles()
                {
                    let is_finite =
                        position.is_finite() && velocity.is_finite() && size.is_finite();
                    assert!(is_finite, "with `{path}` at {value:?}");
                }
            }
        }
    }
    assert!(tried.len() > 130, "{}", tried.len());
}

#[test]
fn every_field_is_described_and_every_list_has_a_limit() {
    for (_, sample) in samples() {
        for (path, field) in sample.fields() {
            let is_wrapped = field.group().is_empty();
            assert!(is_wrapped || field.text().ends_with('.'), "{path}");
            assert!(field.length().is_none_or(|length| *length.end() > 0), "{path}");
        }
    }
}

#[test]
fn problems_names_every_field_at_fault() {
    let look = Look::default().soft(-1.0);
    let effect = Effect::from(Emitter::default().rate(-1.0).spread(200.0).look(look)).prewarm(-1.0);
    let paths = effect.problems().into_iter().map(|problem| match problem {
        Error::Invalid { field, .. } => field,
        other => panic!("{other}"),
    });
    let expected = ["prewarm", "emitters[0].rate", "emitters[0].spread", "emitters[0].look.soft"];
    assert_eq!(paths.collect::<Vec<_>>(), expected);
}

#[test]
fn a_wrong_path_or_kind_is_refused_and_changes_nothing() {
    let mut effect = Effect::from(burst(3));
    let cases = [
        ("emitters[1].rate", Value::Number(1.0)),
        ("emitters[0].rat", Value::Number(1.0)),
        ("emitters[x]", Value::Number(1.0)),
        ("emitters[0].rate", Value::Bool(true)),
        ("emitters[0].trail.seconds", Value::Number(1.0)),
        ("emitters[0].shape", Value::Variant("Cube", Vec::new())),
        ("emitters[0].offset", Value::Vector(vec![1.0])),
        ("emitters[0].capacity", Value::Integer(-1)),
    ];
    for (path, value) in cases {
        assert!(matches!(effect.set(path, value), Err(Error::Invalid { .. })), "{path}");
        assert_eq!(effect, Effect::from(burst(3)));
    }
}

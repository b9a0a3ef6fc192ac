//! Curves and gradients, alone and as particles follow them.

use proptest::prelude::*;

use super::*;

#[test]
fn smooth_and_stepped_keys_have_their_closed_forms() {
    let mut curve = Curve::from([(0.0, 0.0), (0.5, 4.0), (0.75, 2.0), (1.0, 1.0)]);
    curve.set_ease(0, Ease::Smooth);
    curve.set_ease(1, Ease::Step);
    let smoothstep = |x: f32| x * x * (3.0 - 2.0 * x);
    assert!((curve.at(0.1) - 4.0 * smoothstep(0.2)).abs() < 1e-6);
    assert_eq!([0.5, 0.74, 0.75, 0.875, 2.0].map(|at| curve.at(at)), [4.0, 4.0, 2.0, 1.5, 1.0]);

    // Through evenly rising keys, it is straight away from its ends.
    let line = Curve::from((0..5).map(|key| (key as f32, 2.0 * key as f32))).eased(Ease::Smooth);
    assert_eq!(line.at(1.25), 2.5);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_smooth_curve_is_monotone_between_its_keys(
        mut keys in prop::collection::vec((0f32..1.0, -9f32..9.0), 2..8),
    ) {
        keys.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curve = Curve::from(keys.clone()).eased(Ease::Smooth);
        for pair in keys.windows(2) {
            let width = pair[1].0 - pair[0].0;
            let at = |step: u8| curve.at(pair[0].0 + width * f32::from(step) / 20.0);
            let sense = (pair[1].1 - pair[0].1).signum();
            prop_assert!((0..19).all(|step| (at(step + 1) - at(step)) * sense > -1e-4));
        }
    }
}

#[test]
fn particles_follow_eased_keys() {
    let sizes = Curve::from([(0.0, 0.0), (1.0, 1.0)]).eased(Ease::Smooth);
    let colors = Gradient::from([(0.0, Color::BLACK), (0.5, Color::WHITE)]).eased(Ease::Step);
    let emitter = burst(1).life(1.0).size(1.0).size_over_life(sizes).color_over_life(colors);
    let mut stage = Stage::new(emitter);
    let early = stage.run(0.25).only();
    assert!((early.size.x - 0.15625).abs() < 1e-3, "{early:?}");
    assert_eq!(stage.run(0.23).only().color, Color::BLACK);
    assert_eq!(stage.run(0.04).only().color, Color::WHITE);
}

#[cfg(feature = "files")]
#[test]
fn eases_are_saved_and_need_format_2() {
    let text =
        "(version: 1, emitters: [(size_over_life: [(0, 1, Smooth), (0.5, 2, Step), (1, 0,)])])";
    let effect = Effect::from_ron(text).unwrap();
    let curve = &effect.emitters[0].size_over_life;
    assert_eq!([0, 1, 2].map(|key| curve.ease(key)), [Ease::Smooth, Ease::Step, Ease::Linear]);
    let saved = effect.to_ron().unwrap();
    assert!(saved.contains("version: 2") && saved.contains("(1.0, 0.0)"), "{saved}");
    assert_eq!(Effect::from_ron(saved).unwrap(), effect);

    let error = Effect::from_ron(text.replace("Smooth", "Smoth")).unwrap_err().to_string();
    assert!(error.contains("Smooth"), "{error}");
}

#[test]
fn a_far_key_of_one_curve_by_speed_leaves_the_other_sharp() {
    let emitter = thrown(Vec3::X * 1.5)
        .color_by_speed([(1.0, Color::BLACK), (2.0, Color::WHITE)])
        .size_by_speed([(0.0, 1.0), (5000.0, 2.0)]);
    let particle = Stage::new(emitter).run(0.1).only();
    assert!((particle.color.r - 0.5).abs() < 1e-5, "{particle:?}");
}

#[test]
fn each_particle_keeps_one_blend_of_two_curves() {
    let emitter = burst(400)
        .life(1.0)
        .size(1.0)
        .size_over_life([(0.0, 1.0)])
        .other_size_over_life([(0.0, 1.0), (1.0, 5.0)])
        .other_color_over_life([(0.0, Color::BLACK)]);
    let mut stage = Stage::new(emitter);
    let early = stage.run(0.25).particles();
    let late = stage.run(0.5).particles();
    for (early, late) in early.iter().zip(&late) {
        assert!(((late.size.x - 1.0) - 3.0 * (early.size.x - 1.0)).abs() < 1e-3);
        assert_eq!(early.color, late.color);
    }
    let below = |limit: f32| early.iter().filter(|particle| particle.size.x < limit).count();
    assert!(below(1.0) == 0 && below(1.25).abs_diff(100) < 30 && below(2.001) == 400);
    assert!(early.iter().filter(|particle| particle.color.g < 0.5).count().abs_diff(200) < 35);
}

#[test]
fn a_third_of_a_turn_of_hue_makes_red_green_and_leaves_grey() {
    let turned = |color, hue: f32| {
        let emitter = burst(1).color(color).hue(2.0 * hue).hue_over_life([(0.0, 0.5)]);
        Vec3::from(Stage::new(emitter).run(0.1).only().color)
    };
    assert_near(turned(Color::rgb(2.0, 0.0, 0.0), 120.0), Vec3::Y * 2.0, 1e-5);
    assert_near(turned(Color::rgb(2.0, 0.0, 0.0), -120.0), Vec3::Z * 2.0, 1e-5);
    assert_near(turned(Color::rgb(0.4, 0.4, 0.4), 77.0), Vec3::splat(0.4), 1e-5);
}

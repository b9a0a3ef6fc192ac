//! Sub-emitters.

use billboard_core::glam::vec3;

use super::*;

fn family(link: Parent) -> Effect {
    let floor = Collider::default().position(Vec3::NEG_Y).bounce(1.0);
    let parent = thrown(vec3(2.0, -2.0, 0.0)).name("a").life(1.1).colliders([floor]);
    let parent = parent.color_over_life([
        (0.0, Color::rgb(0.0, 1.0, 0.0)),
        (1.0, Color::rgba(1.1, 1.0, 0.0, 0.0)),
    ]);
    // The child comes first, to show that order does not matter.
    Effect::default().emitters([Emitter::default().life(9.0).parent(link), parent])
}

#[test]
fn children_are_born_at_the_exact_time_and_place_in_the_parents_colour() {
    let cases: [(_, &[f32]); 4] = [
        (Trigger::Birth, &[0.0]),
        (Trigger::Collision, &[0.5]),
        (Trigger::Death, &[1.1]),
        (Trigger::Every(0.35), &[0.35, 0.7, 1.05]),
    ];
    for (trigger, times) in cases {
        for hertz in [7.0, 144.0] {
            let effect = family(Parent::new("a", trigger, 3).inherit_color(true));
            let mut children = Stage::new(effect).run_at(hertz, 2.0).particles();
            children.sort_by(|a, b| b.age.total_cmp(&a.age));
            assert_eq!(children.len(), 3 * times.len());
            for (child, &time) in children.iter().zip(times.iter().flat_map(|time| [time; 3])) {
                assert!((child.age - (2.0 - time)).abs() < 1e-3);
                assert_near(
                    child.position,
                    vec3(2.0 * time, (1.0 - 2.0 * time).abs() - 1.0, 0.0),
                    1e-3,
                );
                assert_near(
                    vec3(child.color.r, child.color.b, child.color.a),
                    vec3(time, 0.0, 1.0),
                    1e-3,
                );
            }
        }
    }
}

#[test]
fn children_inherit_velocity() {
    let mut effect = family(Parent::new("a", Trigger::Death, 1));
    effect.emitters[0].inherit_velocity = 0.5;
    assert_near(Stage::new(effect).run(1.5).only().velocity, [1.0, 1.0, 0.0], 1e-4);
}

#[test]
fn chance_thins_the_triggers_through_generations() {
    let child = |name: &str, parent| {
        Emitter::default()
            .name(name)
            .life(0.2)
            .parent(Parent::new(parent, Trigger::Death, 2).chance(0.25))
    };
    let effect = Effect::default().emitters([
        burst(8000).name("a").life(0.2),
        child("b", "a"),
        child("c", "b"),
    ]);
    let mut stage = Stage::new(effect);
    assert!((3700..4300).contains(&stage.run(0.3).playback().live()));
    assert!((1750..2250).contains(&stage.run(0.2).playback().live()));
    assert!(stage.run(0.2).playback().is_finished() && stage.playback().dropped() == 0);
}

#[test]
fn cycles_and_unknown_parents_are_refused() {
    let link = |name: &str, parent| {
        Emitter::default().name(name).parent(Parent::new(parent, Trigger::Death, 1))
    };
    let refusal = |emitters: Vec<Emitter>| {
        Effect::default().emitters(emitters).validate().unwrap_err().to_string()
    };
    assert!(refusal(vec![link("a", "a")]).contains("cycle"));
    assert!(refusal(vec![link("a", "b"), link("b", "c"), link("c", "a")]).contains("cycle"));
    assert!(refusal(vec![link("a", "nobody")]).contains("names no emitter"));
}

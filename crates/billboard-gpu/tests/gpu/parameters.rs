//! Named parameters.

use billboard_gpu::schema::Value;

use super::*;

const ENGINE: &str = r#"(
    version: 2,
    parameters: [(name: "throttle", initial: Number(0.5), range: (0, 2))],
    emitters: [(
        rate: 100, speed: 4, life: 9, size: 4,
        bindings: [
            (parameter: "throttle", field: "rate"),
            (parameter: "throttle", field: "speed", curve: [(0, 1), (2, 5)]),
            (parameter: "throttle", field: "color", gradient: [(0, (1, 0, 0)), (2, (0, 0, 1))]),
            (parameter: "throttle", field: "size", births_only: true),
        ],
    )],
)"#;

#[test]
fn a_throttle_drives_rate_speed_colour_and_size_and_compiles_nothing() {
    on_both(|rig, simulator| {
        let id = rig.spawn(simulator, Effect::from_ron(ENGINE).unwrap());
        rig.run(1.0);
        assert_color(rig.draw().at(0, 4), Color::rgb(0.75, 0.0, 0.25));
        rig.playback(id).set_parameter("throttle", 7.0).unwrap();
        assert_eq!(rig.playback(id).parameter("throttle"), Ok(2.0.into()));
        rig.scene.advance(0.25).unwrap();
        assert_color(rig.draw().at(0, 8), BLUE);
        assert_eq!(rig.view.stats().compiles, 0);

        let particles = rig.particles(id);
        let count = |speed, size| {
            particles.iter().filter(|p| p.velocity.y == speed && p.size.x == size).count()
        };
        assert_eq!([count(8.0, 2.0), count(20.0, 8.0), particles.len()], [50, 50, 100]);
        assert!(particles.iter().all(|particle| particle.color == BLUE));

        rig.scene
            .replace_effect(id, &Effect::from_ron(ENGINE.replace("(0, 2))", "(0, 1))")).unwrap())
            .unwrap();
        let playback = rig.playback(id);
        assert_eq!(playback.parameter("throttle"), Ok(1.0.into()));
        assert!(
            playback.set_parameter("throtle", 1.0).unwrap_err().to_string().contains("throttle")
        );
        assert!(playback.set_parameter("throttle", Vec3::X).is_err());
        assert!(playback.set_parameter("throttle", f32::NAN).is_err());
    });
}

#[test]
fn a_number_gives_what_the_multiplied_field_would() {
    let forces = [
        Force::Vortex { center: Vec3::X, axis: Vec3::Y, acceleration: 2.0, pull: 3.0, radius: 4.0 },
        Force::Attractor { center: Vec3::Z, strength: 3.0, radius: 2.0 },
    ];
    let base = burst(8)
        .rate(20.0)
        .rate_per_distance(2.0)
        .life(0.4..=0.6)
        .speed(3.0)
        .spread(20.0)
        .size(2.0);
    let base = base
        .shape(Shape::Line { length: 2.0 })
        .gravity(Vec3::X)
        .wind(Vec3::Z)
        .drag(1.0)
        .forces(forces);
    let paths = [
        "rate",
        "rate_per_distance",
        "bursts[0].count",
        "life",
        "speed",
        "spread",
        "shape",
        "size",
        "gravity",
        "wind",
        "drag",
        "forces[0].acceleration",
        "forces[0].pull",
        "forces[1].strength",
    ];
    on_both(|rig, simulator| {
        for field in paths {
            let bound = Effect::from(base.clone().bindings([Binding::new("n", field)]));
            let bound = bound.parameters([Parameter::new("n", 2.0).range(0.0..=3.0)]);
            let mut doubled = Effect::from(base.clone());
            let path = format!("emitters[0].{}", field.replace("shape", "shape.length"));
            let value = match doubled.get(&path).unwrap() {
                Value::Number(number) => Value::Number(2.0 * number),
                Value::Integer(number) => Value::Integer(2 * number),
                Value::Range(range) => Value::Range((2.0 * range.min..=2.0 * range.max).into()),
                Value::Vector(vector) => Value::Vector(vector.iter().map(|n| 2.0 * n).collect()),
                other => panic!("{other:?}"),
            };
            doubled.set(&path, value).unwrap();
            rig.clear();
            let ids = [bound, doubled].map(|effect| rig.spawn(simulator, effect));
            for step in 0..40 {
                ids.iter().for_each(|&id| {
                    rig.playback(id).move_to(Vec3::X * 0.11 * step as f32).unwrap()
                });
                rig.scene.advance(0.0231).unwrap();
            }
            let [found, expected] = ids.map(|id| rig.particles(id));
            assert_eq!(found.len(), expected.len(), "{field}");
            for (found, expected) in found.iter().zip(&expected) {
                assert!(
                    found.position.abs_diff_eq(expected.position, 2e-3)
                        && found.size == expected.size,
                    "{field}"
                );
            }
        }
    });
}

#[test]
fn a_position_moves_an_attractor_a_collider_an_emitter_and_a_beam() {
    let to_target = |field| Binding::new("target", field);
    let ball = Collider::default().solid(Solid::Sphere { radius: 1.0 }).response(Response::Stick);
    let seeker = burst(1)
        .forces([Force::Radial { center: Vec3::ZERO, acceleration: -60.0 }])
        .drag(2.0)
        .colliders([ball]);
    let seeker =
        seeker.bindings([to_target("forces[0].center"), to_target("colliders[0].position")]);
    let sparks =
        Emitter::default().rate(60.0).life(0.1).offset(Vec3::X).bindings([to_target("offset")]);
    let beam = Ribbon::default().points([Vec3::ZERO, Vec3::Y]).width(1.0);
    let beam = beam.bindings([to_target("points[1]"), Binding::new("team", "color_along")]);
    let parameters = [Parameter::new("target", Vec3::Y * 9.0), Parameter::new("team", RED)];
    let spell = Effect::default().emitters([seeker, sparks]).ribbons([beam]).parameters(parameters);
    on_both(|rig, simulator| {
        for space in [Space::World, Space::Local] {
            rig.clear();
            let id = rig.spawn(simulator, spell.clone().space(space));
            rig.playback(id).set_scale(2.0).unwrap();
            assert_eq!(rig.playback(id).parameter("target"), Ok((Vec3::Y * 18.0).into()));
            assert_eq!(rig.draw().bounds(), [vec2(-1.0, 0.0), vec2(1.0, 18.0)]);
            rig.playback(id).set_parameter("target", Vec3::NEG_X * 20.0).unwrap();
            rig.playback(id).set_parameter("team", GREEN).unwrap();
            rig.run(2.0);
            let particles = rig.particles(id);
            assert_near(particles[0].position, Vec3::NEG_X * 18.0, 1e-2);
            particles[1..]
                .iter()
                .for_each(|spark| assert_near(spark.position, Vec3::NEG_X * 20.0, 1e-4));
            let picture = rig.draw();
            assert_eq!(picture.bounds(), [vec2(-20.0, -1.0), vec2(0.0, 1.0)]);
            assert_color(picture.at(-9, 0), GREEN);
        }
    });
}

#[test]
fn a_wrong_binding_is_refused_with_its_path() {
    let cases = [
        ("m", "rate", "parameter", "[\"n\", \"p\"]"),
        ("n", "aspect", "field", "cannot be bound"),
        ("n", "forces[0].strength", "field", "does not have"),
        ("n", "offset", "field", "`Position`"),
        ("p", "size", "field", "no position"),
    ];
    for (parameter, field, at_fault, advice) in cases {
        let effect = Effect::from(burst(1).bindings([Binding::new(parameter, field)]));
        let effect = effect.parameters([Parameter::new("n", 1.0), Parameter::new("p", Vec3::X)]);
        let message = effect.validate().unwrap_err().to_string();
        assert!(message.starts_with(&format!("`emitters[0].bindings[0].{at_fault}`")), "{message}");
        assert!(message.contains(advice), "{message}");
    }
}

//! Effect files: what loads, what is refused, and what the refusal says.

use super::*;

const EVERY_FIELD: &str = include_str!("every_field.ron");

#[test]
fn format_1_keeps_its_meaning() {
    let effect = Effect::from_ron(EVERY_FIELD).unwrap();
    let first = &effect.emitters[0];
    assert_eq!(
        (effect.space, effect.emitters.len(), effect.ribbons[0].scroll),
        (Space::Local, 8, -2.0)
    );
    assert_eq!(
        (first.life, first.spin, first.capacity),
        ((1.0..=2.0).into(), 45.0.into(), Some(500))
    );
    assert_eq!(first.color, Color::rgba(2.0, 1.0, 0.5, 0.75));
    assert_eq!(first.look.orientation.mode, Mode::Velocity { stretch: 0.5 });
    assert_eq!(Effect::from_ron(effect.to_ron().unwrap()).unwrap(), effect);
}

/// Files leave out defaults, so changing one would change saved effects.
#[test]
fn format_1_keeps_its_defaults() {
    let short = r#"(version: 1, ribbons: [(points: [(0, 0, 0), (1, 0, 0)])], emitters: [
        (name: "a", bursts: [()], colliders: [(), (solid: HeightField(()))],
        trail: (), look: (texture: Glow, flipbook: ())),
        (parent: (emitter: "a"))])"#;
    let spelt_out = r#"(version: 1, space: World, prewarm: 0,
        ribbons: [(points: [(0, 0, 0), (1, 0, 0)], width: 0.1, repeat: 1, scroll: 0)], emitters: [
        (name: "a", rate: 0, rate_per_distance: 0, bursts: [(count: 1, time: 0,
        cycles: 1, interval: 1)], delay: 0,
         duration: None, looping: false, capacity: None, overflow: DropNew,
         shape: Point, offset: (0, 0, 0),
         axis: (0, 1, 0), life: 1, speed: 0, direction: Axis, spread: 0, velocity_jitter: (0, 0, 0),
         inherit_velocity: 0, size: 0.1, aspect: 1, roll: 0, spin: 0,
         color: (1, 1, 1, 1), gravity: (0, 0, 0),
         wind: (0, 0, 0), drag: 0, speed_limit: None, collision_radius: 0, environment_forces: true,
         environment_colliders: true, events: false, visible: true,
         colliders: [(solid: Plane(normal: (0, 1, 0)), position: (0, 0, 0),
         rotation: (0, 0, 0, 1), response: Bounce,
                      bounce: 0.5, friction: 0), (solid: HeightField((size: (1, 1),
                      columns: 2, heights: [0, 0, 0, 0])))],
         trail: (seconds: 0.5, segments: 12, width_along: [(0, 1), (1, 0)], look: (texture: None)),
         look: (texture: Glow, flipbook: (columns: 1, rows: 1, rate: None,
         random_start: false, blend: false),
                blend: Alpha, layer: 0, on_top: false, added_color: (0, 0, 0),
                outline: Quad, size_unit: World,
                orientation: (mode: ViewPlane, target: None, pivot: (0, 0),
                plane: Xy), pixel_size: None,
                pixel_offset: (0, 0), snap: false, soft: 0, near_fade: None,
                far_fade: None, fog: true,
                shading: Unlit, emissive: 0, reduced_resolution: false)),
        (parent: (emitter: "a", on: Death, count: 1, chance: 1, inherit_color: false))])"#;
    assert_eq!(Effect::from_ron(short).unwrap(), Effect::from_ron(spelt_out).unwrap());
    let text = Effect::from(Emitter::default().rate(5.0)).to_ron().unwrap();
    assert_eq!(text.split_whitespace().collect::<String>(), "(version:1,emitters:[(rate:5.0,),],)");
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    let marked = format!("\u{feff}{EVERY_FIELD}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let variants = [
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(EVERY_FIELD, u16::to_le_bytes),
        marked.into_bytes(),
        EVERY_FIELD.replace('\n', "\r\n").into_bytes(),
        EVERY_FIELD.replace('\n', "\r").into_bytes(),
        EVERY_FIELD.replace("rate: 11,", "rate: 11.0,").into_bytes(),
        format!("{EVERY_FIELD}// the end").into_bytes(),
    ];
    for variant in variants {
        assert_eq!(Effect::from_ron(variant).unwrap(), Effect::from_ron(EVERY_FIELD).unwrap());
    }
}

#[test]
fn errors_give_the_line_the_field_and_the_fix() {
    let cases = [
        ("gravty: (0, 1, 0)", "gravty", "did you mean `gravity`?"),
        ("colour: (1, 1, 1)", "colour", "did you mean `color`?"),
        ("shape: sphere(radius: 1)", "shape", "did you mean `Sphere`?"),
        ("shape: Sphere(radius: 1, shel: true)", "shape.shel", "did you mean `shell`?"),
        ("look: (orientation: (pivt: (0, 0)))", "look.orientation.pivt", "did you mean `pivot`?"),
        ("life: (2, 1)", "life", "write (1, 2)"),
        ("life: (1, 2, 3)", "life", "a range such as"),
        ("speed: NaN", "speed", "NaN"),
        ("rate: inf", "rate", "must be from 0"),
        ("rate: \"fast\"", "rate", "as in `rate: 0`"),
        ("rate: 1, rate: 2", "rate", "uplicate"),
        ("bursts: [(), (count: 4000000000)]", "bursts[1].count", "16777216"),
        ("capacity: -1", "capacity", "as in `capacity: 1`"),
        ("color: (255, 0, 0, 255)", "color", "not to 255"),
        ("forces: [Attractor(strength: 1, radius: 0)]", "forces[0].radius", "must be from"),
        ("size_over_life: [(1, 0), (0, 1)]", "size_over_life", "out of order"),
    ];
    for (text, path, advice) in cases {
        let file = format!(
            "(version: 1, /* ( /* \" */ */ emitters: [ // ]\n\
             (name: \"a\\\"(\"),\n(drag: 1,\n{text},\n),\n])"
        );
        let Err(Error::File { line, field, problem, .. }) = Effect::from_ron(file) else {
            panic!("{text} loaded")
        };
        assert_eq!((line, field), (Some(4), format!("emitters[1].{path}")), "{problem}");
        assert!(problem.contains(advice), "{problem}");
    }
}

#[test]
fn hostile_files_are_refused() {
    let cases = [
        ("(emitters: [(hologram: 1)], version: 3)".to_owned(), "update billboard"),
        ("(emitters: [])".to_owned(), "no version"),
        (" \n".to_owned(), "is empty"),
        (format!("(version: 1, emitters: [(life: {}", "(".repeat(1_000_000)), "nest"),
        (" ".repeat(limits::MAX_FILE_BYTES + 1), "larger than 16 MiB"),
        (format!("(version: 1, emitters: [{}])", "(),".repeat(2_000_000)), "0 to 32"),
    ];
    for (text, advice) in cases {
        let message = Effect::from_ron(text).unwrap_err().to_string();
        assert!(message.contains(advice), "{message}");
    }
    assert!(
        Effect::from_ron(b"(version: 1,\nemitters: [(name: \"caf\xe9\")])")
            .unwrap_err()
            .to_string()
            .contains(":2: is not UTF-8")
    );
    assert!(
        Effect::load("no/such.ron")
            .unwrap_err()
            .to_string()
            .starts_with("no/such.ron: cannot be read")
    );
}

#[test]
fn textures_stay_relative_to_the_file() {
    let folder = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("relative");
    std::fs::create_dir_all(folder.join("copies")).unwrap();
    std::fs::write(folder.join("a.ron"), EVERY_FIELD).unwrap();
    let effect = Effect::load(folder.join("a.ron")).unwrap();
    assert_eq!(
        effect.emitters[0].look.texture,
        Some(Texture::File(folder.join("sprites/fire.png")))
    );
    effect.save(folder.join("b.ron")).unwrap();
    assert_eq!(Effect::load(folder.join("b.ron")).unwrap(), effect);
    effect.save(folder.join("copies/c.ron")).unwrap();
    assert!(
        std::fs::read_to_string(folder.join("copies/c.ron"))
            .unwrap()
            .contains("\"../sprites/fire.png\"")
    );
}

#[test]
fn saving_writes_the_oldest_format_that_holds_the_effect() {
    let version = |look: Look| {
        let text = Effect::from(burst(1).look(look.texture(Texture::Glow))).to_ron().unwrap();
        text.split_once("version: ").unwrap().1[..1].to_owned()
    };
    assert_eq!(version(Look::default().flipbook(Flipbook::default().columns(2))), "1");
    assert_eq!(version(Look::default().flip_x(true)), "2");
    assert_eq!(version(Look::default().flipbook(Flipbook::default().looping(false))), "2");
    let understated = Effect::from_ron("(version: 1, emitters: [(look: (flip_x: true))])").unwrap();
    assert!(understated.emitters[0].look.flip_x);
}

#[test]
fn an_effect_lists_each_of_its_files_once() {
    let look = |name: &str| Look::default().texture(Texture::File(name.into()));
    let lit = look("a.png").shading(Shading::NormalMap(Texture::File("normals.png".into())));
    let emitter = burst(1).look(lit).trail(Trail::default().look(look("b.dds")));
    let effect = Effect::default().emitters([emitter, burst(1).look(look("a.png"))]);
    assert_eq!(effect.files(), ["a.png", "normals.png", "b.dds"].map(std::path::PathBuf::from));
}

#[test]
fn comments_may_be_in_any_encoding() {
    // Windows-1252, and Shift JIS with a second byte that is a backslash.
    for comment in [&b"caf\xe9"[..], b"\x89\x8a\x83\x5c\x95\x5c"] {
        let parts =
            [b"// ", comment, b"\r\n(version: 1, /*", comment, b"*/ prewarm: 2) //", comment];
        assert_eq!(Effect::from_ron(parts.concat()).unwrap().prewarm, 2.0);
    }
}

#[test]
fn a_mistake_of_form_is_answered_with_the_right_form() {
    let cases = [
        (r#"look: (texture: "fire.png")"#, r#"`texture: File("fire.png")`"#),
        ("shape: Sphere(1)", "`shape: Sphere(radius: 1)`"),
        ("shape: Sphere", "`shape: Sphere(radius: 1)`"),
        ("shape: 3", "one of Point, Line(length: 1),"),
        ("forces: [Radial(2)]", "`forces: [Radial(acceleration: 1)]`"),
        ("forces: Radial(acceleration: 2)", "`forces: [Radial(acceleration: 1)]`"),
        ("gravity: [0, -9.8, 0]", "`gravity: (0, 1, 0)`"),
        ("gravity: -9.8", "`gravity: (0, 1, 0)`"),
        ("look: (blend: Cutout)", "`blend: Cutout(0.5)`"),
        (r#"look: (texture: File("tex\fire.png"))"#, r#""tex/fire.png""#),
        ("blend: Additive", "`look: (blend: Alpha)`"),
        ("mode: Viewpoint", "`look: (orientation: (mode: ViewPlane))`"),
        ("look: (size: 1)", "`size` does not belong in `look`"),
        ("size_over_life: (0, 1)", "`size_over_life: [(0, 1), (1, 0)]`"),
        ("bursts: (count: 5)", "`bursts: [(count: 1)]`"),
        ("rate: 1 life: 2", "followed by a comma"),
        ("look: (blend: Additive,\nrate: 1", "the `(` on line 2; add `)`"),
        ("bursts: [(count: 5),\nrate: 1", "the `[` on line 2; add `]`"),
    ];
    for (text, advice) in cases {
        let file = format!("(version: 1, emitters: [(\n{text},\n)])");
        let message = Effect::from_ron(file).unwrap_err().to_string();
        assert!(message.contains(advice), "{text}: {message}");
    }
    let message = Effect::from_ron("(version: 1,\nemitters: [(rate: 1)]").unwrap_err().to_string();
    assert!(message.contains("the `(` on line 1"), "{message}");
}

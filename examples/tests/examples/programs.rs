//! The examples, run as a user runs them.

use std::path::Path;
use std::process::{Command, Output};

/// `cargo test` builds the examples beside the folder of the tests.
fn run(example: &str, arguments: &[&str]) -> Output {
    let program =
        std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("examples").join(example);
    let output =
        Command::new(program).args(arguments).current_dir(env!("CARGO_TARGET_TMPDIR")).output();
    output.expect("the example is not built; run `cargo test` without `--test`")
}

fn photograph(example: &str, arguments: &[&str]) -> image::RgbImage {
    let file = format!("{example}{}.png", arguments.concat());
    let output = run(
        example,
        &[arguments, &["--headless", "--time", "1", "--size", "160x90", "--screenshot", &file]]
            .concat(),
    );
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    image::open(Path::new(env!("CARGO_TARGET_TMPDIR")).join(file)).unwrap().into_rgb8()
}

#[test]
fn the_other_examples_draw_strong_colours_on_their_grey_floor() {
    for example in ["modes", "instances"] {
        let picture = photograph(example, &[]);
        let strong = picture
            .pixels()
            .filter(|pixel| pixel.0.iter().max().unwrap() - pixel.0.iter().min().unwrap() > 90)
            .count();
        assert!(picture.dimensions() == (160, 90) && strong > 100, "{example}: {strong}");
    }
}

#[test]
fn the_map_has_dark_names_on_green_land() {
    let picture = photograph("markers", &["--places=2000"]);
    let count = |is_it: fn([u8; 3]) -> bool| picture.pixels().filter(|own| is_it(own.0)).count();
    assert!(count(|[r, g, b]| g > r.max(b).saturating_add(10)) > 2000, "land");
    assert!(count(|color| color.iter().all(|&channel| channel < 70)) > 50, "names");
}

#[test]
fn a_seed_chooses_the_picture_of_a_file() {
    let effect = "(version: 1, emitters: [
        (rate: 200, speed: 2, spread: 40, look: (texture: Glow, blend: Additive)),
    ])";
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("mine.ron"), effect).unwrap();
    let [first, again, other] = ["1", "1", "2"]
        .map(|seed| photograph("particles", &["mine.ron", "--sim", "cpu", "--seed", seed]));
    assert!(first == again && first != other);
}

#[test]
fn a_bad_start_exits_with_its_reason() {
    std::fs::write(
        Path::new(env!("CARGO_TARGET_TMPDIR")).join("broken.ron"),
        "(version: 1,\nemitters: [(rat: 1)])",
    )
    .unwrap();
    for (argument, reason) in [
        ("broken.ron", "broken.ron:2"),
        ("absent.ron", "absent.ron"),
        ("fier", "fire, "),
        ("--size=0x0", "1280x720"),
    ] {
        let output = run("particles", &[argument]);
        assert!(
            !output.status.success() && String::from_utf8_lossy(&output.stderr).contains(reason),
            "{output:?}"
        );
    }
    assert!(run("particles", &["--list"]).stdout.starts_with(b"fountain\nfire\n"));
}

#[test]
fn an_effect_that_emits_by_distance_is_moved_and_its_warnings_are_shown() {
    let effect = "(version: 1, emitters: [(rate_per_distance: 40, size: 0.3, color: (255, 0, 0))])";
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("dust.ron"), effect).unwrap();
    let picture = photograph("particles", &["dust.ron"]);
    assert!(picture.pixels().filter(|pixel| pixel.0[0] > 240).count() > 30);
    let output = run("particles", &["dust.ron", "--headless", "--size=8x8", "--time=0"]);
    assert!(String::from_utf8_lossy(&output.stderr).contains("warning: `emitters[0].color`"));
}

#[test]
fn the_engine_has_sunlit_and_shaded_grass_and_sparks() {
    let picture = photograph("engine", &[]);
    let share = |is_it: fn([u8; 3]) -> bool| {
        picture.pixels().filter(|own| is_it(own.0)).count() * 1000 / (160 * 90)
    };
    assert!(share(|[r, g, b]| g > r && g > 130 && b < 110) > 50, "sunlit grass");
    assert!(share(|[r, g, b]| g.saturating_sub(r) > 8 && g > b && g < 110) > 50, "shade");
    assert!(share(|[r, _, b]| r > 220 && r.saturating_sub(b) > 15) > 2, "sparks");
}

#[test]
fn the_arena_shows_impacts_of_several_colours() {
    let picture = photograph("arena", &[]);
    for channel in 0..3 {
        let leads = |pixel: &&image::Rgb<u8>| {
            (0..3).all(|other| {
                other == channel || pixel.0[channel].saturating_sub(pixel.0[other]) > 40
            })
        };
        assert!(picture.pixels().filter(leads).count() > 2, "channel {channel}");
    }
}

#[test]
fn a_godot_scene_plays_directly_and_2d_has_y_down() {
    let scene = "[gd_scene format=3]\n[node name=\"Drops\" type=\"CPUParticles2D\"]\n\
        amount = 40\nscale_amount_min = 60.0\ncolor_ramp = SubResource(\"g\")\n\
        [sub_resource type=\"Gradient\" id=\"g\"]\ninterpolation_mode = 1\n\
        offsets = PackedFloat32Array(0, 0.7)\ncolors = PackedColorArray(1, 0, 0, 1, 0, 1, 0, 1)\n";
    std::fs::write(Path::new(env!("CARGO_TARGET_TMPDIR")).join("drops.tscn"), scene).unwrap();
    let picture = photograph("particles", &["drops.tscn"]);
    let row_of =
        |color: [u8; 3]| picture.enumerate_pixels().find(|own| own.2.0 == color).unwrap().1;
    assert!(row_of([255, 0, 0]) < row_of([0, 255, 0]), "the older ones have fallen");
}

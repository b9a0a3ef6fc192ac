//! The `export` command, with no window.

use std::path::Path;
use std::process::Command;

use image::AnimationDecoder;

/// A square that is half opaque, and turns from red to blue after half of its second.
const SQUARE: &str = "(version: 2, emitters: [(
    bursts: [(count: 1)], size: 1, offset: (0, 1, 0),
    color_over_life: [(0, (1, 0, 0, 0.5), Step), (0.5, (0, 0, 1, 0.5))],
)])";

/// Returns what it prints, as an error if it fails.
fn export(folder: &Path, effect: &str, arguments: &str) -> Result<String, String> {
    std::fs::write(folder.join("x.ron"), effect).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_billboard-editor"));
    command.current_dir(folder).env_remove("DISPLAY").args(["export", "x.ron"]);
    let output = command.args(arguments.split(' ')).output().unwrap();
    let text = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    if output.status.success() { Ok(text) } else { Err(text) }
}

#[track_caller]
fn expect(picture: &image::RgbaImage, x: u32, y: u32, color: [u8; 4]) {
    let found = picture[(x, y)].0;
    assert!(found.iter().zip(color).all(|(a, b)| a.abs_diff(b) <= 2), "{found:?} at {x}, {y}");
}

#[test]
fn a_sheet_has_real_alpha_and_plays_back_as_a_flipbook() {
    let folder = tempfile::tempdir().unwrap();
    let said = export(folder.path(), SQUARE, "--sheet s.png --size 48x32 --fps 8").unwrap();
    assert!(said.contains("100%"));
    let sheet = image::open(folder.path().join("s.png")).unwrap().into_rgba8();
    assert_eq!(sheet.dimensions(), (144, 96));
    let colors = [[[255, 0, 0, 128]; 4], [[0, 0, 255, 128]; 4]].concat();
    for (index, color) in (0..).zip(colors.iter().chain([&[0; 4]])) {
        expect(&sheet, index % 3 * 48 + 24, index / 3 * 32 + 16, *color);
        expect(&sheet, index % 3 * 48, index / 3 * 32, [0; 4]);
    }

    let flipbook = said.split_once("play it with ").unwrap().1;
    let look = format!("(texture: File(\"s.png\"), {flipbook})");
    let played = format!("(version: 2, emitters: [(bursts: [(count: 1)], size: 1, look: {look})])");
    export(folder.path(), &played, "--frames f --size 32x32 --fps 8").unwrap();
    for (index, color) in colors.into_iter().enumerate() {
        let frame = image::open(folder.path().join(format!("f/{index:04}.png"))).unwrap();
        expect(&frame.into_rgba8(), 16, 16, color);
    }
}

#[test]
fn added_light_gets_the_opacity_that_carries_it() {
    let folder = tempfile::tempdir().unwrap();
    let glow = "(version: 1, emitters: [(
        bursts: [(count: 1)], color: (0.25, 0.125, 0), look: (blend: Additive),
    )])";
    export(folder.path(), glow, "--sheet s.png --size 16x16 --fps 1").unwrap();
    // Half of linear light is 188 in sRGB.
    expect(
        &image::open(folder.path().join("s.png")).unwrap().into_rgba8(),
        8,
        8,
        [255, 188, 0, 64],
    );
}

#[test]
fn a_gif_lasts_as_long_as_was_asked() {
    let folder = tempfile::tempdir().unwrap();
    export(folder.path(), SQUARE, "--gif g.gif --size 32x32 --seconds 0.9 --fps 30").unwrap();
    let file = std::io::Cursor::new(std::fs::read(folder.path().join("g.gif")).unwrap());
    let frames =
        image::codecs::gif::GifDecoder::new(file).unwrap().into_frames().collect_frames().unwrap();
    let delays = frames.iter().map(|frame| std::time::Duration::from(frame.delay()).as_millis());
    assert_eq!((frames.len(), delays.sum()), (27, 900));
    let [first, last] = [0, 26].map(|index| frames[index].buffer()[(16, 16)].0);
    assert!(first[0] > first[2] + 60 && last[2] > last[0] + 60, "{first:?} {last:?}");
}

#[test]
fn what_cannot_be_done_is_refused_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let missing = "(version: 1, emitters: [(look: (texture: File(\"gone.png\")))])";
    for (effect, arguments, cause) in [
        (SQUARE, "--sheet s.png --size 2000x2000", "use frames of up to 682x819"),
        (SQUARE, "--sheet s.png --size 0x5", "a side must be"),
        (SQUARE, "--sheet s.png --seconds NaN", "more than 0"),
        (SQUARE, "--frames f --seconds 1e30", "more than 4096 frames"),
        (SQUARE, "--gif g.gif --fps 60", "from 1 to 50"),
        (SQUARE, "--gif nowhere/g.gif", "its folder does not exist"),
        (SQUARE, "--gif g.gif --sheet s.png", "cannot be used with"),
        ("(version: 1, emitters: [(rate: -1)])", "--sheet s.png", "rate"),
        (missing, "--sheet s.png", "gone.png"),
    ] {
        let refusal = export(folder.path(), effect, arguments).unwrap_err();
        assert!(refusal.contains(cause), "{arguments}: {refusal}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}

use billboard_gpu::{Model, Shape, Texture};
use eframe::egui::{Key, Modifiers, ViewportCommand, ViewportEvent, ViewportId};

use super::rig::{Hands, Rig};

const TEXT: &str = "// Mine.\n(version: 1, emitters: [(rate: 5)])";

fn rate(rig: &mut Rig) -> f32 {
    rig.effect().emitters[0].rate
}

/// Says whether the window would close.
fn close(rig: &mut Rig) -> bool {
    let viewport = rig.ui.input_mut().viewports.entry(ViewportId::ROOT).or_default();
    viewport.events.push(ViewportEvent::Close);
    rig.ui.step();
    let is_kept = rig.ui.output().viewport_output[&ViewportId::ROOT]
        .commands
        .contains(&ViewportCommand::CancelClose);
    rig.ui.input_mut().viewports.entry(ViewportId::ROOT).or_default().events.clear();
    rig.ui.run_steps(2);
    !is_kept
}

#[test]
fn closing_asks_first_and_a_failed_save_keeps_it_open() {
    let mut rig = Rig::editing(TEXT);
    rig.ui.enter("emitters[0].rate", "9");
    assert!(!close(&mut rig));
    rig.ui.click("Cancel");
    let writable = rig.path("x.ron").metadata().unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    std::fs::set_permissions(rig.path("x.ron"), read_only).unwrap();
    assert!(!close(&mut rig));
    rig.ui.click("Save");
    assert!(rig.shows("it is read-only") && !rig.editor().may_quit);
    rig.ui.click("OK");

    std::fs::set_permissions(rig.path("x.ron"), writable).unwrap();
    assert!(!close(&mut rig));
    rig.ui.click("Save");
    assert!(close(&mut rig));
    assert_eq!(rig.read("x.ron"), TEXT.replace('5', "9"));
    assert!(!Rig::in_folder(rig.folder).shows("Recover"));
}

#[test]
fn a_save_has_the_value_that_is_being_typed() {
    let mut rig = Rig::editing(TEXT);
    rig.ui.click("emitters[0].rate");
    rig.ui.event(eframe::egui::Event::Text("12".into()));
    rig.ui.press(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.read("x.ron"), TEXT.replace('5', "12"));
}

#[test]
fn work_is_recovered_after_a_kill() {
    let mut rig = Rig::editing(TEXT);
    rig.ui.enter("emitters[0].rate", "9");
    let Rig { ui, folder } = rig;
    drop(ui);
    let mut rig = Rig::in_folder(folder);
    rig.ui.run_steps(2);
    rig.ui.click("Recover");
    rig.ui.press(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.read("x.ron"), TEXT.replace('5', "9"));
}

#[test]
fn outside_changes_are_loaded_and_conflicts_are_asked_about() {
    let mut rig = Rig::editing(TEXT);
    let write =
        |rig: &Rig, rate| std::fs::write(rig.path("x.ron"), TEXT.replace('5', rate)).unwrap();
    write(&rig, "60");
    rig.wait_until(|rig| rate(rig) == 60.0);

    rig.ui.enter("emitters[0].rate", "7");
    write(&rig, "800");
    rig.wait_until(|rig| rig.shows("has changed on disk"));
    rig.ui.click("Load theirs");
    assert_eq!(rate(&mut rig), 800.0);
    rig.ui.press(Modifiers::COMMAND, Key::Z);
    write(&rig, "9000");
    rig.wait_until(|rig| rig.shows("has changed on disk"));
    rig.ui.click("Keep mine");
    rig.ui.press(Modifiers::COMMAND, Key::S);
    assert_eq!(rig.read("x.ron"), TEXT.replace('5', "7"));
}

fn png(pixel: impl Fn(u32, u32) -> [u8; 4]) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let picture = image::RgbaImage::from_fn(64, 32, |x, y| pixel(x, y).into());
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

#[test]
fn a_dropped_image_gets_its_grid_and_is_reloaded() {
    let mut rig = Rig::editing(
        "(version: 1, emitters: [(bursts: [(count: 1)], size: 1, offset: (0, 1, 0))])",
    );
    let dots = |color| png(move |x, y| if (x % 16).min(y % 16) >= 2 { color } else { [0; 4] });
    rig.drop_in("dots.png", dots([255, 0, 0, 255]));
    rig.ui.click("Use as texture");
    let look = rig.effect().emitters[0].look.clone();
    assert_eq!(look.texture, Some(Texture::File(rig.path("dots.png"))));
    assert_eq!(look.flipbook.map(|own| [own.columns, own.rows]), Some([4, 2]));

    let middle = |rig: &mut Rig| {
        let picture = rig.picture();
        picture[(picture.width() / 2, picture.height() / 2)].0
    };
    assert!(middle(&mut rig)[0] > 180 && middle(&mut rig)[1] < 70);
    std::fs::write(rig.path("dots.png"), dots([0, 255, 0, 255])).unwrap();
    rig.wait_until(|rig| middle(rig)[1] > 180);
    rig.drop_in("broken.png", "not a picture");
    assert!(rig.shows("broken.png"));
}

#[test]
fn a_mesh_and_a_godot_scene_can_be_dropped() {
    let mut rig = Rig::editing(TEXT);
    rig.drop_in("wedge.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    rig.ui.click("Emit from it");
    assert_eq!(
        rig.effect().emitters[0].shape,
        Shape::Mesh(Model::File(rig.path("wedge.obj")).into())
    );

    std::fs::write(rig.path("project.godot"), "").unwrap();
    rig.drop_in(
        "puff.tscn",
        "[gd_scene format=3]\n\n[node name=\"Puff\" type=\"CPUParticles2D\"]\namount = 24\n",
    );
    assert!(rig.shows("CPUParticles2D"));
    rig.ui.click("Import");
    rig.ui.click("Don't save");
    assert_eq!(rate(&mut rig), 24.0);
    assert!(rig.workspace().viewport.orbit.has_y_down && rig.path("puff-effect/puff.ron").exists());
}

#[test]
fn the_window_exports_a_sheet() {
    let mut rig = Rig::editing(TEXT);
    rig.ui.press(Modifiers::COMMAND, Key::E);
    rig.ui.enter("frames each second", "2");
    rig.ui.enter("width", "40");
    rig.ui.click("Export…");
    rig.accept_name();
    rig.wait_until(|rig| rig.shows("Wrote 4 frames"));
    assert_eq!(image::image_dimensions(rig.path("x_2x2.png")).unwrap(), (80, 512));
}

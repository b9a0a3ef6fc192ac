use billboard_gpu::{Ease, Effect, Shape};
use eframe::egui::{Event, Key, Modifiers, OutputCommand, vec2};
use egui_kittest::kittest::Queryable;

use super::rig::{Hands, Rig};

const PAIR: &str = r#"(version: 2, parameters: [(name: "power")], emitters: [
    (name: "a", rate: 20, duration: 1, bursts: [(count: 3, time: 0.2)], shape: Sphere(radius: 1),
        bindings: [(parameter: "power", field: "size")]),
    (name: "b", rate: 20, duration: 2),
    (name: "c", parent: (emitter: "a")),
])"#;

#[test]
fn an_effect_is_built_from_nothing_saved_and_opened_again() {
    let mut rig = Rig::new();
    rig.ui.click("New effect");
    rig.pause();
    rig.ui.click("Add");
    rig.ui.click("Sprites");
    rig.ui.enter("emitters[0].rate", "75");
    rig.ui.click("emitters[0].shape");
    rig.ui.click("Sphere");
    rig.search("size over life");
    rig.ui.click("emitters[0].size_over_life");
    rig.ui.click("Presets");
    rig.ui.click("Swell");
    let before = rig.effect();
    assert_eq!(before.emitters[0].size_over_life.keys, [(0.0, 0.0), (0.5, 1.0), (1.0, 0.0)]);

    let [first, peak] = ["key 1", "key 2"].map(|name| rig.ui.center(name));
    rig.ui.drag("key 2", (first - peak) / 2.0);
    let dragged = rig.effect();
    assert_eq!(dragged.emitters[0].size_over_life.keys, [(0.0, 0.0), (0.25, 0.5), (1.0, 0.0)]);
    rig.ui.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(rig.effect(), before);
    rig.ui.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(rig.effect(), dragged);

    rig.ui.press(Modifiers::COMMAND, Key::S);
    rig.accept_name();
    rig.ui.press(Modifiers::COMMAND, Key::W);
    assert!(rig.shows("New effect"));
    rig.drop_in("untitled.ron", rig.read("untitled.ron"));
    assert_eq!(rig.effect(), dragged);
    let saved = &Effect::load(rig.path("untitled.ron")).unwrap().emitters[0];
    assert_eq!((saved.rate, saved.size_over_life.ease(1)), (75.0, Ease::Smooth));
    assert_eq!(saved.shape, Shape::Sphere { radius: 1.0, shell: false });
}

#[test]
fn many_keys_are_selected_moved_typed_and_deleted() {
    let keys =
        "[(0, (1, 0, 0, 1)), (0.25, (0, 1, 0, 0.5)), (0.5, (0, 0, 1, 0.5)), (1, (1, 1, 1, 0))]";
    let mut rig = Rig::editing(&format!("(version: 1, emitters: [(color_over_life: {keys})])"));
    rig.search("colour over life");
    rig.ui.click("emitters[0].color_over_life");
    let [second, third] = ["key 2", "key 3"].map(|name| rig.ui.center(name));
    rig.ui.drag_from(second - vec2(20.0, 20.0), third - second + vec2(40.0, 40.0));
    rig.ui.drag("key 2", third - second);
    rig.ui.enter("key value", "0.8");
    rig.ui.enter("key colour intensity", "4");
    let keys = rig.effect().emitters[0].color_over_life.keys.clone();
    let bright = billboard_gpu::Color::rgba(0.0, 4.0, 0.0, 0.8);
    assert_eq!(keys[1..3], [(0.5, bright), (0.75, bright)]);

    let width = |rig: &Rig| rig.ui.center("key 4").x - rig.ui.center("key 1").x;
    let before = width(&rig);
    rig.ui.hover_at(second);
    rig.ui.event(Event::Zoom(2.0));
    rig.ui.run_steps(3);
    assert!((width(&rig) / before - 2.0).abs() < 0.01);
    rig.ui.press(Modifiers::NONE, Key::Delete);
    assert_eq!(rig.effect().emitters[0].color_over_life.keys, [keys[0], keys[3]]);
}

#[test]
fn bars_bursts_and_the_ruler_are_dragged() {
    let mut rig = Rig::editing(PAIR);
    let second = |rig: &Rig| {
        vec2(rig.ui.center("end emitters[1]").x - rig.ui.center("end emitters[0]").x, 0.0)
    };
    let way = second(&rig);
    rig.ui.drag("burst emitters[0] 0", 0.5 * way);
    rig.ui.drag("end emitters[0]", -0.25 * way);
    rig.ui.drag("bar emitters[1]", 0.25 * way);
    let effect = rig.effect();
    assert_eq!(effect.emitters[0].bursts[0].time, 0.7);
    assert_eq!((effect.emitters[0].duration, effect.emitters[1].delay), (Some(0.75), 0.25));

    let mut on_ruler = rig.ui.center("ruler") - vec2(0.0, 5.0);
    on_ruler.x = rig.ui.center("end emitters[0]").x;
    rig.ui.drag_from(on_ruler + vec2(30.0, 0.0), vec2(-30.0, 0.0));
    rig.ui.press(Modifiers::NONE, Key::ArrowRight);
    assert!((rig.workspace().timeline.transport.time - 0.75 - 1.0 / 60.0).abs() < 0.011);
}

#[test]
fn handles_size_and_move_a_shape() {
    let mut rig = Rig::editing(PAIR);
    let center = rig.ui.center("move emitters[0].offset");
    let radius = "size emitters[0].shape.radius 0";
    rig.ui.drag(radius, (center - rig.ui.center(radius)) / 2.0);
    let Shape::Sphere { radius, .. } = rig.effect().emitters[0].shape else { panic!() };
    assert!((radius - 0.5).abs() < 0.05, "{radius}");

    rig.ui.drag("move emitters[0].offset y", vec2(15.0, -40.0));
    let offset = rig.effect().emitters[0].offset;
    assert!(offset.x == 0.0 && offset.z == 0.0 && offset.y > 0.1);
    assert!((rig.ui.center("move emitters[0].offset").y - center.y + 40.0).abs() < 4.0);
}

#[test]
fn emitters_are_renamed_reordered_muted_and_copied_to_another_file() {
    let mut rig = Rig::editing(PAIR);
    let names =
        |effect: &Effect| effect.emitters.iter().map(|own| own.name.clone()).collect::<Vec<_>>();
    rig.ui.press(Modifiers::NONE, Key::F2);
    rig.ui.event(Event::Text("fuse".into()));
    rig.ui.press(Modifiers::NONE, Key::Enter);
    rig.ui.drag("part emitters[0]", vec2(0.0, 50.0));
    assert_eq!(names(&rig.effect()), ["b", "fuse", "c"]);
    let shown = |rig: &mut Rig| {
        rig.workspace().setup.effect.emitters.iter().map(|own| own.visible).collect::<Vec<_>>()
    };
    rig.ui.click("mute b");
    assert_eq!(shown(&mut rig), [false, true, true]);
    rig.ui.click("solo c");
    assert_eq!(shown(&mut rig), [false, false, true]);

    rig.ui.event(Event::Copy);
    rig.ui.step();
    let [OutputCommand::CopyText(copied)] = &rig.ui.output().platform_output.commands.clone()[..]
    else {
        panic!()
    };
    let mut other = Rig::editing("(version: 1, emitters: [(name: \"fuse\")])");
    other.ui.event(Event::Paste(copied.clone()));
    other.ui.run_steps(2);
    let effect = other.effect();
    assert_eq!(names(&effect), ["fuse", "fuse 2", "c"]);
    assert_eq!(effect.emitters[2].parent.as_ref().unwrap().emitter, "fuse 2");
    assert_eq!((effect.parameters.len(), effect.validate()), (1, Ok(())));
}

#[test]
fn problems_show_at_their_fields_and_changes_can_be_reset() {
    let mut rig = Rig::editing("(version: 1, emitters: [(rate: 5, shape: Disc(radius: 1))])");
    assert!(rig.ui.query_by_label("emitters[0].drag").is_none());
    rig.search("shape");
    rig.ui.enter("emitters[0].shape.inner_radius", "2");
    let error = rig.ui.get_all_by_label_contains("Inner radius is 2").map(|own| own.rect().top());
    let row = rig.ui.center("emitters[0].shape.inner_radius").y;
    assert!(error.into_iter().any(|top| (row..row + 30.0).contains(&top)));
    rig.ui.click("Reset emitters[0].shape");
    rig.search("rate");
    rig.ui.click("Reset emitters[0].rate");
    assert!(rig.shows("Rate is 0 and there are no bursts") && !rig.shows("Inner radius is"));
}

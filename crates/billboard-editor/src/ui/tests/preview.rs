use billboard_gpu::glam::UVec2;
use billboard_gpu::schema::{Kind, Value};
use billboard_gpu::{Color, Effect};
use eframe::egui::{Key, Modifiers, vec2};

use super::rig::{Hands, Rig};
use crate::gallery::GALLERY;
use crate::preview::Gpu;
use crate::preview::orbit::Orbit;
use crate::preview::player::Setup;
use crate::preview::stage::{Finish, HEAT, Shot, Stage};
use crate::preview::warm::widened;

const SPRAY: &str = r#"(version: 2, parameters: [(name: "power")], emitters: [(
    rate: 80, duration: 1, speed: 3, spread: 60, size: 0.2,
    bindings: [(parameter: "power", field: "size")],
)])"#;

#[test]
fn an_edit_while_paused_shows_the_same_moment() {
    let mut rig = Rig::editing(SPRAY);
    for simulator in ["CPU", "GPU"] {
        rig.ui.click(&format!("simulate on the {simulator}"));
        let before = rig.picture();
        rig.ui.enter("emitters[0].rate", "20");
        rig.ui.run_steps(4);
        assert_eq!(rig.workspace().viewport.picture.stage.view.stats().live, 10);
        assert!(rig.picture() != before);
        rig.ui.press(Modifiers::COMMAND, Key::Z);
        assert!(rig.picture() == before);
        rig.ui.enter("parameter power value", "0.3");
        assert!(rig.picture() != before);
        rig.ui.click("Reset parameter power");
        assert!(rig.picture() == before);
    }
}

#[test]
fn a_one_shot_replays_and_a_paused_editor_draws_nothing() {
    let mut rig = Rig::editing(SPRAY);
    rig.workspace().timeline.transport.hold_at(2.1);
    rig.ui.press(Modifiers::NONE, Key::Space);
    rig.ui.run_steps(4);
    assert!(rig.workspace().timeline.transport.time < 1.0 && rig.ui.ctx.has_requested_repaint());

    rig.ui.press(Modifiers::NONE, Key::Space);
    rig.ui.click("Search fields");
    rig.ui.run_steps(6);
    let drawn = rig.workspace().viewport.picture.drawn;
    std::thread::sleep(std::time::Duration::from_millis(600));
    assert!(!rig.ui.ctx.has_requested_repaint());
    rig.ui.hover_at(rig.ui.center("viewport"));
    rig.ui.run_steps(3);
    assert_eq!(rig.workspace().viewport.picture.drawn, drawn);
}

#[test]
fn overdraw_counts_layers_whatever_their_looks() {
    let look = "color: (0.1, 0, 0, 0.1), look: (texture: Glow, blend: Multiply)";
    let mut rig = Rig::editing(&format!(
        "(version: 1, emitters: [(bursts: [(count: 16)], size: 1, {look})])"
    ));
    rig.ui.click("Overdraw");
    let picture = rig.picture();
    assert_eq!(picture[(picture.width() / 2, picture.height() / 2)].0[..3], HEAT[2]);
    assert_eq!(picture[(1, 1)].0[..3], [0; 3]);
}

#[test]
fn a_drag_that_switches_a_feature_on_compiles_nothing() {
    let mut rig = Rig::editing(SPRAY);
    rig.search("soft");
    rig.workspace().viewport.picture.warmer.wait();
    let (_, compiled) = rig.workspace().viewport.picture.drawn;
    rig.ui.drag("emitters[0].look.soft", vec2(40.0, 0.0));
    assert!(rig.effect().emitters[0].look.soft > 0.1);
    assert_eq!(rig.workspace().viewport.picture.drawn.1, compiled);
}

fn dragged(value: &Value) -> Vec<Value> {
    let tint = Color::rgba(0.3, 0.6, 0.9, 0.7);
    match value {
        Value::Integer(own) => vec![Value::Integer(own + 2), Value::Integer(1)],
        Value::Number(own) => vec![Value::Number(0.9 * own + 0.05), Value::Number(0.0)],
        Value::Range(own) => {
            vec![Value::Range((own.min..=own.max + 0.3).into()), Value::Range(0.0.into())]
        }
        Value::Vector(own) => vec![Value::Vector(own.iter().map(|own| own + 0.7).collect())],
        Value::Color(_) => vec![Value::Color(tint)],
        Value::Curve(_) => vec![Value::Curve([(0.2, 0.5), (0.8, 0.9)].into())],
        Value::Gradient(_) => vec![Value::Gradient([(0.2, tint)].into())],
        _ => Vec::new(),
    }
}

#[test]
fn no_value_that_can_be_dragged_needs_a_new_shader() {
    let mut stage = Stage::new(&Gpu::headless().unwrap()).unwrap();
    let shot = Shot {
        size: UVec2::splat(8),
        orbit: Orbit::new(false, false),
        set: Default::default(),
        finish: Finish::Alpha,
    };
    // Between them: sub-emitters, trails, light, meshes, materials and refraction.
    for (name, text) in GALLERY.iter().filter(|own| ["sparks", "shockwave"].contains(&own.0)) {
        let effect = Effect::from_ron(text).unwrap();
        for own in [&effect, &widened(&effect)] {
            stage.preload(own).unwrap().run().unwrap();
        }
        for (path, field) in effect.fields() {
            if matches!(field.kind(), Kind::Struct(_) | Kind::List(_)) {
                continue;
            }
            for value in dragged(&effect.get(&path).unwrap()) {
                let mut changed = effect.clone();
                changed.set(&path, value).unwrap();
                if changed != effect && changed.validate().is_ok() {
                    stage.player.set_up(&Setup::new(changed)).unwrap();
                    stage.player.forget();
                    stage.player.go_to(0.03).unwrap();
                    stage.draw(&shot).unwrap();
                    assert_eq!(stage.view.stats().compiles, 0, "{name}: {path}");
                }
            }
        }
    }
}

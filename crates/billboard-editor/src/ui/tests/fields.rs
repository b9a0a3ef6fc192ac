//! Walks the schema, and changes every field through the inspector's own controls.

use std::collections::BTreeSet;

use billboard_gpu::Effect;
use billboard_gpu::schema::{Field, Kind, Value};
use eframe::egui::{Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::rig::Hands;
use crate::document::draft::{Draft, excerpt};
use crate::document::part::{List, Part};
use crate::gallery::templates;
use crate::ui::inspector::{Inspector, Surroundings};
use crate::ui::theme;
use crate::ui::widgets::title;

#[derive(Default)]
struct State {
    has_fonts: bool,
    draft: Draft,
    inspector: Inspector,
    enlarged: Option<String>,
}

struct Walk {
    ui: Harness<'static, State>,
    reached: BTreeSet<String>,
}

fn show(ui: &mut eframe::egui::Ui, state: &mut State) {
    if !std::mem::replace(&mut state.has_fonts, true) {
        return theme::apply(ui.ctx());
    }
    let pictures = &mut Default::default();
    let around =
        Surroundings { problems: &[], pictures, parameters: &mut Vec::new(), open_path: None };
    let enlarged = state.inspector.show(ui, &mut state.draft, around).unwrap();
    state.enlarged = enlarged.or(state.enlarged.take());
}

impl Walk {
    fn get(&self, path: &str) -> Value {
        self.ui.state().draft.effect.get(path).unwrap()
    }

    fn pick(&mut self, entry: &str) {
        self.ui.get_all_by_label(&title(entry)).last().unwrap().click();
        self.ui.run_steps(2);
    }

    /// Keeps the rows few, and shows that the search finds each field.
    fn find(&mut self, path: &str) {
        let parts = path.rsplit('.').map(|own| own.split('[').next().unwrap());
        for words in parts {
            self.ui.state_mut().inspector.search = words.into();
            self.ui.run_steps(2);
            if self.ui.query_by_label(&format!("field {path}")).is_some() {
                return;
            }
        }
        panic!("{path} cannot be reached");
    }

    fn fields(&mut self, prefix: &str, owner: &str, fields: &'static [Field]) {
        for field in fields {
            if self.reached.insert(format!("{owner}.{}", field.name())) {
                let before = self.ui.state().draft.clone();
                self.visit(
                    format!("{prefix}.{}", field.name()).trim_start_matches('.'),
                    field.kind(),
                );
                self.ui.state_mut().draft = before;
            }
        }
    }

    fn visit(&mut self, path: &str, kind: Kind) {
        if let Some(list) = List::ALL.into_iter().find(|list| list.field() == path) {
            self.ui.state_mut().draft.add(excerpt(&templates(), Part { list, index: 0 })).unwrap();
            let Kind::Struct(own) = kind.innermost() else { panic!() };
            return self.fields(&format!("{path}[0]"), own.name(), own.fields());
        }
        self.find(path);
        let before = self.get(path);
        match kind {
            Kind::Struct(own) => return self.fields(path, own.name(), own.fields()),
            Kind::Enum(own) | Kind::Optional(&Kind::Enum(own)) => {
                let is_new = self.reached.insert(own.name().into());
                for variant in own.variants().iter().rev().take(if is_new { usize::MAX } else { 1 })
                {
                    self.find(path);
                    self.ui.click(path);
                    self.pick(variant.name());
                    assert!(
                        matches!(self.get(path), Value::Variant(name, _) if name == variant.name())
                    );
                    self.fields(
                        path,
                        &format!("{}::{}", own.name(), variant.name()),
                        variant.fields(),
                    );
                }
                return;
            }
            Kind::Optional(inner) => {
                if before == Value::None {
                    self.ui.click(&format!("use {path}"));
                }
                return self.visit(path, *inner);
            }
            Kind::List(entry) => {
                self.ui.click(&format!("add to {path}"));
                if let Kind::Enum(own) = entry {
                    self.pick(own.variants()[0].name());
                }
                assert_ne!(self.get(path), before, "{path}");
                return self.visit(&format!("{path}[0]"), *entry);
            }
            Kind::Curve | Kind::Gradient | Kind::Path => {
                self.ui.click(path);
                return assert_eq!(self.ui.state().enlarged.as_deref(), Some(path));
            }
            Kind::Bool => self.ui.click(path),
            Kind::Text => self.ui.enter(path, "other"),
            Kind::Color => {
                // Black cannot be made brighter, so the picker is used.
                self.ui.click(path);
                let picker = self
                    .ui
                    .ctx
                    .memory(|own| own.areas().top_layer_id(eframe::egui::Order::Foreground));
                let picker = self.ui.ctx.memory(|own| own.area_rect(picker.unwrap().id)).unwrap();
                self.ui.drag_from(picker.center(), [20.0, -20.0].into());
                self.ui.press(Modifiers::NONE, Key::Escape);
            }
            _ => {
                let suffix = match kind {
                    Kind::Range => " min",
                    Kind::Vector(_) | Kind::Rotation => " x",
                    Kind::Triangle => " 0",
                    _ => "",
                };
                for text in ["7", "0.3"] {
                    if self.get(path) == before {
                        self.ui.enter(&format!("{path}{suffix}"), text);
                    }
                }
            }
        }
        assert_ne!(self.get(path), before, "{path}");
    }
}

fn all_names(kind: Kind, names: &mut BTreeSet<String>) {
    let mut add = |owner: String, fields: &[Field]| {
        for field in fields {
            names.insert(format!("{owner}.{}", field.name()));
            all_names(field.kind(), names);
        }
    };
    match kind.innermost() {
        Kind::Struct(own) => add(own.name().into(), own.fields()),
        Kind::Enum(own) => {
            own.variants().iter().for_each(|variant| {
                add(format!("{}::{}", own.name(), variant.name()), variant.fields())
            });
        }
        _ => {}
    }
}

#[test]
fn every_field_can_be_reached_and_changed() {
    let builder = Harness::builder().with_size([400.0, 4000.0]).with_step_dt(0.5);
    let mut walk =
        Walk { ui: builder.build_ui_state(show, State::default()), reached: BTreeSet::new() };
    let Kind::Struct(effect) = Effect::schema() else { panic!() };
    walk.fields("", "Effect", effect.fields());
    let mut names = BTreeSet::new();
    all_names(Effect::schema(), &mut names);
    assert!(names.len() > 300);
    assert_eq!(names.difference(&walk.reached).collect::<Vec<_>>(), [""; 0]);
}

//! The fields of the selected part, or of the effect itself.

mod blanks;
mod filter;
mod form;
mod leaves;
mod parameters;
mod row;

use std::collections::HashMap;

use anyhow::Result;
use billboard_gpu::schema::{Field, Kind, Value};
use billboard_gpu::{Effect, ParameterValue};
use eframe::egui::{Align, Id, Layout, RichText, ScrollArea, TextEdit, Ui};
use egui_phosphor::regular as icons;

use self::filter::Filter;
use self::form::Form;
use super::pictures::Pictures;
use super::problems::Problem;
use super::theme::{self, ROW};
use super::widgets::{icon_toggle, named};
use crate::document::draft::Draft;
use crate::document::part::{List, Part};

type Values = Vec<(&'static str, Value)>;

/// Those of the effect leave out its parts.
fn contents(effect: &Effect, part: Option<Part>) -> Option<(&'static [Field], Values)> {
    let Kind::Struct(root) = Effect::schema() else { return None };
    let Some(part) = part else {
        let own = root.fields().iter().map(Field::name);
        let own = own.filter(|&name| List::ALL.iter().all(|list| list.field() != name));
        return Some((
            root.fields(),
            own.filter_map(|name| Some((name, effect.get(name).ok()?))).collect(),
        ));
    };
    let list = root.fields().iter().find(|field| field.name() == part.list.field())?;
    match (list.kind().innermost(), effect.get(&part.path()).ok()?) {
        (Kind::Struct(described), Value::Struct(values)) => Some((described.fields(), values)),
        _ => None,
    }
}

/// Takes the first value that brings no new error, or else the first.
fn apply(draft: &mut Draft, path: &str, values: Vec<Value>) -> Result<()> {
    let is_sound = |value: &&Value| {
        let mut trial = draft.effect.clone();
        trial.set(path, (*value).clone()).is_ok()
            && trial.problems().len() <= draft.effect.problems().len()
    };
    let sound = values.iter().filter(|_| values.len() > 1).find(is_sound);
    sound.or(values.first()).map_or(Ok(()), |value| draft.set(path, value.clone()))
}

/// What it shows beside the draft.
pub struct Surroundings<'a> {
    pub problems: &'a [Problem],
    pub pictures: &'a mut Pictures,
    pub parameters: &'a mut Vec<(String, ParameterValue)>,
    /// The path that the large editor has.
    pub open_path: Option<&'a str>,
}

#[derive(Default)]
pub struct Inspector {
    pub search: String,
    changed_only: bool,
    folds: HashMap<String, bool>,
}

impl Inspector {
    pub fn search_id() -> Id {
        Id::new("search")
    }

    /// Returns the path of a curve, a gradient or a file for which a larger editor is wanted.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        draft: &mut Draft,
        around: Surroundings<'_>,
    ) -> Result<Option<String>> {
        let Surroundings { problems, pictures, parameters, open_path } = around;
        parameters::show(ui, &draft.effect, parameters);
        self.header(ui, draft);
        let Some((fields, values)) = contents(&draft.effect, draft.selected) else {
            return Ok(None);
        };
        let words = self.search.trim().to_lowercase().replace(' ', "_").replace("colour", "color");
        let filter = Filter { words: &words, changed_only: self.changed_only };
        let mut form = Form {
            effect: &draft.effect,
            problems,
            folds: &mut self.folds,
            pictures,
            open_path,
            shows_all: filter.is_active(),
            edit: None,
            enlarged: None,
        };
        let prefix = draft.selected.map(Part::path).unwrap_or_default();
        ScrollArea::vertical().id_salt((&prefix, &words)).auto_shrink(false).show(ui, |ui| {
            ui.set_max_width(ui.available_width() - 6.0);
            let top = ui.cursor().top();
            form.fields(ui, &prefix, fields, &values, 0, filter);
            if ui.cursor().top() == top {
                ui.weak("No field matches.");
            }
        });
        let Form { edit, enlarged, .. } = form;
        edit.map_or(Ok(()), |(path, values)| apply(draft, &path, values))?;
        Ok(enlarged)
    }

    fn header(&mut self, ui: &mut Ui, draft: &Draft) {
        let name = draft.selected.map_or("Effect".into(), |part| part.title(&draft.effect));
        ui.add(
            eframe::egui::Label::new(RichText::new(name).heading().color(theme::BRIGHT)).truncate(),
        );
        ui.add_space(2.0);
        let size = eframe::egui::vec2(ui.available_width() - 6.0, ROW);
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
            let toggle =
                icon_toggle(ui, icons::FUNNEL_SIMPLE, "Changed fields only", self.changed_only);
            self.changed_only ^=
                toggle.on_hover_text("Show only the fields that are changed").clicked();
            let clear = ui.add_visible(!self.search.is_empty(), |ui: &mut Ui| {
                icon_toggle(ui, icons::X, "Clear the search", false)
            });
            if clear.clicked() {
                self.search.clear();
            }
            let search = TextEdit::singleline(&mut self.search)
                .id(Self::search_id())
                .vertical_align(Align::Center);
            named(
                ui.add_sized(ui.available_size(), search.hint_text("Search fields")),
                "Search fields",
            );
        });
    }
}

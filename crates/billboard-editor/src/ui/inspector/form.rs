//! Makes rows from the schema, so that it has every field, also those that come later.

use std::collections::HashMap;

use billboard_gpu::Effect;
use billboard_gpu::schema::{Enum, Field, Kind, Value};
use eframe::egui::{Color32, ComboBox, Label, Popup, RichText, Sense, Ui, vec2};
use egui_phosphor::regular as icons;

use super::blanks::{candidates, of_variant};
use super::filter::Filter;
use super::leaves::Leaf;
use super::row::Row;
use crate::ui::pictures::Pictures;
use crate::ui::problems::Problem;
use crate::ui::theme;
use crate::ui::widgets::{Number, area, icon_toggle, named, title};

/// Longer lists are shown a page at a time.
const PAGE: usize = 32;

/// A field, or an entry of its list.
#[derive(Clone)]
struct Place<'a> {
    path: String,
    label: String,
    field: &'static Field,
    kind: Kind,
    depth: u8,
    filter: Filter<'a>,
}

pub struct Form<'a> {
    pub effect: &'a Effect,
    pub problems: &'a [Problem],
    pub folds: &'a mut HashMap<String, bool>,
    pub pictures: &'a mut Pictures,
    /// The path that the large editor has.
    pub open_path: Option<&'a str>,
    /// Whether everything is unfolded, for a search.
    pub shows_all: bool,
    /// A path, and values to try there.
    pub edit: Option<(String, Vec<Value>)>,
    /// A curve, a gradient or a file for which a larger editor is wanted.
    pub enlarged: Option<String>,
}

fn value_of<'a>(values: &'a [(&str, Value)], field: &Field) -> &'a Value {
    values.iter().find(|own| own.0 == field.name()).map_or(&Value::None, |own| &own.1)
}

fn join(prefix: &str, field: &Field) -> String {
    if prefix.is_empty() { field.name().into() } else { format!("{prefix}.{}", field.name()) }
}

fn help(ui: &mut Ui, field: &Field) {
    ui.label(RichText::new(title(field.name())).color(theme::BRIGHT));
    ui.label(field.text().replace('`', ""));
    ui.weak(format!("{} {}", field.name(), field.unit()));
}

impl Form<'_> {
    fn set(&mut self, path: &str, value: Value) {
        self.edit = Some((path.to_owned(), vec![value]));
    }

    fn worst_within(&self, path: &str) -> Option<&Problem> {
        self.problems.iter().find(|problem| problem.is_within(path))
    }

    fn is_open(&mut self, key: &str, at_first: bool) -> bool {
        self.shows_all || *self.folds.entry(key.to_owned()).or_insert(at_first)
    }

    pub fn fields(
        &mut self,
        ui: &mut Ui,
        prefix: &str,
        fields: &'static [Field],
        values: &[(&str, Value)],
        depth: u8,
        filter: Filter<'_>,
    ) {
        let has_groups = fields.iter().any(|field| field.group() != fields[0].group());
        for group in fields.chunk_by(|a, b| a.group() == b.group()) {
            let shown: Vec<_> = group
                .iter()
                .filter(|field| values.iter().any(|own| own.0 == field.name()))
                .filter_map(|field| Some((field, filter.apply(field, value_of(values, field))?)))
                .collect();
            if shown.is_empty() || (has_groups && !self.heading(ui, prefix, group, values, depth)) {
                continue;
            }
            for (field, filter) in shown {
                let path = join(prefix, field);
                let place = Place {
                    path,
                    label: title(field.name()),
                    field,
                    kind: field.kind(),
                    depth,
                    filter,
                };
                let value = value_of(values, field);
                let is_changed = *value != field.default() && !field.is_required();
                let row = self.value(ui, &place, value, is_changed);
                if is_changed && row.end_button(ui, icons::ARROW_COUNTER_CLOCKWISE, "Reset") {
                    self.set(&place.path, field.default());
                }
            }
        }
    }

    /// Says whether the group is open. One that is not in use starts folded.
    fn heading(
        &mut self,
        ui: &mut Ui,
        prefix: &str,
        group: &[Field],
        values: &[(&str, Value)],
        depth: u8,
    ) -> bool {
        let name = group[0].group();
        let key = format!("{prefix} {name}");
        let changed = group.iter().filter(|own| *value_of(values, own) != own.default()).count();
        let is_open = self.is_open(&key, changed > 0);
        ui.add_space(if depth == 0 { 3.0 } else { 0.0 });
        let row = Row::new(ui, &key, depth);
        let fill = theme::RAISED.gamma_multiply(if depth == 0 { 1.0 } else { 0.55 });
        ui.painter().rect_filled(
            row.rect.with_min_x(row.rect.left() + 10.0 * f32::from(depth)),
            4.0,
            fill,
        );
        let color = if changed > 0 { theme::BRIGHT } else { theme::FAINT };
        let on_row = area(ui, row.rect, &format!("group {key}"), Sense::CLICK);
        if row.label(ui, [name, ""], color, Some(is_open)).clicked() || on_row.clicked() {
            self.folds.insert(key, !is_open);
        }
        let problem = group.iter().find_map(|field| self.worst_within(&join(prefix, field)));
        let (note, color) = match problem {
            Some(problem) => (problem.severity().to_owned(), problem.color()),
            None => (format!("{changed} set"), theme::FAINT),
        };
        if !is_open && (changed > 0 || problem.is_some()) {
            let end = row.rect.right_center() - vec2(8.0, 0.0);
            ui.painter().text(
                end,
                eframe::egui::Align2::RIGHT_CENTER,
                note,
                theme::small_font(),
                color,
            );
        }
        is_open
    }

    fn value(&mut self, ui: &mut Ui, place: &Place<'_>, value: &Value, is_changed: bool) -> Row {
        let Place { ref path, field, depth, filter, .. } = *place;
        let row = Row::new(ui, path, depth);
        let (kind, is_optional) = match place.kind {
            Kind::Optional(inner) => (*inner, true),
            other => (other, false),
        };
        let folds = match value {
            Value::List(entries) => !entries.is_empty(),
            other => matches!(other, Value::Struct(_)),
        };
        let is_open = !folds || self.is_open(path, is_changed || is_optional);
        let usual = if is_changed { theme::BRIGHT } else { theme::TEXT.gamma_multiply(0.85) };
        let color: Color32 = self.worst_within(path).map_or(usual, Problem::color);
        let unit = if matches!(kind, Kind::Vector(_)) { field.unit() } else { "" };
        let label = row.label(ui, [&place.label, unit], color, folds.then_some(is_open));
        if label.on_hover_ui(|ui| help(ui, field)).clicked() {
            self.folds.insert(path.clone(), !is_open);
        }
        if is_changed && !folds {
            row.mark(ui, theme::ACCENT);
        }
        let place = &Place { kind, ..place.clone() };
        self.controls(&mut row.controls(ui), place, value, is_optional);

        let has_rows =
            is_open && matches!(value, Value::Struct(_) | Value::Variant(..) | Value::List(_));
        for problem in self.problems {
            if problem.field == *path || (!has_rows && problem.is_within(path)) {
                let text = RichText::new(problem.sentence()).small().color(problem.color());
                ui.horizontal_wrapped(|ui| {
                    ui.add_space(15.0 + 10.0 * f32::from(depth));
                    ui.vertical(|ui| ui.label(text));
                });
            }
        }
        match (kind, value) {
            _ if !is_open => {}
            (Kind::Struct(described), Value::Struct(values)) => {
                self.fields(ui, path, described.fields(), values, depth + 1, filter);
            }
            (Kind::Enum(described), Value::Variant(name, values)) => {
                for variant in described.variants().iter().filter(|own| own.name() == *name) {
                    // A variant that is chosen shows all that it has.
                    self.fields(
                        ui,
                        path,
                        variant.fields(),
                        values,
                        depth + 1,
                        Filter { words: "", ..filter },
                    );
                }
                if let [(_, Value::Path(file))] = &values[..] {
                    self.picture(ui, path, file);
                }
            }
            (Kind::List(entry), Value::List(entries)) => self.entries(ui, place, *entry, entries),
            _ => {}
        }
        row
    }

    fn picture(&mut self, ui: &mut Ui, path: &str, file: &std::path::Path) {
        let look = path.strip_suffix(".texture").unwrap_or_default();
        let count = |name| match self.effect.get(&format!("{look}.flipbook.{name}")) {
            Ok(Value::Integer(count)) => count as u32,
            _ => 1,
        };
        ui.vertical_centered(|ui| {
            self.pictures.show(ui, file, [count("columns"), count("rows")], 140.0)
        });
    }

    fn controls(&mut self, ui: &mut Ui, place: &Place<'_>, value: &Value, is_optional: bool) {
        let Place { ref path, field, kind, .. } = *place;
        if let Kind::Enum(described) = kind {
            return self.variants(ui, path, described, value, is_optional);
        }
        let mut is_set = *value != Value::None;
        if is_optional && named(ui.checkbox(&mut is_set, ""), &format!("use {path}")).changed() {
            let values =
                if is_set { candidates(self.effect, path, field, kind) } else { vec![Value::None] };
            self.edit = Some((path.clone(), values));
        }
        match (kind, value) {
            (Kind::List(entry), Value::List(entries)) => self.adder(ui, place, *entry, entries),
            // Says why a search shows it.
            (_, Value::None) if !place.filter.words.is_empty() => {
                ui.add(
                    Label::new(
                        RichText::new(format!("has “{}”", place.filter.words.replace('_', " ")))
                            .small()
                            .weak(),
                    )
                    .truncate(),
                );
            }
            (_, Value::None | Value::Struct(_)) => {}
            _ => {
                let leaf = Leaf {
                    effect: self.effect,
                    path,
                    field,
                    kind,
                    is_open: self.open_path == Some(path),
                };
                let mut edited = value.clone();
                if leaf.show(ui, &mut edited) {
                    self.enlarged = Some(path.clone());
                }
                if edited != *value {
                    self.set(path, edited);
                }
            }
        }
    }

    fn variants(
        &mut self,
        ui: &mut Ui,
        path: &str,
        described: &Enum,
        value: &Value,
        is_optional: bool,
    ) {
        let now = if let Value::Variant(name, _) = value { *name } else { "None" };
        let combo = ComboBox::from_id_salt(path).width(ui.available_width()).height(420.0);
        let combo = combo.selected_text(title(now)).show_ui(ui, |ui| {
            if is_optional && ui.selectable_label(now == "None", "None").clicked() {
                self.set(path, Value::None);
            }
            for variant in described.variants() {
                let entry = ui.selectable_label(variant.name() == now, title(variant.name()));
                if entry.on_hover_text(variant.text().replace('`', "")).clicked()
                    && variant.name() != now
                {
                    self.set(path, of_variant(variant));
                }
            }
        });
        named(combo.response, path);
    }

    fn adder(&mut self, ui: &mut Ui, place: &Place<'_>, entry: Kind, entries: &[Value]) {
        let Place { ref path, field, .. } = *place;
        let has_room = field.length().is_none_or(|length| entries.len() < *length.end());
        let button = ui.add_enabled_ui(has_room, |ui| {
            icon_toggle(ui, icons::PLUS, &format!("add to {path}"), false)
        });
        ui.weak(if entries.is_empty() { "none".into() } else { entries.len().to_string() });
        let mut added = Vec::new();
        if let Kind::Enum(described) = entry {
            Popup::menu(&button.inner).show(|ui| {
                for variant in described.variants() {
                    if ui
                        .button(title(variant.name()))
                        .on_hover_text(variant.text().replace('`', ""))
                        .clicked()
                    {
                        added.push(of_variant(variant));
                    }
                }
            });
        } else if button.inner.clicked() {
            added = candidates(self.effect, &format!("{path}[{}]", entries.len()), field, entry);
        }
        if !added.is_empty() {
            self.folds.insert(path.clone(), true);
            let lists = added.into_iter().map(|own| Value::List([entries, &[own]].concat()));
            self.edit = Some((path.clone(), lists.collect()));
        }
    }

    fn entries(&mut self, ui: &mut Ui, list: &Place<'_>, kind: Kind, entries: &[Value]) {
        let id = ui.id().with(&list.path);
        let mut first = 1;
        if entries.len() > PAGE {
            first = ui.data(|data| data.get_temp(id)).unwrap_or(first);
            let name = format!("first of {}", list.path);
            let row = Row::new(ui, &name, list.depth + 1);
            row.label(ui, ["Show from", ""], theme::FAINT, None);
            Number::new(1.0..=entries.len() as f64, "", 70.0).show_u32(
                &mut row.controls(ui),
                &name,
                &mut first,
            );
            ui.data_mut(|data| data.insert_temp(id, first));
        }
        for (index, entry) in entries.iter().enumerate().skip(first as usize - 1).take(PAGE) {
            let path = format!("{}[{index}]", list.path);
            self.folds.entry(path.clone()).or_insert(true);
            let label = format!("{} {}", list.label.trim_end_matches('s'), index + 1);
            let place = Place { path, label, kind, depth: list.depth + 1, ..list.clone() };
            if self.value(ui, &place, entry, false).end_button(ui, icons::X, "Remove") {
                self.set(
                    &list.path,
                    Value::List([&entries[..index], &entries[index + 1..]].concat()),
                );
            }
        }
    }
}

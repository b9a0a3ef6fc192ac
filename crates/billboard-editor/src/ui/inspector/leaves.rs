//! The controls of values that have no fields.

use billboard_gpu::glam::{EulerRot, Quat};
use billboard_gpu::schema::{Field, Kind, Value};
use billboard_gpu::{Effect, Range};
use eframe::egui::{Button, Popup, ScrollArea, Ui};
use egui_phosphor::regular as icons;

use super::blanks::{is_reference, suggestions};
use crate::ui::keys::{Keys, thumbnail};
use crate::ui::theme::{self, ROW};
use crate::ui::widgets::{self, Number, icon_toggle, in_form, named, tidy};

const GAP: f32 = 4.0;

pub struct Leaf<'a> {
    pub effect: &'a Effect,
    pub path: &'a str,
    pub field: &'static Field,
    pub kind: Kind,
    /// Whether its curve or gradient is in the large editor.
    pub is_open: bool,
}

impl Leaf<'_> {
    /// Says whether the user wants a larger editor: of keys, or for choosing a file.
    pub fn show(&self, ui: &mut Ui, value: &mut Value) -> bool {
        let Self { path, field, .. } = *self;
        let width = ui.available_width();
        let number = |count: usize| {
            let width = (width + GAP) / count as f32 - GAP;
            Number::new(field.range().unwrap_or(0.0..=1e6), field.unit(), width)
        };
        match value {
            Value::Bool(on) => drop(named(ui.checkbox(on, ""), path)),
            Value::Integer(whole) => {
                let mut wide = *whole as f64;
                Number { is_whole: true, ..number(1) }.show(ui, path, &mut wide);
                *whole = wide.round() as i64;
            }
            Value::Number(own) => drop(number(1).show_f32(ui, path, own)),
            Value::Range(own) => range(ui, path, &number(2), own),
            Value::Vector(own) if matches!(self.kind, Kind::Rotation) => {
                rotation(ui, path, number(3).width, own)
            }
            Value::Vector(own) => vector(ui, path, &Number { unit: "", ..number(own.len()) }, own),
            Value::Triangle(corners) => {
                for (index, corner) in corners.iter_mut().enumerate() {
                    number(3).show_u32(ui, &format!("{path} {index}"), corner);
                }
            }
            Value::Color(color) => widgets::color(ui, path, width, color),
            Value::Text(text) => self.text(ui, text),
            Value::Path(file) => {
                let name =
                    file.file_name().map_or("Choose…".into(), |name| name.to_string_lossy());
                let button = ui.add_sized([width, ROW], Button::new(name).truncate());
                return named(button, path).on_hover_text(file.display().to_string()).clicked();
            }
            other => {
                let Some(keys) = Keys::of(other) else { return false };
                let outline = if self.is_open { theme::ACCENT } else { theme::WELL };
                let button = Button::new("").fill(theme::WELL).stroke((1.0, outline));
                let button = named(ui.add_sized([width, ROW], button), path);
                thumbnail(ui.painter(), button.rect, &keys);
                return button.clicked();
            }
        }
        false
    }

    fn text(&self, ui: &mut Ui, text: &mut String) {
        let has_menu = is_reference(self.field);
        let width = ui.available_width() - if has_menu { ROW + GAP } else { 0.0 };
        if let (_, Some(entered)) = widgets::text(ui, self.path, width, text) {
            *text = entered;
        }
        if has_menu {
            let button =
                icon_toggle(ui, icons::CARET_DOWN, &format!("choose {}", self.path), false);
            Popup::menu(&button).show(|ui| {
                let names = suggestions(self.effect, self.path);
                if names.is_empty() {
                    ui.weak(format!("There is no {} with a name to choose", self.field.name()));
                }
                ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
                    for name in names.into_iter().filter(|name| ui.button(name).clicked()) {
                        *text = name;
                    }
                });
            });
        }
    }
}

/// While both ends are equal, the first moves both.
fn range(ui: &mut Ui, path: &str, number: &Number<'_>, range: &mut Range) {
    let is_one = range.min == range.max;
    number.show_f32(ui, &format!("{path} min"), &mut range.min);
    range.max = if is_one { range.min } else { range.max.max(range.min) };
    ui.scope(|ui| {
        ui.multiply_opacity(if is_one { 0.45 } else { 1.0 });
        number
            .show_f32(ui, &format!("{path} max"), &mut range.max)
            .on_hover_text("Each particle picks a value up to this");
    });
    range.min = range.min.min(range.max);
}

pub fn vector(ui: &mut Ui, path: &str, number: &Number<'_>, components: &mut [f64]) {
    for ((component, axis), color) in components.iter_mut().zip(["x", "y", "z"]).zip(theme::AXES) {
        let rect = number.show(ui, &format!("{path} {axis}"), component).rect;
        ui.painter().vline(rect.left() + 1.0, rect.y_range().shrink(5.0), (2.0, color));
    }
}

fn rotation(ui: &mut Ui, path: &str, width: f32, quaternion: &mut Vec<f64>) {
    let to_angles = |own: &Vec<f64>| {
        let rotation = Quat::from_array(std::array::from_fn(|index| own[index] as f32));
        let (y, x, z) = rotation.normalize().to_euler(EulerRot::YXZ);
        [x, y, z]
            .map(|angle| if angle.is_finite() { tidy(angle.to_degrees(), 0.1).into() } else { 0.0 })
    };
    let from_angles = |angles: &[f64; 3]| {
        let [x, y, z] = angles.map(|angle| angle.to_radians() as f32);
        Quat::from_euler(EulerRot::YXZ, y, x, z).to_array().map(|own| tidy(own, 1e-4).into()).into()
    };
    in_form(ui, ui.id().with(path), quaternion, to_angles, from_angles, |ui, angles| {
        vector(ui, path, &Number::new(-360.0..=360.0, "°", width), angles);
    });
}

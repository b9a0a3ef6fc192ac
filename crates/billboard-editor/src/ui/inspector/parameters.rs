//! Sliders for the named parameters. They stand in for the game, and are not saved.

use billboard_gpu::{Effect, ParameterValue};
use eframe::egui::{ScrollArea, Slider, Ui};
use egui_phosphor::regular as icons;

use super::leaves::vector;
use super::row::Row;
use crate::ui::theme;
use crate::ui::widgets::{self, Number, named};

pub fn show(ui: &mut Ui, effect: &Effect, chosen: &mut Vec<(String, ParameterValue)>) {
    if effect.parameters.is_empty() {
        return;
    }
    ui.weak("Try the parameters");
    ScrollArea::vertical().id_salt("parameters").max_height(110.0).show(ui, |ui| {
        for parameter in &effect.parameters {
            let is_own = |own: &(String, ParameterValue)| own.0 == parameter.name;
            let is_alike = |own: &ParameterValue| {
                std::mem::discriminant(own) == std::mem::discriminant(&parameter.initial)
            };
            let known = chosen.iter().find(|own| is_own(own)).map(|own| own.1).filter(is_alike);
            let mut value = known.unwrap_or(parameter.initial);
            let name = format!("parameter {}", parameter.name);
            let row = Row::new(ui, &name, 0);
            row.label(ui, [&parameter.name, ""], theme::TEXT, None);
            let controls = &mut row.controls(ui);
            let width = controls.available_width();
            match &mut value {
                ParameterValue::Number(number) => {
                    let range = parameter.range.min..=parameter.range.max.max(parameter.range.min);
                    controls.spacing_mut().slider_width = width - 52.0;
                    named(
                        controls.add(Slider::new(number, range.clone()).show_value(false)),
                        &name,
                    );
                    let range = f64::from(*range.start())..=f64::from(*range.end());
                    Number::new(range, "", 48.0).show_f32(
                        controls,
                        &format!("{name} value"),
                        number,
                    );
                }
                ParameterValue::Position(position) => {
                    let number = Number::new(-1e6..=1e6, "", (width - 8.0) / 3.0);
                    vector(controls, &name, &number, position.as_mut());
                }
                ParameterValue::Color(color) => widgets::color(controls, &name, width, color),
                _ => {}
            }
            let is_reset =
                known.is_some() && row.end_button(ui, icons::ARROW_COUNTER_CLOCKWISE, "Reset");
            if is_reset || value != known.unwrap_or(parameter.initial) {
                chosen.retain(|own| !is_own(own));
                chosen.extend((!is_reset).then(|| (parameter.name.clone(), value)));
            }
        }
    });
    ui.separator();
}

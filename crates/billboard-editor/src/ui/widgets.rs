//! Small controls that all panels share.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use billboard_gpu::Color;
use billboard_gpu::glam::Vec3;
use eframe::egui::color_picker::{Alpha, color_picker_hsva_2d, show_color_at};
use eframe::egui::ecolor::Hsva;
use eframe::egui::text::{CCursor, CCursorRange};
use eframe::egui::{
    Align, Button, Color32, Context, DragValue, Id, Layout, Popup, PopupCloseBehavior, Rect,
    Response, Rgba, RichText, Sense, TextEdit, Ui, UiBuilder, WidgetInfo, WidgetType, vec2,
};

use super::theme::{self, ROW};

pub fn icon(glyph: &str) -> RichText {
    RichText::new(glyph).font(theme::icon_font(15.0))
}

/// Gives a control the name that screen readers and tests know it by.
pub fn named(response: Response, name: &str) -> Response {
    response.ctx.accesskit_node_builder(response.id, |node| node.set_label(name));
    response
}

/// The same for an area that is painted by hand.
pub fn area(ui: &Ui, rect: Rect, name: &str, sense: Sense) -> Response {
    let response = ui.interact(rect, ui.id().with(name), sense);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, name));
    response
}

pub fn icon_toggle(ui: &mut Ui, glyph: &str, name: &str, is_on: bool) -> Response {
    let padding = std::mem::take(&mut ui.spacing_mut().button_padding);
    let button = Button::new(icon(glyph)).selected(is_on).frame_when_inactive(is_on);
    let response = ui.add_sized([ROW, ROW], button);
    ui.spacing_mut().button_padding = padding;
    named(response, name)
}

pub fn icon_button(ui: &mut Ui, glyph: &str, name: &str) -> Response {
    icon_toggle(ui, glyph, name, false).on_hover_text(name)
}

pub fn primary_button(ui: &mut Ui, text: &str) -> Response {
    ui.add(Button::new(RichText::new(text).color(theme::WELL)).fill(theme::ACCENT))
}

/// Lays controls out along a rectangle, without taking room from the parent.
pub fn strip(ui: &mut Ui, rect: Rect, name: &str) -> Ui {
    let layout = Layout::left_to_right(Align::Center);
    ui.new_child(UiBuilder::new().id(ui.id().with(name)).max_rect(rect).layout(layout))
}

/// A menu that stays open while its controls are used.
pub fn settings(button: &Response, contents: impl FnOnce(&mut Ui)) {
    let popup = Popup::from_toggle_button_response(button).gap(4.0);
    popup.close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(contents);
}

/// `rate_over_time` and `RateOverTime` become "Rate over time".
pub fn title(name: &str) -> String {
    let mut title = String::new();
    for character in name.chars() {
        match character {
            _ if title.is_empty() => title.extend(character.to_uppercase()),
            '_' => title.push(' '),
            _ if character.is_uppercase() => title.extend([' ', character.to_ascii_lowercase()]),
            _ => title.push(character),
        }
    }
    title
}

/// One button for each option.
pub fn choice<T: Copy + Debug + PartialEq>(ui: &mut Ui, value: &mut T, options: &[T]) {
    for &option in options {
        let button = Button::new(title(&format!("{option:?}")).replace("Gif", "GIF"))
            .selected(*value == option);
        if ui.add(button.frame_when_inactive(*value == option)).clicked() {
            *value = option;
        }
    }
}

/// Rounds to the power of ten just below a step, so that files stay readable.
pub fn tidy(value: f32, step: f32) -> f32 {
    let scale = 10_f64.powf(-f64::from(step.abs().max(1e-9)).log10().floor());
    ((f64::from(value) * scale).round() / scale) as f32 + 0.0
}

pub fn format_number(value: f64) -> String {
    let decimals = (3.0 - value.abs().max(0.1).log10().floor()).max(0.0) as usize;
    let text = format!("{:.decimals$}", value + 0.0);
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').into() }
}

/// A number to drag or to type.
#[derive(Clone)]
pub struct Number<'a> {
    pub range: RangeInclusive<f64>,
    pub unit: &'a str,
    pub is_whole: bool,
    pub width: f32,
}

impl<'a> Number<'a> {
    pub fn new(range: RangeInclusive<f64>, unit: &'a str, width: f32) -> Self {
        Self { range, unit, is_whole: false, width }
    }

    /// For each point of a drag. Large values move faster.
    fn speed(&self, value: f64) -> f64 {
        let span = self.range.end() - self.range.start();
        let least = match self.unit {
            _ if self.is_whole => 0.1,
            unit if unit.starts_with('°') => 0.5,
            _ => (span / 200.0).min(0.01),
        };
        (0.01 * value.abs()).min(span / 200.0).max(least)
    }

    pub fn show(&self, ui: &mut Ui, name: &str, value: &mut f64) -> Response {
        let shown = format_number(*value);
        // What is shown is rounded, so leaving it untouched must change nothing.
        let parse = |text: &str| {
            let number = text.trim().replace(',', ".").parse().ok();
            number.filter(|own: &f64| own.is_finite() && text != shown)
        };
        let gap = if self.unit.starts_with('°') || self.unit.is_empty() { "" } else { " " };
        let speed = self.speed(*value);
        let drag = DragValue::new(value)
            .range(self.range.clone())
            .clamp_existing_to_range(false)
            .update_while_editing(false)
            .speed(speed)
            .custom_formatter(|value, _| format_number(value))
            .custom_parser(parse)
            .suffix(
                RichText::new(format!("{gap}{}", self.unit.trim_start_matches('1')))
                    .color(theme::FAINT),
            );
        let drag = if self.is_whole { drag.fixed_decimals(0) } else { drag };
        let padding = std::mem::replace(&mut ui.spacing_mut().button_padding.x, 2.0);
        let response = ui.add_sized([self.width, ROW], drag);
        ui.spacing_mut().button_padding.x = padding;
        named(response, name)
    }

    pub fn show_f32(&self, ui: &mut Ui, name: &str, value: &mut f32) -> Response {
        let mut wide = f64::from(*value);
        let response = self.show(ui, name, &mut wide);
        *value = wide as f32;
        response
    }

    pub fn show_u32(self, ui: &mut Ui, name: &str, value: &mut u32) -> Response {
        let mut wide = f64::from(*value);
        let response = Self { is_whole: true, ..self }.show(ui, name, &mut wide);
        *value = wide.round() as u32;
        response
    }
}

/// Edits a value in another form, such as a rotation as angles. The form is remembered while it
/// still gives that value, because converting back can give another, which would make a drag jump.
pub fn in_form<T, F>(
    ui: &mut Ui,
    id: Id,
    value: &mut T,
    to_form: fn(&T) -> F,
    from_form: fn(&F) -> T,
    edit: impl FnOnce(&mut Ui, &mut F),
) where
    T: PartialEq,
    F: Clone + PartialEq + Send + Sync + 'static,
{
    let known = ui.data(|data| data.get_temp::<F>(id)).filter(|form| from_form(form) == *value);
    let before = known.unwrap_or_else(|| to_form(value));
    let mut form = before.clone();
    edit(ui, &mut form);
    if form != before {
        *value = from_form(&form);
        ui.data_mut(|data| data.insert_temp(id, form));
    }
}

/// At least 1.
pub fn intensity(color: Color) -> f32 {
    Vec3::from(color).max_element().max(1.0)
}

/// Its hue and opacity on a screen that has nothing brighter than white.
pub fn screen_color(color: Color) -> Color32 {
    let [red, green, blue] = (Vec3::from(color) / intensity(color)).to_array();
    let [red, green, blue, _] = Color32::from(Rgba::from_rgb(red, green, blue)).to_array();
    Color32::from_rgba_unmultiplied(red, green, blue, (255.0 * color.a).round() as u8)
}

/// A swatch that opens a picker, and the intensity that multiplies it.
pub fn color(ui: &mut Ui, name: &str, width: f32, color: &mut Color) {
    let split = |own: &Color| {
        let [red, green, blue] = (Vec3::from(*own) / intensity(*own)).to_array();
        (Hsva::from_rgba_unmultiplied(red, green, blue, own.a), intensity(*own))
    };
    let join = |(base, intensity): &(Hsva, f32)| {
        let [red, green, blue] = base.to_rgb().map(|own| tidy(own * intensity, 0.001));
        Color::rgba(red, green, blue, tidy(base.a.max(0.0), 0.001))
    };
    let shown = screen_color(*color);
    in_form(ui, ui.id().with(name), color, split, join, |ui, (base, intensity)| {
        let (rect, swatch) = ui.allocate_exact_size(vec2(width - 62.0, ROW), Sense::click());
        swatch.widget_info(|| WidgetInfo::labeled(WidgetType::ColorButton, true, name));
        show_color_at(ui.painter(), shown, rect.shrink2(vec2(0.0, 2.0)));
        settings(&swatch, |ui| {
            ui.spacing_mut().slider_width = 266.0;
            ui.spacing_mut().interact_size.x = 34.0;
            color_picker_hsva_2d(ui, base, Alpha::OnlyBlend);
        });
        Number::new(0.0..=10_000.0, "×", 58.0)
            .show_f32(ui, &format!("{name} intensity"), intensity)
            .on_hover_text("Intensity. Above 1 it is brighter than white, and blooms.");
    });
}

/// Gives a text field the focus, with all that it holds selected.
pub fn start_typing(context: &Context, id: Id, text: &str) {
    context.memory_mut(|memory| memory.request_focus(id));
    let mut state = TextEdit::load_state(context, id).unwrap_or_default();
    state.cursor.set_char_range(Some(CCursorRange::two(
        CCursor::new(0),
        CCursor::new(text.chars().count()),
    )));
    state.store(context, id);
}

/// Returns the new text once it has been entered. Its id is that of its name.
pub fn text(ui: &mut Ui, name: &str, width: f32, value: &str) -> (Response, Option<String>) {
    let id = Id::new(name);
    let mut typed = ui.data(|data| data.get_temp::<String>(id)).unwrap_or_else(|| value.into());
    let edit = TextEdit::singleline(&mut typed).id(id).vertical_align(Align::Center);
    let response = named(ui.add_sized([width, ROW], edit), name);
    let is_cancelled = ui.input(|input| input.key_pressed(eframe::egui::Key::Escape));
    let entered = (response.lost_focus() && typed != value && !is_cancelled).then(|| typed.clone());
    let has_focus = response.has_focus();
    ui.data_mut(|data| match has_focus {
        true => drop(data.insert_temp(id, typed)),
        false => data.remove::<String>(id),
    });
    (response, entered)
}

//! The large editor of a curve or a gradient.

mod list;
mod paint;
mod plot;

use billboard_gpu::Ease;
use billboard_gpu::schema::{Field, Value};
use eframe::egui::{self, Align, Layout, Modifiers, Rect, RichText, Sense, Ui, pos2, vec2};
use egui_phosphor::regular as icons;

pub use self::list::Keys;
use self::list::{Key, presets};
pub use self::paint::{thumbnail, ticks};
use self::plot::{Allowed, MOST_KEYS, Plot};
use super::theme;
use super::widgets::{self, Number, choice, icon_button, strip, title};
use crate::document::draft::Draft;

const HELP: &str = "Double-click to add a key. Drag a box or Shift-click to select several; Shift \
    holds a drag straight. The wheel zooms, and the right button pans.";

/// Keys that have been copied, for any curve or gradient.
#[derive(Clone, Default)]
struct Copied(Vec<Key>);

pub struct KeyEditor {
    pub path: String,
    selected: Vec<bool>,
    plot: Plot,
}

impl KeyEditor {
    pub fn new(path: String) -> Self {
        Self { path, selected: Vec::new(), plot: Plot::default() }
    }

    /// Says whether it is still open.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, draft: &mut Draft) -> bool {
        let field = draft.effect.fields().into_iter().find(|own| own.0 == self.path);
        let Some(((_, field), before)) = field.zip(draft.effect.get(&self.path).ok()) else {
            return false;
        };
        let Some(mut keys) = Keys::of(&before) else { return false };
        keys.select(|index, _| self.selected.get(index) == Some(&true));
        let allowed = Allowed {
            positions: field.key_positions().unwrap_or(0.0..=1.0),
            heights: field.range().unwrap_or(0.0..=1.0),
        };

        let (bar, plot) = rect.split_top_bottom_at_y(rect.top() + 30.0);
        let is_open = self.toolbar(
            &mut strip(ui, bar.shrink2(vec2(8.0, 0.0)), "keys"),
            field,
            &mut keys,
            &allowed,
        );
        self.plot.show(ui, plot, &mut keys, &allowed);
        if !ui.ctx().text_edit_focused() && ui.rect_contains_pointer(rect) {
            shortcuts(ui, &mut keys, &allowed);
        }
        self.selected = keys.all.iter().map(|key| key.is_selected).collect();
        let after = keys.value();
        (after == before || draft.set(&self.path, after).is_ok()) && is_open
    }

    fn toolbar(&mut self, ui: &mut Ui, field: &Field, keys: &mut Keys, allowed: &Allowed) -> bool {
        let is_closed = icon_button(ui, icons::ARROW_LEFT, "Back to the timeline").clicked();
        let name = egui::Label::new(RichText::new(title(field.name())).color(theme::BRIGHT));
        // The controls after it need this much.
        let room = vec2(ui.available_width() - 490.0, theme::ROW).max(vec2(40.0, 0.0));
        ui.allocate_ui(room, |ui| ui.add(name.truncate())).inner.on_hover_text(field.text());
        ui.add_space(6.0);
        let first = keys.selected().next().copied();
        match first {
            Some(first) => edit_selection(ui, first, keys, allowed),
            None => drop(ui.weak("Double-click to add a key").on_hover_text(HELP)),
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if icon_button(ui, icons::CORNERS_OUT, "Show all keys").on_hover_text(HELP).clicked() {
                self.plot.window = None;
            }
            ui.menu_button("Presets", |ui| {
                if let Some(preset) =
                    choose_preset(ui, keys.is_gradient).as_ref().and_then(Keys::of)
                {
                    *keys = preset;
                    self.plot.window = None;
                }
            });
        });
        !is_closed
    }
}

fn choose_preset(ui: &mut Ui, is_gradient: bool) -> Option<Value> {
    let mut chosen = None;
    for (name, value) in presets(is_gradient) {
        let button =
            ui.add(egui::Button::new(name).min_size(vec2(210.0, 26.0)).sense(Sense::click()));
        let picture = button.rect.with_min_x(button.rect.right() - 90.0);
        Keys::of(&value).inspect(|keys| thumbnail(ui.painter(), picture, keys));
        chosen = button.clicked().then_some(value).or(chosen);
    }
    chosen
}

/// The controls show the first selected key. A change moves them all in position, and gives them
/// all whatever else it sets.
fn edit_selection(ui: &mut Ui, first: Key, keys: &mut Keys, allowed: &Allowed) {
    let mut new = first;
    ui.weak("At");
    Number::new(allowed.positions.clone(), "", 48.0).show_f32(
        ui,
        "key position",
        &mut new.position,
    );
    ui.weak(if keys.is_gradient { "Opacity" } else { "Value" });
    Number::new(allowed.heights.clone(), "", 48.0).show_f32(ui, "key value", &mut new.color.a);
    if keys.is_gradient {
        widgets::color(ui, "key colour", 100.0, &mut new.color);
    }
    let eases =
        egui::ComboBox::from_id_salt("ease").width(76.0).selected_text(format!("{:?}", new.ease));
    let eases = eases
        .show_ui(ui, |ui| choice(ui, &mut new.ease, &[Ease::Linear, Ease::Smooth, Ease::Step]));
    widgets::named(eases.response, "key ease").on_hover_text("How it goes on to the next key");
    for key in keys.selected() {
        if new.position != first.position {
            key.position = allowed.clamp(pos2(key.position - first.position + new.position, 0.0)).x;
        }
        let alpha = if new.color.a == first.color.a { key.color.a } else { new.color.a };
        if [new.color.r, new.color.g, new.color.b] != [first.color.r, first.color.g, first.color.b]
        {
            key.color = new.color;
        }
        key.color.a = alpha;
        key.ease = if new.ease == first.ease { key.ease } else { new.ease };
    }
    keys.sort();
    if icon_button(ui, icons::TRASH, "Delete keys").clicked() {
        keys.all.retain(|key| !key.is_selected);
    }
}

/// It takes them from the input, so that they do not also act on the emitter.
fn shortcuts(ui: &Ui, keys: &mut Keys, allowed: &Allowed) {
    let pressed = |modifiers, key| ui.input_mut(|input| input.consume_key(modifiers, key));
    if pressed(Modifiers::NONE, egui::Key::Delete) || pressed(Modifiers::NONE, egui::Key::Backspace)
    {
        keys.all.retain(|key| !key.is_selected);
    }
    if pressed(Modifiers::COMMAND, egui::Key::A) {
        keys.select(|_, _| true);
    }
    let take = |is_meant: fn(&egui::Event) -> bool| {
        ui.input_mut(|input| input.events.extract_if(.., |event| is_meant(event)).count() > 0)
    };
    if take(|event| matches!(event, egui::Event::Copy)) {
        let copied = Copied(keys.selected().map(|key| *key).collect());
        // Nothing is pasted unless the system's clipboard has text.
        ui.ctx().copy_text(format!("{} keys", copied.0.len()));
        ui.data_mut(|data| data.insert_temp(egui::Id::NULL, copied));
    }
    if take(|event| matches!(event, egui::Event::Paste(text) if text.ends_with(" keys"))) {
        let Copied(mut pasted) = ui.data(|data| data.get_temp(egui::Id::NULL)).unwrap_or_default();
        for key in &mut pasted {
            egui::Pos2 { x: key.position, y: key.color.a } =
                allowed.clamp(pos2(key.position, key.color.a));
        }
        keys.select(|_, _| false);
        keys.all.retain(|key| pasted.iter().all(|new| new.position != key.position));
        keys.all.extend(pasted);
        keys.all.truncate(MOST_KEYS);
        keys.sort();
    }
}

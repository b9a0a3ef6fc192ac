//! The list of emitters, ribbons and strips.

use anyhow::Result;
use billboard_gpu::Effect;
use eframe::egui::{Button, Context, Id, Label, Rect, RichText, Sense, Ui, vec2};
use egui_phosphor::regular as icons;

use super::action::Action;
use super::problems::Problem;
use super::theme::{self, ROW};
use super::widgets::{
    self, area, icon, icon_button, icon_toggle, named, start_typing, strip, title,
};
use crate::document::draft::{Draft, excerpt};
use crate::document::part::{List, Part};
use crate::gallery::templates;

const NEW_NAME: &str = "new name";

/// Returns the template that is chosen.
pub fn template_menu(ui: &mut Ui) -> Option<Effect> {
    let templates = templates();
    let mut chosen = None;
    for part in Part::all(&templates) {
        if part.list == List::Ribbons {
            ui.separator();
        }
        let name = title(part.title(&templates).trim_end_matches(" 1"));
        if ui.add(Button::new(name).min_size(vec2(110.0, 0.0))).clicked() {
            chosen = Some(excerpt(&templates, part));
        }
    }
    chosen
}

#[derive(Default)]
pub struct Outline {
    renaming: Option<Part>,
    /// The one that is being dragged to another place.
    carried: Option<Part>,
}

impl Outline {
    /// Lets the user type the selected emitter's name.
    pub fn rename(&mut self, context: &Context, draft: &Draft) {
        if let Some(index) = draft.selected.and_then(Part::emitter) {
            self.renaming = draft.selected;
            start_typing(context, Id::new(NEW_NAME), &draft.effect.emitters[index].name);
        }
    }

    pub fn toolbar(ui: &mut Ui, draft: &mut Draft, actions: &mut Vec<Action>) -> Result<()> {
        let menu = ui.menu_button((icon(icons::PLUS), "Add"), template_menu);
        named(menu.response, "Add");
        ui.add_enabled_ui(draft.selected.is_some(), |ui| {
            for (glyph, action) in
                [(icons::COPY, Action::Duplicate), (icons::TRASH, Action::Delete)]
            {
                actions.extend(icon_button(ui, glyph, action.name()).clicked().then_some(action));
            }
        });
        menu.inner.flatten().map_or(Ok(()), |template| draft.add(template))
    }

    pub fn effect_row(ui: &mut Ui, rect: Rect, draft: &mut Draft) {
        let response = area(ui, rect, "Effect settings", Sense::CLICK);
        backdrop(ui, rect, draft.selected.is_none(), response.hovered());
        let mut row = strip(ui, rect.shrink2(vec2(8.0, 0.0)), "effect");
        row.label(icon(icons::SLIDERS_HORIZONTAL).color(theme::FAINT));
        row.label("Effect");
        draft.selected.take_if(|_| response.clicked());
    }

    pub fn row(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        part: Part,
        generation: usize,
        draft: &mut Draft,
        problems: &[Problem],
    ) -> Option<Action> {
        let name = part.title(&draft.effect);
        let response = area(ui, rect, &format!("part {}", part.path()), Sense::CLICK | Sense::DRAG);
        backdrop(ui, rect, draft.selected == Some(part), response.hovered());
        if response.clicked() || response.secondary_clicked() || response.drag_started() {
            draft.selected = Some(part);
        }
        self.carried = response.drag_started().then_some(part).or(self.carried);
        let mut action = response.double_clicked().then_some(Action::Rename);
        response.context_menu(|ui| {
            for own in [
                Action::Rename,
                Action::Duplicate,
                Action::Copy,
                Action::MoveUp,
                Action::MoveDown,
                Action::Delete,
            ] {
                action = ui.add(own.button(ui)).clicked().then_some(own).or(action);
            }
        });

        let (left, right) = rect.split_left_right_at_x(rect.right() - 2.0 * ROW - 10.0);
        let left = left.with_min_x(left.left() + 8.0 + 12.0 * generation as f32);
        let mut row = strip(ui, left, &format!("name of {}", part.path()));
        let glyph = match part.list {
            List::Emitters if generation > 0 => icons::ARROW_ELBOW_DOWN_RIGHT,
            List::Emitters => icons::SPARKLE,
            List::Ribbons | List::Strips => icons::WAVE_SINE,
        };
        let problem = problems.iter().find(|own| own.is_within(&part.path()));
        row.label(problem.map_or(icon(glyph).color(theme::FAINT), |own| {
            icon(icons::WARNING).color(own.color())
        }));
        if self.renaming == Some(part) {
            self.name_field(&mut row, part, draft);
        } else {
            let color = if draft.is_shown(part) { theme::BRIGHT } else { theme::FAINT };
            row.add(Label::new(RichText::new(&name).color(color)).truncate());
        }
        let mut row = strip(ui, right, &format!("marks of {}", part.path()));
        let marks = draft.marks(part);
        let solo = icon_toggle(&mut row, icons::HEADPHONES, &format!("solo {name}"), marks.is_solo);
        marks.is_solo ^= solo.on_hover_text("Solo: show only this").clicked();
        let eye = if marks.is_muted { icons::EYE_SLASH } else { icons::EYE };
        let mute = icon_toggle(&mut row, eye, &format!("mute {name}"), marks.is_muted);
        marks.is_muted ^= mute.on_hover_text("Mute: hide this in the preview").clicked();
        action
    }

    fn name_field(&mut self, ui: &mut Ui, part: Part, draft: &mut Draft) {
        let name = draft.effect.emitters[part.index].name.clone();
        let (response, entered) = widgets::text(ui, NEW_NAME, ui.available_width(), &name);
        entered.inspect(|entered| draft.rename(part, entered));
        self.renaming.take_if(|_| !response.has_focus());
    }

    /// Shows where a dragged part would go, and puts it there when it is let go.
    pub fn land(&mut self, ui: &Ui, rows: &[(Part, Rect)], draft: &mut Draft) {
        let Some(part) = self.carried else { return };
        let (pointer, is_down) =
            ui.input(|input| (input.pointer.latest_pos(), input.pointer.any_down()));
        self.carried.take_if(|_| !is_down);
        let is_sibling = |own: &Part| {
            own.list == part.list && own.parent(&draft.effect) == part.parent(&draft.effect)
        };
        let height = pointer.unwrap_or_default().y;
        let siblings = rows.iter().filter(|own| is_sibling(&own.0));
        let nearest = siblings.min_by_key(|own| (own.1.center().y - height).abs() as u32);
        let Some(&(target, rect)) = nearest.filter(|own| own.0 != part) else { return };
        let edge = if target.index < part.index { rect.top() } else { rect.bottom() };
        ui.painter().hline(rect.x_range(), edge, (2.0, theme::ACCENT));
        if !is_down {
            draft.reorder(part, target.index);
        }
    }
}

fn backdrop(ui: &Ui, rect: Rect, is_selected: bool, is_hovered: bool) {
    if is_selected || is_hovered {
        let fill = if is_selected { theme::SELECTED } else { theme::RAISED };
        ui.painter().rect_filled(rect.shrink2(vec2(3.0, 1.0)), 4.0, fill);
    }
}

//! One line of the inspector: a label, room for controls, and a button at its end.

use eframe::egui::text::{LayoutJob, TextWrapping};
use eframe::egui::{Align2, Color32, FontId, Rect, Response, Sense, Ui, pos2, vec2};
use egui_phosphor::regular as icons;

use crate::ui::theme::{self, ROW};
use crate::ui::widgets::{area, icon_toggle, strip};

const INDENT: f32 = 10.0;

pub struct Row {
    pub rect: Rect,
    label: Rect,
    name: String,
}

impl Row {
    /// `name` tells its controls from all others.
    pub fn new(ui: &mut Ui, name: &str, depth: u8) -> Self {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW));
        let middle = rect.left() + (0.42 * rect.width()).round();
        let label = rect.with_min_x(rect.left() + INDENT * f32::from(depth)).with_max_x(middle);
        Self { rect, label, name: name.to_owned() }
    }

    /// `is_open` gives it a caret, and `unit` follows in a fainter colour.
    pub fn label(
        &self,
        ui: &Ui,
        [text, unit]: [&str; 2],
        color: Color32,
        is_open: Option<bool>,
    ) -> Response {
        let caret =
            is_open.map(|is_open| if is_open { icons::CARET_DOWN } else { icons::CARET_RIGHT });
        let start = self.label.left_center();
        if let Some(caret) = caret {
            ui.painter().text(
                start + vec2(7.0, 0.0),
                Align2::CENTER_CENTER,
                caret,
                theme::icon_font(11.0),
                theme::FAINT,
            );
        }
        let mut job = LayoutJob::simple_singleline(text.into(), FontId::proportional(12.5), color);
        job.append(
            unit,
            4.0,
            eframe::egui::TextFormat::simple(FontId::proportional(12.5), theme::FAINT),
        );
        job.wrap = TextWrapping::truncate_at_width(self.label.width() - 17.0);
        let galley = ui.painter().layout_job(job);
        ui.painter().galley(start + vec2(15.0, -galley.size().y / 2.0), galley, color);
        let sense = if caret.is_some() { Sense::CLICK } else { Sense::hover() };
        area(ui, self.label, &format!("field {}", self.name), sense)
    }

    pub fn mark(&self, ui: &Ui, color: Color32) {
        ui.painter().circle_filled(pos2(self.label.left() + 7.0, self.rect.center().y), 2.0, color);
    }

    pub fn controls(&self, ui: &mut Ui) -> Ui {
        strip(
            ui,
            self.rect.with_min_x(self.label.right()).with_max_x(self.rect.right() - ROW - 2.0),
            &self.name,
        )
    }

    pub fn end_button(&self, ui: &mut Ui, glyph: &str, verb: &str) -> bool {
        let name = format!("{verb} {}", self.name);
        let mut end = strip(ui, self.rect.with_min_x(self.rect.right() - ROW), &name);
        end.multiply_opacity(0.6);
        icon_toggle(&mut end, glyph, &name, false).on_hover_text(verb).clicked()
    }
}

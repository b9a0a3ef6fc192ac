//! The lower panel: the transport, and the parts beside their tracks or beside the key editor.

use anyhow::Result;
use eframe::egui::{Align, Align2, FontId, Layout, Rect, ScrollArea, Ui, UiBuilder, vec2};
use egui_phosphor::regular as icons;

use super::action::Action;
use super::keys::KeyEditor;
use super::outline::Outline;
use super::problems::Problem;
use super::theme;
use super::tracks::{self, Scale};
use super::widgets::{Number, icon_button, icon_toggle, strip};
use crate::document::draft::Draft;
use crate::document::part::Part;
use crate::preview::timing::Timing;
use crate::preview::transport::Transport;

const LIST_WIDTH: f32 = 200.0;
const TRACK: f32 = 25.0;

pub struct Timeline {
    pub transport: Transport,
    pub outline: Outline,
    pub keys: Option<KeyEditor>,
    /// That it shows. It follows the effect's length, but not during a drag.
    seconds: f32,
    zoom: f32,
}

impl Timeline {
    pub fn new(timing: &Timing) -> Self {
        Self {
            transport: Transport::new(timing),
            outline: Outline::default(),
            keys: None,
            seconds: 1.0,
            zoom: 1.0,
        }
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        draft: &mut Draft,
        seed: &mut u32,
        problems: &[Problem],
        actions: &mut Vec<Action>,
    ) -> Result<()> {
        let rect = ui.max_rect();
        ui.expand_to_include_rect(rect);
        let (bar, body) = rect.split_top_bottom_at_y(rect.top() + 34.0);
        let (tools, controls) = bar.split_left_right_at_x(rect.left() + LIST_WIDTH);
        let (list, lanes) = body.split_left_right_at_x(rect.left() + LIST_WIDTH);
        let added = Outline::toolbar(
            &mut strip(ui, tools.shrink2(vec2(8.0, 0.0)), "tools"),
            draft,
            actions,
        );
        let timing = Timing::of(&draft.effect);
        self.controls(
            &mut strip(ui, controls.shrink2(vec2(8.0, 0.0)), "transport"),
            &timing,
            seed,
            actions,
        );
        ui.painter().hline(rect.x_range(), body.top(), (1.0, theme::LINE));

        let scale = self.scale(ui, lanes, &timing);
        let has_tracks = self.keys.is_none();
        if has_tracks {
            ui.painter().rect_filled(lanes, 0.0, theme::WELL);
            tracks::ruler(
                ui,
                lanes.with_max_y(lanes.top() + TRACK),
                scale,
                &timing,
                &mut self.transport,
            );
        }
        Outline::effect_row(ui, list.with_max_y(list.top() + TRACK), draft);
        let rows = if has_tracks { body } else { list }.with_min_y(body.top() + TRACK);
        ScrollArea::vertical().auto_shrink(false).show(
            &mut ui.new_child(UiBuilder::new().max_rect(rows)),
            |ui| {
                ui.spacing_mut().item_spacing.y = 0.0;
                let mut placed = Vec::new();
                for (part, generation) in Part::tree(&draft.effect) {
                    let (_, row) = ui.allocate_space(vec2(ui.available_width(), TRACK));
                    let (name, lane) = row.split_left_right_at_x(list.right());
                    actions.extend(self.outline.row(ui, name, part, generation, draft, problems));
                    if has_tracks {
                        tracks::track(ui, lane, scale, part, &timing, draft);
                    }
                    placed.push((part, name));
                }
                self.outline.land(ui, &placed, draft);
            },
        );
        if Part::all(&draft.effect).next().is_none() {
            let hint = "Add an emitter to begin";
            ui.painter().text(
                lanes.center(),
                Align2::CENTER_CENTER,
                hint,
                FontId::proportional(14.0),
                theme::FAINT,
            );
        } else if has_tracks {
            tracks::playhead(&ui.painter_at(lanes), scale, self.transport.time);
        }
        self.keys.take_if(|keys| !keys.show(ui, lanes, draft));
        ui.painter().vline(list.right(), rect.y_range(), (1.0, theme::LINE));
        added
    }

    fn scale(&mut self, ui: &Ui, lanes: Rect, timing: &Timing) -> Scale {
        if self.keys.is_none() && ui.rect_contains_pointer(lanes) {
            self.zoom = (self.zoom * ui.input(|input| input.zoom_delta())).clamp(0.05, 50.0);
        }
        if !ui.input(|input| input.pointer.any_down()) {
            let ends = timing.spans.iter().flat_map(|span| [span.start, span.last_death]);
            let last = ends.filter(|&own| own < 3600.0).fold(timing.typical().1, f32::max);
            let looped = self.transport.loop_range(timing).map_or(0.0, |range| range.1);
            self.seconds = (1.08 * last.max(looped)).max(0.5) / self.zoom;
        }
        Scale { across: lanes.x_range(), seconds: self.seconds }
    }

    fn controls(
        &mut self,
        ui: &mut Ui,
        timing: &Timing,
        seed: &mut u32,
        actions: &mut Vec<Action>,
    ) {
        let transport = &mut self.transport;
        let play = if transport.is_playing { icons::PAUSE } else { icons::PLAY };
        for (glyph, action) in [
            (icons::SKIP_BACK, Action::Rewind),
            (icons::CARET_LEFT, Action::StepBack),
            (play, Action::Play),
            (icons::CARET_RIGHT, Action::StepOn),
        ] {
            let button =
                icon_toggle(ui, glyph, action.name(), false).on_hover_text(action.hint(ui));
            actions.extend(button.clicked().then_some(action));
        }
        let loops = transport.loop_range(timing).is_some();
        if icon_toggle(ui, icons::REPEAT, "Loop", loops).on_hover_text("Loop").clicked() {
            transport.loops = Some(!loops);
            transport.range = None;
        }
        ui.add_space(6.0);
        let shown = (100.0 * transport.time).round() / 100.0;
        let mut time = shown;
        Number::new(0.0..=1e6, "s", 68.0).show(ui, "time", &mut time);
        if time != shown {
            transport.hold_at(time);
        }
        ui.add_space(6.0);
        ui.weak("Speed");
        Number::new(0.02..=4.0, "×", 52.0).show_f32(ui, "speed", &mut transport.speed);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            *seed += u32::from(icon_button(ui, icons::DICE_FIVE, "Another seed").clicked());
            Number::new(0.0..=1e6, "", 48.0).show_u32(ui, "seed", seed);
            ui.weak("Seed");
        });
    }
}

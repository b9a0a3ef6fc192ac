//! What floats over the picture: its tools, its counts and its bounds.

use billboard_gpu::Simulator;
use billboard_gpu::glam::Vec3;
use eframe::egui::{
    Align, Align2, Button, Color32, Grid, Layout, Rect, RichText, Slider, Stroke, Ui, UiBuilder,
    vec2,
};
use egui_phosphor::regular as icons;

use super::Viewport;
use super::lens::Lens;
use super::shapes::{box_edges, circle};
use crate::preview::player::{Path, Setup};
use crate::preview::set::Background;
use crate::preview::stage::HEAT;
use crate::preview::survey::Extent;
use crate::ui::theme;
use crate::ui::widgets::{
    Number, choice, format_number, icon, icon_button, icon_toggle, named, settings,
};

fn corner(ui: &mut Ui, rect: Rect, name: &str, layout: Layout, contents: impl FnOnce(&mut Ui)) {
    let mut row =
        ui.new_child(UiBuilder::new().id(ui.id().with(name)).max_rect(rect).layout(layout));
    theme::overlay().show(&mut row, contents);
}

fn menu_button(ui: &mut Ui, glyph: &str, text: &str) -> eframe::egui::Response {
    named(ui.add(Button::new((icon(glyph), text)).frame_when_inactive(false)), text)
}

impl Viewport {
    pub(super) fn overlays(&mut self, ui: &mut Ui, rect: Rect, setup: &mut Setup) {
        let inner = rect.shrink(8.0);
        let top = inner.with_max_y(inner.top() + 30.0);
        let bottom = inner.with_min_y(inner.bottom() - 30.0);
        corner(ui, top, "tools", Layout::left_to_right(Align::Center), |ui| self.tools(ui, setup));
        corner(ui, top, "simulator", Layout::right_to_left(Align::Center), |ui| {
            let is_on_gpu = self.picture.stage.player.playback().is_none_or(|own| own.is_on_gpu());
            for (simulator, name) in [(Simulator::Cpu, "CPU"), (Simulator::Gpu, "GPU")] {
                let is_on = is_on_gpu == (simulator == Simulator::Gpu);
                let button = ui.add(Button::new(name).selected(is_on).frame_when_inactive(is_on));
                if named(button, &format!("simulate on the {name}"))
                    .on_hover_text("The simulator that moves the particles")
                    .clicked()
                {
                    setup.simulator = simulator;
                }
            }
        });
        corner(ui, bottom, "counts", Layout::left_to_right(Align::Center), |ui| self.counts(ui));
        if self.shows_overdraw {
            corner(ui, bottom, "legend", Layout::right_to_left(Align::Center), |ui| {
                for (power, [red, green, blue]) in HEAT.into_iter().enumerate().rev() {
                    let (_, swatch) = ui.allocate_space(vec2(28.0, 16.0));
                    ui.painter().rect_filled(swatch, 3.0, Color32::from_rgb(red, green, blue));
                    let ink = if power == 0 { theme::BRIGHT } else { Color32::BLACK };
                    let count = 1 << (2 * power);
                    ui.painter().text(
                        swatch.center(),
                        Align2::CENTER_CENTER,
                        count,
                        theme::small_font(),
                        ink,
                    );
                }
                ui.small(" Layers a pixel ");
            });
        }
    }

    fn tools(&mut self, ui: &mut Ui, setup: &mut Setup) {
        self.must_frame |= icon_button(ui, icons::CORNERS_OUT, "Frame the effect (F)").clicked();
        for (is_on, glyph, name) in [
            (&mut self.shows_handles, icons::ARROWS_OUT_CARDINAL, "Handles"),
            (&mut self.shows_bounds, icons::BOUNDING_BOX, "Bounds"),
            (&mut self.shows_overdraw, icons::STACK, "Overdraw"),
        ] {
            *is_on ^= icon_toggle(ui, glyph, name, *is_on).on_hover_text(name).clicked();
        }
        ui.separator();
        settings(&menu_button(ui, icons::SUN_HORIZON, "Scene"), |ui| {
            use Background::*;
            ui.horizontal(|ui| {
                choice(ui, &mut self.set.background, &[Night, Dusk, Day, Grey, Black])
            });
            ui.separator();
            ui.checkbox(&mut self.set.has_floor, "Floor, with lines a metre apart");
            ui.checkbox(&mut self.set.has_figure, "Figure of 1.8 m");
            ui.checkbox(&mut self.has_bloom, "Bloom and tone mapping");
            self.must_frame |=
                ui.checkbox(&mut self.orbit.has_y_down, "Y runs down, as in 2D").changed();
            ui.separator();
            ui.add(
                Slider::new(&mut self.set.sun_direction, -180.0..=180.0)
                    .show_value(false)
                    .text("Sun direction"),
            );
            ui.add(
                Slider::new(&mut self.set.sun_height, 0.0..=90.0)
                    .show_value(false)
                    .text("Sun height"),
            );
        });
        settings(&menu_button(ui, icons::PATH, "Motion"), |ui| {
            use Path::*;
            let before = setup.motion.path;
            ui.horizontal(|ui| {
                choice(ui, &mut setup.motion.path, &[Still, Circle, FigureOfEight, ToAndFro, Spin])
            });
            self.must_frame |= setup.motion.path != before;
            ui.separator();
            Grid::new("motion").spacing(vec2(12.0, 4.0)).show(ui, |ui| {
                ui.label("Reach");
                Number::new(0.0..=10_000.0, "m", 70.0).show_f32(
                    ui,
                    "reach",
                    &mut setup.motion.reach,
                );
                ui.end_row();
                ui.label("One lap");
                Number::new(0.1..=600.0, "s", 70.0).show_f32(ui, "lap", &mut setup.motion.seconds);
            });
        });
    }

    fn counts(&self, ui: &mut Ui) {
        let stats = self.picture.stage.view.stats();
        let milliseconds =
            |time: std::time::Duration| format!("{:.1} ms", 1e3 * time.as_secs_f64());
        let on_gpu = stats.gpu_times.map(|own| own.simulate + own.cull + own.sort + own.offscreen);
        let lost = if stats.dropped > 0 { theme::WARNING } else { theme::BRIGHT };
        let figures = [
            Some((stats.live.to_string(), "live", "Living particles", theme::BRIGHT)),
            Some((
                stats.dropped.to_string(),
                "lost",
                "Births that found no room; raise the capacity",
                lost,
            )),
            Some((
                stats.draws.to_string(),
                if stats.draws == 1 { "draw" } else { "draws" },
                "Draw calls",
                theme::BRIGHT,
            )),
            Some((
                milliseconds(self.picture.cost),
                "CPU",
                "Simulating and recording a frame",
                theme::BRIGHT,
            )),
            on_gpu.map(|own| {
                (
                    milliseconds(own),
                    "GPU",
                    "Simulating, culling and sorting, without drawing",
                    theme::BRIGHT,
                )
            }),
            Some((
                format!("{:.1}", stats.bytes_held as f64 / 1e6),
                "MB",
                "Memory on the GPU",
                theme::BRIGHT,
            )),
        ];
        for (figure, name, hint, color) in figures.into_iter().flatten() {
            ui.add_space(4.0);
            ui.label(RichText::new(figure).small().color(color)).on_hover_text(hint);
            ui.label(RichText::new(name).small().color(theme::FAINT)).on_hover_text(hint);
            ui.add_space(2.0);
        }
    }

    /// The box that the particles are in now, and the ball by which views cull the effect.
    pub(super) fn bounds(&self, ui: &Ui, lens: &Lens) {
        let Some(playback) = self.picture.stage.player.playback() else { return };
        let painter = ui.painter_at(lens.rect);
        let mut caption = String::new();
        if let Some(extent) = Extent::around(playback.particles().map(|own| own.position.as_vec3()))
        {
            box_edges(extent)
                .for_each(|edge| lens.line(&painter, edge, Stroke::new(1.0, theme::WARNING)));
            let size = (extent.max - extent.min).to_array().map(|own| format!("{own:.1}"));
            caption = format!("Particles span {} m. ", size.join(" × "));
        }
        let (center, radius) = playback.bounding_sphere();
        if radius.is_finite() {
            for [across, along] in [[Vec3::X, Vec3::Y], [Vec3::Y, Vec3::Z], [Vec3::Z, Vec3::X]] {
                let ring = circle(center.as_vec3(), across * radius, along * radius, 1.0);
                lens.line(&painter, ring, Stroke::new(1.0, theme::FAINT));
            }
            caption += &format!(
                "Culled by a radius of {} m.",
                format_number((10.0 * f64::from(radius)).ceil() / 10.0)
            );
        } else {
            caption += "It has no bounds for culling.";
        }
        let place = lens.rect.left_bottom() + vec2(14.0, -44.0);
        painter.text(place, Align2::LEFT_BOTTOM, caption, theme::small_font(), theme::WARNING);
    }
}

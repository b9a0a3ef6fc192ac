//! The start screen, with the gallery's thumbnails.

use std::sync::mpsc;

use anyhow::Result;
use billboard_gpu::glam::UVec2;
use eframe::egui::{
    Align, Align2, CentralPanel, ColorImage, Context, FontId, Frame, Image, Layout, Margin, Rect,
    RichText, ScrollArea, Sense, StrokeKind, TextureHandle, TextureOptions, Ui, vec2,
};

use super::action::Action;
use super::theme;
use super::widgets::{area, primary_button, title};
use crate::document::Document;
use crate::export::{Export, Output};
use crate::gallery::GALLERY;
use crate::preview::Gpu;
use crate::preview::set::Background;
use crate::preview::stage::{Finish, Shot, Stage};
use crate::preview::survey::Survey;

const THUMBNAIL: UVec2 = UVec2::new(368, 276);
const INVITATION: &str =
    "Start from an effect of the gallery, or drop in an effect, an image or a Godot scene.";
const GAP: f32 = 14.0;
const CAPTION: f32 = 26.0;

fn thumbnail(stage: &mut Stage, text: &str) -> Result<ColorImage> {
    let Export { setup, mut orbit, mut set, .. } =
        Export::of(&Document::untitled("", text)?, Output::Gif);
    let survey = Survey::of(&setup);
    orbit.frame(survey.extent, THUMBNAIL.x as f32 / THUMBNAIL.y as f32);
    orbit.zoom(1.1);
    let is_lit =
        setup.effect.emitters.iter().all(|own| own.look.blend != billboard_gpu::Blend::Additive);
    set.background = if is_lit { Background::Dusk } else { Background::Night };
    stage.player.set_up(&setup)?;
    stage.player.forget();
    let shot = Shot { size: THUMBNAIL, orbit, set, finish: Finish::Film };
    let picture = stage.photograph(survey.best_time.into(), &shot)?;
    Ok(ColorImage::from_rgba_unmultiplied([THUMBNAIL.x as usize, THUMBNAIL.y as usize], &picture))
}

#[derive(Default)]
pub struct StartScreen {
    /// In the gallery's order. One that could not be drawn stays blank.
    thumbnails: Vec<Option<TextureHandle>>,
    drawing: Option<mpsc::Receiver<Option<ColorImage>>>,
}

impl StartScreen {
    /// Stops drawing thumbnails, until it is shown again.
    pub fn leave(&mut self) {
        self.drawing = None;
    }

    fn receive(&mut self, context: &Context) {
        let rest = &GALLERY[self.thumbnails.len()..];
        if rest.is_empty() {
            return;
        }
        let drawing = self.drawing.get_or_insert_with(|| {
            let (sender, receiver) = mpsc::channel();
            let context = context.clone();
            std::thread::spawn(move || {
                let mut stage = Stage::new(&Gpu::headless().ok()?).ok()?;
                rest.iter().try_for_each(|(_, text)| {
                    sender
                        .send(thumbnail(&mut stage, text).ok())
                        .ok()
                        .map(|()| context.request_repaint())
                })
            });
            receiver
        });
        let load = |picture| context.load_texture("thumbnail", picture, TextureOptions::LINEAR);
        self.thumbnails.extend(drawing.try_iter().map(|picture| picture.map(load)));
    }

    /// Returns the name and the text of an effect that is chosen.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        actions: &mut Vec<Action>,
    ) -> Option<(&'static str, &'static str)> {
        self.receive(ui.ctx());
        let frame = Frame::new().fill(theme::WELL).inner_margin(Margin {
            left: 48,
            right: 48,
            top: 26,
            bottom: 8,
        });
        let panel = CentralPanel::no_frame().frame(frame).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.vertical(|ui| {
                    ui.label(RichText::new("billboard").size(26.0).color(theme::BRIGHT));
                    ui.weak(INVITATION);
                });
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.spacing_mut().button_padding = vec2(14.0, 7.0);
                    ui.spacing_mut().item_spacing.x = 8.0;
                    actions
                        .extend(primary_button(ui, "New effect").clicked().then_some(Action::New));
                    actions.extend(ui.button("Open…").clicked().then_some(Action::Open));
                    actions.extend(ui.button("Import…").clicked().then_some(Action::Import));
                });
            });
            ui.add_space(16.0);
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.cards(ui)).inner
        });
        panel.inner
    }

    fn cards(&self, ui: &mut Ui) -> Option<(&'static str, &'static str)> {
        let columns = (ui.available_width() / 195.0).floor().max(1.0) as usize;
        let width = ((ui.available_width() + GAP) / columns as f32 - GAP).floor();
        let size = vec2(width, (width * THUMBNAIL.y as f32 / THUMBNAIL.x as f32).round() + CAPTION);
        let rows = GALLERY.len().div_ceil(columns);
        let (_, all) =
            ui.allocate_space(vec2(ui.available_width(), rows as f32 * (size.y + GAP) - GAP));
        let mut chosen = None;
        for (index, &(name, text)) in GALLERY.iter().enumerate() {
            let cell = vec2((index % columns) as f32, (index / columns) as f32);
            let card = Rect::from_min_size(all.min + cell * (size + vec2(GAP, GAP)), size);
            let response = area(ui, card, &title(name), Sense::click());
            let (picture, caption) = card.split_top_bottom_at_y(card.bottom() - CAPTION);
            ui.painter().rect_filled(card, 6.0, theme::PANEL);
            if let Some(Some(texture)) = self.thumbnails.get(index) {
                let corners = eframe::egui::CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 };
                Image::new(texture).corner_radius(corners).paint_at(ui, picture);
            }
            let start = caption.left_center() + vec2(10.0, 0.0);
            ui.painter().text(
                start,
                Align2::LEFT_CENTER,
                title(name),
                FontId::proportional(12.5),
                theme::TEXT,
            );
            if response.hovered() || response.has_focus() {
                ui.painter().rect_stroke(card, 6.0, (1.5, theme::ACCENT), StrokeKind::Inside);
            }
            chosen = response.clicked().then_some((name, text)).or(chosen);
        }
        chosen
    }
}

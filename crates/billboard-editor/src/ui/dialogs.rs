//! Questions and messages, one at a time.

use std::path::PathBuf;

use eframe::egui::{
    Align, Context, Frame, Id, Layout, Modal, ProgressBar, RichText, ScrollArea, TextEdit, Ui, vec2,
};

use super::exporting::{self, Running};
use super::imports::Scene;
use super::leaving::Next;
use super::pictures::Pictures;
use super::theme;
use super::widgets::{Number, named, primary_button};
use crate::document::Source;
use crate::document::recovery::Shelf;
use crate::export::Export;

pub enum Dialog {
    /// With its heading.
    Failure(&'static str, String),
    Unsaved(Next),
    /// The file has changed under unsaved work. It may be unreadable now.
    Conflict(Option<Source>),
    Recover(Shelf),
    /// With its columns and rows.
    Image(PathBuf, [u32; 2]),
    Mesh(PathBuf),
    Godot(Scene),
    Export(Box<Export>),
    Exporting(Running),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Answer {
    Yes,
    /// The second way on.
    Other,
    Cancel,
}

fn file_name(path: &std::path::Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Dialog {
    /// Its heading, and the buttons for each [`Answer`] that it has.
    fn words(&self, document: &str) -> (String, [&'static str; 3]) {
        match self {
            Self::Failure(heading, _) => ((*heading).into(), ["OK", "", ""]),
            Self::Unsaved(_) => {
                (format!("Save the changes to {document}?"), ["Save", "Don't save", "Cancel"])
            }
            Self::Conflict(Some(_)) => {
                (format!("{document} has changed on disk"), ["Keep mine", "Load theirs", ""])
            }
            Self::Conflict(None) => {
                (format!("{document} has changed on disk"), ["Overwrite it", "", "Cancel"])
            }
            Self::Recover(_) => ("Recover unsaved work?".into(), ["Recover", "Discard", "Later"]),
            Self::Image(file, _) => (file_name(file), ["Use as texture", "", "Cancel"]),
            Self::Mesh(file) => {
                (file_name(file), ["Draw particles as it", "Emit from it", "Cancel"])
            }
            Self::Godot(_) => ("Import from Godot".into(), ["Import", "", "Cancel"]),
            Self::Export(_) => ("Export".into(), ["Export…", "", "Cancel"]),
            Self::Exporting(_) => ("Exporting".into(), ["", "", "Cancel"]),
        }
    }

    fn body(&mut self, ui: &mut Ui, pictures: &mut Pictures) {
        let text = match self {
            Self::Failure(_, text) => text.clone(),
            Self::Unsaved(_) => "They are lost if you do not.".into(),
            Self::Conflict(Some(_)) => {
                "You have unsaved changes too. If you load theirs, undo brings yours back.".into()
            }
            Self::Conflict(None) => {
                "Another program has written to it, and it cannot be read as an effect.".into()
            }
            Self::Recover(shelf) => {
                format!("The editor ended before {} was saved.", file_name(&shelf.origin()))
            }
            Self::Mesh(_) => {
                "Each particle can be this mesh, or particles can be born on its surface.".into()
            }
            Self::Image(file, grid) => return image(ui, pictures, file, grid),
            Self::Godot(scene) => return godot(ui, scene),
            Self::Export(export) => return exporting::settings(ui, export),
            Self::Exporting(running) => {
                ui.add(ProgressBar::new(running.share()).fill(theme::SELECTED).show_percentage());
                return;
            }
        };
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| ui.label(text));
    }

    pub fn show(
        &mut self,
        context: &Context,
        document: &str,
        pictures: &mut Pictures,
    ) -> Option<Answer> {
        let (heading, buttons) = self.words(document);
        let frame = Frame::window(&context.global_style()).inner_margin(18);
        let modal = Modal::new(Id::new(&heading)).frame(frame).show(context, |ui| {
            ui.set_width(400.0);
            ui.spacing_mut().item_spacing.y = 8.0;
            ui.label(RichText::new(heading).heading().color(theme::BRIGHT));
            self.body(ui, pictures);
            ui.add_space(4.0);
            let is_ready = !matches!(self, Self::Export(export) if export.check().is_err());
            let row = ui.allocate_ui_with_layout(
                vec2(400.0, 28.0),
                Layout::right_to_left(Align::Center),
                |ui| {
                    ui.spacing_mut().button_padding = vec2(12.0, 5.0);
                    ui.spacing_mut().item_spacing.x = 8.0;
                    let answers =
                        [Answer::Yes, Answer::Other, Answer::Cancel].into_iter().zip(buttons);
                    let clicked = answers.filter(|(answer, text)| match answer {
                        _ if text.is_empty() => false,
                        Answer::Yes => ui
                            .add_enabled_ui(is_ready, |ui| primary_button(ui, text))
                            .inner
                            .clicked(),
                        _ => ui.button(*text).clicked(),
                    });
                    clicked.last().map(|own| own.0)
                },
            );
            row.inner
        });
        let is_escaped = context.input(|input| input.key_pressed(eframe::egui::Key::Escape));
        modal.inner.or(is_escaped.then_some(Answer::Cancel))
    }
}

fn image(ui: &mut Ui, pictures: &mut Pictures, file: &std::path::Path, grid: &mut [u32; 2]) {
    ui.vertical_centered(|ui| pictures.show(ui, file, *grid, 300.0));
    ui.horizontal(|ui| {
        ui.label("Flipbook frames");
        for (count, name) in grid.iter_mut().zip(["across", "down"]) {
            ui.add_space(6.0);
            Number::new(1.0..=64.0, name, 84.0).show_u32(ui, name, count);
        }
    });
}

fn godot(ui: &mut Ui, scene: &mut Scene) {
    Frame::new().fill(theme::WELL).corner_radius(4).inner_margin(8).show(ui, |ui| {
        ScrollArea::vertical()
            .max_height(240.0)
            .auto_shrink([false, true])
            .show(ui, |ui| ui.small(scene.report.trim_end()));
    });
    ui.label("Write the effect and its images to this folder:");
    let mut folder = scene.folder.to_string_lossy().into_owned();
    if named(ui.add(TextEdit::singleline(&mut folder).desired_width(f32::INFINITY)), "folder")
        .changed()
    {
        scene.folder = folder.into();
    }
}

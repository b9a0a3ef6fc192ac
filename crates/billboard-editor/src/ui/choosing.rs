//! The file dialog, and what a chosen file is for.

use std::path::{Path, PathBuf};

use eframe::egui::{Align2, Context};
use egui_file_dialog::{DialogState, FileDialog};

use super::imports::FileKind;
use super::leaving::Next;
use crate::export::{Export, Output};

pub enum Purpose {
    Open,
    Import,
    /// With what was waiting for the work to be saved.
    Save(Option<Next>),
    /// The path of a field.
    Field(String),
    Export(Box<Export>),
}

pub struct Chooser {
    dialog: FileDialog,
    purpose: Purpose,
}

impl Chooser {
    /// `name` is suggested for a new file, without its extension.
    pub fn new(purpose: Purpose, folder: &Path, name: &str) -> Self {
        let dialog = FileDialog::new()
            .initial_directory(folder.to_owned())
            .anchor(Align2::CENTER_CENTER, [0.0, 0.0])
            .default_size([760.0, 440.0])
            .show_devices(false);
        let reading = |dialog: FileDialog, title: &str, kinds: &[FileKind]| {
            let extensions = kinds.iter().flat_map(|kind| kind.extensions()).copied().collect();
            let mut dialog = dialog
                .title(title)
                .add_file_filter_extensions("Usable files", extensions)
                .default_file_filter("Usable files");
            dialog.pick_file();
            dialog
        };
        let writing = |dialog: FileDialog, title: &str, extension: &str| {
            let mut dialog = dialog.title(title).default_file_name(&format!("{name}{extension}"));
            dialog.save_file();
            dialog
        };
        let dialog = match &purpose {
            Purpose::Open => reading(dialog, "Open an effect", &[FileKind::Effect]),
            Purpose::Import => {
                reading(dialog, "Import", &[FileKind::Image, FileKind::Mesh, FileKind::Godot])
            }
            Purpose::Field(path) if path.ends_with(".file") => {
                reading(dialog, "Choose a mesh", &[FileKind::Mesh])
            }
            Purpose::Field(_) => reading(dialog, "Choose an image", &[FileKind::Image]),
            Purpose::Save(_) => writing(dialog, "Save the effect", ".ron"),
            Purpose::Export(export) => match export.output {
                Output::Sheet => writing(
                    dialog,
                    "Export a sheet",
                    &format!("_{}x{}.png", export.grid().x, export.grid().y),
                ),
                Output::Frames => writing(dialog, "Name a folder for the frames", "-frames"),
                Output::Gif => writing(dialog, "Export a GIF", ".gif"),
            },
        };
        Self { dialog, purpose }
    }

    /// Closes it when the user is done, and returns what was chosen.
    pub fn show(slot: &mut Option<Self>, context: &Context) -> Option<(Purpose, PathBuf)> {
        let dialog = &mut slot.as_mut()?.dialog;
        dialog.update(context);
        let picked = dialog.take_picked();
        let chooser = slot.take_if(|own| !matches!(own.dialog.state(), DialogState::Open))?;
        Some((chooser.purpose, picked?))
    }
}

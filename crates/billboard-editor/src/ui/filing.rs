//! Opening, saving, importing and leaving, none of which may lose work.

use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result};
use billboard_gpu::schema::Value;
use billboard_gpu::{Image, Mesh};
use eframe::egui::ViewportCommand;

use super::choosing::{Chooser, Purpose};
use super::dialogs::{Answer, Dialog};
use super::exporting::Running;
use super::imports::{self, FileKind, Scene};
use super::leaving::Next;
use super::pictures::guess_grid;
use super::workspace::Workspace;
use super::{Editor, sentence};
use crate::document::{Change, Document, files};

impl Editor {
    /// For a file on the command line, which can be a new one.
    pub fn start_with(&mut self, file: &Path) {
        let is_new = !file.exists() && FileKind::of(file) == Some(FileKind::Effect);
        let outcome = match is_new {
            true => Document::blank(Some(file)).and_then(|blank| self.go_to(blank.into())),
            false => self.take_in(file),
        };
        self.report("The file cannot be opened", outcome);
    }

    pub(super) fn report(&mut self, heading: &'static str, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.dialogs.push(Dialog::Failure(heading, sentence(&error)));
        }
    }

    /// Opens a blank document if there is none.
    fn workspace(&mut self) -> Result<&mut Workspace> {
        if self.workspace.is_none() {
            self.go_to(Document::blank(None)?.into())?;
        }
        self.workspace.as_mut().context("no effect is open")
    }

    pub(super) fn choose(&mut self, purpose: Purpose) {
        let name = self.workspace.as_ref().map(|own| own.document.name()).unwrap_or_default();
        self.chooser = Some(Chooser::new(purpose, &self.folder, &name));
    }

    /// For a file of any kind that is dropped or chosen.
    pub(super) fn take_in(&mut self, file: &Path) -> Result<()> {
        let file = std::path::absolute(file)?;
        self.folder = files::folder_of(&file);
        let dialog = match FileKind::of(&file).unwrap_or(FileKind::Effect) {
            FileKind::Effect => return self.leave_for(Document::open(&file)?.into()),
            FileKind::Image => {
                Image::load(&file).map(|_| Dialog::Image(file.clone(), guess_grid(&file)))?
            }
            FileKind::Mesh => Mesh::load(&file).map(|_| Dialog::Mesh(file))?,
            FileKind::Godot => Dialog::Godot(Scene::read(&file)?),
        };
        self.dialogs.push(dialog);
        Ok(())
    }

    /// Asks first if there is unsaved work.
    pub(super) fn leave_for(&mut self, next: Next) -> Result<()> {
        if self.workspace.as_ref().is_none_or(|own| !own.document.is_modified()) {
            return self.go_to(next);
        }
        self.dialogs.retain(|dialog| !matches!(dialog, Dialog::Unsaved(_)));
        self.dialogs.push(Dialog::Unsaved(next));
        Ok(())
    }

    fn go_to(&mut self, next: Next) -> Result<()> {
        self.workspace = match next {
            Next::Gallery => None,
            Next::Document(document) => Some(Workspace::new(&self.context, &self.host, *document)?),
            Next::Quit => {
                self.may_quit = true;
                self.context.send_viewport_cmd(ViewportCommand::Close);
                self.workspace.take()
            }
        };
        self.start.leave();
        self.recovery.clear();
        self.kept = None;
        self.notice.clear();
        Ok(())
    }

    /// `next` follows only if the save succeeds.
    pub(super) fn save(&mut self, next: Option<Next>) {
        let Some(document) = self.workspace.as_ref().map(|own| &own.document) else { return };
        match (document.path().map(Path::to_owned), document.change_on_disk()) {
            (None, _) => self.choose(Purpose::Save(next)),
            (Some(_), Change::Rewritten(theirs)) => {
                self.dialogs.push(Dialog::Conflict(theirs.ok()))
            }
            (Some(path), _) => self.save_as(&path, next),
        }
    }

    fn save_as(&mut self, path: &Path, next: Option<Next>) {
        let outcome = self.workspace().and_then(|workspace| {
            workspace.document.save_as(path)?;
            workspace.refresh();
            Ok(())
        });
        let outcome = outcome.and_then(|()| {
            self.notice = format!("Saved {}", path.display());
            self.kept = None;
            next.map_or(Ok(()), |next| self.go_to(next))
        });
        self.report("The effect was not saved", outcome);
    }

    pub(super) fn follow_disk(&mut self) -> Result<()> {
        let Some(workspace) = self.workspace.as_mut().filter(|own| own.watcher.take_change())
        else {
            return Ok(());
        };
        workspace.refresh();
        let document = &mut workspace.document;
        match document.change_on_disk() {
            Change::None => {}
            Change::Removed => {
                document.keep_mine(None);
                self.notice = "The file is gone from the disk. Save to write it again.".into();
            }
            Change::Rewritten(Err(error)) => {
                self.notice = format!("The file has changed, and has an error: {error:#}")
            }
            Change::Rewritten(Ok(theirs)) if document.is_modified() => {
                self.dialogs.retain(|dialog| !matches!(dialog, Dialog::Conflict(_)));
                self.dialogs.push(Dialog::Conflict(Some(theirs)));
            }
            Change::Rewritten(Ok(theirs)) => {
                document.take_theirs(theirs)?;
                self.notice = "Reloaded the file, which another program has changed.".into();
            }
        }
        self.kept = None;
        Ok(())
    }

    pub(super) fn chosen(&mut self, purpose: Purpose, path: PathBuf) -> Result<()> {
        self.folder = files::folder_of(&path);
        match purpose {
            Purpose::Open | Purpose::Import => self.take_in(&path)?,
            Purpose::Save(next) => {
                // The dialog has not asked about a file of the longer name.
                let longer = path.with_added_extension("ron");
                let lacks_extension = path.extension().is_none() && !longer.exists();
                self.save_as(if lacks_extension { &longer } else { &path }, next);
            }
            Purpose::Field(field) => {
                self.workspace()?.edit(|_, draft| draft.set(&field, Value::Path(path)))?
            }
            Purpose::Export(export) => {
                self.dialogs.push(Dialog::Exporting(Running::start(&self.context, *export, path)));
            }
        }
        Ok(())
    }

    pub(super) fn answered(&mut self, dialog: Dialog, answer: Answer) -> Result<()> {
        self.kept = None;
        match (dialog, answer) {
            (_, Answer::Cancel) | (Dialog::Failure(..) | Dialog::Exporting(_), _) => {}
            (Dialog::Unsaved(next), Answer::Yes) => self.save(Some(next)),
            (Dialog::Unsaved(next), _) => self.go_to(next)?,
            (Dialog::Conflict(Some(theirs)), Answer::Other) => {
                self.workspace()?.document.take_theirs(theirs)?
            }
            (Dialog::Conflict(Some(theirs)), _) => {
                self.workspace()?.document.keep_mine(Some(theirs))
            }
            (Dialog::Conflict(None), _) => {
                let path = self.workspace()?.document.path().map(Path::to_owned);
                path.inspect(|path| self.save_as(path, None));
            }
            (Dialog::Recover(shelf), Answer::Yes) => {
                self.go_to(shelf.recover()?.into())?;
                // The old copy goes only once there is a new one.
                self.keep_copy()?;
                shelf.discard();
            }
            (Dialog::Recover(shelf), _) => shelf.discard(),
            (Dialog::Image(file, grid), _) => {
                self.workspace()?.edit(|_, draft| imports::use_image(draft, file, grid))?
            }
            (Dialog::Mesh(file), _) => {
                self.workspace()?
                    .edit(|_, draft| imports::use_mesh(draft, file, answer == Answer::Other))?;
            }
            (Dialog::Godot(scene), _) => {
                let written = scene.import.write(&scene.folder);
                let count = scene.import.effects().len();
                // After a refusal, another folder can be tried.
                let written = written.inspect_err(|_| self.dialogs.push(Dialog::Godot(scene)))?;
                self.take_in(written.first().context("nothing was imported")?)?;
                if count > 1 {
                    self.notice = format!(
                        "This is the first of {count} effects in {}.",
                        self.folder.display()
                    );
                }
            }
            (Dialog::Export(export), _) => self.choose(Purpose::Export(export)),
        }
        Ok(())
    }

    /// For recovery, once for each step.
    pub(super) fn keep_copy(&mut self) -> Result<()> {
        let Some(Workspace { document, .. }) = &self.workspace else { return Ok(()) };
        let revision = document.history.revision();
        if self.kept.replace(revision) == Some(revision) || self.may_quit {
            return Ok(());
        }
        self.recovery.keep(document).context("unsaved work could not be copied for recovery")
    }
}

//! The effect that is being edited, and its file. In memory, the paths of its images are absolute.

pub mod draft;
pub mod files;
pub mod history;
pub mod part;
pub mod recovery;
#[cfg(test)]
mod tests;
pub mod text;
pub mod watch;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use billboard_gpu::Effect;

use self::draft::Draft;
use self::history::History;

/// A file's contents as they were read. Every save starts from them, so that undo also brings back
/// the comments of what was removed.
#[derive(Clone)]
pub struct Source {
    contents: Vec<u8>,
    /// With its paths as they are written.
    written: Effect,
    folder: PathBuf,
}

impl Source {
    fn new(contents: Vec<u8>, folder: PathBuf) -> Result<Self> {
        Ok(Self { written: Effect::from_ron(&contents)?, contents, folder })
    }

    fn read(path: &Path) -> Result<Self> {
        // Its errors name the file, and it refuses one that is too large before reading it all.
        Effect::load(path)?;
        Self::new(std::fs::read(path)?, files::folder_of(path))
    }

    fn effect(&self) -> Result<Effect> {
        files::map_paths(&self.written, |path| files::resolve(path, &self.folder))
    }

    /// What a file in this folder would hold. With no folder, paths are absolute.
    fn contents_for(&self, effect: &Effect, folder: Option<&Path>) -> Result<Vec<u8>> {
        let known = self.written.files();
        let write = |path: &Path| {
            let Some(folder) = folder else { return path.to_owned() };
            let as_it_was = known.iter().find(|own| files::resolve(own, &self.folder) == path);
            let as_it_was = as_it_was.filter(|own| folder == self.folder || own.is_absolute());
            as_it_was.cloned().unwrap_or_else(|| files::relate(path, folder))
        };
        text::rewrite(&self.contents, &self.written, &files::map_paths(effect, write)?)
    }
}

/// What another program has done to the file.
pub enum Change {
    None,
    Removed,
    Rewritten(Result<Source>),
}

pub struct Document {
    pub history: History,
    path: Option<PathBuf>,
    /// For as long as it has no file.
    name: String,
    source: Source,
    /// The file's contents when they were last read or written.
    on_disk: Option<Vec<u8>>,
    /// What can be left without losing work.
    saved: Option<Effect>,
}

impl Document {
    fn new(source: Source, name: &str) -> Result<Self> {
        let effect = source.effect()?;
        let history = History::new(Draft::new(effect.clone()));
        Ok(Self {
            history,
            path: None,
            name: name.into(),
            source,
            on_disk: None,
            saved: Some(effect),
        })
    }

    pub fn untitled(name: &str, contents: impl Into<Vec<u8>>) -> Result<Self> {
        Self::new(Source::new(contents.into(), PathBuf::new())?, name)
    }

    /// An empty effect, to be saved at this path if there is one.
    pub fn blank(path: Option<&Path>) -> Result<Self> {
        let blank = Self::untitled("untitled", text::fresh(&Effect::default())?)?;
        Ok(Self { path: path.map(std::path::absolute).transpose()?, ..blank })
    }

    pub fn open(path: &Path) -> Result<Self> {
        let source = Source::read(path)?;
        let on_disk = Some(source.contents.clone());
        Ok(Self { path: Some(std::path::absolute(path)?), on_disk, ..Self::new(source, "")? })
    }

    pub fn effect(&self) -> &Effect {
        &self.history.now().effect
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Without an extension.
    pub fn name(&self) -> String {
        let stem = self.path().and_then(Path::file_stem);
        stem.map_or_else(|| self.name.clone(), |stem| stem.to_string_lossy().into_owned())
    }

    pub fn is_modified(&self) -> bool {
        self.saved.as_ref() != Some(self.effect())
    }

    /// The importer says so in a comment.
    pub fn has_y_down(&self) -> bool {
        self.source.contents.windows(6).take(200).any(|own| own == b"Y down")
    }

    pub fn save_as(&mut self, path: &Path) -> Result<()> {
        let folder = files::folder_of(path);
        let contents = self.source.contents_for(self.effect(), Some(&folder));
        let contents = contents.context("an effect with an error cannot be saved")?;
        files::replace(path, &contents)?;
        self.path = Some(std::path::absolute(path)?);
        self.on_disk = Some(contents);
        self.saved = Some(self.effect().clone());
        Ok(())
    }

    pub fn change_on_disk(&self) -> Change {
        let Some(path) = self.path() else { return Change::None };
        if !path.exists() {
            return if self.on_disk.is_some() { Change::Removed } else { Change::None };
        }
        match Source::read(path) {
            Ok(source) if Some(&source.contents) == self.on_disk.as_ref() => Change::None,
            other => Change::Rewritten(other),
        }
    }

    /// Takes what another program wrote, as a step that can be undone.
    pub fn take_theirs(&mut self, source: Source) -> Result<()> {
        let effect = source.effect()?;
        self.replace_effect(effect.clone());
        self.saved = Some(effect);
        self.on_disk = Some(source.contents.clone());
        self.source = source;
        Ok(())
    }

    /// Notes that the file no longer holds this work.
    pub fn keep_mine(&mut self, theirs: Option<Source>) {
        self.on_disk = theirs.map(|source| source.contents);
        self.saved = None;
    }

    fn replace_effect(&mut self, effect: Effect) {
        let mut draft = self.history.now().clone();
        draft.replace_effect(effect);
        self.history.end_step();
        self.history.edit(draft);
        self.history.end_step();
    }
}

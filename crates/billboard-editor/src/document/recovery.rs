//! Keeps a copy of unsaved work, for an editor that is killed.
//!
//! Each editor has a folder, which it holds locked. One that is not locked has been abandoned.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::{Document, files};

const LOCK: &str = "lock";
const EFFECT: &str = "effect.ron";
/// Holds the path of the work's own file, or the name of work that has none.
const ORIGIN: &str = "origin";

pub struct Shelf {
    folder: PathBuf,
    lock: File,
}

impl Shelf {
    fn take(folder: PathBuf) -> Result<Self> {
        let lock = File::create(folder.join(LOCK))?;
        lock.try_lock()?;
        Ok(Self { folder, lock })
    }

    pub fn origin(&self) -> PathBuf {
        std::fs::read_to_string(self.folder.join(ORIGIN)).unwrap_or_default().into()
    }

    /// The work, as an unsaved change of its file where that can still be read.
    pub fn recover(&self) -> Result<Document> {
        let origin = self.origin();
        let copy = std::fs::read(self.folder.join(EFFECT))?;
        let name = origin.file_stem().unwrap_or_default().to_string_lossy();
        let mut untitled = Document::untitled(&name, copy)?;
        if origin.is_absolute()
            && let Ok(mut original) = Document::open(&origin)
        {
            original.replace_effect(untitled.effect().clone());
            return Ok(original);
        }
        untitled.path = (origin.is_absolute() && !origin.exists()).then_some(origin);
        untitled.keep_mine(None);
        Ok(untitled)
    }

    pub fn discard(self) {
        drop(self.lock);
        // What stays is only offered again.
        std::fs::remove_dir_all(self.folder).ok();
    }
}

pub struct Recovery {
    root: PathBuf,
    own: Option<Shelf>,
}

impl Recovery {
    pub fn new(root: PathBuf) -> Self {
        Self { root, own: None }
    }

    /// Work of an editor that no longer runs.
    pub fn abandoned(&self) -> Option<Shelf> {
        let folders = std::fs::read_dir(&self.root).ok()?.flatten().map(|entry| entry.path());
        folders.filter(|own| own.join(EFFECT).exists()).find_map(|own| Shelf::take(own).ok())
    }

    fn folder(&mut self) -> Result<&Path> {
        let shelf = match self.own.take() {
            Some(shelf) => shelf,
            None => {
                std::fs::create_dir_all(&self.root)?;
                Shelf::take(tempfile::Builder::new().prefix("work").tempdir_in(&self.root)?.keep())?
            }
        };
        Ok(&self.own.insert(shelf).folder)
    }

    /// While the effect has an error, the last copy without one stays.
    pub fn keep(&mut self, document: &Document) -> Result<()> {
        if !document.is_modified() {
            self.clear();
        } else if let Ok(contents) = document.source.contents_for(document.effect(), None) {
            let origin = document.path().map_or_else(|| document.name().into(), Path::to_owned);
            let folder = self.folder()?;
            files::replace(&folder.join(ORIGIN), origin.to_string_lossy().as_bytes())?;
            files::replace(&folder.join(EFFECT), &contents)?;
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.own.take().into_iter().for_each(Shelf::discard);
    }
}

//! The result of an import, and writing it.

use std::io::Write;
use std::path::{Path, PathBuf};

use billboard_core::{Effect, Error, Result};

use crate::report::Report;

/// One effect file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ImportedEffect {
    /// Its file's name, such as `explosion.ron`.
    pub name: PathBuf,
    /// Its paths are the names of the import's [`files`](Import::files).
    pub effect: Effect,
    /// Whether it is in pixels with Y down, for
    /// [`Camera::pixels`](billboard_core::Camera::pixels).
    pub is_2d: bool,
}

/// Effects, the files that they need, and how well it went.
#[derive(Clone, Debug, Default)]
pub struct Import {
    pub(crate) effects: Vec<ImportedEffect>,
    pub(crate) files: Vec<(PathBuf, Vec<u8>)>,
    pub(crate) reports: Vec<Report>,
    pub(crate) problems: Vec<String>,
}

pub(crate) fn file_error(path: &Path, problem: String) -> Error {
    Error::File { file: path.display().to_string(), line: None, field: String::new(), problem }
}

impl Import {
    /// Usually one. 2D and 3D emitters go into different effects, and so do more than one can hold.
    pub fn effects(&self) -> &[ImportedEffect] {
        &self.effects
    }

    /// The name and the contents of each image and mesh.
    pub fn files(&self) -> impl Iterator<Item = (&Path, &[u8])> {
        self.files.iter().map(|(name, bytes)| (name.as_path(), bytes.as_slice()))
    }

    /// One for each emitter, in the scene's order.
    pub fn reports(&self) -> &[Report] {
        &self.reports
    }

    /// What concerns no one emitter, such as an instanced scene that is missing.
    pub fn problems(&self) -> &[String] {
        &self.problems
    }

    /// Writes the effects and their files into a folder, which it makes if need be. Returns the
    /// effects' paths.
    ///
    /// # Errors
    /// If a file of one of those names is there with other contents; nothing is written then. Or if
    /// writing fails.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        self.write_to(folder.as_ref(), false)
    }

    /// As [`write`](Self::write), but replaces what is there.
    ///
    /// # Errors
    /// If writing fails.
    pub fn overwrite(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        self.write_to(folder.as_ref(), true)
    }

    fn write_to(&self, folder: &Path, replaces: bool) -> Result<Vec<PathBuf>> {
        let texts: Vec<_> = self.effects.iter().map(ImportedEffect::text).collect::<Result<_>>()?;
        let effects =
            self.effects.iter().zip(&texts).map(|(own, text)| (&*own.name, text.as_bytes()));
        let mut changed = Vec::new();
        for (name, bytes) in self.files().chain(effects) {
            let path = folder.join(name);
            let there = path.symlink_metadata().ok();
            let may_be_equal =
                there.as_ref().is_some_and(|own| own.is_file() && own.len() == bytes.len() as u64);
            if may_be_equal && std::fs::read(&path).is_ok_and(|old| old == bytes) {
                continue;
            }
            if there.is_some() && !replaces {
                let problem = "exists already; choose another folder, or overwrite it with --force";
                return Err(file_error(&path, problem.into()));
            }
            changed.push((path, bytes));
        }
        let unwritable =
            |path: &Path, error| file_error(path, format!("cannot be written: {error}"));
        std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, error))?;
        for (path, bytes) in changed {
            put(&path, bytes).map_err(|error| unwritable(&path, error))?;
        }
        Ok(self.effects.iter().map(|own| folder.join(&own.name)).collect())
    }
}

impl ImportedEffect {
    fn text(&self) -> Result<String> {
        let units = if self.is_2d { ", in pixels with Y down" } else { "" };
        Ok(format!("// Imported from Godot{units}.\n{}", self.effect.to_ron()?))
    }
}

/// Writes beside the file and renames, so that a failure leaves the old one, and a link is replaced
/// and not followed.
fn put(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let mut draft = path.to_owned().into_os_string();
    draft.push(format!(".{}.tmp", std::process::id()));
    let mut file = std::fs::File::create_new(&draft)?;
    let written = file.write_all(bytes);
    drop(file);
    written
        .and_then(|()| std::fs::rename(&draft, path))
        .inspect_err(|_| drop(std::fs::remove_file(&draft)))
}

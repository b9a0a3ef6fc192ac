//! Paths in effects, and writing files whole or not at all.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use billboard_gpu::Effect;
use billboard_gpu::schema::{Kind, Value};

/// The effect with the path of each image and mesh replaced.
pub fn map_paths(effect: &Effect, map: impl Fn(&Path) -> PathBuf) -> Result<Effect> {
    let mut mapped = effect.clone();
    for (name, field) in effect.fields() {
        if matches!(field.kind(), Kind::Path)
            && let Value::Path(path) = effect.get(&name)?
        {
            mapped.set(&name, Value::Path(map(&path)))?;
        }
    }
    Ok(mapped)
}

/// Where a path leads that a file in this folder has.
pub fn resolve(written: &Path, folder: &Path) -> PathBuf {
    folder.join(written.to_string_lossy().replace('\\', "/"))
}

/// The folder of a file, with links and `..` resolved as far as it exists.
pub fn folder_of(file: &Path) -> PathBuf {
    let absolute = std::path::absolute(file).unwrap_or_else(|_| file.to_owned());
    let folder = absolute.parent().unwrap_or(&absolute);
    let real =
        |known: &Path| Some(known.canonicalize().ok()?.join(folder.strip_prefix(known).ok()?));
    folder.ancestors().find_map(real).unwrap_or_else(|| folder.to_owned())
}

/// How a file in this folder names another. On another drive there is no relative path.
pub fn relate(file: &Path, folder: &Path) -> PathBuf {
    let real = folder_of(file).join(file.file_name().unwrap_or_default());
    let is_on_the_drive = real.components().next() == folder.components().next();
    match pathdiff::diff_paths(&real, folder).filter(|_| is_on_the_drive) {
        Some(relative) => relative.to_string_lossy().replace('\\', "/").into(),
        None => real,
    }
}

/// Has a new file written beside the old one, and then renames it, so that neither a failure nor a
/// reader meets half a file.
pub fn replace_with(
    path: &Path,
    write: impl FnOnce(&mut std::fs::File) -> Result<()>,
) -> Result<()> {
    let replace = || {
        // So that a link's target is replaced, and not the link.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let permissions = path.metadata().ok().map(|old| old.permissions());
        ensure!(permissions.as_ref().is_none_or(|own| !own.readonly()), "it is read-only");
        // Made this way, it has the permissions of any new file.
        let create = |path: &Path| std::fs::File::create_new(path);
        let folder = folder_of(&path);
        ensure!(folder.is_dir(), "its folder does not exist");
        let mut draft = tempfile::Builder::new().make_in(folder, create)?;
        write(draft.as_file_mut())?;
        permissions.map(|own| draft.as_file().set_permissions(own)).transpose()?;
        draft.as_file().sync_all()?;
        draft.persist(&path).map_err(|refusal| refusal.error)?;
        Ok(())
    };
    replace().with_context(|| format!("cannot write {}", path.display()))
}

pub fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_with(path, |file| Ok(file.write_all(bytes)?))
}

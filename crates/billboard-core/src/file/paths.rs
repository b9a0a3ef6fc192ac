//! Paths of images and meshes: relative to the effect file on disk, and to the working directory in
//! memory.

use std::path::{Component, Path, PathBuf};

use crate::effect::Effect;
use crate::schema::{Kind, Value};

/// After loading from `file`.
pub(super) fn resolve(effect: &mut Effect, file: &Path) {
    let folder = file.parent().unwrap_or(Path::new(""));
    // Files written on Windows should work everywhere.
    for_each(effect, |path| *path = folder.join(path.to_string_lossy().replace('\\', "/")));
}

/// Before saving to `file`.
pub(super) fn relate(effect: &mut Effect, file: &Path) {
    let Some(folder) = real_folder(file) else { return };
    for_each(effect, |path| {
        let Some(from) = real_folder(path) else { return };
        let Some(name) = path.file_name() else { return };
        let shared = folder.components().zip(from.components()).take_while(|(a, b)| a == b).count();
        if shared == 0 {
            // On another drive there is no relative path.
            *path = from.join(name);
            return;
        }
        let up = folder.components().skip(shared).map(|_| Component::ParentDir);
        let parts =
            up.chain(from.components().skip(shared)).map(Component::as_os_str).chain([name]);
        *path = parts.map(|part| part.to_string_lossy()).collect::<Vec<_>>().join("/").into();
    });
}

/// The absolute folder of a file, with links and `..` resolved as far as it exists.
fn real_folder(file: &Path) -> Option<PathBuf> {
    let absolute = std::path::absolute(file).ok()?;
    let folder = absolute.parent()?;
    folder
        .ancestors()
        .find_map(|known| Some(known.canonicalize().ok()?.join(folder.strip_prefix(known).ok()?)))
}

/// Visits every field that holds a path.
fn for_each(effect: &mut Effect, mut visit: impl FnMut(&mut PathBuf)) {
    for (name, field) in effect.fields() {
        if matches!(field.kind().innermost(), Kind::Path)
            && let Ok(Value::Path(mut path)) = effect.get(&name)
        {
            visit(&mut path);
            let written = effect.set(&name, Value::Path(path));
            debug_assert!(written.is_ok(), "the field was just read");
        }
    }
}

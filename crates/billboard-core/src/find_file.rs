//! Finds files as Windows and macOS do, without regard to case.

use std::ffi::OsStr;
use std::io;
use std::path::{Path, PathBuf};

/// The path itself if it exists, or else the one file that differs from it only in case.
///
/// # Errors
/// If there is no such file, or more than one.
pub fn find_file(path: &Path) -> io::Result<PathBuf> {
    let Err(missing) = path.metadata() else { return Ok(path.to_owned()) };
    let mut found = PathBuf::new();
    for part in path.components() {
        if found.join(part).exists() {
            found.push(part);
            continue;
        }
        match &namesakes(&found, part.as_os_str())[..] {
            [] => return Err(missing),
            [only] => found.push(only),
            [first, second, ..] => {
                let [first, second] = [first, second].map(|name| name.display());
                let problem =
                    format!("`{first}` and `{second}` differ only in case; name one exactly");
                return Err(io::Error::other(problem));
            }
        }
    }
    Ok(found)
}

/// The names in a folder that equal this one but for case, in order.
fn namesakes(folder: &Path, name: &OsStr) -> Vec<PathBuf> {
    let lower = |name: &OsStr| name.to_string_lossy().to_lowercase();
    let wanted = lower(name);
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    let names = entries.map(|entry| entry.file_name()).filter(|name| lower(name) == wanted);
    let mut names: Vec<_> = names.map(PathBuf::from).collect();
    names.sort();
    names
}

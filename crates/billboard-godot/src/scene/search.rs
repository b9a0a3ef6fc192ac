//! Finds a file that has moved within its project.

use std::collections::HashMap;
use std::ffi::{OsStr, OsString};
use std::io::Read;
use std::path::{Path, PathBuf};

/// The search ends after this many files and folders.
const MOST_ENTRIES: usize = 50_000;
/// A file's own uid is this near its start.
const HEAD_BYTES: u64 = 400;

#[derive(Default)]
pub struct Index {
    by_uid: HashMap<String, PathBuf>,
    /// `None` where several files have the name.
    by_name: HashMap<OsString, Option<PathBuf>>,
}

impl Index {
    /// It follows no links, and skips hidden folders and other projects.
    pub fn of(root: &Path) -> Self {
        let mut index = Self::default();
        let mut folders = vec![root.to_owned()];
        let mut left = MOST_ENTRIES;
        while let Some(folder) = folders.pop() {
            for entry in folder.read_dir().into_iter().flatten().flatten().take(left) {
                left -= 1;
                let Ok(kind) = entry.file_type() else { continue };
                let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                if kind.is_file() {
                    index.add(entry.path());
                } else if kind.is_dir()
                    && !is_hidden
                    && !entry.path().join("project.godot").exists()
                {
                    folders.push(entry.path());
                }
            }
        }
        index
    }

    fn add(&mut self, path: PathBuf) {
        let owner = match path.extension().and_then(OsStr::to_str) {
            Some("import") => Some(path.with_extension("")),
            Some("tscn" | "tres") => Some(path.clone()),
            _ => None,
        };
        self.by_uid.extend(owner.and_then(|owner| Some((uid_of(&path)?, owner))));
        let name = path.file_name().unwrap_or_default().to_owned();
        self.by_name.entry(name).and_modify(|known| *known = None).or_insert(Some(path));
    }

    pub fn find(&self, uid: &str, name: &OsStr) -> Option<&Path> {
        self.by_uid.get(uid).or_else(|| self.by_name.get(name)?.as_ref()).map(PathBuf::as_path)
    }
}

/// From the first section of a scene, a resource or the `.import` file beside an asset.
fn uid_of(path: &Path) -> Option<String> {
    let mut head = Vec::new();
    std::fs::File::open(path).ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    let head = String::from_utf8_lossy(&head);
    let (_, rest) = head.split("\n[").next()?.split_once("uid=\"")?;
    rest.split('"').next().map(str::to_owned)
}

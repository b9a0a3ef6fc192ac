//! The images and meshes that go beside the effects.

use std::collections::HashSet;
use std::path::PathBuf;

/// Gives out names that differ even on a disk that ignores case.
#[derive(Debug, Default)]
pub struct Names(HashSet<String>);

impl Names {
    /// `wanted` with only safe characters, and perhaps a number, and then the suffix.
    pub fn take(&mut self, wanted: &str, suffix: &str) -> String {
        let safe = |letter: char| {
            if letter.is_alphanumeric() || "-_".contains(letter) { letter } else { '_' }
        };
        let stem: String = wanted.chars().take(48).map(safe).collect();
        let stem = if stem.is_empty() { "effect".into() } else { stem };
        let mut name = format!("{stem}{suffix}");
        for number in 2.. {
            if self.0.insert(name.to_lowercase()) {
                break;
            }
            name = format!("{stem}-{number}{suffix}");
        }
        name
    }
}

#[derive(Debug, Default)]
pub struct Files {
    pub names: Names,
    pub contents: Vec<(PathBuf, Vec<u8>)>,
}

impl Files {
    /// Equal contents share a file.
    pub fn add(&mut self, wanted: &str, extension: &str, bytes: Vec<u8>) -> PathBuf {
        if let Some((name, _)) = self.contents.iter().find(|known| known.1 == bytes) {
            return name.clone();
        }
        let name = PathBuf::from(self.names.take(wanted, &format!(".{extension}")));
        self.contents.push((name.clone(), bytes));
        name
    }
}

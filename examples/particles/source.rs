//! Where the effect comes from, and noticing when it is saved.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Result, bail};
use billboard_examples::{Exhibit, GALLERY};
use billboard_gpu::Effect;

#[derive(Default)]
pub struct Source {
    /// Its place in the gallery.
    pub index: Option<usize>,
    path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
    /// The effect's images.
    files: Vec<(PathBuf, Option<(SystemTime, u64)>)>,
    /// Whether the effect is in pixels with Y down.
    pub is_2d: bool,
    /// Holds what is imported from Godot.
    #[cfg(not(target_arch = "wasm32"))]
    folder: Option<tempfile::TempDir>,
}

/// Looking the path up afresh each time also catches editors that save by renaming.
fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl Source {
    pub fn gallery(index: usize) -> Self {
        let path = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("effects")
            .join(GALLERY[index].name)
            .with_extension("ron");
        Self { index: Some(index), stamp: stamp(&path), path, ..Self::default() }
    }

    /// From a gallery name or a path.
    pub fn find(name: &Path) -> Result<Self> {
        if let Some(index) = GALLERY.iter().position(|exhibit| Path::new(exhibit.name) == name) {
            return Ok(Self::gallery(index));
        }
        if name.extension().is_none() && !name.exists() {
            let names: Vec<_> = GALLERY.iter().map(|exhibit| exhibit.name).collect();
            bail!(
                "`{}` is neither a file nor in the gallery: {}",
                name.display(),
                names.join(", ")
            );
        }
        Ok(Self { index: None, stamp: stamp(name), path: name.to_owned(), ..Self::default() })
    }

    pub fn exhibit(&self) -> Option<Exhibit> {
        self.index.map(|index| GALLERY[index])
    }

    pub fn name(&self) -> String {
        self.exhibit()
            .map_or_else(|| self.path.display().to_string(), |exhibit| exhibit.name.to_owned())
    }

    /// Away from the checkout, as in a browser, the gallery's built-in copies stand in.
    pub fn load(&mut self) -> Result<Effect> {
        #[cfg(not(target_arch = "wasm32"))]
        if self.path.extension().is_some_and(|own| own.eq_ignore_ascii_case("tscn")) {
            return self.import();
        }
        Ok(match self.exhibit().filter(|_| self.stamp.is_none()) {
            Some(exhibit) => Effect::from_ron(exhibit.text)?,
            None => Effect::load(&self.path)?,
        })
    }

    /// Of a Godot scene with several effects, such as one in 2D and one in 3D, it takes the first.
    #[cfg(not(target_arch = "wasm32"))]
    fn import(&mut self) -> Result<Effect> {
        let imported = billboard_godot::import(&self.path, &Default::default())?;
        imported.reports().iter().for_each(|report| eprintln!("{report}"));
        imported.problems().iter().for_each(|problem| eprintln!("left out: {problem}"));
        let [first, others @ ..] = imported.effects() else {
            bail!("{} has no particle nodes that could be imported", self.path.display());
        };
        if !others.is_empty() {
            eprintln!(
                "This is the first of {} effects; `billboard-godot` writes all.",
                others.len() + 1
            );
        }
        self.is_2d = first.is_2d;
        let folder = match &self.folder {
            Some(folder) => folder,
            None => self.folder.insert(tempfile::tempdir()?),
        };
        Ok(Effect::load(&imported.overwrite(folder)?[0])?)
    }

    /// Whether its file has changed, or an image of the effect that is playing.
    pub fn has_changed(&mut self, playing: &Effect) -> bool {
        let stamped = |path: PathBuf| (path.clone(), stamp(&path));
        let files: Vec<_> = playing.files().into_iter().map(stamped).collect();
        let differs =
            |new: &(PathBuf, _)| self.files.iter().any(|old| old.0 == new.0 && old != new);
        let any_image = files.iter().any(differs);
        self.files = files;
        let now = stamp(&self.path);
        std::mem::replace(&mut self.stamp, now) != now || any_image
    }
}

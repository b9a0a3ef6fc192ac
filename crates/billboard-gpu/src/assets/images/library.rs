//! Finds the pixels that a [`Texture`] names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use billboard_core::internal::find_file;
use billboard_core::{Result, Texture};

use super::image::{Image, image_error, name_of};
use super::procedural::{self, Pattern};

pub type Loader = Arc<dyn Fn(&Path) -> Result<Image> + Send + Sync>;

#[derive(Clone, Debug)]
pub enum Source {
    Image(Image),
    Pattern(Pattern),
    Host(HostView),
}

#[derive(Clone, Debug)]
pub struct HostView {
    /// Which of the host's pages it is.
    pub slot: usize,
    pub size: glam::UVec2,
    pub levels: u32,
}

/// When a file was changed, and its length.
type Stamp = Option<(SystemTime, u64)>;

fn stamp_of(path: &Path) -> Stamp {
    let metadata = find_file(path).ok()?.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

#[derive(Clone, Default)]
pub struct Library {
    /// What the host has set.
    pub given: HashMap<Texture, Source>,
    pub loader: Option<Loader>,
    /// Those that some sheet shows.
    files: HashMap<PathBuf, (Image, Stamp)>,
}

impl Library {
    /// Loads its file if need be.
    pub fn find(&mut self, texture: &Texture) -> Result<Source> {
        if let Some(source) = self.given.get(texture) {
            return Ok(source.clone());
        }
        if let Some(pattern) = procedural::pattern(texture) {
            return Ok(Source::Pattern(pattern));
        }
        let Texture::File(path) = texture else {
            let problem = "is not in the scene; add it with `set_image` first";
            return Err(image_error(name_of(texture), problem));
        };
        if !self.files.contains_key(path) {
            let stamp = if self.loader.is_some() { None } else { stamp_of(path) };
            let image =
                self.loader.as_ref().map_or_else(|| Image::load(path), |load| load(path))?;
            self.files.insert(path.clone(), (image, stamp));
        }
        Ok(Source::Image(self.files[path].0.clone()))
    }

    /// Whether a texture names this source, as far as can be told without loading it.
    pub fn agrees(&self, texture: &Texture, source: &Source) -> bool {
        let file = if let Texture::File(path) = texture { self.files.get(path) } else { None };
        match (self.given.get(texture), source) {
            (Some(Source::Image(given)), Source::Image(image)) => given.is_clone_of(image),
            (Some(_), _) | (None, Source::Host(_)) => false,
            (None, Source::Image(image)) => file.is_some_and(|file| file.0.is_clone_of(image)),
            (None, Source::Pattern(_)) => true,
        }
    }

    /// The new pixels of a loaded file that has changed on disk. One that cannot be read, perhaps
    /// because it is still being written, counts as unchanged.
    pub fn reload(&mut self, texture: &Texture) -> Option<Image> {
        let Texture::File(path) = texture else { return None };
        let known = self.files.get_mut(path).filter(|_| !self.given.contains_key(texture))?;
        let stamp = known.1.and_then(|old| stamp_of(path).filter(|new| *new != old))?;
        *known = (Image::load(path).ok()?, Some(stamp));
        Some(known.0.clone())
    }

    /// Takes the files that another has loaded and this one has not.
    pub fn adopt_files(&mut self, other: Self) {
        for (path, file) in other.files {
            self.files.entry(path).or_insert(file);
        }
    }

    pub fn retain_files(&mut self, is_shown: impl Fn(&Path) -> bool) {
        self.files.retain(|path, _| is_shown(path));
    }
}

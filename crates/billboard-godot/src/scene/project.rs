//! The folder that a scene belongs to. Every file is read here, and none outside it.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use billboard_core::internal::find_file;

use super::object::{File, Object};
use super::search::Index;
use crate::limits::{MAX_FILE_BYTES, MAX_TOTAL_BYTES};
use crate::syntax::document::{self, Section};
use crate::syntax::value::Value;

pub enum Resource {
    Text(Object),
    /// An image, a model or the like, with its path as the scene gives it.
    Asset {
        path: PathBuf,
        name: String,
    },
}

pub struct Project {
    /// With no links in it.
    root: PathBuf,
    files: RefCell<HashMap<PathBuf, Result<Rc<File>, String>>>,
    bytes_read: Cell<u64>,
    index: OnceCell<Index>,
}

fn unreadable(error: std::io::Error) -> String {
    format!("cannot be read ({error}); check the path")
}

impl Project {
    /// The project is the nearest folder with a `project.godot`, or else the scene's own.
    pub fn open(scene: &Path) -> Result<(Self, Rc<File>), String> {
        let scene = scene.canonicalize().map_err(unreadable)?;
        let mut folders = scene.ancestors().skip(1);
        let own = scene.parent().unwrap_or(&scene);
        let root = folders.find(|folder| folder.join("project.godot").is_file()).unwrap_or(own);
        let project = Self {
            root: root.to_owned(),
            files: RefCell::default(),
            bytes_read: Cell::new(0),
            index: OnceCell::new(),
        };
        let file = project.parse(&scene)?;
        if file.sections[0].tag != "gd_scene" {
            return Err("is a resource; give the .tscn file of a scene that uses it".into());
        }
        Ok((project, file))
    }

    /// For a path that `locate` has given.
    pub fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        let metadata = path.metadata().map_err(unreadable)?;
        // Opening a pipe would wait for ever.
        if !metadata.is_file() {
            return Err("is not a file; check the path".into());
        }
        if metadata.len() > MAX_FILE_BYTES {
            return Err(format!("is larger than {} MiB; split or shrink it", MAX_FILE_BYTES >> 20));
        }
        self.bytes_read.set(self.bytes_read.get() + metadata.len());
        if self.bytes_read.get() > MAX_TOTAL_BYTES {
            return Err(format!(
                "is beyond {} MiB in all; import a smaller scene",
                MAX_TOTAL_BYTES >> 20
            ));
        }
        let mut bytes = Vec::new();
        let file = std::fs::File::open(path).map_err(unreadable)?;
        file.take(MAX_FILE_BYTES).read_to_end(&mut bytes).map_err(unreadable)?;
        Ok(bytes)
    }

    pub fn parse(&self, path: &Path) -> Result<Rc<File>, String> {
        let parse = || Ok(Rc::new(File::new(path.to_owned(), document::parse(&self.read(path)?)?)));
        self.files.borrow_mut().entry(path.to_owned()).or_insert_with(parse).clone()
    }

    /// The real path of an `ext_resource`.
    pub fn locate(&self, file: &File, section: &Section) -> Result<PathBuf, String> {
        const OUTSIDE: &str = "is outside the project's folder, and was not read; move it there";
        let given = section.attribute("path").unwrap_or_default().replace('\\', "/");
        let (mut path, rest) = match given.strip_prefix("res://") {
            Some(rest) => (self.root.clone(), rest.trim_start_matches('/')),
            None => (file.path.parent().unwrap_or(&self.root).to_owned(), given.as_str()),
        };
        for part in Path::new(rest).components() {
            match part {
                Component::Normal(name) => path.push(name),
                Component::CurDir => {}
                Component::ParentDir if path != self.root => drop(path.pop()),
                _ => return Err(OUTSIDE.into()),
            }
        }
        // Godot goes by the uid, so a path can be stale.
        let moved = || {
            let index = self.index.get_or_init(|| Index::of(&self.root));
            let uid = section.attribute("uid").unwrap_or(&given);
            index.find(uid, path.file_name()?).map(Path::to_owned)
        };
        let found = find_file(&path).ok().or_else(moved);
        let found = found.ok_or("is missing; put it in the project")?;
        let real = found.canonicalize().map_err(unreadable)?;
        if real.starts_with(&self.root) { Ok(real) } else { Err(OUTSIDE.into()) }
    }

    /// What a reference in a file leads to. An error reads on from the property's name.
    pub fn resource(&self, file: &Rc<File>, reference: &Value) -> Result<Resource, String> {
        let index =
            file.section_of(reference).ok_or("names no resource of its file; save it again")?;
        let section = &file.sections[index];
        let class_of = |section: &Section| section.attribute("type").unwrap_or_default().to_owned();
        if section.tag == "sub_resource" {
            let layers = vec![(file.clone(), index)];
            return Ok(Resource::Text(Object { class: class_of(section), layers }));
        }
        let name = section.attribute("path").unwrap_or_default().to_owned();
        let about = |problem: String| format!("is `{name}`, which {problem}");
        let extension = Path::new(&name).extension().unwrap_or_default().to_ascii_lowercase();
        if ["res", "scn", "mesh", "material", "ctex"].iter().any(|binary| extension == *binary) {
            return Err(about("is binary; save it as text (.tres) in Godot".into()));
        }
        let path = self.locate(file, section).map_err(about)?;
        if path.extension().is_none_or(|extension| !extension.eq_ignore_ascii_case("tres")) {
            return Ok(Resource::Asset { path, name });
        }
        let file = self.parse(&path).map_err(about)?;
        let own = file.sections.iter().position(|section| section.tag == "resource").unwrap_or(0);
        Ok(Resource::Text(Object { class: class_of(&file.sections[0]), layers: vec![(file, own)] }))
    }
}

//! Brings images, meshes and Godot scenes into the work.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use billboard_gpu::{Blend, Emitter, Flipbook, Look, Mesh, Model, Shading, Shape, Texture};

use crate::document::draft::{Draft, excerpt};
use crate::document::part::{List, Part};
use crate::gallery::templates;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Effect,
    Image,
    Mesh,
    Godot,
}

impl FileKind {
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Effect => &["ron"],
            Self::Image => &["png", "jpg", "jpeg", "webp", "tga", "bmp", "ktx2", "dds"],
            Self::Mesh => &["obj", "gltf", "glb"],
            // The importer explains what to do with a binary one.
            Self::Godot => &["tscn", "scn"],
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        let all = [Self::Effect, Self::Image, Self::Mesh, Self::Godot];
        all.into_iter().find(|kind| kind.extensions().contains(&extension.as_str()))
    }
}

/// The selected part, or else a new emitter.
fn receiver(draft: &mut Draft, is_fit: impl Fn(&Part) -> bool) -> Result<Part> {
    if draft.selected.filter(is_fit).is_none() {
        draft.add(excerpt(&templates(), Part { list: List::Emitters, index: 0 }))?;
    }
    draft.selected.context("nothing is selected")
}

pub fn use_image(draft: &mut Draft, file: PathBuf, [columns, rows]: [u32; 2]) -> Result<()> {
    let part = receiver(draft, |_| true)?;
    let look = match part.list {
        List::Emitters => &mut draft.effect.emitters[part.index].look,
        List::Ribbons => &mut draft.effect.ribbons[part.index].look,
        List::Strips => &mut draft.effect.strips[part.index].look,
    };
    let frames = look.flipbook.unwrap_or_else(Flipbook::default).columns(columns).rows(rows);
    look.flipbook = (columns * rows > 1).then(|| frames.first(0).count(None));
    look.texture = Some(Texture::File(file));
    look.region = None;
    Ok(())
}

/// As the shape that particles are born on, or else as what they are drawn as.
pub fn use_mesh(draft: &mut Draft, file: PathBuf, is_shape: bool) -> Result<()> {
    let is_new = draft.selected.and_then(Part::emitter).is_none();
    let part = receiver(draft, |part| part.list == List::Emitters)?;
    let emitter: &mut Emitter = &mut draft.effect.emitters[part.index];
    let mesh = Mesh::from(Model::File(file));
    if is_shape {
        emitter.shape = Shape::Mesh(mesh);
        return Ok(());
    }
    emitter.mesh = Some(mesh);
    if is_new {
        emitter.look = Look::default().blend(Blend::Cutout(0.5)).shading(Shading::Flat);
    }
    Ok(())
}

/// A Godot scene that has been read, and not yet written.
pub struct Scene {
    pub import: billboard_godot::Import,
    pub report: String,
    /// Where it is suggested to go.
    pub folder: PathBuf,
}

impl Scene {
    pub fn read(file: &Path) -> Result<Self> {
        let import = billboard_godot::import(file, &Default::default())?;
        let mut report = String::new();
        for line in import
            .problems()
            .iter()
            .cloned()
            .chain(import.reports().iter().map(ToString::to_string))
        {
            writeln!(report, "{line}")?;
        }
        anyhow::ensure!(
            !import.effects().is_empty(),
            "the scene has no particles that can be read\n{report}"
        );
        let name = format!("{}-effect", file.file_stem().unwrap_or_default().to_string_lossy());
        Ok(Self {
            import,
            report: report.replace('`', ""),
            folder: std::path::absolute(file)?.with_file_name(name),
        })
    }
}

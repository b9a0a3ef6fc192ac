//! Replaces an effect's models by their triangles, and remembers which files that took.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::built_in;
use crate::check;
use crate::effect::{Effect, Mesh, Model, Shape};
use crate::error::Result;
use crate::find_file::find_file;

/// A file that was read, with its time of change and its length then.
#[derive(Debug)]
pub struct MeshFile(PathBuf, Option<(SystemTime, u64)>);

impl MeshFile {
    fn now(path: &Path) -> Self {
        let metadata = find_file(path).and_then(|path| path.metadata()).ok();
        Self(path.to_owned(), metadata.and_then(|own| Some((own.modified().ok()?, own.len()))))
    }

    pub fn has_changed(&self) -> bool {
        Self::now(&self.0).1 != self.1
    }
}

#[cfg(not(feature = "files"))]
impl Mesh {
    fn load(path: &Path) -> Result<Self> {
        let problem = format!("is {}, which needs the `files` feature; enable it", path.display());
        Err(crate::error::invalid("model", problem))
    }
}

pub fn triangles_of(model: &Model, files: &mut Vec<MeshFile>) -> Result<Mesh> {
    let parts = match *model {
        Model::Ring { radius, inner_radius, arc, segments } => {
            built_in::ring([radius, inner_radius], arc, segments)
        }
        Model::Cylinder { radius, taper, height, open, segments } => {
            built_in::cylinder(radius, taper, height, open, segments)
        }
        Model::Sphere { radius, segments } => built_in::sphere(radius, segments),
        Model::Box { size } => built_in::cuboid(size),
        Model::Lathe { ref outline, segments } => built_in::lathe(outline, segments),
        Model::File(ref path) => {
            files.push(MeshFile::now(path));
            return Mesh::load(path);
        }
    };
    Ok(parts.finish())
}

/// For an effect that is valid. So is the result.
pub fn with_triangles(effect: &Effect, files: &mut Vec<MeshFile>) -> Result<Effect> {
    let mut resolved = effect.clone();
    let mut has_models = false;
    for (index, emitter) in resolved.emitters.iter_mut().enumerate() {
        let of_shape = if let Shape::Mesh(mesh) = &mut emitter.shape { Some(mesh) } else { None };
        for (field, mesh) in [("shape", of_shape), ("mesh", emitter.mesh.as_mut())] {
            let Some(mesh) = mesh else { continue };
            let Some(model) = &mesh.model else { continue };
            *mesh = check::within(
                format_args!("emitters[{index}].{field}"),
                triangles_of(model, files),
            )?;
            has_models = true;
        }
    }
    if has_models {
        resolved.validate()?;
    }
    Ok(resolved)
}

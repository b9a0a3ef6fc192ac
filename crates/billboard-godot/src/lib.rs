#![doc = include_str!("../README.md")]

mod convert;
mod files;
mod images;
pub mod limits;
mod output;
mod report;
mod sampled;
mod scene;
mod syntax;

use std::path::Path;

pub use billboard_core::{Error, Result};
pub use output::{Import, ImportedEffect};
pub use report::{Fidelity, Note, Report};

use self::scene::project::Project;
use self::scene::tree::Tree;

/// What to import of a scene. By default it is every emitter, where the scene has it.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    node: Option<String>,
}

impl Options {
    /// Imports only the emitter at this path from the scene's root, which is `.`. It then has no
    /// transform, sub-emitters, colliders or attractors.
    pub fn node(mut self, path: impl Into<String>) -> Self {
        self.node = Some(path.into());
        self
    }
}

/// Reads a `.tscn` file and what it refers to, and writes nothing. Whatever cannot be carried over
/// is reported, and the rest is still imported.
///
/// # Errors
/// If the scene itself is missing, binary, from Godot 3 or beyond a [limit](limits), or has no
/// emitter at the path that the options name.
pub fn import(scene: impl AsRef<Path>, options: &Options) -> Result<Import> {
    let scene = scene.as_ref();
    let in_scene = |problem| output::file_error(scene, problem);
    let (project, file) = Project::open(scene).map_err(in_scene)?;
    let tree = Tree::of(&project, &file).map_err(in_scene)?;
    let name = scene.file_stem().unwrap_or_default().to_string_lossy();
    convert::scene(&project, &tree, &name, options.node.as_deref()).map_err(in_scene)
}

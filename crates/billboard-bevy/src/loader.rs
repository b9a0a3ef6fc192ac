//! Reads effect files, with the images and meshes that they name, through Bevy's asset sources.

use std::collections::BTreeMap;
use std::path::Path;

use bevy::asset::io::Reader;
use bevy::asset::{AssetLoader, AssetPath, LoadContext};
use bevy::prelude::*;
use billboard_gpu::schema::Value;
use billboard_gpu::{Effect, Mesh, Model, Shape};

use crate::effect::{ParticleEffect, rename_textures};

#[derive(TypePath)]
pub struct EffectLoader;

impl AssetLoader for EffectLoader {
    type Asset = ParticleEffect;
    type Settings = ();
    type Error = BevyError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _settings: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<ParticleEffect> {
        let mut contents = Vec::new();
        reader.read_to_end(&mut contents).await?;
        let mut effect = Effect::from_ron(contents)?;
        read_meshes(&mut effect, context).await?;
        // Only now can the meshes be held against the limits of their uses.
        effect.validate()?;

        let mut images = BTreeMap::new();
        rename_textures(&mut effect, |source| {
            let Value::Path(file) = source else { return Ok(None) };
            let name = file.to_string_lossy().into_owned();
            images.insert(name.clone(), context.load(beside(context.path(), file)));
            Ok(Some(name))
        })?;
        Ok(ParticleEffect { effect, images })
    }

    fn extensions(&self) -> &[&str] {
        &["effect.ron"]
    }
}

/// Where a file is that the effect file names.
fn beside(effect: &AssetPath<'_>, file: &Path) -> AssetPath<'static> {
    // Files written on Windows should work everywhere.
    let file = file.to_string_lossy().replace('\\', "/");
    effect.resolve_embed(&AssetPath::from_path(Path::new(&file)))
}

async fn read_meshes(effect: &mut Effect, context: &mut LoadContext<'_>) -> Result<()> {
    for emitter in &mut effect.emitters {
        let of_shape = if let Shape::Mesh(mesh) = &mut emitter.shape { Some(mesh) } else { None };
        for mesh in [of_shape, emitter.mesh.as_mut()].into_iter().flatten() {
            if let Some(Model::File(file)) = &mesh.model {
                let path = beside(context.path(), file);
                let bytes = context.read_asset_bytes(&path).await?;
                *mesh = Mesh::decode(&path.to_string(), &bytes)?;
            }
        }
    }
    Ok(())
}

//! The asset.

use std::collections::BTreeMap;

use bevy::asset::{UntypedAssetId, VisitAssetDependencies};
use bevy::prelude::*;
use billboard_gpu::schema::{Kind, Value};
use billboard_gpu::{Effect, Result};

/// An effect, and the images that it shows. It comes from an effect file or from code. Changing it
/// changes what is playing, and keeps the living particles where it can.
///
/// ```
/// # use {bevy::prelude::*, billboard_bevy::*};
/// use billboard::{Emitter, Look, Texture};
///
/// fn blossom(mut commands: Commands, assets: Res<AssetServer>) {
///     let look = Look::default().texture(Texture::named("petal"));
///     let petals = ParticleEffect::new(Emitter::default().rate(20.0).look(look))
///         .with_image("petal", assets.load("petal.png"));
///     commands.spawn(ParticlePlayer::new(assets.add(petals)));
/// }
/// ```
#[derive(TypePath, Clone, Debug, Default)]
#[non_exhaustive]
pub struct ParticleEffect {
    /// What it plays.
    pub effect: Effect,
    /// What each of its named textures shows. Those of a file are named by their paths, as written.
    pub images: BTreeMap<String, Handle<Image>>,
}

impl Asset for ParticleEffect {}

impl VisitAssetDependencies for ParticleEffect {
    fn visit_dependencies(&self, visit: &mut impl FnMut(UntypedAssetId)) {
        self.images.values().for_each(|image| visit(image.id().untyped()));
    }
}

impl ParticleEffect {
    /// From an effect or an emitter.
    pub fn new(effect: impl Into<Effect>) -> Self {
        Self { effect: effect.into(), images: BTreeMap::new() }
    }

    /// Gives the effect's `Texture::Named` of this name an image.
    #[must_use]
    pub fn with_image(mut self, name: impl Into<String>, image: Handle<Image>) -> Self {
        self.images.insert(name.into(), image);
        self
    }
}

/// Turns into a named texture each one for whose file or name `rename` has a name.
pub(crate) fn rename_textures(
    effect: &mut Effect,
    mut rename: impl FnMut(&Value) -> Result<Option<String>>,
) -> Result<()> {
    for (path, field) in effect.fields() {
        if matches!(field.kind().innermost(), Kind::Enum(own) if own.name() == "Texture")
            && let Value::Variant(_, contents) = effect.get(&path)?
            && let Some((_, source)) = contents.first()
            && let Some(name) = rename(source)?
        {
            effect.set(&path, Value::Variant("Named", vec![("name", Value::Text(name))]))?;
        }
    }
    Ok(())
}

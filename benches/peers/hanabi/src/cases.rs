//! What each case puts in the world.

use bevy::prelude::*;
use bevy_hanabi::{AlphaMode, EffectAsset, EffectMaterial, ParticleEffect};
use peer_harness::{crowd_positions, grid};

use crate::effects::{embers, puffs, squares, wisp};
use crate::images::{self, Sprite};
use crate::mipmaps::mipmapped;

pub const NAMES: &str = "embers|puffs|variety|dust|smoke|crowd|empty";

pub struct Case {
    /// The instances take these in rotation.
    effects: Vec<EffectAsset>,
    /// One for each instance.
    positions: Vec<Vec3>,
    sprite: Option<Sprite>,
}

impl Case {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "embers" => Self::of(embers()).showing(images::glow()),
            "puffs" => Self::of(puffs()).showing(images::sheet()),
            "variety" => Self {
                effects: (0..50).map(wisp).collect(),
                positions: grid(20, 10, 2.0),
                sprite: Some(images::glow()),
            },
            "dust" => Self::of(squares(1_000_000, 10.0, 0.05, AlphaMode::Add)),
            "smoke" => Self::of(squares(20_000, 10.0, 1.5, AlphaMode::Blend)),
            "crowd" => Self::of(squares(100, 0.3, 0.1, AlphaMode::Blend)).at(crowd_positions()),
            "empty" => Self { effects: Vec::new(), positions: Vec::new(), sprite: None },
            _ => return None,
        })
    }

    fn of(effect: EffectAsset) -> Self {
        Self { effects: vec![effect], positions: vec![Vec3::ZERO], sprite: None }
    }

    fn at(self, positions: Vec<Vec3>) -> Self {
        Self { positions, ..self }
    }

    fn showing(self, sprite: Sprite) -> Self {
        Self { sprite: Some(sprite), ..self }
    }

    pub fn spawn(self, world: &mut World) {
        let image = self.sprite.map(|sprite| world.add_asset(mipmapped(sprite)));
        let effects: Vec<_> =
            self.effects.into_iter().map(|asset| world.add_asset(asset)).collect();
        for (index, position) in self.positions.into_iter().enumerate() {
            let mut effect = ParticleEffect::new(effects[index % effects.len()].clone());
            // Otherwise every instance would show the same particles.
            effect.prng_seed = Some(index as u32);
            let mut entity = world.spawn((effect, Transform::from_translation(position)));
            if let Some(image) = &image {
                entity.insert(EffectMaterial { images: vec![image.clone()] });
            }
        }
    }
}

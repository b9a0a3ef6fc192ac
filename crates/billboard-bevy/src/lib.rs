#![doc = include_str!("../README.md")]

mod components;
mod control;
mod convert;
mod effect;
mod loader;
mod ready;
mod render;
mod reports;

use bevy::prelude::*;
use bevy::render::RenderApp;

pub use billboard_gpu as billboard;
pub use components::{ParticleOptions, ParticlePlayer};
pub use control::ParticleControl;
pub use convert::IntoBillboard;
pub use effect::ParticleEffect;
pub use reports::{ParticleError, ParticleEvent, ParticlesFinished};

/// Loads, plays and draws particle effects. Add it after `DefaultPlugins`.
#[derive(Clone, Copy, Debug, Default)]
pub struct BillboardPlugin;

impl Plugin for BillboardPlugin {
    fn build(&self, app: &mut App) {
        app.init_asset::<ParticleEffect>()
            .register_asset_loader(loader::EffectLoader)
            .init_resource::<ParticleControl>()
            .init_resource::<ready::Ready>()
            .init_resource::<reports::Reports>()
            .add_message::<ParticleEvent>()
            .add_message::<ParticleError>()
            .add_systems(PreUpdate, (reports::deliver, reports::despawn_unloadable));
        match app.get_sub_app_mut(RenderApp) {
            Some(render_app) => {
                render::build(render_app);
                app.add_systems(Last, ready::follow_assets);
            }
            None => {
                app.add_systems(Last, reports::finish_unplayed);
            }
        }
    }
}

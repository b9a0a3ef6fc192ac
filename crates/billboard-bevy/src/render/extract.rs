//! What the render world takes from the main world for each frame.

use std::sync::Arc;

use bevy::camera::visibility::RenderLayers;
use bevy::prelude::*;
use bevy::render::{Extract, MainWorld};
use billboard_gpu::Effect;

use super::groups::Group;
use crate::components::{ParticlePlayer, Start};
use crate::control::{Jobs, ParticleControl};
use crate::ready::{ImageChange, Ready};
use crate::reports::Reports;

/// A player as it should now be.
pub struct Wanted {
    pub entity: Entity,
    pub start: Start,
    /// `None` until it has loaded.
    pub effect: Option<Arc<Effect>>,
    pub transform: GlobalTransform,
    /// `None` while it is hidden.
    pub group: Option<Group>,
}

#[derive(Resource, Default)]
pub struct Frame {
    /// In seconds.
    pub dt: f32,
    pub players: Vec<Wanted>,
    /// That of billboards and ribbons.
    pub usual_group: Group,
    pub jobs: Jobs,
    pub image_changes: Vec<(AssetId<Image>, ImageChange)>,
}

pub fn exchange(mut main: ResMut<MainWorld>, mut frame: ResMut<Frame>, mut own: ResMut<Reports>) {
    frame.dt = main.get_resource::<Time>().map_or(0.0, Time::delta_secs);
    let Jobs { playbacks, scene } =
        std::mem::take(&mut main.resource_mut::<ParticleControl>().jobs);
    // Bevy can skip a frame, as it does while it replaces a lost device.
    frame.jobs.playbacks.extend(playbacks);
    frame.jobs.scene.extend(scene);
    frame.image_changes.append(&mut main.resource_mut::<Ready>().image_changes);
    main.resource_mut::<Reports>().take_from(&mut own);
}

type Player = (
    Entity,
    &'static ParticlePlayer,
    &'static GlobalTransform,
    &'static InheritedVisibility,
    Option<&'static RenderLayers>,
);

pub fn players(
    mut frame: ResMut<Frame>,
    players: Extract<Query<Player>>,
    cameras_3d: Extract<Query<Option<&RenderLayers>, With<Camera3d>>>,
    ready: Extract<Res<Ready>>,
) {
    let layers_3d = cameras_3d
        .iter()
        .fold(RenderLayers::none(), |all, layers| all.union(layers.unwrap_or_default()));
    let group = |layers: &RenderLayers, in_2d: bool, z: f32| {
        let in_2d = in_2d || !layers.intersects(&layers_3d);
        Group::new(layers.clone(), in_2d.then_some(z))
    };
    frame.usual_group = group(&RenderLayers::default(), false, 0.0);
    frame.players.clear();
    for (entity, player, transform, visibility, layers) in &players {
        let z = transform.translation().z;
        frame.players.push(Wanted {
            entity,
            start: player.start(),
            effect: ready.effects.get(&player.effect.id()).cloned(),
            transform: *transform,
            group: visibility.get().then(|| group(layers.unwrap_or_default(), player.in_2d, z)),
        });
    }
}

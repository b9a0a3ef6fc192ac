//! The scene and its renderer, and their step in each frame.

use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::render_resource::TextureFormat;
use bevy::render::renderer::{RenderContext, RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use billboard_gpu::{Renderer, RendererOptions, Scene, Target};

use super::cameras::Cameras;
use super::extract::Frame;
use super::groups::Groups;
use super::images::Images;
use super::lights::LightProgram;
use super::players::Players;
use crate::control::Jobs;
use crate::reports::Reports;

#[derive(Resource)]
pub struct Stage {
    pub renderer: Renderer,
    pub scene: Scene,
    pub groups: Groups,
    pub light: LightProgram,
    players: Players,
    images: Images,
}

/// It runs again after the device is lost, and the scene then moves to the new one.
pub fn open(world: &mut World) {
    let device = world.resource::<RenderDevice>().wgpu_device();
    // Each camera states its own target.
    let target = Target::new(TextureFormat::Rgba8UnormSrgb);
    let options = RendererOptions::default().reversed_depth(true);
    let opened = Renderer::with_options(device, world.resource::<RenderQueue>(), target, options)
        .and_then(|renderer| Ok((LightProgram::new(device, &renderer)?, renderer)));
    let old = world.remove_resource::<Stage>();
    world.insert_resource(Cameras::default());
    let Some((light, renderer)) = world.resource_mut::<Reports>().check(None, opened) else {
        return;
    };
    world.insert_resource(match old {
        Some(old) => Stage { renderer, light, ..old },
        None => Stage {
            scene: Scene::new(&renderer),
            renderer,
            light,
            groups: Groups::default(),
            players: Players::default(),
            images: Images::default(),
        },
    });
}

pub fn advance(
    stage: Option<ResMut<Stage>>,
    mut frame: ResMut<Frame>,
    mut reports: ResMut<Reports>,
    uploaded: Res<RenderAssets<GpuImage>>,
    mut context: RenderContext,
) {
    let Jobs { playbacks: playback_jobs, scene: scene_jobs } = std::mem::take(&mut frame.jobs);
    let image_changes = std::mem::take(&mut frame.image_changes);
    let Some(mut stage) = stage else { return };
    let Stage { renderer, scene, groups, players, images, .. } = &mut *stage;

    for (id, change) in image_changes {
        reports.check(None, images.change(scene, id, change));
    }
    images.follow_views(scene, renderer, &uploaded, &mut reports);
    for job in scene_jobs {
        reports.check(None, job(scene));
    }
    let shown = frame.players.iter().filter_map(|player| player.group.as_ref());
    *groups = Groups::new(&frame.usual_group, shown);
    players.follow(scene, &frame.players, groups, &mut reports);
    players.run(scene, playback_jobs, &mut reports);
    images.remove_unused(scene);

    reports.check(None, scene.advance(frame.dt));
    reports.check(None, renderer.simulate(context.command_encoder(), scene));
    players.report(scene, &mut reports);
}

//! Draws in a 2D camera's transparent phase, each group at its Z among the sprites.

use bevy::core_pipeline::core_2d::Transparent2d;
use bevy::prelude::*;
use bevy::render::camera::ExtractedCamera;
use bevy::render::render_phase::{
    Draw, DrawError, DrawFunctions, PhaseItemExtraIndex, TrackedRenderPass, ViewSortedRenderPhases,
};
use bevy::render::render_resource::CachedRenderPipelineId;
use bevy::render::renderer::{RenderContext, ViewQuery};
use bevy::render::sync_world::MainEntity;
use bevy::render::view::ExtractedView;
use billboard_gpu::{Result, View};

use super::cameras::{Cameras, camera_of, main_target, set_viewport};
use super::stage::Stage;
use crate::reports::Reports;

pub fn queue(
    mut commands: Commands,
    mut keys: Local<Vec<Entity>>,
    mut phases: ResMut<ViewSortedRenderPhases<Transparent2d>>,
    functions: Res<DrawFunctions<Transparent2d>>,
    stage: Res<Stage>,
    cameras: Res<Cameras>,
    views: Query<(Entity, &ExtractedView)>,
) {
    for (entity, view) in &views {
        let Some(phase) = phases.get_mut(&view.retained_view_entity) else { continue };
        let Some(state) = cameras.get(&entity) else { continue };
        for (index, (_, z)) in stage.groups.in_2d(&state.layers).enumerate() {
            // A phase knows its items by their entities.
            if index == keys.len() {
                keys.push(commands.spawn_empty().id());
            }
            phase.add_transient(Transparent2d {
                sort_key: z,
                entity: (keys[index], MainEntity::from(Entity::PLACEHOLDER)),
                pipeline: CachedRenderPipelineId::INVALID,
                draw_function: functions.read().id::<DrawGroup>(),
                batch_range: 0..1,
                extracted_index: index,
                extra_index: PhaseItemExtraIndex::None,
                indexed: false,
            });
        }
    }
}

pub fn prepare(
    host: ViewQuery<(&ExtractedCamera, &ExtractedView, &Msaa)>,
    mut stage: ResMut<Stage>,
    mut cameras: ResMut<Cameras>,
    mut reports: ResMut<Reports>,
    mut context: RenderContext,
) {
    let Some(state) = cameras.get_mut(&host.entity()) else { return };
    let (host_camera, host_view, &msaa) = host.into_inner();
    let entity = Some(host_view.retained_view_entity.main_entity.id());
    let Stage { renderer, scene, groups, .. } = &mut *stage;
    state.views.resize_with(groups.in_2d(&state.layers).count(), || View::new(0, 0));
    for (view, (mask, _)) in state.views.iter_mut().zip(groups.in_2d(&state.layers)) {
        let describe = |view: &mut View| -> Result<_> {
            view.set_mask(mask);
            set_viewport(view, host_view, host_camera.viewport.as_ref());
            view.set_options(state.options.capture_later(false))?;
            view.set_pixel_ratio(state.pixel_ratio)?;
            view.set_target(main_target(host_camera, host_view, msaa)?)?;
            camera_of(host_view, host_view.clip_from_view)
        };
        match reports.check(entity, describe(view)) {
            Some(camera) => {
                let encoder = context.command_encoder();
                reports.check(entity, renderer.prepare(encoder, scene, view, &camera));
            }
            // So that the last frame is not drawn again.
            None => *view = View::new(0, 0),
        }
    }
}

pub struct DrawGroup;

impl Draw<Transparent2d> for DrawGroup {
    fn draw<'w>(
        &mut self,
        world: &'w World,
        pass: &mut TrackedRenderPass<'w>,
        camera: Entity,
        item: &Transparent2d,
    ) -> Result<(), DrawError> {
        let state = world.resource::<Cameras>().get(&camera);
        if let Some(view) = state.and_then(|state| state.views.get(item.extracted_index)) {
            // It fails only if `prepare` has, which has reported why.
            world.resource::<Stage>().renderer.render(view, pass.wgpu_pass()).ok();
        }
        Ok(())
    }
}

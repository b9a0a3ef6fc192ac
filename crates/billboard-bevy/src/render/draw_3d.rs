//! Draws in a 3D camera's main pass, around Bevy's transparent meshes.

use bevy::camera::{MainPassResolutionOverride, Viewport};
use bevy::core_pipeline::core_3d::DEPTH_PREPASS_TEXTURE_SUPPORTED;
use bevy::core_pipeline::prepass::ViewPrepassTextures;
use bevy::ecs::query::QueryData;
use bevy::prelude::*;
use bevy::render::camera::{ExtractedCamera, TemporalJitter};
use bevy::render::renderer::{RenderContext, RenderQueue, ViewQuery};
use bevy::render::texture::ColorAttachment;
use bevy::render::view::{ExtractedView, ViewDepthTexture, ViewTarget};
use billboard_gpu::{Attachment, Pass, Phase, Renderer, Result, View, wgpu};

use super::cameras::{CameraState, Cameras, camera_of, main_target, set_viewport};
use super::lights::Lights;
use super::stage::Stage;
use crate::convert::IntoBillboard;
use crate::reports::Reports;

/// For soft edges. WebGL2 cannot read Bevy's depth.
pub fn let_depth_be_read(mut cameras: Query<&mut Camera3d>) {
    for mut camera in cameras.iter_mut().filter(|_| DEPTH_PREPASS_TEXTURE_SUPPORTED) {
        let usages = wgpu::TextureUsages::from(camera.depth_texture_usages);
        camera.depth_texture_usages = (usages | wgpu::TextureUsages::TEXTURE_BINDING).into();
    }
}

struct Passes {
    cutouts: Pass,
    /// Layers below zero, which come before Bevy's transparent meshes.
    behind: Pass,
    in_front: Pass,
    overlays: Pass,
}

/// What Bevy has for one camera in this frame.
#[derive(QueryData)]
pub struct Host {
    camera: &'static ExtractedCamera,
    view: &'static ExtractedView,
    target: &'static ViewTarget,
    depth: &'static ViewDepthTexture,
    msaa: &'static Msaa,
    prepass: Option<&'static ViewPrepassTextures>,
    jitter: Option<&'static TemporalJitter>,
    resolution: Option<&'static MainPassResolutionOverride>,
}

impl HostItem<'_, '_> {
    fn main_entity(&self) -> Entity {
        self.view.retained_view_entity.main_entity.id()
    }

    fn viewport(&self) -> Option<Viewport> {
        Viewport::from_viewport_and_override(self.camera.viewport.as_ref(), self.resolution)
    }

    /// Cut-outs fill these with their colour, in one pass.
    fn prepass_attachments(&self) -> impl Iterator<Item = (&ColorAttachment, Attachment)> {
        let both = self.prepass.iter().flat_map(|prepass| {
            [(&prepass.normal, Attachment::Normal), (&prepass.motion_vectors, Attachment::Motion)]
        });
        both.filter_map(|(texture, content)| Some((texture.as_ref()?, content)))
    }

    fn passes(&self) -> Result<Passes> {
        let main = main_target(self.camera, self.view, *self.msaa)?;
        let with_prepass = self.prepass_attachments().fold(main, |target, (own, content)| {
            target.attachment(own.texture.texture.format(), content)
        });
        let read_only = main.read_only_depth(true);
        let blended = Pass::new(read_only, &[Phase::Blended]);
        Ok(Passes {
            cutouts: Pass::new(with_prepass, &[Phase::Cutouts]),
            behind: blended.layers(i8::MIN..=-1),
            in_front: blended.layers(0..=i8::MAX),
            overlays: Pass::new(read_only, &[Phase::Overlays]),
        })
    }

    /// Tells the view of this frame's jitter, and returns the camera that has it.
    fn jittered_camera(&self, view: &mut View) -> Result<billboard_gpu::Camera> {
        let [_, _, width, height] = view.viewport();
        let size = uvec2(width, height).as_vec2();
        let steady = self.view.clip_from_view;
        let mut shaken = steady;
        self.jitter.inspect(|jitter| jitter.jitter_projection(&mut shaken, size));
        let shift = shaken.project_point3(Vec3::NEG_Z) - steady.project_point3(Vec3::NEG_Z);
        view.set_jitter((shift.xy() * size * vec2(0.5, -0.5)).into_billboard())?;
        camera_of(self.view, shaken)
    }

    fn describe_to(&self, view: &mut View) -> Result<()> {
        let Passes { cutouts, behind, in_front, overlays } = self.passes()?;
        view.set_passes(&[cutouts, behind, in_front, overlays])?;
        set_viewport(view, self.view, self.viewport().as_ref());
        let can_be_read =
            |own: &&wgpu::Texture| own.usage().contains(wgpu::TextureUsages::TEXTURE_BINDING);
        view.set_depth(Some(&*self.depth.texture).filter(can_be_read))?;
        view.set_color(Some(&**self.target.main_texture()).filter(can_be_read))
    }

    fn begin<'a>(
        &self,
        encoder: &'a mut wgpu::CommandEncoder,
        colors: &[Option<wgpu::RenderPassColorAttachment<'_>>],
        depth: wgpu::RenderPassDepthStencilAttachment<'_>,
    ) -> wgpu::RenderPass<'a> {
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("billboard"),
            color_attachments: colors,
            depth_stencil_attachment: Some(depth),
            ..default()
        });
        if let Some(Viewport { physical_position, physical_size, depth }) = self.viewport() {
            let corner = physical_position.as_vec2();
            let size = physical_size.as_vec2();
            pass.set_viewport(corner.x, corner.y, size.x, size.y, depth.start, depth.end);
        }
        pass
    }

    fn draw_cutouts(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        renderer: &Renderer,
        view: &View,
    ) -> Result<()> {
        let cutouts = self.passes()?.cutouts;
        if view.draws_in(&cutouts) == 0 {
            return Ok(());
        }
        let others = self.prepass_attachments().map(|(own, _)| own.get_attachment());
        let colors: Vec<_> =
            [self.target.get_color_attachment()].into_iter().chain(others).map(Some).collect();
        let depth = self.depth.get_attachment(wgpu::StoreOp::Store);
        renderer.render_pass(view, &cutouts, &mut self.begin(encoder, &colors, depth))?;

        // TAA and Bevy's materials read this copy of the depth.
        if let Some(prepass) = self.prepass
            && let Some(copy) = &prepass.depth
            && self.depth.texture.usage().contains(wgpu::TextureUsages::COPY_SRC)
        {
            let [from, to] =
                [&self.depth.texture, &copy.texture.texture].map(|own| own.as_image_copy());
            encoder.copy_texture_to_texture(from, to, prepass.size);
        }
        Ok(())
    }

    fn draw_blended(
        &self,
        context: &mut RenderContext,
        renderer: &Renderer,
        view: &View,
        passes: &[Pass],
    ) -> Result<()> {
        if passes.iter().all(|pass| view.draws_in(pass) == 0) {
            return Ok(());
        }
        let colors = [Some(self.target.get_color_attachment())];
        let depth = wgpu::RenderPassDepthStencilAttachment {
            view: self.depth.view(),
            depth_ops: None,
            stencil_ops: None,
        };
        let mut host_pass = self.begin(context.command_encoder(), &colors, depth);
        passes.iter().try_for_each(|pass| renderer.render_pass(view, pass, &mut host_pass))
    }

    /// Brings a camera's view up to date, and returns the camera to prepare it for.
    fn update(
        &self,
        state: &mut CameraState,
        stage: &Stage,
        lights: &Lights,
        queue: &RenderQueue,
    ) -> Result<billboard_gpu::Camera> {
        let eye = self.view.world_from_view.translation();
        let light_bytes = lights.bytes_for(state, eye, self.camera.exposure);
        state.views.resize_with(1, || View::new(0, 0));
        let view = &mut state.views[0];
        let buffer = match &mut state.lights {
            Some(buffer) if view.has_light_shader() => buffer,
            missing => missing.insert(stage.light.attach(view)?),
        };
        queue.write_buffer(buffer, 0, &light_bytes);
        view.set_mask(stage.groups.mask_in_3d(&state.layers));
        view.set_options(state.options.capture_later(true))?;
        view.set_pixel_ratio(state.pixel_ratio)?;
        self.describe_to(view)?;
        self.jittered_camera(view)
    }
}

pub fn before_transparents(
    host: ViewQuery<Host>,
    mut stage: ResMut<Stage>,
    mut cameras: ResMut<Cameras>,
    mut reports: ResMut<Reports>,
    lights: Res<Lights>,
    queue: Res<RenderQueue>,
    mut context: RenderContext,
) {
    let Some(state) = cameras.get_mut(&host.entity()) else { return };
    let host = host.into_inner();
    let entity = Some(host.main_entity());
    let Some(camera) = reports.check(entity, host.update(state, &stage, &lights, &queue)) else {
        // So that the last frame is not drawn again.
        state.views.clear();
        return;
    };
    let Stage { renderer, scene, .. } = &mut *stage;
    let view = &mut state.views[0];
    let encoder = context.command_encoder();
    reports.check(entity, renderer.prepare(encoder, scene, view, &camera));
    reports.check(entity, host.draw_cutouts(encoder, renderer, view));
    reports.check(entity, renderer.capture(encoder, view));
    let behind = |passes: Passes| host.draw_blended(&mut context, renderer, view, &[passes.behind]);
    reports.check(entity, host.passes().and_then(behind));
}

pub fn after_transparents(
    host: ViewQuery<Host>,
    stage: Res<Stage>,
    cameras: Res<Cameras>,
    mut reports: ResMut<Reports>,
    mut context: RenderContext,
) {
    let Some(view) = cameras.get(&host.entity()).and_then(|own| own.views.first()) else { return };
    let host = host.into_inner();
    let draw = |Passes { in_front, overlays, .. }| {
        host.draw_blended(&mut context, &stage.renderer, view, &[in_front, overlays])
    };
    reports.check(Some(host.main_entity()), host.passes().and_then(draw));
}

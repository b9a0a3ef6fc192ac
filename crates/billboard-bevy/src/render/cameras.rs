//! Bevy's cameras, as the library's cameras and views.

use bevy::camera::visibility::RenderLayers;
use bevy::camera::{CompositingSpace, Viewport};
use bevy::core_pipeline::core_3d::CORE_3D_DEPTH_FORMAT;
use bevy::ecs::entity::EntityHashMap;
use bevy::light::{AmbientLight, GlobalAmbientLight};
use bevy::prelude::*;
use bevy::render::Extract;
use bevy::render::camera::ExtractedCamera;
use bevy::render::sync_world::RenderEntity;
use bevy::render::view::ExtractedView;
use billboard_gpu::{Error, Result, Target, View, ViewOptions, wgpu};

use crate::components::ParticleOptions;
use crate::convert::IntoBillboard;

#[derive(Default)]
pub struct CameraState {
    pub layers: RenderLayers,
    pub options: ViewOptions,
    pub pixel_ratio: f32,
    /// In candela per square metre.
    pub ambient: Vec3,
    /// One in 3D, and one for each group in 2D.
    pub views: Vec<View>,
    /// What a 3D view's light shader reads.
    pub lights: Option<wgpu::Buffer>,
    is_active: bool,
}

/// By their entities in the render world.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct Cameras(EntityHashMap<CameraState>);

type Settings = (
    RenderEntity,
    &'static Camera,
    Option<&'static RenderLayers>,
    Option<&'static ParticleOptions>,
    Option<&'static AmbientLight>,
);

pub fn extract(
    mut states: ResMut<Cameras>,
    cameras: Extract<Query<Settings>>,
    ambient: Extract<Option<Res<GlobalAmbientLight>>>,
) {
    let light = |color: Color, brightness: f32| color.to_linear().to_vec3() * brightness;
    let usual = ambient.as_ref().map_or(Vec3::ZERO, |own| light(own.color, own.brightness));
    for (entity, camera, layers, options, ambient) in &cameras {
        let state = states.entry(entity).or_default();
        state.layers = layers.cloned().unwrap_or_default();
        state.options = options.copied().unwrap_or_default().0;
        state.pixel_ratio = camera.target_scaling_factor().unwrap_or(1.0).clamp(0.1, 16.0);
        state.ambient = ambient.map_or(usual, |own| light(own.color, own.brightness));
        state.is_active = camera.is_active;
    }
    states.retain(|_, state| std::mem::take(&mut state.is_active));
}

/// Bevy's main pass, whose depth has one format in 2D and 3D.
pub fn main_target(camera: &ExtractedCamera, view: &ExtractedView, msaa: Msaa) -> Result<Target> {
    if camera.compositing_space == Some(CompositingSpace::Oklab) {
        return Err(Error::Invalid {
            field: "CompositingSpace".to_owned(),
            problem: "is `Oklab`, in which particles cannot blend; use another".to_owned(),
        });
    }
    Ok(Target::new(view.target_format)
        .depth(CORE_3D_DEPTH_FORMAT)
        .samples(msaa.samples())
        .encode_srgb(camera.compositing_space == Some(CompositingSpace::Srgb)))
}

pub fn camera_of(view: &ExtractedView, projection: Mat4) -> Result<billboard_gpu::Camera> {
    let view_from_world = Mat4::from(view.world_from_view.affine().inverse());
    billboard_gpu::Camera::new(view_from_world.into_billboard(), projection.into_billboard())?
        .with_reversed_depth(true)
        .with_position(view.world_from_view.translation().into_billboard().into())
}

pub fn set_viewport(own: &mut View, view: &ExtractedView, viewport: Option<&Viewport>) {
    let size = viewport.map_or(view.viewport.zw(), |viewport| viewport.physical_size);
    own.set_viewport(view.viewport.x, view.viewport.y, size.x, size.y);
}

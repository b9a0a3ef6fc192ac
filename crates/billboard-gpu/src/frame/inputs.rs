//! Bind group 0: the camera, the scene and this frame's spans.

use billboard_core::Camera;
use glam::{DMat4, DVec2, DVec3, DVec4, Mat4, UVec2, Vec3, Vec4};
use wgpu::BindingResource::TextureView;
use wgpu::ShaderStages;

use super::area::Area;
use super::context::Frame;
use super::records::{LightUniform, ViewUniform};
use crate::assets::images::upload::PageViews;
use crate::assets::records::split_position;
use crate::device::bindings::{self, Binding, Group};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::Texel;
use crate::device::memory::{DataTexture, Texture};
use crate::device::recorder::Recorder;
use crate::limits::MAX_POINT_LIGHTS;
use crate::scene::resident::SceneBindings;

/// Holds the bits of depth values, because not every device can draw into a float texture.
pub const DEPTH_COPY_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::R32Uint;

/// Group 0 of drawing, culling and the screen passes.
#[derive(Clone, Hash, PartialEq, Eq)]
pub struct ViewLayout;

impl CacheKey for ViewLayout {
    type Made = wgpu::BindGroupLayout;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        let has_compute = gpu.capabilities.compute;
        let compute = if has_compute { ShaderStages::COMPUTE } else { ShaderStages::NONE };
        let all = ShaderStages::VERTEX_FRAGMENT | compute;
        let always = [
            (0, (all, Binding::Uniform)),
            (1, (all, Binding::Data)),
            (2, (ShaderStages::VERTEX | compute, Binding::Data)),
            (3, (all, Binding::Data)),
            (5, (all, Binding::Data)),
        ];
        let pool = has_compute.then_some((4, (compute, Binding::ReadOnlyStorage)));
        bindings::mixed_layout(gpu, "billboard view", always.into_iter().chain(pool))
    }
}

/// From points relative to an origin.
fn clip_from(camera: &Camera, origin: DVec3) -> Mat4 {
    let mut matrix = camera.clip_from_relative();
    matrix.w_axis += matrix * (origin - camera.position()).as_vec3().extend(0.0);
    matrix
}

pub fn view_uniform(frame: &Frame<'_>, eye: usize, area: Area, reduction: u32) -> ViewUniform {
    let Frame { scene, camera, now, past, view, frustum, pixel } = frame;
    let to_clip = clip_from(&now.eyes[eye], camera.position());
    // In the coordinates of the last frame.
    let origin = camera.position() - (now.shift - past.shift);
    let past_camera = Camera::between(&past.eyes);
    let unjitter = Mat4::from_translation(past.jitter.extend(0.0) * Vec3::new(-2.0, 2.0, 0.0));
    let basis = camera.basis();
    let lighting = &scene.lighting;
    let step = DVec2::new(2.0, -2.0) / view.size.max(UVec2::ONE).as_dvec2();
    let clip_from_pixel =
        DMat4::from_translation(DVec3::new(-1.0, 1.0, 0.0)) * DMat4::from_scale(step.extend(1.0));
    let to_plane = (to_clip.as_dmat4().inverse() * clip_from_pixel).transpose();
    let (eye_cell, eye_offset) = split_position(camera.position());
    let mut lights = [LightUniform::default(); MAX_POINT_LIGHTS];
    for (uniform, light) in lights.iter_mut().zip(&lighting.points) {
        *uniform = LightUniform {
            position: (light.position - camera.position()).as_vec3().into(),
            range: light.range,
            color: Vec4::from(light.color).into(),
        };
    }
    ViewUniform {
        clip_from_relative: to_clip.to_cols_array_2d(),
        planes: frustum.planes.map(Into::into),
        depth_numerator: (to_plane * frustum.depth.as_dvec4()).as_vec4().into(),
        depth_denominator: (to_plane * DVec4::W).as_vec4().into(),
        pixel: (*pixel).into(),
        pixel_ratio: view.pixel_ratio,
        padding: [0; 3],
        right: basis.right.into(),
        up: basis.up.into(),
        look: basis.look.into(),
        time: scene.wrapped_time(),
        near_depth: camera.has_reversed_depth().into(),
        orthographic: camera.is_orthographic().into(),
        eye_cell: eye_cell.into(),
        eye_offset: eye_offset.into(),
        reduction,
        corner: view.corner.as_vec2().into(),
        size: view.size.as_vec2().into(),
        area_start: area.start.into(),
        area_end: area.end.into(),
        fog_color: Vec3::from(scene.fog.color).into(),
        fog_density: scene.fog.density,
        fog_start: scene.fog.start,
        ambient: Vec3::from(lighting.ambient).into(),
        toward_sun: lighting.toward_sun.normalize().into(),
        milliseconds: scene.milliseconds(),
        sun_color: Vec3::from(lighting.sun).into(),
        depth_is_distance: 0,
        seconds: scene.time as u32,
        fraction: scene.time.fract() as f32,
        jitter: now.jitter.into(),
        past_clip_from_relative: (unjitter * clip_from(&past.eyes[eye], origin)).to_cols_array_2d(),
        past_eye: (past_camera.position() - origin).as_vec3().into(),
        frame: now.frame,
        past_axes: {
            let own = past_camera.basis();
            [own.right, own.up, own.look].map(|axis| axis.extend(0.0).into())
        },
        light_count: lighting.points.len() as u32,
        lights,
    }
}

#[derive(Debug, Default)]
pub struct InputMemory {
    spans: DataTexture,
    no_depth: Texture,
}

/// What both eyes share.
pub struct Inputs {
    scene: SceneBindings,
    spans: wgpu::TextureView,
    /// Stands in where there is no depth to read.
    pub no_depth: wgpu::TextureView,
}

impl InputMemory {
    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        scene: SceneBindings,
        spans: &[Texel],
        matrices: &[Texel],
    ) -> Inputs {
        let gpu = recorder.gpu;
        let view = self.spans.reserve(gpu, "billboard spans", matrices.len() + spans.len());
        self.spans.write(recorder, 0, matrices);
        self.spans.write(recorder, matrices.len() as u32, spans);
        let usage = wgpu::TextureUsages::COPY_DST;
        let no_depth =
            self.no_depth.sized(gpu, "billboard no depth", DEPTH_COPY_FORMAT, usage, [1, 1]);
        Inputs { scene, spans: view, no_depth }
    }

    pub fn bytes(&self) -> u64 {
        self.spans.bytes()
    }
}

impl Inputs {
    pub fn bind(
        &self,
        gpu: &Gpu,
        group: &mut Group,
        uniform: &wgpu::Buffer,
        depth: &wgpu::TextureView,
    ) -> wgpu::BindGroup {
        let always = [
            (0, uniform.as_entire_binding()),
            (1, TextureView(&self.scene.table)),
            (2, TextureView(&self.scene.stream)),
            (3, TextureView(&self.spans)),
            (5, TextureView(depth)),
        ];
        let pool = self.scene.pool.as_ref().map(|pool| (4, pool.as_entire_binding()));
        group.bind(gpu, "billboard view", &gpu.get(&ViewLayout), always.into_iter().chain(pool))
    }

    pub fn pages(&self) -> &PageViews {
        &self.scene.pages
    }
}

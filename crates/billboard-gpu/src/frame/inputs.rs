//! Bind group 0: the camera, the scene and this frame's spans.

use glam::{DVec4, Vec3, Vec4};
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::ShaderStages;

use super::area::Area;
use super::context::Frame;
use super::records::{LightUniform, ViewUniform};
use crate::assets::records::split_position;
use crate::device::bindings::{self, Binding, Group};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::layout::Texel;
use crate::device::memory::{DataTexture, Texture, Uniforms};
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
        let geometry = ShaderStages::VERTEX | compute;
        let shading = ShaderStages::FRAGMENT | compute;
        let always = [
            (geometry | shading, Binding::Uniform),
            (geometry | shading, Binding::Data),
            (geometry, Binding::Data),
            (geometry | shading, Binding::Data),
            (geometry, Binding::Data),
            (shading, Binding::Color),
            (shading, Binding::Sampler),
            (shading, Binding::Data),
        ];
        let pool = has_compute.then_some((geometry, Binding::ReadOnlyStorage));
        bindings::mixed_layout(gpu, "billboard view", (0..).zip(always.into_iter().chain(pool)))
    }
}

#[derive(Clone, Hash, PartialEq, Eq)]
struct AtlasSampler;

impl CacheKey for AtlasSampler {
    type Made = wgpu::Sampler;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("billboard atlas"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            ..Default::default()
        })
    }
}

pub fn view_uniform(frame: &Frame<'_>, area: Area, reduction: u32) -> ViewUniform {
    let Frame { scene, camera, view, frustum } = frame;
    let basis = camera.basis();
    let lighting = &scene.lighting;
    let relative_from_clip = camera.clip_from_relative().as_dmat4().inverse().transpose();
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
        clip_from_relative: camera.clip_from_relative().to_cols_array_2d(),
        planes: frustum.planes.map(Into::into),
        depth_numerator: (relative_from_clip * frustum.depth.as_dvec4()).as_vec4().into(),
        depth_denominator: (relative_from_clip * DVec4::W).as_vec4().into(),
        pixel: frustum.pixel.into(),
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
        toward_sun: lighting.toward_sun.normalize().extend(0.0).into(),
        sun_color: Vec4::from(lighting.sun).into(),
        light_count: lighting.points.len() as u32,
        lights,
    }
}

#[derive(Debug, Default)]
pub struct InputMemory {
    uniform: Uniforms,
    spans: DataTexture,
    matrices: DataTexture,
    no_depth: Texture,
    without_depth: Group,
    with_depth: Group,
}

pub struct Inputs {
    scene: SceneBindings,
    uniform: wgpu::Buffer,
    spans: wgpu::TextureView,
    matrices: wgpu::TextureView,
    /// Stands in where there is no depth to read.
    pub no_depth: wgpu::TextureView,
}

impl InputMemory {
    pub fn upload(
        &mut self,
        recorder: &mut Recorder<'_>,
        scene: SceneBindings,
        uniform: ViewUniform,
        spans: &[Texel],
        matrices: &[Texel],
    ) -> Inputs {
        let spans = self.spans.upload(recorder, "billboard spans", spans);
        let usage = wgpu::TextureUsages::COPY_DST;
        Inputs {
            scene,
            uniform: self.uniform.upload(recorder, "billboard view", &[uniform]),
            matrices: match matrices.is_empty() {
                true => spans.clone(),
                false => self.matrices.upload(recorder, "billboard matrices", matrices),
            },
            no_depth: self.no_depth.sized(
                recorder.gpu,
                "billboard no depth",
                DEPTH_COPY_FORMAT,
                usage,
                [1, 1],
            ),
            spans,
        }
    }

    pub fn bind_without_depth(&mut self, gpu: &Gpu, inputs: &Inputs) -> wgpu::BindGroup {
        inputs.bind(gpu, &mut self.without_depth, &inputs.no_depth)
    }

    pub fn bind_with_depth(
        &mut self,
        gpu: &Gpu,
        inputs: &Inputs,
        depth: Option<&wgpu::TextureView>,
    ) -> Option<wgpu::BindGroup> {
        if depth.is_none() {
            self.with_depth = Group::default();
        }
        Some(inputs.bind(gpu, &mut self.with_depth, depth?))
    }

    /// For a frame that draws nothing. Its bind groups would keep the memory of a scene alive.
    pub fn release(&mut self) {
        self.without_depth = Group::default();
        self.with_depth = Group::default();
    }

    pub fn bytes(&self) -> u64 {
        self.uniform.bytes() + self.spans.bytes() + self.matrices.bytes()
    }
}

impl Inputs {
    pub fn bind(&self, gpu: &Gpu, group: &mut Group, depth: &wgpu::TextureView) -> wgpu::BindGroup {
        let sampler = gpu.get(&AtlasSampler);
        let always = [
            self.uniform.as_entire_binding(),
            TextureView(&self.scene.table),
            TextureView(&self.scene.stream),
            TextureView(&self.spans),
            TextureView(&self.matrices),
            TextureView(&self.scene.atlas),
            Sampler(&sampler),
            TextureView(depth),
        ];
        let pool = self.scene.pool.as_ref().map(wgpu::Buffer::as_entire_binding);
        group.bind(
            gpu,
            "billboard view",
            &gpu.get(&ViewLayout),
            (0..).zip(always.into_iter().chain(pool)),
        )
    }
}

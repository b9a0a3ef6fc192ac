//! Bind group 0: the camera, the scene and this frame's spans.

use billboard_core::Camera;
use billboard_core::internal::Frustum;
use glam::{DVec4, UVec2, Vec3, Vec4};
use wgpu::BindingResource::{Sampler, TextureView};

use super::area::Area;
use crate::device::Recorder;
use crate::device::bindings::Group;
use crate::device::memory::{DataTexture, Texture, Uniforms};
use crate::device::pipelines::DEPTH_COPY_FORMAT;
use crate::layout::*;
use crate::scene::resident::SceneBindings;
use crate::{Renderer, Scene};

pub fn view_uniform(scene: &Scene, camera: &Camera, frustum: &Frustum, size: UVec2) -> ViewUniform {
    let (basis, lighting, fog) = (camera.basis(), &scene.lighting, scene.fog);
    let relative_from_clip = camera.clip_from_relative().as_dmat4().inverse().transpose();
    let (eye_cell, eye_offset) = split_position(camera.position());
    let mut lights = [LightUniform::default(); MAX_LIGHTS as usize];
    for (uniform, light) in lights.iter_mut().zip(&lighting.points) {
        let position = (light.position - camera.position()).as_vec3().into();
        *uniform =
            LightUniform { position, range: light.range, color: Vec4::from(light.color).into() };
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
        reduction: 1,
        corner: [0.0; 2],
        size: size.as_vec2().into(),
        area: Area::whole(size).to_array(),
        fog_color: Vec3::from(fog.color).into(),
        fog_density: fog.density,
        fog_start: fog.start,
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
        let usage = wgpu::TextureUsages::COPY_DST;
        let spans = self.spans.upload(recorder, "billboard spans", spans);
        Inputs {
            scene,
            uniform: self.uniform.upload(recorder, "billboard view", &[uniform]),
            matrices: if matrices.is_empty() {
                spans.clone()
            } else {
                self.matrices.upload(recorder, "billboard matrices", matrices)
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

    pub fn bytes(&self) -> u64 {
        self.uniform.bytes() + self.spans.bytes() + self.matrices.bytes()
    }
}

impl Inputs {
    pub fn bind(
        &self,
        group: &mut Group,
        renderer: &Renderer,
        depth: &wgpu::TextureView,
    ) -> wgpu::BindGroup {
        let always = [
            self.uniform.as_entire_binding(),
            TextureView(&self.scene.table),
            TextureView(&self.scene.stream),
            TextureView(&self.spans),
            TextureView(&self.matrices),
            TextureView(&self.scene.atlas),
            Sampler(&renderer.sampler),
            TextureView(depth),
        ];
        let resources =
            always.into_iter().chain(self.scene.pool.as_ref().map(wgpu::Buffer::as_entire_binding));
        group.bind(&renderer.gpu, "billboard view", &renderer.layouts.view, (0..).zip(resources))
    }
}

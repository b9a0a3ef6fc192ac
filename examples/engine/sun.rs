//! The engine's sun: its uniform, its shadow map, and their bind group.

use anyhow::Result;
use billboard_examples::{Gpu, Stage};
use billboard_gpu::Camera;
use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{Mat4, UVec2, Vec3, vec3};
use wgpu::{BindingResource, BindingType, ShaderStages};

pub const WGSL: &str = include_str!("sun.wgsl");
/// Nearer is greater here too, so this moves casters away from the sun.
pub const BIAS: wgpu::DepthBiasState =
    wgpu::DepthBiasState { constant: -2, slope_scale: -3.5, clamp: 0.0 };
const TOWARD: Vec3 = vec3(-0.78, 0.48, 0.4);
const COLOR: Vec3 = vec3(3.0, 2.4, 1.7);

pub struct Sun {
    pub camera: Camera,
    pub map: wgpu::TextureView,
    pub layout: wgpu::BindGroupLayout,
    pub group: wgpu::BindGroup,
    /// The uniform alone, for the pass that draws the map.
    pub uniform: wgpu::Buffer,
}

fn clip_from_world(camera: &Camera) -> Mat4 {
    camera.clip_from_relative() * Mat4::from_translation(-camera.position().as_vec3())
}

impl Sun {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let view = rh::view::look_at_mat4(TOWARD * 50.0, Vec3::ZERO, Vec3::Y);
        let camera = Camera::new(
            view,
            rh::proj::directx::orthographic(-36.0, 36.0, -22.0, 22.0, 100.0, 0.0),
        )?;
        let map = gpu.attachment(Stage::DEPTH, UVec2::new(2048, 1280));
        let uniform = gpu.uniform(12 * 16);
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::GreaterEqual),
            ..Default::default()
        });
        let types = [
            BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            BindingType::Texture {
                sample_type: wgpu::TextureSampleType::Depth,
                view_dimension: wgpu::TextureViewDimension::D2,
                multisampled: false,
            },
            BindingType::Sampler(wgpu::SamplerBindingType::Comparison),
        ];
        let visibility = ShaderStages::VERTEX_FRAGMENT;
        let entries: Vec<_> = (0..)
            .zip(types)
            .map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty,
                count: None,
            })
            .collect();
        let layout = gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
            label: Some("sun"),
            entries: &entries,
        });
        let resources = [
            uniform.as_entire_binding(),
            BindingResource::TextureView(&map),
            BindingResource::Sampler(&sampler),
        ];
        let group = gpu.bind_to(&layout, resources);
        Ok(Self { camera, map, layout, group, uniform })
    }

    pub fn upload(&self, stage: &Stage) -> Result<()> {
        let camera = stage.camera()?;
        let matrices = [&self.camera, &camera].map(clip_from_world);
        let vectors = [TOWARD.normalize(), COLOR, stage.sky.into(), camera.position().as_vec3()];
        stage.gpu.queue.write_buffer(&self.uniform, 0, bytemuck::cast_slice(&matrices));
        stage.gpu.queue.write_buffer(
            &self.uniform,
            128,
            bytemuck::cast_slice(&vectors.map(|own| own.extend(0.0))),
        );
        Ok(())
    }
}

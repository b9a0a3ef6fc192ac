//! The game's own geometry: a few boxes.

use billboard_examples::{Gpu, Stage};
use billboard_gpu::glam::{Mat4, Vec3, Vec4};
use billboard_gpu::{Camera, Color};

const MOST_PROPS: usize = 32;

/// A box of side 1, transformed.
pub struct Prop {
    transform: Mat4,
    color: Color,
}

impl Prop {
    /// With its centre and size in the coordinates of `parent`.
    pub fn new(parent: Mat4, center: Vec3, size: Vec3, color: Color) -> Self {
        Self { transform: parent * Mat4::from_translation(center) * Mat4::from_scale(size), color }
    }
}

pub struct PropRenderer {
    pipeline: wgpu::RenderPipeline,
    uniform: wgpu::Buffer,
    group: wgpu::BindGroup,
    count: u32,
}

impl PropRenderer {
    pub fn new(gpu: &Gpu) -> Self {
        let shader = include_str!("props.wgsl");
        let pipeline =
            gpu.pipeline(shader, "fragment", &[], Stage::COLOR.into(), Some(Stage::DEPTH));
        let uniform = gpu.uniform(16 * (4 + 5 * MOST_PROPS as u64));
        let group = gpu.bind(&pipeline, [uniform.as_entire_binding()]);
        Self { pipeline, uniform, group, count: 0 }
    }

    pub fn upload(&mut self, gpu: &Gpu, camera: &Camera, props: &[Prop]) {
        let props = &props[..props.len().min(MOST_PROPS)];
        let relative_from_world = Mat4::from_translation(-camera.position().as_vec3());
        let mut floats = camera.clip_from_relative().to_cols_array().to_vec();
        for prop in props {
            floats.extend((relative_from_world * prop.transform).to_cols_array());
            floats.extend(Vec4::from(prop.color).to_array());
        }
        gpu.queue.write_buffer(&self.uniform, 0, bytemuck::cast_slice(&floats));
        self.count = props.len() as u32;
    }

    pub fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        pass.draw(0..36, 0..self.count);
    }
}

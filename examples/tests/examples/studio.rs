//! A host that never changes, for pictures that must never change: a dark floor and tone mapping.
//! The examples' own stage is free to gain a new sky or bloom.

use billboard_examples::{Gpu, Photo};
use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{UVec2, Vec3};
use billboard_gpu::{Camera, Color, Effect, Lighting, Renderer, Scene, Simulator, Target, View};
use image::RgbImage;
use wgpu::TextureFormat;

const SIZE: UVec2 = UVec2::new(256, 160);
const COLOR: TextureFormat = TextureFormat::Rgba16Float;
const DEPTH: TextureFormat = TextureFormat::Depth32Float;

const FLOOR: &str = "
    @group(0) @binding(0) var<uniform> clip_from_world: mat4x4f;

    @vertex
    fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
        let corners = array(vec2(-200.0, 100.0), vec2(200.0, 100.0), vec2(0.0, -200.0));
        return clip_from_world * vec4(corners[index].x, 0.0, corners[index].y, 1.0);
    }

    @fragment
    fn fragment() -> @location(0) vec4f {
        return vec4(0.004, 0.004, 0.004, 1.0);
    }";

const TONE_MAPPING: &str = "
    @group(0) @binding(0) var scene: texture_2d<f32>;

    @vertex
    fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
        return vec4(f32(index & 1u) * 4.0 - 1.0, f32(index >> 1u) * 4.0 - 1.0, 0.0, 1.0);
    }

    @fragment
    fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
        let light = textureLoad(scene, vec2u(pixel.xy), 0).rgb;
        return vec4(light / (1.0 + light), 1.0);
    }";

/// When and from where an effect at the origin is seen.
#[derive(Clone, Copy)]
pub struct Shot {
    pub seconds: f32,
    pub eye: Vec3,
    /// The height of the point above the origin that is in the middle of the picture.
    pub aim: f32,
    pub has_floor: bool,
}

pub struct Studio {
    gpu: Gpu,
    renderer: Renderer,
    floor: wgpu::RenderPipeline,
    tone_mapping: wgpu::RenderPipeline,
}

impl Studio {
    pub fn new() -> Self {
        let gpu = Gpu::headless().unwrap();
        let target = Target::new(COLOR).depth(DEPTH);
        Self {
            renderer: Renderer::new(&gpu.device, &gpu.queue, target).unwrap(),
            floor: gpu.pipeline(FLOOR, "fragment", &[], COLOR.into(), Some(DEPTH)),
            tone_mapping: gpu.pipeline(TONE_MAPPING, "fragment", &[], Photo::FORMAT.into(), None),
            gpu,
        }
    }

    pub fn picture(&mut self, effect: &Effect, simulator: Simulator, shot: Shot) -> RgbImage {
        let view = rh::view::look_at_mat4(shot.eye, Vec3::Y * shot.aim, Vec3::Y);
        let aspect = SIZE.x as f32 / SIZE.y as f32;
        let projection = rh::proj::directx::perspective_infinite_reverse(0.75, aspect, 0.1);
        let camera = Camera::new(view, projection).unwrap();
        let mut scene = self.play(effect, simulator, shot.seconds, &camera);

        let gpu = &self.gpu;
        let color = gpu.attachment(COLOR, SIZE);
        let depth = gpu.attachment(DEPTH, SIZE);
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = Gpu::pass(&mut encoder, &color, Some(&depth), Some(0.0));
        if shot.has_floor {
            let uniform = gpu.uniform(64);
            gpu.queue.write_buffer(&uniform, 0, bytemuck::bytes_of(&(projection * view)));
            draw_triangle(gpu, &mut pass, &self.floor, uniform.as_entire_binding());
        }
        drop(pass);

        let mut view = View::new(SIZE.x, SIZE.y);
        view.set_depth(Some(depth.texture())).unwrap();
        self.renderer.prepare(&mut encoder, &mut scene, &mut view, &camera).unwrap();
        let mut pass = Gpu::pass(&mut encoder, &color, Some(&depth), None);
        self.renderer.render(&view, &mut pass).unwrap();
        drop(pass);

        let photo = Photo::new(gpu, SIZE);
        let mut pass = Gpu::pass(&mut encoder, &photo.0, None, None);
        let light = wgpu::BindingResource::TextureView(&color);
        draw_triangle(gpu, &mut pass, &self.tone_mapping, light);
        drop(pass);
        gpu.finish(encoder).unwrap();
        photo.develop(gpu).unwrap()
    }

    fn play(
        &mut self,
        effect: &Effect,
        simulator: Simulator,
        seconds: f32,
        camera: &Camera,
    ) -> Scene {
        let mut scene = Scene::new(&self.renderer);
        let lighting = Lighting::default()
            .ambient(Color::rgb(0.3, 0.37, 0.5))
            .sun(Color::rgb(1.7, 1.45, 1.1))
            .toward_sun(Vec3::new(-0.7, 0.6, 0.35));
        scene.set_lighting(lighting).unwrap();
        let id = scene.spawn_on(simulator, effect, Vec3::ZERO).unwrap();
        scene.playback_mut(id).unwrap().set_seed(1);
        // An empty view runs the GPU's steps and draws nothing.
        let mut blind = View::new(0, 0);
        for frame in 0..(seconds * 60.0).round() as u32 {
            scene.advance(1.0 / 60.0).unwrap();
            if frame % 8 == 0 {
                let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
                self.renderer.prepare(&mut encoder, &mut scene, &mut blind, camera).unwrap();
                self.gpu.queue.submit([encoder.finish()]);
            }
        }
        scene
    }
}

fn draw_triangle(
    gpu: &Gpu,
    pass: &mut wgpu::RenderPass<'_>,
    pipeline: &wgpu::RenderPipeline,
    input: wgpu::BindingResource<'_>,
) {
    pass.set_pipeline(pipeline);
    pass.set_bind_group(0, &gpu.bind(pipeline, [input]), &[]);
    pass.draw(0..3, 0..1);
}

//! The host that the examples run in: a floor, the library's scene, bloom and a caption.

use anyhow::Result;
use billboard_gpu::glam::{DVec3, UVec2, Vec3, Vec4};
use billboard_gpu::{Camera, Color, Renderer, Scene, Target, View};
use wgpu::TextureFormat;

use crate::post::Post;
use crate::text::Caption;
use crate::{Demo, Gpu, Orbit, Photo};

/// A scene and everything around it.
#[derive(Debug)]
#[expect(missing_docs, reason = "the library's own names")]
pub struct Stage {
    pub gpu: Gpu,
    pub renderer: Renderer,
    pub scene: Scene,
    pub view: View,
    pub orbit: Orbit,
    /// The colour at the horizon.
    pub sky: Color,
    /// The size of the floor's tiles in metres; `None` for no floor.
    pub tile: Option<f32>,
    /// Whether bloom and tone mapping apply.
    pub filmic: bool,
    /// When a picture is taken, unless the flags say, in seconds.
    pub best_time: f32,
    /// The frames that are drawn before a picture, for whatever depends on earlier ones.
    pub rehearsals: u32,
    /// The time between frames in seconds, averaged; zero when headless.
    pub frame_time: f32,
    size: UVec2,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
    ground: (wgpu::RenderPipeline, wgpu::Buffer),
    post: Post,
    caption: Caption,
}

impl Stage {
    /// The format of the scene's pass.
    pub const COLOR: TextureFormat = TextureFormat::Rgba16Float;
    /// The format of its depth, which is reversed.
    pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;

    /// An empty stage for an output of this format and size.
    pub fn new(gpu: Gpu, output: TextureFormat, size: UVec2) -> Result<Self> {
        let renderer =
            Renderer::new(&gpu.device, &gpu.queue, Target::new(Self::COLOR).depth(Self::DEPTH))?;
        let ground = gpu.pipeline(
            include_str!("ground.wgsl"),
            "floor_and_sky",
            &[],
            Self::COLOR.into(),
            Some(Self::DEPTH),
        );
        let mut stage = Self {
            scene: Scene::new(&renderer),
            view: View::new(0, 0),
            orbit: Orbit::around(1.0, 8.0),
            sky: Color::rgb(0.35, 0.45, 0.6),
            tile: Some(1.0),
            filmic: false,
            best_time: 2.0,
            rehearsals: 0,
            frame_time: 0.0,
            size,
            color: gpu.attachment(Self::COLOR, UVec2::ONE),
            depth: gpu.attachment(Self::DEPTH, UVec2::ONE),
            ground: (ground, gpu.uniform(13 * 16)),
            post: Post::new(&gpu, output),
            caption: Caption::new(&renderer, output)?,
            renderer,
            gpu,
        };
        stage.resize(size).map(|()| stage)
    }

    pub(crate) fn resize(&mut self, size: UVec2) -> Result<()> {
        self.size = size;
        self.color = self.gpu.attachment(Self::COLOR, size);
        self.depth = self.gpu.attachment(Self::DEPTH, size);
        self.post.resize(&self.gpu, size);
        self.view.resize(size.x, size.y);
        self.view.set_color(Some(self.color.texture()))?;
        Ok(self.view.set_depth(Some(self.depth.texture()))?)
    }

    /// The size in pixels.
    pub fn size(&self) -> UVec2 {
        self.size
    }

    /// The camera as it now stands.
    pub fn camera(&self) -> billboard_gpu::Result<Camera> {
        self.orbit.camera(self.size)
    }

    pub(crate) fn step(&mut self, demo: &mut dyn Demo, dt: f32) -> Result<()> {
        demo.update(self, dt)?;
        Ok(self.scene.advance(dt)?)
    }

    /// Lets time pass in steps of 1/60 s without drawing.
    pub fn play(&mut self, demo: &mut dyn Demo, seconds: f32) -> Result<()> {
        // An empty view runs the GPU's steps and draws nothing.
        let mut blind = View::new(0, 0);
        for frame in 0..(seconds * 60.0).round() as u32 {
            self.step(demo, 1.0 / 60.0)?;
            if frame % 8 == 0 {
                let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
                let camera = self.camera()?;
                self.renderer.prepare(&mut encoder, &mut self.scene, &mut blind, &camera)?;
                self.gpu.queue.submit([encoder.finish()]);
            }
        }
        Ok(())
    }

    /// Draws a frame with no caption, and reads it back. The stage's output must be
    /// [`Photo::FORMAT`].
    pub fn photograph(&mut self, demo: &mut dyn Demo) -> Result<image::RgbImage> {
        let photo = Photo::new(&self.gpu, self.size);
        for _ in 0..self.rehearsals {
            self.draw(demo, &photo.0, None)?;
            self.gpu.device.poll(wgpu::PollType::wait_indefinitely())?;
            self.step(demo, 0.25)?;
        }
        self.draw(demo, &photo.0, None)?;
        photo.develop(&self.gpu)
    }

    pub(crate) fn draw(
        &mut self,
        demo: &mut dyn Demo,
        output: &wgpu::TextureView,
        caption: Option<&str>,
    ) -> Result<()> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let camera = self.camera()?;
        demo.prepare(self, &mut encoder)?;
        let mut opaque = Gpu::pass(&mut encoder, &self.color, Some(&self.depth), Some(0.0));
        self.draw_ground(&mut opaque, &camera);
        demo.draw(&mut opaque);
        drop(opaque);

        // Whatever this refuses, the rest of the frame is still good.
        let outcome = self.renderer.prepare(&mut encoder, &mut self.scene, &mut self.view, &camera);
        self.renderer.render(
            &self.view,
            &mut Gpu::pass(&mut encoder, &self.color, Some(&self.depth), None),
        )?;

        demo.draw_over(&mut self.renderer, &mut encoder, &self.color)?;
        self.post.record(&self.gpu, &mut encoder, &self.color, output, self.filmic);
        if let Some(text) = caption {
            let scale = self.view.pixel_ratio();
            self.caption.prepare(&mut self.renderer, &mut encoder, text, self.size, scale)?;
            self.renderer
                .render(&self.caption.view, &mut Gpu::pass(&mut encoder, output, None, None))?;
        }
        self.gpu.queue.submit([encoder.finish()]);
        Ok(outcome?)
    }

    fn draw_ground(&self, pass: &mut wgpu::RenderPass<'_>, camera: &Camera) {
        let lighting = self.scene.lighting();
        let tile = self.tile.unwrap_or(1.0);
        let eye = camera.position();
        let (lamp, lamp_color) = lighting
            .points
            .first()
            .map_or((Vec3::Y, Color::BLACK), |lamp| ((lamp.position - eye).as_vec3(), lamp.color));
        let vectors = [
            eye.rem_euclid(DVec3::splat(tile.into())).with_y(eye.y).as_vec3().extend(tile),
            Vec3::from(self.sky).extend(self.tile.is_some().into()),
            Vec4::from(lighting.ambient)
                + Vec4::from(lighting.sun) * lighting.toward_sun.normalize().y.max(0.0),
            lamp.extend(0.0),
            lamp_color.into(),
        ];
        let (pipeline, uniform) = &self.ground;
        let to_clip = camera.clip_from_relative();
        self.gpu.queue.write_buffer(
            uniform,
            0,
            bytemuck::cast_slice(&[to_clip.inverse(), to_clip]),
        );
        self.gpu.queue.write_buffer(uniform, 128, bytemuck::cast_slice(&vectors));
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &self.gpu.bind(pipeline, [uniform.as_entire_binding()]), &[]);
        pass.draw(0..3, 0..1);
    }
}

//! Draws a player's scene in its set.

use billboard_gpu::glam::UVec2;
use billboard_gpu::wgpu::{self, TextureFormat};
use billboard_gpu::{Effect, Preload, Renderer, RendererOptions, Result, Target, View};

use super::gpu::{Gpu, begin_pass};
use super::orbit::Orbit;
use super::player::Player;
pub use super::post::{Finish, HEAT};
use super::post::{HDR, OUTPUT, Post};
use super::set::Set;

const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// How a moment is seen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    /// In pixels.
    pub size: UVec2,
    pub orbit: Orbit,
    pub set: Set,
    pub finish: Finish,
}

impl Shot {
    pub fn aspect(&self) -> f32 {
        self.size.x as f32 / self.size.y as f32
    }
}

pub struct Stage {
    pub player: Player,
    pub view: View,
    pub output: wgpu::TextureView,
    gpu: Gpu,
    hdr: wgpu::TextureView,
    depth: wgpu::TextureView,
    set: wgpu::RenderPipeline,
    post: Post,
}

impl Stage {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        let options = RendererOptions::default().reversed_depth(true);
        let target = Target::new(HDR).depth(DEPTH);
        let renderer = Renderer::with_options(&gpu.device, &gpu.queue, target, options)?;
        let [output, hdr, depth] = [OUTPUT, HDR, DEPTH].map(|own| gpu.attachment(own, UVec2::ONE));
        let mut stage = Self {
            player: Player::new(gpu, renderer),
            view: View::new(0, 0),
            output,
            gpu: gpu.clone(),
            hdr,
            depth,
            set: gpu.pipeline(include_str!("set.wgsl"), "fragment", HDR.into(), Some(DEPTH)),
            post: Post::new(gpu),
        };
        stage.resize(UVec2::ONE).map(|()| stage)
    }

    fn resize(&mut self, size: UVec2) -> Result<()> {
        self.output = self.gpu.attachment(OUTPUT, size);
        self.hdr = self.gpu.attachment(HDR, size);
        self.depth = self.gpu.attachment(DEPTH, size);
        self.post.resize(&self.gpu, size);
        self.view.resize(size.x, size.y);
        self.view.set_color(Some(self.hdr.texture()))?;
        self.view.set_depth(Some(self.depth.texture()))
    }

    pub fn preload(&self, effect: &Effect) -> Result<Preload> {
        Preload::new(&self.player.renderer, &self.player.scene, &self.view, effect)
    }

    /// After an error, all else is still drawn.
    pub fn draw(&mut self, shot: &Shot) -> Result<()> {
        if self.view.viewport()[2..] != shot.size.to_array() {
            self.resize(shot.size)?;
        }
        let camera = shot.orbit.camera(shot.aspect())?;
        let Player { renderer, scene, .. } = &mut self.player;
        scene.set_lighting(shot.set.lighting())?;
        let mut encoder = self.gpu.encoder();
        let mut pass = begin_pass(&mut encoder, &self.hdr, Some(&self.depth), true);
        if matches!(shot.finish, Finish::Film | Finish::Plain) {
            shot.set.draw(&self.gpu, &mut pass, &self.set, &camera);
        }
        drop(pass);
        let outcome = renderer.prepare(&mut encoder, scene, &mut self.view, &camera);
        renderer.render(
            &self.view,
            &mut begin_pass(&mut encoder, &self.hdr, Some(&self.depth), false),
        )?;
        self.post.record(&self.gpu, &mut encoder, [&self.hdr, &self.output], shot.finish);
        self.gpu.queue.submit([encoder.finish()]);
        outcome
    }

    pub fn photograph(&mut self, time: f64, shot: &Shot) -> anyhow::Result<image::RgbaImage> {
        // Weather and budgets need to know the camera before time passes.
        if self.view.stats() == Default::default() {
            self.draw(shot)?;
        }
        self.player.go_to(time)?;
        self.draw(shot)?;
        self.gpu.read(self.output.texture())
    }
}

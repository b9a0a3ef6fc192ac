//! A 2D scene over the picture, in pixels with Y down.

use billboard_examples::{Gpu, Stage};
use billboard_gpu::glam::{UVec2, vec3};
use billboard_gpu::*;

pub struct Overlay {
    scene: Scene,
    view: View,
    stars: Effect,
}

impl Overlay {
    pub fn new(renderer: &Renderer) -> Result<Self> {
        let mut view = View::new(0, 0);
        view.set_target(Target::new(Stage::COLOR))?;
        let stars = Effect::from_ron(include_str!("effects/score.ron"))?;
        Ok(Self { scene: Scene::new(renderer), view, stars })
    }

    /// Throws stars up from the bottom right.
    pub fn celebrate(&mut self, size: UVec2) -> Result<()> {
        let corner = vec3(0.85 * size.x as f32, 0.95 * size.y as f32, 0.0);
        self.scene
            .spawn_with(&self.stars, SpawnOptions::one_shot(corner).scale(size.y as f32 / 720.0))
            .map(drop)
    }

    pub fn advance(&mut self, dt: f32) -> Result<()> {
        self.scene.advance(dt)
    }

    pub fn draw(
        &mut self,
        renderer: &mut Renderer,
        encoder: &mut wgpu::CommandEncoder,
        color: &wgpu::TextureView,
    ) -> Result<()> {
        let wgpu::Extent3d { width, height, .. } = color.texture().size();
        self.view.resize(width, height);
        let camera = Camera::pixels(width as f32, height as f32)?;
        renderer.prepare(encoder, &mut self.scene, &mut self.view, &camera)?;
        renderer.render(&self.view, &mut Gpu::pass(encoder, color, None, None))
    }
}

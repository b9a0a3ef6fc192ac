//! Draws an effect as Godot's were photographed.

use anyhow::{Context, Result};
use billboard_examples::{Gpu, Photo};
use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{UVec2, Vec3};
use billboard_gpu::{Camera, Color, Effect, Lighting, Renderer, Scene, Simulator, Target, View};
use image::RgbImage;
use wgpu::TextureFormat;

use crate::reference::{Blocks, Emitter, Setup, Statistics, Viewpoint};

const DEPTH: TextureFormat = TextureFormat::Depth32Float;

/// One moment, over all seeds.
pub struct Shot {
    pub first: RgbImage,
    pub mean: Blocks,
    pub statistics: Statistics,
}

pub struct Studio {
    gpu: Gpu,
    renderer: Renderer,
    setup: Setup,
}

fn camera_at(viewpoint: Viewpoint) -> billboard_gpu::Result<Camera> {
    match viewpoint {
        Viewpoint::Lens { position, target, fov_y, near, far } => Camera::new(
            rh::view::look_at_mat4(position.into(), target.into(), Vec3::Y),
            rh::proj::directx::perspective(fov_y.to_radians(), 1.0, near, far),
        ),
        Viewpoint::Flat { rect: [left, top, width, height] } => {
            let middle = Vec3::new(left + width / 2.0, top + height / 2.0, 0.0);
            Camera::pixels(width, height)?.with_position(middle.as_dvec3())
        }
    }
}

fn statistics(positions: &[Vec3], seeds: u32) -> Statistics {
    let count = positions.len().max(1) as f32;
    let mean = positions.iter().sum::<Vec3>() / count;
    let variance = positions.iter().map(|own| (own - mean) * (own - mean)).sum::<Vec3>() / count;
    Statistics {
        count: positions.len() as f32 / seeds as f32,
        position_mean: Some(mean.to_array().into()),
        position_sd: Some(variance.map(f32::sqrt).to_array().into()),
    }
}

impl Studio {
    pub fn new(setup: Setup) -> Result<Self> {
        let gpu = Gpu::headless()?;
        let renderer = Renderer::new(&gpu.device, &gpu.queue, Target::new(Photo::FORMAT))?;
        Ok(Self { gpu, renderer, setup })
    }

    pub fn background(&self) -> f32 {
        self.setup.background.into()
    }

    pub fn shoot(&mut self, effect: &Effect, emitter: &Emitter, seeds: u32) -> Result<Vec<Shot>> {
        let Setup { size, background, ambient, sun, towards_sun } = self.setup;
        let camera = camera_at(emitter.camera.context("it has no camera")?)?;
        // Godot blends in floats in 3D, and in sRGB bytes in 2D.
        let (format, grey) = match emitter.is_linear() {
            true => (TextureFormat::Rgba16Float, Color::srgb(background, background, background).r),
            false => (TextureFormat::Rgba8Unorm, f32::from(background) / 255.0),
        };
        let photo = Photo(self.gpu.attachment(format, UVec2::splat(size)));
        let depth = self.gpu.attachment(DEPTH, UVec2::splat(size));
        let mut view = View::new(size, size);
        view.set_target(Target::new(format).depth(DEPTH))?;
        let mut scene = Scene::new(&self.renderer);
        let white = |level| Color::rgb(level, level, level);
        scene.set_lighting(
            Lighting::default()
                .ambient(white(ambient))
                .sun(white(sun))
                .toward_sun(towards_sun.into()),
        )?;

        let blank = || Shot {
            first: RgbImage::default(),
            mean: Blocks::BLACK,
            statistics: Statistics::default(),
        };
        let mut shots: Vec<_> = emitter.moments.iter().map(|_| blank()).collect();
        let mut positions = vec![Vec::new(); shots.len()];
        for seed in (1..=seeds).rev() {
            let id = scene.spawn_on(Simulator::Cpu, effect, Vec3::ZERO)?;
            scene.playback_mut(id)?.set_seed(seed);
            let mut frame = 0;
            for (index, moment) in emitter.moments.iter().enumerate() {
                (frame..moment.frame).try_for_each(|_| scene.advance(1.0 / 60.0))?;
                frame = moment.frame;
                let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
                self.renderer.prepare(&mut encoder, &mut scene, &mut view, &camera)?;
                let clear = wgpu::Color { r: grey.into(), g: grey.into(), b: grey.into(), a: 1.0 };
                let mut pass = Gpu::pass_on(clear, &mut encoder, &photo.0, Some(&depth), Some(1.0));
                self.renderer.render(&view, &mut pass)?;
                drop(pass);
                self.gpu.queue.submit([encoder.finish()]);
                let shot = &mut shots[index];
                shot.first = photo.develop(&self.gpu)?;
                shot.mean.add(&shot.first, 0, (seeds as f32).recip());
                positions[index]
                    .extend(scene.playback(id)?.particles().map(|own| own.position.as_vec3()));
            }
            scene.despawn(id)?;
        }
        for (shot, positions) in shots.iter_mut().zip(positions) {
            shot.statistics = statistics(&positions, seeds);
        }
        Ok(shots)
    }
}

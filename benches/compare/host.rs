//! A small app that plays a workload as a game would, and times each frame.

use std::time::Instant;

use anyhow::Result;
use billboard_examples::{Gpu, Photo};
use billboard_gpu::{Camera, Renderer, Scene, Stats, Target, View};

use crate::markers::Markers;
use crate::timing::milliseconds_since;
use crate::workload::{SIZE, Workload};

const STEPS_PER_SECOND: f32 = 60.0;
pub const STEP: f32 = 1.0 / STEPS_PER_SECOND;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub fn new_renderer(gpu: &Gpu) -> Result<Renderer> {
    Ok(Renderer::new(&gpu.device, &gpu.queue, Target::new(Photo::FORMAT).depth(DEPTH))?)
}

pub struct Host<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    scene: Scene,
    markers: Markers,
    camera: Camera,
    depth: wgpu::TextureView,
    pub view: View,
    pub photo: Photo,
    /// A view with no pixels. Preparing it brings the GPU up to date, and draws nothing.
    blind_view: View,
}

/// Milliseconds from the start of a frame to the end of each part.
pub struct Lap {
    pub advanced: f64,
    pub recorded: f64,
    pub finished: f64,
}

impl<'a> Host<'a> {
    pub fn new(gpu: &'a Gpu, renderer: Renderer, workload: &Workload) -> Result<Self> {
        let mut scene = Scene::new(&renderer);
        workload.spawn(&mut scene)?;
        let markers = Markers::new(&mut scene, workload.markers, workload.moving_markers)?;
        let depth = gpu.attachment(DEPTH, SIZE);
        let mut view = View::new(SIZE.x, SIZE.y);
        view.set_depth(Some(depth.texture()))?;
        view.set_options(workload.options)?;
        let mut host = Self {
            gpu,
            renderer,
            scene,
            markers,
            camera: workload.camera()?,
            depth,
            view,
            photo: Photo::new(gpu, SIZE),
            blind_view: View::new(0, 0),
        };
        for _ in 0..(workload.lead_in() * STEPS_PER_SECOND) as u32 {
            host.blind_frame()?;
        }
        Ok(host)
    }

    /// Simulates, culls, sorts, draws, submits and waits.
    pub fn frame(&mut self) -> Result<Lap> {
        let far = f32::from(!self.camera.has_reversed_depth());
        let start = Instant::now();
        self.markers.move_some(&mut self.scene)?;
        self.scene.advance(STEP)?;
        let advanced = milliseconds_since(start);

        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        // The host's opaque pass, with nothing in it.
        drop(Gpu::pass(&mut encoder, &self.photo.0, Some(&self.depth), Some(far)));
        self.renderer.prepare(&mut encoder, &mut self.scene, &mut self.view, &self.camera)?;
        let mut pass = Gpu::pass(&mut encoder, &self.photo.0, Some(&self.depth), None);
        self.renderer.render(&self.view, &mut pass)?;
        drop(pass);
        let recorded = milliseconds_since(start);

        self.gpu.finish(encoder)?;
        Ok(Lap { advanced, recorded, finished: milliseconds_since(start) })
    }

    /// Simulates, uploads, submits and waits.
    pub fn blind_frame(&mut self) -> Result<Lap> {
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        let start = Instant::now();
        self.scene.advance(STEP)?;
        let advanced = milliseconds_since(start);

        self.renderer.prepare(&mut encoder, &mut self.scene, &mut self.blind_view, &self.camera)?;
        let recorded = milliseconds_since(start);

        self.gpu.finish(encoder)?;
        Ok(Lap { advanced, recorded, finished: milliseconds_since(start) })
    }

    /// The counts of the last blind frame.
    pub fn blind_stats(&self) -> Stats {
        self.blind_view.stats()
    }
}

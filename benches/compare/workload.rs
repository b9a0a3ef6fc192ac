//! What a case puts in its scene, and how it is viewed.

use std::path::Path;

use anyhow::Result;
use billboard_examples::Exhibit;
use billboard_gpu::glam::{UVec2, Vec3, camera::rh};
use billboard_gpu::{Camera, Effect, Image, Scene, Simulator, Texture, ViewOptions};

use crate::{emitters, images};

pub const EYE: Vec3 = Vec3::new(0.0, 0.0, 30.0);
pub const SIZE: UVec2 = UVec2::new(1280, 720);

/// The camera of every case but a user's file.
pub fn standard_camera() -> Result<Camera> {
    let aspect = SIZE.x as f32 / SIZE.y as f32;
    let view = rh::view::look_to_mat4(EYE, Vec3::NEG_Z, Vec3::Y);
    let projection = rh::proj::directx::perspective(45f32.to_radians(), aspect, 0.1, 1000.0);
    Ok(Camera::new(view, projection)?)
}

#[derive(Clone)]
pub struct Workload {
    /// The playbacks take these in rotation.
    effects: Vec<Effect>,
    /// One for each playback.
    positions: Vec<Vec3>,
    simulator: Simulator,
    pub options: ViewOptions,
    pub markers: usize,
    /// How many of the markers move in each frame.
    pub moving_markers: usize,
    /// For a user's file: its camera, and the time at which it is busiest.
    exhibit: Option<Exhibit>,
    /// The seconds that it needs to become steady.
    settling: f32,
    /// A named workload to time in turns with this one.
    pub baseline: Option<(&'static str, Box<Workload>)>,
}

impl Workload {
    fn new(effects: Vec<Effect>, positions: Vec<Vec3>) -> Self {
        Self {
            effects,
            positions,
            simulator: Simulator::Gpu,
            options: ViewOptions::default(),
            markers: 0,
            moving_markers: 0,
            exhibit: None,
            settling: 0.0,
            baseline: None,
        }
    }

    /// One effect at the origin.
    pub fn of(effect: impl Into<Effect>) -> Self {
        Self::new(vec![effect.into()], vec![Vec3::ZERO])
    }

    /// Copies of an effect on a 40 × 25 grid, each thousand behind the last.
    pub fn crowd(effect: impl Into<Effect>, copies: u32) -> Self {
        let position = |copy: u32| {
            let x = (copy % 40) as f32 - 19.5;
            let y = (copy / 40 % 25) as f32 - 12.0;
            let z = 0.0 - (copy / 1000) as f32;
            Vec3::new(x, y, z) * 0.9
        };
        Self::new(vec![effect.into()], (0..copies).map(position).collect())
    }

    /// Effects of 50 kinds on a 20 × 10 grid.
    pub fn variety() -> Self {
        let position = |index: u32| {
            let x = (index % 20) as f32 - 9.5;
            let y = (index / 20) as f32 - 4.5;
            Vec3::new(x, y, 0.0) * 2.0
        };
        let kinds = (0..50).map(|kind| emitters::wisp(kind).into());
        Self::new(kinds.collect(), (0..200).map(position).collect())
    }

    /// Twenty of the gallery's fires in view, and others behind the camera and far ahead of it.
    pub fn fires(count: u32) -> Self {
        // As text, because the released library has no budgets to compile against.
        let budget = "version: 2, prewarm: 4, budget: (near: 40, far: 80, sleep_after: 0.5),";
        let text = include_str!("../../examples/effects/fire.ron").replace("version: 1,", budget);
        let fire = Effect::from_ron(text).expect("this library has no budgets");
        let position = |index: u32| {
            let across = (index % 20) as f32 - 9.5;
            let z = match index / 20 {
                0 => 0.0,
                row if row % 2 == 0 => 70.0 + 4.0 * row as f32,
                row => -60.0 - 4.0 * row as f32,
            };
            Vec3::new(2.0 * across, -2.0, z)
        };
        Self { settling: 1.0, ..Self::new(vec![fire], (0..count).map(position).collect()) }
    }

    pub fn markers(markers: usize, moving_markers: usize) -> Self {
        Self { markers, moving_markers, ..Self::new(Vec::new(), Vec::new()) }
    }

    /// Cargo runs benchmarks in their own folder, so the path is taken from the workspace's.
    pub fn of_file(path: &str) -> Result<Self> {
        let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("");
        let effect = Effect::load(workspace.join(path))?;
        let exhibit = Some(Exhibit::around(&effect)?);
        Ok(Self { simulator: Simulator::Auto, exhibit, ..Self::of(effect) })
    }

    /// Adds another effect at the origin. Each playback so far must have an effect of its own.
    pub fn and(mut self, effect: impl Into<Effect>) -> Self {
        assert_eq!(self.effects.len(), self.positions.len());
        self.effects.push(effect.into());
        self.positions.push(Vec3::ZERO);
        self
    }

    pub fn on_cpu(self) -> Self {
        Self { simulator: Simulator::Cpu, ..self }
    }

    pub fn viewed(self, change: impl FnOnce(ViewOptions) -> ViewOptions) -> Self {
        Self { options: change(self.options), ..self }
    }

    pub fn beside(self, name: &'static str, baseline: Self) -> Self {
        Self { baseline: Some((name, Box::new(baseline))), ..self }
    }

    pub fn camera(&self) -> Result<Camera> {
        match self.exhibit {
            Some(exhibit) => Ok(exhibit.orbit.camera(SIZE)?),
            None => standard_camera(),
        }
    }

    /// The seconds to play first, so that a file's timed frames begin when it is busiest.
    pub fn lead_in(&self) -> f32 {
        self.exhibit.map_or(self.settling, |exhibit| exhibit.best_time - 0.25)
    }

    /// Gives the scene the images and the effects.
    pub fn spawn(&self, scene: &mut Scene) -> Result<()> {
        let mut tinted = images::sheet();
        tinted.rgba8.chunks_mut(4).for_each(|pixel| pixel[2] = 254);
        let sprites = [
            (emitters::GLOW, images::glow()),
            (emitters::SHEET, images::sheet()),
            (emitters::TINTED_SHEET, tinted),
        ];
        for (name, sprite) in sprites {
            if self.shows(name) {
                let image = Image::from_rgba8(sprite.side, sprite.side, &sprite.rgba8)?;
                scene.set_image(Texture::named(name), image)?;
            }
        }
        for (effect, &position) in self.effects.iter().cycle().zip(&self.positions) {
            scene.spawn_on(self.simulator, effect, position)?;
        }
        Ok(())
    }

    /// An image that nothing shows would still count towards the scene's memory.
    fn shows(&self, name: &str) -> bool {
        let texture = Some(Texture::named(name));
        let mut all = self.effects.iter().flat_map(|effect| &effect.emitters);
        let on_markers = self.markers > 0 && emitters::glow_look().texture == texture;
        on_markers || all.any(|emitter| emitter.look.texture == texture)
    }
}

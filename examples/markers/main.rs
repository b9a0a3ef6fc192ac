//! A map of 50,000 named places over hills, at UTM coordinates. `symbols.rs` is the part to copy.

mod names;
mod places;
mod roads;
mod symbols;
mod terrain;

use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{Demo, Flags, Key, NamedKey, Orbit, Stage};
use billboard_gpu::glam::{DVec3, Quat, Vec2, Vec3};
use billboard_gpu::{BillboardId, Color, PickOptions};

use self::places::Place;
use self::symbols::Symbols;
use self::terrain::{Terrain, TerrainRenderer};

/// A map of named places over hills, with decluttering and hover.
#[derive(clap::Parser)]
#[command(name = "markers")]
struct Arguments {
    /// How many places there are
    #[arg(long, value_name = "N", default_value_t = 50_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    places: u32,
    /// From the camera to the middle of the map
    #[arg(long, value_name = "KILOMETRES", default_value_t = 24)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=200))]
    distance: u32,
    #[command(flatten)]
    flags: Flags,
}

struct Map {
    terrain: Terrain,
    ground: TerrainRenderer,
    symbols: Symbols,
    places: Vec<Place>,
    cursor: Option<Vec2>,
    /// With its place's index.
    hovered: Option<(BillboardId, usize)>,
}

impl Map {
    fn new(stage: &mut Stage, count: u32, kilometres: u32, seed: u32) -> Result<Self> {
        let distance = 1000.0 * kilometres as f32;
        let pitch = 0.3 + distance / 140_000.0;
        stage.orbit = Orbit { target: terrain::CENTER, pitch, ..Orbit::around(0.0, distance) };
        stage.tile = None;
        stage.sky = Color::rgb(0.66, 0.76, 0.88);
        stage.best_time = 0.0;
        stage.rehearsals = 3;
        let terrain = Terrain::new(seed);
        let places = places::settle(&terrain, count as usize, seed);
        let symbols = Symbols::new(&mut stage.scene)?;
        let markers = places.iter().enumerate().map(|(index, place)| symbols.marker(place, index));
        stage.scene.add_billboards(markers)?;
        roads::build(&mut stage.scene, &terrain, &places)?;
        let ground = TerrainRenderer::new(&stage.gpu, &terrain);
        Ok(Self { terrain, ground, symbols, places, cursor: None, hovered: None })
    }

    fn follow_cursor(&mut self, stage: &mut Stage) -> Result<()> {
        let camera = stage.camera()?;
        let options = PickOptions::default().by_box(true).tolerance(4.0);
        let pick = |cursor| stage.scene.pick_with(&stage.view, &camera, cursor, options);
        let hovered = self.cursor.and_then(pick).map(|hit| (hit.billboard, hit.value as usize));
        if hovered == self.hovered {
            return Ok(());
        }
        if let Some((id, index)) = std::mem::replace(&mut self.hovered, hovered) {
            stage.scene.set_billboard(id, self.symbols.marker(&self.places[index], index))?;
        }
        if let Some((id, index)) = hovered {
            let plain = self.symbols.marker(&self.places[index], index);
            stage.scene.set_billboard(id, symbols::highlighted(plain))?;
        }
        Ok(())
    }
}

impl Demo for Map {
    fn update(&mut self, stage: &mut Stage, dt: f32) -> Result<()> {
        // The camera creeps, to show that nothing trembles or flickers.
        let orbit = &mut stage.orbit;
        orbit.target.z -= f64::from(0.001 * orbit.distance * dt);
        orbit.target = self.terrain.surface(orbit.target);
        orbit.distance = orbit.distance.max(800.0);
        orbit.pitch = orbit.pitch.max(0.1);
        self.follow_cursor(stage)
    }

    fn key(&mut self, stage: &mut Stage, key: Key<&str>) -> Result<()> {
        let way = match key {
            Key::Named(NamedKey::ArrowLeft) => Vec3::NEG_X,
            Key::Named(NamedKey::ArrowRight) => Vec3::X,
            Key::Named(NamedKey::ArrowUp) => Vec3::NEG_Z,
            Key::Named(NamedKey::ArrowDown) => Vec3::Z,
            _ => Vec3::ZERO,
        };
        let orbit = &mut stage.orbit;
        orbit.target += DVec3::from(Quat::from_rotation_y(orbit.yaw) * way * 0.03 * orbit.distance);
        Ok(())
    }

    fn hover(&mut self, cursor: Vec2) {
        self.cursor = Some(cursor);
    }

    fn prepare(&mut self, stage: &mut Stage, _: &mut wgpu::CommandEncoder) -> Result<()> {
        self.ground.aim(&stage.gpu, &stage.camera()?, stage.sky, stage.orbit.distance);
        Ok(())
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.ground.draw(pass);
    }

    fn caption(&self, stage: &Stage) -> String {
        let hovered =
            self.hovered.map_or("arrows: move   point at a place".into(), |(_, index)| {
                let Place { name, position, .. } = &self.places[index];
                let name = name.lines().next().unwrap_or_default();
                format!("{name}: {:.0} E, {:.0} N, {:.0} m", position.x, -position.z, position.y)
            });
        format!(
            "{} of {} places, {:.1} MB on the GPU, {:.1} ms a frame\n{hovered}",
            stage.view.placed().len(),
            self.places.len(),
            stage.view.stats().bytes_held as f32 / 1e6,
            1e3 * stage.frame_time,
        )
    }
}

fn main() -> ExitCode {
    let Arguments { places, distance, flags } = billboard_examples::arguments();
    let seed = flags.seed;
    billboard_examples::run("markers", flags, move |stage| Map::new(stage, places, distance, seed))
}

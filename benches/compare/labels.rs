//! The map of the `markers` example, under a moving camera.

use std::hint::black_box;
use std::time::Instant;

use anyhow::Result;
use billboard_examples::{Gpu, Orbit, Stage};
use billboard_gpu::glam::{DVec3, Vec3};
use billboard_gpu::{Camera, Color, Renderer, Scene, Target, View};

use self::map::symbols::Symbols;
use self::map::terrain::{CENTER, Terrain, TerrainRenderer};
use crate::host::STEP;
use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::timing::{milliseconds_since, race, time};
use crate::workload::SIZE;

#[path = "../../examples/markers"]
#[expect(dead_code, reason = "the example uses more of it")]
mod map {
    pub mod names;
    pub mod places;
    pub mod symbols;
    pub mod terrain;
}

const PLACES: usize = 50_000;
const ROUNDS: usize = 31;

#[derive(Clone, Copy, PartialEq)]
pub enum Zoom {
    /// As the example starts.
    Valley,
    /// The worst case: all of the map is in view, and no place fades with distance.
    Everything,
}

struct Map<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    scene: Scene,
    view: View,
    orbit: Orbit,
    ground: TerrainRenderer,
    color: wgpu::TextureView,
    depth: wgpu::TextureView,
    anchors: Vec<DVec3>,
    adding_ms: f64,
}

impl<'a> Map<'a> {
    fn new(gpu: &'a Gpu, count: usize, zoom: Zoom) -> Result<Self> {
        let target = Target::new(Stage::COLOR).depth(Stage::DEPTH);
        let renderer = Renderer::new(&gpu.device, &gpu.queue, target)?;
        let mut scene = Scene::new(&renderer);
        let terrain = Terrain::new(1);
        let places = map::places::settle(&terrain, count, 1);
        let symbols = Symbols::new(&mut scene)?;
        let start = Instant::now();
        scene.add_billboards(places.iter().enumerate().map(|(index, place)| {
            let mut marker = symbols.marker(place, index);
            marker.look.far_fade.take_if(|_| zoom == Zoom::Everything);
            marker
        }))?;
        let adding_ms = milliseconds_since(start);
        let depth = gpu.attachment(Stage::DEPTH, SIZE);
        let mut view = View::new(SIZE.x, SIZE.y);
        view.set_depth(Some(depth.texture()))?;
        let (distance, pitch) = if zoom == Zoom::Valley { (24e3, 0.47) } else { (170e3, 1.2) };
        Ok(Self {
            gpu,
            renderer,
            scene,
            view,
            orbit: Orbit { target: CENTER, pitch, ..Orbit::around(0.0, distance) },
            ground: TerrainRenderer::new(gpu, &terrain),
            color: gpu.attachment(Stage::COLOR, SIZE),
            depth,
            anchors: places.iter().map(|place| place.position).collect(),
            adding_ms,
        })
    }

    /// The milliseconds that the CPU spends in the library.
    fn frame(&mut self) -> Result<f64> {
        self.orbit.yaw += 0.004;
        let camera = self.orbit.camera(SIZE)?;
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.ground.aim(self.gpu, &camera, Color::WHITE, self.orbit.distance);
        self.ground.draw(&mut Gpu::pass(&mut encoder, &self.color, Some(&self.depth), Some(0.0)));

        let start = Instant::now();
        self.scene.advance(STEP)?;
        self.renderer.prepare(&mut encoder, &mut self.scene, &mut self.view, &camera)?;
        let mut pass = Gpu::pass(&mut encoder, &self.color, Some(&self.depth), None);
        self.renderer.render(&self.view, &mut pass)?;
        drop(pass);
        let milliseconds = milliseconds_since(start);
        self.gpu.finish(encoder).map(|()| milliseconds)
    }

    fn describe(&self, outcome: &mut Outcome) {
        let stats = self.view.stats();
        outcome.note("placed", self.view.placed().len());
        outcome.note("gpu_megabytes", (stats.bytes_held as f64 / 1e5).round() / 10.0);
        outcome.note_time("adding_ms", self.adding_ms);
        outcome.note_adapter(&self.gpu.adapter);
    }
}

/// What any way of drawing them in order has to do.
fn project_and_sort(anchors: &[DVec3], camera: &Camera, projected: &mut Vec<Vec3>) {
    let to_clip = camera.clip_from_relative();
    let project = |anchor: &DVec3| to_clip.project_point3((anchor - camera.position()).as_vec3());
    projected.clear();
    projected.extend(anchors.iter().map(project));
    projected.sort_unstable_by(|a, b| a.z.total_cmp(&b.z));
    black_box(projected);
}

pub fn moving(gpu: &Gpu, pace: Pace, zoom: Zoom) -> Result<Outcome> {
    let mut map = Map::new(gpu, PLACES, zoom)?;
    map.frame()?;
    let anchors = map.anchors.clone();
    let camera = map.orbit.camera(SIZE)?;
    let mut projected = Vec::new();
    let mut baseline = || time(1, || project_and_sort(&anchors, &camera, &mut projected));
    let frame = || map.frame().unwrap_or(f64::NAN);
    let mut outcome = race(pace, ROUNDS, frame, &mut [("glam: project and sort", &mut baseline)])?;
    map.frame()?;
    map.describe(&mut outcome);
    Ok(outcome)
}

pub fn ten_times_as_many(gpu: &Gpu, pace: Pace) -> Result<Outcome> {
    let mut few = Map::new(gpu, PLACES, Zoom::Everything)?;
    let mut many = Map::new(gpu, 10 * PLACES, Zoom::Everything)?;
    few.frame()?;
    let mut baseline = || few.frame().unwrap_or(f64::NAN);
    let frame = || many.frame().unwrap_or(f64::NAN);
    let mut outcome = race(pace, ROUNDS, frame, &mut [("a tenth of the labels", &mut baseline)])?;
    many.frame()?;
    many.describe(&mut outcome);
    Ok(outcome)
}

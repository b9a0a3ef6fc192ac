//! Whole frames: simulate, cull, sort, draw, submit and wait.

use std::path::Path;
use std::time::Instant;

use anyhow::{Context, Result};
use billboard_examples::{Exhibit, Gpu, Photo};
use billboard_gpu::glam::{UVec2, Vec3, camera::rh};
use billboard_gpu::*;
use serde_json::Value;

use crate::outcome::{Outcome, median};

pub const EYE: Vec3 = Vec3::new(0.0, 0.0, 30.0);
const SIZE: UVec2 = UVec2::new(1280, 720);
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;
const FRAMES: usize = 15;

/// A workload, and perhaps a named baseline.
pub type Loads = (Workload, Option<(&'static str, Workload)>);
type Case = (&'static str, fn() -> Loads);

pub const CASES: &[Case] = &[
    ("dust", || (Workload::dust(1_000_000), None)),
    ("dust-cpu", || (Workload::dust(1_000_000).on_cpu(), None)),
    ("dust-splat", || {
        (Workload::dust(1_000_000).with(ViewOptions::default().splat_size(4.0)), None)
    }),
    ("smoke", || (Workload::smoke(), None)),
    ("smoke-cpu", || (Workload::smoke().on_cpu(), None)),
    ("smoke-half", || {
        (Workload::smoke().with(ViewOptions::default().resolution(Resolution::Half)), None)
    }),
    ("crowd", || (Workload::crowd(1000), None)),
    ("crowd-cpu", || (Workload::crowd(1000).on_cpu(), None)),
    ("fountains", || (Workload::fountains(), None)),
    ("puffs-trim", || {
        (
            Workload::puffs().with(ViewOptions::default().trim(true)),
            Some(("whole quads", Workload::puffs())),
        )
    }),
    ("scale-particles", || {
        (Workload::dust(1_000_000), Some(("a tenth of the particles", Workload::dust(100_000))))
    }),
    ("scale-effects", || {
        (Workload::crowd(10_000), Some(("a tenth of the effects", Workload::crowd(1000))))
    }),
];

pub fn camera() -> billboard_gpu::Result<Camera> {
    let projection = rh::proj::directx::perspective(
        45f32.to_radians(),
        SIZE.x as f32 / SIZE.y as f32,
        0.1,
        1000.0,
    );
    Camera::new(rh::view::look_to_mat4(EYE, Vec3::NEG_Z, Vec3::Y), projection)
}

pub struct Workload {
    pub effect: Effect,
    copies: u32,
    simulator: Simulator,
    options: ViewOptions,
    /// For a user's file: its camera, and the time at which it is busiest.
    own: Option<Exhibit>,
}

impl Workload {
    fn ball(particles: u32, radius: f32, size: f32, look: Look) -> Self {
        let emitter = Emitter::default()
            .bursts([Burst::of(particles)])
            .shape(Shape::Sphere { radius, shell: false })
            .life(100.0);
        let emitter =
            emitter.velocity_jitter(Vec3::splat(0.1)).gravity(Vec3::NEG_Y * 0.1).drag(0.5);
        let emitter = emitter.color_over_life([
            (0.0, Color::rgba(1.0, 0.5, 0.2, 0.1)),
            (1.0, Color::rgba(0.2, 0.5, 1.0, 0.0)),
        ]);
        let effect = emitter
            .size(size)
            .size_over_life([(0.0, 1.0), (1.0, 0.5)])
            .look(look.orientation(Mode::Viewpoint))
            .into();
        Self {
            effect,
            copies: 1,
            simulator: Simulator::Gpu,
            options: ViewOptions::default(),
            own: None,
        }
    }

    pub fn dust(particles: u32) -> Self {
        Self::ball(particles, 10.0, 0.05, Look::default().blend(Blend::Additive))
    }

    fn smoke() -> Self {
        Self::ball(20_000, 10.0, 1.5, Look::default().reduced_resolution(true))
    }

    fn puffs() -> Self {
        Self::ball(2000, 8.0, 4.0, Look::default().texture(Texture::Smoke))
    }

    fn crowd(copies: u32) -> Self {
        Self { copies, ..Self::ball(100, 0.3, 0.1, Look::default()) }
    }

    /// The crowd with births in every frame, so that no effect can coast.
    fn fountains() -> Self {
        let crowd = Self::crowd(1000);
        let effect = crowd.effect.emitters[0].clone().bursts([]).rate(500.0).life(0.2).into();
        Self { effect, ..crowd }
    }

    fn on_cpu(self) -> Self {
        Self { simulator: Simulator::Cpu, ..self }
    }

    fn with(self, options: ViewOptions) -> Self {
        Self { options, ..self }
    }

    /// A case for each simulator. Cargo runs benchmarks in their own folder, so the path is from the workspace's.
    pub fn of_file(path: &str) -> Result<Vec<(String, Loads)>> {
        let effect =
            Effect::load(Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("").join(path))?;
        let (own, stem) = (
            Some(Exhibit::around(&effect)?),
            Path::new(path).file_stem().unwrap_or_default().display(),
        );
        let load = |simulator| Self {
            effect: effect.clone(),
            copies: 1,
            simulator,
            options: ViewOptions::default(),
            own,
        };
        Ok(vec![
            (format!("{stem}.ron"), (load(Simulator::Auto), None)),
            (format!("{stem}.ron-cpu"), (load(Simulator::Cpu), None)),
        ])
    }
}

struct Runner<'a> {
    gpu: &'a Gpu,
    renderer: Renderer,
    scene: Scene,
    view: View,
    camera: Camera,
    photo: Photo,
    depth: wgpu::TextureView,
}

/// Milliseconds from the start of a frame to the end of each part.
struct Lap {
    advanced: f64,
    recorded: f64,
    finished: f64,
}

impl<'a> Runner<'a> {
    fn new(gpu: &'a Gpu, load: &Workload) -> Result<Self> {
        let mut renderer =
            Renderer::new(&gpu.device, &gpu.queue, Target::new(Photo::FORMAT).depth(DEPTH))?;
        let (mut scene, mut view, depth) =
            (Scene::new(&renderer), View::new(SIZE.x, SIZE.y), gpu.attachment(DEPTH, SIZE));
        view.set_depth(Some(depth.texture()))?;
        view.set_options(load.options)?;
        for copy in 0..load.copies {
            let cell = Vec3::new(
                (copy % 40) as f32 - 19.5,
                (copy / 40 % 25) as f32 - 12.0,
                0.0 - (copy / 1000) as f32,
            );
            scene.spawn_on(
                load.simulator,
                &load.effect,
                if load.copies > 1 { cell * 0.9 } else { Vec3::ZERO },
            )?;
        }
        let camera = load.own.map_or_else(camera, |own| own.orbit.camera(SIZE))?;
        for _ in 0..load.own.map_or(0, |own| ((own.best_time - 0.25) * 60.0) as u32) {
            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            scene.advance(1.0 / 60.0).and_then(|()| {
                renderer.prepare(&mut encoder, &mut scene, &mut View::new(0, 0), &camera)
            })?;
            gpu.finish(encoder)?;
        }
        Ok(Self { gpu, renderer, scene, view, camera, photo: Photo::new(gpu, SIZE), depth })
    }

    fn frame(&mut self) -> Result<Lap> {
        let (start, far) = (Instant::now(), Some(f32::from(!self.camera.has_reversed_depth())));
        let now = || start.elapsed().as_secs_f64() * 1e3;
        self.scene.advance(1.0 / 60.0)?;
        let advanced = now();
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        // The host's opaque pass, with nothing in it.
        drop(Gpu::pass(&mut encoder, &self.photo.0, Some(&self.depth), far));
        self.renderer.prepare(&mut encoder, &mut self.scene, &mut self.view, &self.camera)?;
        self.renderer.render(
            &self.view,
            &mut Gpu::pass(&mut encoder, &self.photo.0, Some(&self.depth), None),
        )?;
        let recorded = now();
        self.gpu.finish(encoder)?;
        Ok(Lap { advanced, recorded, finished: now() })
    }

    /// GPU time by stage, from a few more frames with timestamps on.
    fn stages(&mut self) -> Result<Vec<(&'static str, f64)>> {
        self.view.set_options(self.view.options().profile(true))?;
        let mut samples = Vec::new();
        for _ in 0..4 {
            let lap = self.frame()?;
            samples.extend(self.view.stats().gpu_times.map(|times| {
                let own = [times.simulate, times.cull, times.sort, times.offscreen]
                    .map(|time| time.as_secs_f64() * 1e3);
                [
                    own[0],
                    own[1],
                    own[2],
                    own[3],
                    (lap.finished - lap.recorded - own.iter().sum::<f64>()).max(0.0),
                ]
            }));
        }
        let names = ["simulate_ms", "cull_ms", "sort_ms", "offscreen_ms", "draw_and_submit_ms"]
            .into_iter()
            .enumerate();
        Ok(names
            .filter(|_| !samples.is_empty())
            .map(|(stage, name)| {
                (name, median(samples.iter().map(|sample| sample[stage]).collect()))
            })
            .collect())
    }
}

/// `turns.rs` in xtask is the other side of this.
fn wait_for_turn(paced: bool) -> Result<()> {
    if paced {
        println!("waiting");
        std::io::stdin().lines().next().context("the other benchmarks have stopped")??;
    }
    Ok(())
}

pub fn run(
    gpu: &Gpu,
    case: &str,
    (load, baseline): Loads,
    pictures: Option<&Path>,
    paced: bool,
) -> Result<Outcome> {
    let mut ours = Runner::new(gpu, &load)?;
    let mut other = baseline
        .map(|(name, load)| Runner::new(gpu, &load).map(|runner| (name, runner, Vec::new())))
        .transpose()?;
    let mut laps = Vec::new();
    for _ in 0..2 * FRAMES {
        wait_for_turn(paced)?;
        laps.push(ours.frame()?);
        if let Some((_, runner, laps)) = &mut other {
            laps.push(runner.frame()?);
        }
    }
    wait_for_turn(paced)?;
    if let Some(folder) = pictures {
        ours.photo.develop(gpu)?.save(folder.join(format!("{case}.png")))?;
    }

    let of =
        |laps: &[Lap], part: fn(&Lap) -> f64| median(laps[FRAMES..].iter().map(part).collect());
    let (stats, adapter) = (ours.view.stats(), gpu.adapter.get_info());
    let times = [
        ("advance_ms", of(&laps, |lap| lap.advanced)),
        ("advance_and_record_ms", of(&laps, |lap| lap.recorded)),
    ];
    let mut facts: Vec<(_, Value)> = times
        .into_iter()
        .chain(ours.stages()?)
        .map(|(name, ms)| (name, ((ms * 1e3).round() / 1e3).into()))
        .collect();
    facts.extend([
        ("particles", stats.live.into()),
        ("draws", stats.draws.into()),
        ("dispatches", stats.dispatches.into()),
        ("bytes_uploaded", stats.bytes_uploaded.into()),
        ("bytes_held", stats.bytes_held.into()),
        ("particle_bytes", stats.particle_bytes.into()),
    ]);
    facts.extend(
        other.iter().map(|other| ("baseline_bytes_held", other.1.view.stats().bytes_held.into())),
    );
    facts.extend([
        ("adapter", format!("{} on {}", adapter.name, adapter.backend).into()),
        ("driver", format!("{} {}", adapter.driver, adapter.driver_info).into()),
        ("software_driver", (adapter.device_type == wgpu::DeviceType::Cpu).into()),
    ]);
    let baselines =
        other.iter().map(|(name, _, laps)| (*name, of(laps, |lap| lap.finished))).collect();
    Ok(Outcome { case: case.to_owned(), ms: of(&laps, |lap| lap.finished), baselines, facts })
}

//! Plays an effect of the gallery, a file or a Godot scene, and reloads it whenever it is saved.

mod source;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{
    Demo, Exhibit, Flags, GALLERY, Key, NamedKey, Stage, figure_of_eight, needs_moving,
};
use billboard_gpu::glam::Vec3;
use billboard_gpu::{
    BurstOrigin, Effect, Image, Playback, PlaybackId, Simulator, Texture, ViewOptions,
};

use self::source::Source;

/// Plays an effect of the gallery, a file or a Godot scene, and reloads it whenever it is saved.
#[derive(clap::Parser)]
#[command(name = "particles")]
struct Arguments {
    /// A name from --list, or the path of an effect file or a .tscn file
    #[arg(default_value = "fountain")]
    effect: PathBuf,
    /// Print the gallery's names
    #[arg(long)]
    list: bool,
    /// Show an effect file that is in pixels, with Y down
    #[arg(long = "2d")]
    is_2d: bool,
    /// Where particles are simulated
    #[arg(long, value_enum, default_value = "auto")]
    sim: Sim,
    #[command(flatten)]
    flags: Flags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sim {
    Cpu,
    Gpu,
    Auto,
}

struct Player {
    source: Source,
    id: PlaybackId,
    simulator: Simulator,
    seed: u32,
    /// Why the last load or switch failed.
    problem: String,
    /// The likely mistakes in what is playing.
    warnings: String,
}

fn start(
    stage: &mut Stage,
    source: &Source,
    effect: &Effect,
    simulator: Simulator,
    seed: u32,
) -> Result<PlaybackId> {
    let id = stage.scene.spawn_on(simulator, effect, Vec3::ZERO)?;
    stage.scene.playback_mut(id)?.set_seed(seed);
    let exhibit = source.exhibit().map_or_else(|| Exhibit::around(effect), Ok)?;
    if source.is_2d { exhibit.in_2d() } else { exhibit }.arrange(stage)?;
    Ok(id)
}

/// Prints the scene's warnings, and returns them as lines.
fn warn(stage: &Stage) -> String {
    let warnings = stage.scene.warnings(&stage.view);
    let lines: String = warnings.iter().map(|warning| format!("warning: {warning}\n")).collect();
    eprint!("{lines}");
    lines
}

/// An effect that emits by distance shows nothing at rest, so it is led along a figure of eight.
fn lead(stage: &mut Stage, id: PlaybackId, dt: f32) -> Result<()> {
    let time = stage.scene.time() + f64::from(dt);
    let playback = stage.scene.playback_mut(id)?;
    if needs_moving(playback.effect()) && !playback.is_paused() {
        playback.move_to(figure_of_eight(time))?;
    }
    Ok(())
}

/// A pooled effect waits to be fired.
fn replay(playback: &mut Playback) -> Result<()> {
    playback.restart();
    if playback.effect().pooled {
        playback.fire(BurstOrigin::default())?;
    }
    Ok(())
}

impl Player {
    fn switch(&mut self, stage: &mut Stage, step: usize) -> Result<()> {
        let mut source =
            Source::gallery(self.source.index.map_or(0, |index| (index + step) % GALLERY.len()));
        let effect = source.load()?;
        let id = start(stage, &source, &effect, self.simulator, self.seed)?;
        self.source = source;
        Ok(stage.scene.despawn(std::mem::replace(&mut self.id, id))?)
    }

    fn reload(&mut self, stage: &mut Stage) -> Result<()> {
        let effect = self.source.load()?;
        // The scene would read changed images by itself, but keep quiet about a broken one.
        let is_mesh = |path: &PathBuf| {
            let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
            ["obj", "gltf", "glb"].iter().any(|known| extension == *known)
        };
        for path in effect.files().into_iter().filter(|path| !is_mesh(path)) {
            stage.scene.set_image(Texture::File(path.clone()), Image::load(path)?)?;
        }
        Ok(stage.scene.replace_effect(self.id, &effect)?)
    }

    fn note(&mut self, stage: &Stage, outcome: Result<()>) {
        self.warnings = warn(stage);
        self.problem = outcome.err().map(|error| format!("error: {error:#}")).unwrap_or_default();
        if !self.problem.is_empty() {
            eprintln!("{}", self.problem);
        }
    }
}

impl Demo for Player {
    fn update(&mut self, stage: &mut Stage, dt: f32) -> Result<()> {
        lead(stage, self.id, dt)?;
        if self.source.has_changed(stage.scene.playback(self.id)?.effect()) {
            let outcome = self.reload(stage);
            self.note(stage, outcome);
        }
        // In a window, a one-shot effect plays again.
        let is_first = stage.scene.time() == 0.0;
        let playback = stage.scene.playback_mut(self.id)?;
        if is_first || (stage.frame_time > 0.0 && playback.is_finished()) {
            replay(playback)?;
        }
        Ok(())
    }

    fn key(&mut self, stage: &mut Stage, key: Key<&str>) -> Result<()> {
        let playback = stage.scene.playback_mut(self.id)?;
        let outcome = match key {
            Key::Named(NamedKey::ArrowRight) => self.switch(stage, 1),
            Key::Named(NamedKey::ArrowLeft) => self.switch(stage, GALLERY.len() - 1),
            Key::Character("s") => {
                let other = if playback.is_on_gpu() { Simulator::Cpu } else { Simulator::Gpu };
                stage
                    .scene
                    .set_simulator(self.id, other)
                    .map(|()| self.simulator = other)
                    .map_err(Into::into)
            }
            key => {
                playback.set_paused(playback.is_paused() != (key == Key::Named(NamedKey::Space)));
                if key == Key::Character("r") {
                    replay(playback)?;
                }
                return Ok(());
            }
        };
        self.note(stage, outcome);
        Ok(())
    }

    fn caption(&self, stage: &Stage) -> String {
        let stats = stage.view.stats();
        let adapter = stage.gpu.adapter.get_info();
        let simulator = if stage.scene.playback(self.id).is_ok_and(|playback| playback.is_on_gpu())
        {
            "GPU"
        } else {
            "CPU"
        };
        let times = stats.gpu_times.map(|times| {
            format!(
                "simulate {:.2?}, cull {:.2?}, sort {:.2?}",
                times.simulate, times.cull, times.sort
            )
        });
        [
            "left, right: effect   S: simulator   Space: pause   R: restart\n".to_owned(),
            format!(
                "{} on the {simulator}, {:.1} ms a frame",
                self.source.name(),
                1e3 * stage.frame_time
            ),
            format!("{} live, {} culled, {} dropped", stats.live, stats.culled, stats.dropped),
            format!("{} draws, {} dispatches", stats.draws, stats.dispatches),
            format!(
                "{} KiB uploaded, {} KiB held",
                stats.bytes_uploaded >> 10,
                stats.bytes_held >> 10
            ),
            format!("{} ({})", adapter.name, adapter.backend),
            times.unwrap_or_default(),
            self.warnings.clone() + &self.problem,
        ]
        .join("\n")
    }
}

fn main() -> ExitCode {
    let Arguments { effect, list, is_2d, sim, flags } = billboard_examples::arguments();
    if list {
        GALLERY.iter().for_each(|exhibit| println!("{}", exhibit.name));
        return ExitCode::SUCCESS;
    }
    let (mut source, effect) =
        match Source::find(&effect).and_then(|mut source| Ok((source.load()?, source))) {
            Ok((effect, source)) => (source, effect),
            Err(error) => return billboard_examples::fail(&error),
        };
    source.is_2d |= is_2d;
    let simulator = match sim {
        Sim::Cpu => Simulator::Cpu,
        Sim::Gpu => Simulator::Gpu,
        Sim::Auto => Simulator::Auto,
    };
    let seed = flags.seed;
    billboard_examples::run("particles", flags, move |stage| {
        stage.view.set_options(ViewOptions::default().profile(true))?;
        let id = start(stage, &source, &effect, simulator, seed)?;
        Ok(Player { source, id, simulator, seed, problem: String::new(), warnings: warn(stage) })
    })
}

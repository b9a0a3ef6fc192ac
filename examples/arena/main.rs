//! A small scripted battle. `battle.rs` is the part to copy: all that a game tells its effects.

mod battle;
mod numbers;
mod overlay;
mod props;
mod script;

use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{Demo, Flags, Orbit, Stage};
use billboard_gpu::glam::Vec3;
use billboard_gpu::{Color, Lighting, Renderer};

use self::battle::Battle;
use self::overlay::Overlay;
use self::props::PropRenderer;
use self::script::Moment;

/// A small scripted battle, with the effects under a game's control.
#[derive(clap::Parser)]
#[command(name = "arena")]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
}

struct Arena {
    battle: Battle,
    overlay: Overlay,
    props: PropRenderer,
}

impl Arena {
    fn new(stage: &mut Stage, seed: u32) -> Result<Self> {
        stage.orbit = Orbit { yaw: 0.15, pitch: 0.22, ..Orbit::around(2.0, 14.0) };
        stage.sky = Color::rgb(0.03, 0.04, 0.075);
        stage.filmic = true;
        stage.best_time = 3.7;
        let lighting = Lighting::default().ambient(Color::rgb(0.07, 0.09, 0.15));
        let lighting =
            lighting.sun(Color::rgb(0.3, 0.26, 0.24)).toward_sun(Vec3::new(-0.6, 0.55, 0.58));
        stage.scene.set_lighting(lighting)?;
        Ok(Self {
            battle: Battle::new(&mut stage.scene, seed)?,
            overlay: Overlay::new(&stage.renderer)?,
            props: PropRenderer::new(&stage.gpu),
        })
    }
}

impl Demo for Arena {
    fn update(&mut self, stage: &mut Stage, dt: f32) -> Result<()> {
        // Where everyone will be once this step has passed.
        let now = Moment::at(stage.scene.time() + f64::from(dt));
        if self.battle.update(&mut stage.scene, &now)? {
            self.overlay.celebrate(stage.size())?;
        }
        Ok(self.overlay.advance(dt)?)
    }

    fn prepare(&mut self, stage: &mut Stage, _: &mut wgpu::CommandEncoder) -> Result<()> {
        self.props.upload(&stage.gpu, &stage.camera()?, &Moment::at(stage.scene.time()).props());
        Ok(())
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.props.draw(pass);
    }

    fn draw_over(
        &mut self,
        renderer: &mut Renderer,
        encoder: &mut wgpu::CommandEncoder,
        color: &wgpu::TextureView,
    ) -> Result<()> {
        Ok(self.overlay.draw(renderer, encoder, color)?)
    }

    fn caption(&self, stage: &Stage) -> String {
        let stats = stage.view.stats();
        let asleep = stage.scene.playbacks().filter(|(_, playback)| playback.is_asleep()).count();
        let playbacks = stage.scene.playbacks().count();
        format!(
            "{playbacks} effects, {asleep} asleep\n{} particles in {} draws",
            stats.live, stats.draws
        )
    }
}

fn main() -> ExitCode {
    let Arguments { flags } = billboard_examples::arguments();
    let seed = flags.seed;
    billboard_examples::run("arena", flags, move |stage| Arena::new(stage, seed))
}

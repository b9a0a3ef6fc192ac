//! The library inside an engine's frame: a forest and smoke that cast and receive the engine's
//! shadows, and sparks that bounce off its mesh.

mod forest;
mod scenery;
mod sun;

use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{Demo, Flags, Orbit, Stage};
use billboard_gpu::glam::{Vec3, vec3};
use billboard_gpu::*;

use self::scenery::Scenery;
use self::sun::Sun;

/// A forest and smoke that cast and receive an engine's shadows, and sparks that bounce off its
/// mesh.
#[derive(clap::Parser)]
#[command(name = "engine")]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
}

struct Engine {
    sun: Sun,
    scenery: Scenery,
    /// What the sun sees of the library's scene.
    shadows: View,
}

fn sparks() -> Emitter {
    let cooling = [
        (0.0, Color::rgb(30.0, 14.0, 4.0)),
        (0.6, Color::rgb(14.0, 3.0, 0.3)),
        (1.0, Color::rgba(4.0, 0.3, 0.0, 0.0)),
    ];
    let look = Look::default().texture(Texture::Glow).blend(Blend::Additive);
    Emitter::default()
        .rate(450.0)
        .life(2.0..=3.2)
        .size(0.03..=0.06)
        .direction(Direction::Along(vec3(0.2, -1.0, 0.05)))
        .speed(3.0..=5.0)
        .spread(9.0)
        .gravity(Vec3::NEG_Y * 9.8)
        .collision_radius(0.03)
        .color_over_life(cooling)
        .look(look.orientation(Mode::Velocity { stretch: 0.03 }))
}

impl Engine {
    fn new(stage: &mut Stage, seed: u32) -> Result<Self> {
        stage.orbit = Orbit { yaw: 0.15, pitch: 0.27, ..Orbit::around(3.0, 17.0) };
        stage.sky = Color::rgb(0.36, 0.48, 0.66);
        stage.tile = None;
        stage.filmic = true;
        stage.best_time = 3.5;
        let sun = Sun::new(&stage.gpu)?;
        let rock = scenery::arch();

        // The engine's light and haze, on all that the main view shows.
        let wgsl = [sun::WGSL, include_str!("looks.wgsl")].concat();
        stage.view.set_light_shader(
            &LightShader::new(&stage.renderer, &wgsl, &sun.layout)?,
            &sun.group,
            &[],
        )?;

        // Trees cast whole shadows, and smoke partial ones.
        let map = sun.map.texture();
        let mut shadows = View::new(map.width(), map.height());
        let target = Target::depth_only(map.format()).depth_bias(sun::BIAS);
        shadows.set_passes(&[Pass::new(target, &[Phase::Cutouts, Phase::Blended])])?;

        // A game would bake this once, and save it with `to_bytes`.
        let field = DistanceField::bake(&rock, 0.12, |_| {})?;
        let hard = Collider::default().bounce(0.45).friction(0.1);
        let environment = stage.scene.environment_mut();
        environment.add_collider(hard.clone().solid(Solid::DistanceField(field)), Vec3::ZERO)?;
        environment.add_collider(hard.friction(0.4), Vec3::ZERO)?;

        forest::plant(&mut stage.scene, seed)?;
        let smoke = Effect::from_ron(include_str!("smoke.ron"))?;
        stage.scene.spawn(&smoke, vec3(-6.0, 0.0, 2.0))?;
        stage.scene.spawn(&sparks().into(), vec3(0.0, 7.0, 0.0))?;
        Ok(Self { scenery: Scenery::new(&stage.gpu, &sun, &rock), sun, shadows })
    }
}

impl Demo for Engine {
    /// The stage's own opaque and blended passes follow this.
    fn prepare(&mut self, stage: &mut Stage, encoder: &mut wgpu::CommandEncoder) -> Result<()> {
        self.sun.upload(stage)?;
        stage.renderer.simulate(encoder, &mut stage.scene)?;

        let camera = self.sun.camera.measured_from(stage.camera()?.position())?;
        stage.renderer.prepare(encoder, &mut stage.scene, &mut self.shadows, &camera)?;
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.sun.map,
                depth_ops: Some(wgpu::Operations::default()),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        self.scenery.draw(&mut pass, true);
        Ok(stage.renderer.render(&self.shadows, &mut pass)?)
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        self.scenery.draw(pass, false);
    }

    fn caption(&self, stage: &Stage) -> String {
        let [main, shadows] = [&stage.view, &self.shadows].map(View::stats);
        format!("{} particles; {} draws, and {} for shadows", main.live, main.draws, shadows.draws)
    }
}

fn main() -> ExitCode {
    let Arguments { flags } = billboard_examples::arguments();
    let seed = flags.seed;
    billboard_examples::run("engine", flags, move |stage| Engine::new(stage, seed))
}

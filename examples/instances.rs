//! A host's own pipeline draws darts from instance matrices: a field that the SIMD kernels aim at a
//! moving target, and a jet of particles.

use std::process::ExitCode;

use anyhow::Result;
use billboard_examples::{Demo, Flags, Orbit, Stage};
use billboard_gpu::glam::{DVec3, Vec3};
use billboard_gpu::*;

/// A host's own pipeline draws darts from the library's instance matrices.
#[derive(clap::Parser)]
#[command(name = "instances")]
struct Arguments {
    #[command(flatten)]
    flags: Flags,
}

const SHADER: &str = "
    @group(0) @binding(0) var<uniform> clip_from_relative: mat4x4f;

    struct Vertex { @builtin(position) clip: vec4f, @location(0) color: vec3f }

    // Four faces of a dart that points along +Y.
    @vertex
    fn vertex(
        @builtin(vertex_index) index: u32,
        @location(0) x: vec4f,
        @location(1) y: vec4f,
        @location(2) z: vec4f,
    ) -> Vertex {
        let face = index / 3u;
        let angle = f32(face + index % 3u) * 1.5708;
        let base = vec3(0.14 * cos(angle), -0.4, 0.14 * sin(angle));
        let model = select(base, vec3(0.0, 0.4, 0.0), index % 3u == 2u);
        let relative = vec4(model, 1.0) * mat3x4(x, y, z);
        let is_unscaled = abs(length(y.xyz) - 1.0) < 0.01;
        let paint = select(vec3(1.0, 0.2, 0.01), vec3(0.01, 0.12, 0.6), is_unscaled);
        let color = paint * (1.0 - 0.2 * f32(face));
        return Vertex(clip_from_relative * vec4(relative, 1.0), color);
    }

    @fragment
    fn fragment(in: Vertex) -> @location(0) vec4f {
        return vec4(in.color, 1.0);
    }";

struct Darts {
    pipeline: wgpu::RenderPipeline,
    uniform: wgpu::Buffer,
    group: wgpu::BindGroup,
    positions: [Vec<f32>; 3],
    field: MatrixBuffer,
    jet: PlaybackId,
    flying: MatrixBuffer,
}

impl Darts {
    fn new(stage: &mut Stage) -> Result<Self> {
        stage.orbit = Orbit { pitch: 0.4, ..Orbit::around(1.5, 17.0) };
        let gpu = &stage.gpu;
        let uniform = stage.gpu.uniform(64);
        let pipeline = gpu.pipeline(
            SHADER,
            "fragment",
            &[Some(MatrixBuffer::LAYOUT)],
            Stage::COLOR.into(),
            Some(Stage::DEPTH),
        );
        let grid = |place: fn(u16) -> u16| {
            (0..900).map(|index| (f32::from(place(index)) - 14.5) * 0.8).collect()
        };
        let jet = Emitter::default()
            .rate(150.0)
            .life(1.9)
            .speed(9.0..=10.0)
            .spread(20.0)
            .gravity(Vec3::NEG_Y * 9.8)
            .size(0.6);
        let jet =
            jet.visible(false).look(Look::default().orientation(Mode::Velocity { stretch: 0.0 }));
        Ok(Self {
            group: gpu.bind(&pipeline, [uniform.as_entire_binding()]),
            positions: [grid(|index| index % 30), vec![0.4; 900], grid(|index| index / 30)],
            field: MatrixBuffer::new(&stage.renderer),
            jet: stage.scene.spawn(&jet.into(), Vec3::ZERO)?,
            flying: MatrixBuffer::new(&stage.renderer),
            pipeline,
            uniform,
        })
    }
}

impl Demo for Darts {
    fn prepare(&mut self, stage: &mut Stage, encoder: &mut wgpu::CommandEncoder) -> Result<()> {
        let camera = stage.camera()?;
        let time = stage.scene.time();
        let [x, y, z] = &self.positions;
        stage.gpu.queue.write_buffer(
            &self.uniform,
            0,
            bytemuck::bytes_of(&camera.clip_from_relative()),
        );
        let aim = Orientation::from(Mode::ShortestArc(Vec3::Y)).target(DVec3::new(
            6.0 * time.sin(),
            3.0,
            6.0 * time.cos(),
        ));
        // An anchor makes the matrices relative to the camera, as those of particles are.
        self.field.write(
            &stage.renderer,
            &Batch::new(x, y, z).anchor(DVec3::ZERO),
            &aim,
            &camera,
        )?;
        Ok(self.flying.write_particles(
            &mut stage.renderer,
            encoder,
            &mut stage.scene,
            (self.jet, 0),
            &camera,
        )?)
    }

    fn draw(&self, pass: &mut wgpu::RenderPass<'_>) {
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.group, &[]);
        for matrices in [&self.field, &self.flying] {
            pass.set_vertex_buffer(0, matrices.buffer().slice(..));
            pass.draw(0..12, 0..matrices.count());
        }
    }

    fn caption(&self, _: &Stage) -> String {
        format!(
            "{} instances from the kernels, {} from particles",
            self.field.count(),
            self.flying.count()
        )
    }
}

fn main() -> ExitCode {
    let Arguments { flags } = billboard_examples::arguments();
    billboard_examples::run("instances", flags, Darts::new)
}

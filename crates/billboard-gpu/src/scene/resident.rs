//! The part of a scene that lives on one device, and bringing it up to date.

use std::collections::HashMap;

use billboard_core::Result;

use super::Scene;
use super::stream::Stream;
use crate::Renderer;
use crate::device::Recorder;
use crate::device::memory::{DataTexture, Texture};
use crate::device::pipelines::{DrawKey, DrawPipelines};
use crate::simulate::{GpuSimulator, StepInputs};
use crate::view::stats::Profiler;

#[derive(Debug)]
pub struct Resident {
    renderer: u32,
    pub compute: bool,
    table: DataTexture,
    atlas: Texture,
    pub stream: Stream,
    pub simulator: GpuSimulator,
    /// Pipelines with the scene's own functions, and the version of those.
    custom_step: (u32, Option<wgpu::ComputePipeline>),
    custom_draws: (u32, HashMap<DrawKey, DrawPipelines>),
}

/// What a view binds of a scene.
pub struct SceneBindings {
    pub table: wgpu::TextureView,
    pub atlas: wgpu::TextureView,
    pub stream: wgpu::TextureView,
    pub pool: Option<wgpu::Buffer>,
}

impl Resident {
    pub fn new(renderer: &Renderer) -> Self {
        Self {
            renderer: renderer.id,
            compute: renderer.gpu.can.compute,
            table: DataTexture::default(),
            atlas: Texture::default(),
            stream: Stream::default(),
            simulator: GpuSimulator::new(&renderer.gpu.can),
            custom_step: Default::default(),
            custom_draws: Default::default(),
        }
    }

    pub fn bytes(&self) -> u64 {
        self.table.bytes()
            + self.atlas.bytes()
            + self.stream.texture.bytes()
            + self.simulator.bytes()
    }
}

const CUSTOM_FIX: &str = "simplify the custom WGSL";

impl Scene {
    /// Uploads what has changed, and records the GPU steps that are waiting.
    pub(crate) fn upload(
        &mut self,
        renderer: &Renderer,
        recorder: &mut Recorder<'_>,
        profiler: &mut Profiler,
    ) -> SceneBindings {
        self.effects.forget_removed(&self.simulation);
        if self.resident.renderer != renderer.id {
            self.resident.simulator.abandon(&mut self.simulation);
            self.resident = Resident::new(renderer);
            self.resident.stream.is_stale = true;
            self.reassign_simulators();
        }
        self.resident.simulator.collect(&mut self.simulation);
        self.carry_out_seeks(recorder);

        let (Resident { simulator, table, atlas, stream, custom_step, .. }, assets) =
            (&mut self.resident, &mut self.assets);
        let entries = &mut self.effects.entries;
        stream.is_stale &=
            simulator.plan(recorder, &mut self.simulation, entries, &mut assets.table);
        let atlas = assets.atlas.upload(recorder, &mut assets.table, atlas);
        let table = assets.table.upload(recorder, table);
        let stream = stream.upload(recorder, &self.simulation, entries);
        let mut pool = None;
        if let Some(pipelines) = &renderer.compute {
            if custom_step.0 != assets.behaviours.version {
                let gpu = recorder.gpu;
                let made = gpu.checked("a custom behaviour", CUSTOM_FIX, || {
                    pipelines.custom_step(gpu, &assets.behaviours)
                });
                *custom_step = (assets.behaviours.version, recorder.accept(made));
            }
            simulator.run(
                recorder,
                &StepInputs { pipelines, custom: custom_step.1.as_ref(), table: &table },
                profiler,
            );
            simulator.take_snapshots(recorder, &mut self.simulation, entries);
            pool = Some(simulator.pool.grow(recorder));
        }
        SceneBindings { table, atlas, stream, pool }
    }

    /// So that what is drawn never depends on whether `advance` came between a change and the frame.
    fn carry_out_seeks(&mut self, recorder: &mut Recorder<'_>) {
        let mut any = false;
        for (_, playback) in self.simulation.playbacks_mut() {
            if playback.is_dormant() {
                playback.replay();
            }
            any |= playback.is_seeking();
        }
        if any {
            recorder.accept(self.advance(0.0));
        }
    }

    pub(crate) fn draw_pipelines(
        &mut self,
        renderer: &mut Renderer,
        key: DrawKey,
    ) -> Result<DrawPipelines> {
        let (fragments, (version, known)) =
            (&self.assets.fragments, &mut self.resident.custom_draws);
        let stock = renderer.draw_pipelines(key)?;
        if fragments.version == 0 {
            return Ok(stock);
        }
        if std::mem::replace(version, fragments.version) != fragments.version {
            known.clear();
        }
        if let Some(pipelines) = known.get(&key) {
            return Ok(pipelines.clone());
        }
        let gpu = &renderer.gpu;
        let made = gpu.checked("a custom fragment function", CUSTOM_FIX, || {
            DrawPipelines::new(gpu, &renderer.layouts, fragments, key)
        });
        // After one complaint, drawing goes on without the functions.
        known.insert(key, made.clone().unwrap_or(stock));
        made
    }
}

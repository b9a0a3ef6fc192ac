//! The stages of a frame that belong to the scene. They do nothing when they are run again, so any
//! number of views can ask for them.

use billboard_core::internal::SimulationInternals;

use super::resident::{Resident, SceneBindings};
use super::state::Scene;
use crate::device::gpu::Gpu;
use crate::device::recorder::Recorder;

/// Particles collide with a view's depth for this many frames after it was last prepared.
const SEEN_FRAMES: u32 = 8;

impl Scene {
    /// Brings its particles and records on the device up to date.
    pub(crate) fn update(&mut self, recorder: &mut Recorder<'_>) -> SceneBindings {
        self.settle(recorder.gpu);
        let frame = self.history.frame;
        self.resident.simulator.seen().take_if(|seen| frame.wrapping_sub(seen.frame) > SEEN_FRAMES);
        let mut bindings = self.upload(recorder);
        self.simulate(recorder, &mut bindings);
        bindings
    }

    /// Makes the playbacks ready to be drawn on a device. No time passes.
    pub(crate) fn settle(&mut self, gpu: &Gpu) {
        self.forget_removed();
        if self.resident.gpu != gpu.id {
            self.resident.simulator.abandon(&mut self.simulation);
            self.resident = Resident::new(gpu);
            self.resident.stream.is_stale = true;
            self.reassign_simulators();
        }
        self.resident.simulator.collect_reports(&mut self.simulation);
        // So what is drawn never depends on whether `advance` came between a seek and the frame.
        if self.simulation.run_seeks() {
            self.resident.stream.is_stale = true;
            self.forget_removed();
        }
    }

    /// Uploads the images that are new, and nothing else.
    pub(crate) fn upload_images(&mut self, recorder: &mut Recorder<'_>) {
        self.assets.atlas.upload(recorder, &mut self.assets.table, &mut self.resident.atlas);
    }

    /// Encodes the steps that wait for the GPU, and uploads all that has changed.
    fn upload(&mut self, recorder: &mut Recorder<'_>) -> SceneBindings {
        let Self { simulation, playbacks, assets, resident, .. } = self;
        // Steps and images both write to the table, so it goes after them.
        let any_on_cpu =
            resident.simulator.take_steps(recorder, simulation, playbacks, &mut assets.table);
        resident.stream.is_stale &= any_on_cpu;
        SceneBindings {
            pages: assets.atlas.upload(recorder, &mut assets.table, &mut resident.atlas),
            table: assets.table.upload(recorder, &mut resident.table),
            stream: resident.stream.upload(recorder, simulation, playbacks),
            pool: None,
        }
    }

    /// Runs those steps, and adds the GPU's particles to the bindings.
    fn simulate(&mut self, recorder: &mut Recorder<'_>, bindings: &mut SceneBindings) {
        if self.resident.has_compute {
            let simulator = &mut self.resident.simulator;
            simulator.run_steps(recorder, &bindings.table, self.assets.behaviours.wgsl());
            simulator.take_snapshots(recorder, &mut self.simulation, &self.playbacks);
            bindings.pool = Some(simulator.pool.grow(recorder));
        }
    }
}

//! The GPU simulator: runs the steps that the playbacks have planned, and brings their results back.

mod ledger;
mod plan;
pub mod pool;
mod records;
mod work;

use std::collections::VecDeque;

use billboard_core::Simulation;
use glam::DVec3;

use self::ledger::{Ledger, Snapshot};
use self::plan::Planner;
use self::pool::Pool;
use self::records::Terrains;
use crate::assets::table::Table;
use crate::device::bindings::{Group, one_of};
use crate::device::memory::{Buffer, DataTexture, STORAGE, Uniforms};
use crate::device::pipelines::ComputePipelines;
use crate::device::readback::Readback;
use crate::device::{Capabilities, Recorder};
use crate::layout::*;
use crate::scene::effects::Entry;
use crate::view::stats::{Profiler, Stage};

/// Finished frames kept for reuse.
const SPARE_FRAMES: usize = 4;

/// How much of the step shader an emitter needs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    Coast,
    Births,
    Full,
}

/// One frame's inputs and results. They are its own because a queue's writes all land before the next
/// submission, which may hold several frames.
#[derive(Debug, Default)]
struct Flight {
    plan: DataTexture,
    dispatches: Uniforms,
    group: Group,
    results: Readback,
    ledger: Ledger,
}

#[derive(Debug)]
pub struct GpuSimulator {
    pub pool: Pool,
    planner: Planner,
    /// The first entry whose steps did not fit the last plan.
    first_waiting: Option<usize>,
    /// The entries whose hosts have asked for a copy of their particles.
    requested: Vec<usize>,
    terrains: Terrains,
    scratch: Buffer,
    counters: Buffer,
    flying: VecDeque<Flight>,
    spare: Vec<Flight>,
    snapshots: VecDeque<Snapshot>,
}

/// What running the planned steps needs from outside.
pub struct StepInputs<'a> {
    pub pipelines: &'a ComputePipelines,
    pub custom: Option<&'a wgpu::ComputePipeline>,
    pub table: &'a wgpu::TextureView,
}

impl GpuSimulator {
    pub fn new(can: &Capabilities) -> Self {
        Self {
            pool: Pool::new(can),
            planner: Planner::default(),
            first_waiting: None,
            requested: Vec::new(),
            terrains: Terrains::default(),
            scratch: Buffer::default(),
            counters: Buffer::default(),
            flying: VecDeque::new(),
            spare: Vec::new(),
            snapshots: VecDeque::new(),
        }
    }

    /// Hands over what has come back. If a frame never ran, the pool is wrong, and every effect replays.
    pub fn collect(&mut self, simulation: &mut Simulation) {
        if self.flying.iter().any(|flight| flight.results.has_failed()) {
            let playbacks = simulation.playbacks_mut().map(|(_, playback)| playback);
            playbacks
                .filter(|playback| playback.is_on_gpu())
                .for_each(|playback| playback.replay());
            self.flying.retain(|flight| !flight.results.has_failed());
        }
        while self.flying.front().is_some_and(|flight| !flight.results.is_pending()) {
            let Some(mut flight) = self.flying.pop_front() else { break };
            if let Some(results) = flight.results.take() {
                flight.ledger.settle(results, simulation);
                self.spare.extend((self.spare.len() < SPARE_FRAMES).then_some(flight));
            }
        }
        while self.snapshots.front().is_some_and(|snapshot| !snapshot.readback.is_pending()) {
            self.snapshots
                .pop_front()
                .into_iter()
                .for_each(|snapshot| snapshot.deliver(simulation));
        }
    }

    /// For a device that is being left: its copies will never arrive.
    pub fn abandon(&mut self, simulation: &mut Simulation) {
        self.snapshots.drain(..).for_each(|snapshot| snapshot.deliver(simulation));
    }

    pub fn shift_origin(&mut self, offset: DVec3) {
        self.flying.iter_mut().for_each(|flight| flight.ledger.shift += offset);
        self.snapshots.iter_mut().for_each(|snapshot| snapshot.frame.origin += offset);
    }

    /// Takes the playbacks' waiting steps, and finds memory for them. It may write to the table.
    /// Returns whether any playback is on the CPU.
    pub fn plan(
        &mut self,
        recorder: &mut Recorder<'_>,
        simulation: &mut Simulation,
        entries: &mut [Entry],
        table: &mut Table,
    ) -> bool {
        let mut any_on_cpu = false;
        self.planner.begin(&recorder.gpu.can);
        self.terrains.forget_unused();
        let first = self.first_waiting.take().unwrap_or(0).min(entries.len());
        for index in (first..entries.len()).chain(0..first) {
            let entry = &mut entries[index];
            let Some(playback) = simulation.simulated_mut(entry.id) else { continue };
            if entry.epoch != playback.epoch() {
                entry.restart(playback.epoch());
            }
            if !playback.is_on_gpu() {
                any_on_cpu = true;
                continue;
            }
            if playback.take_particle_request() {
                self.requested.push(index);
            }
            let outcome = self
                .planner
                .take(playback, entry, &mut self.pool, |field| self.terrains.store(table, field));
            self.first_waiting = self
                .first_waiting
                .or((playback.has_coasted() || playback.has_planned()).then_some(index));
            match outcome {
                Err(error) if !std::mem::replace(&mut entry.refused, true) => {
                    recorder.refuse(error)
                }
                _ => {}
            }
        }
        self.pool.free_retired();
        any_on_cpu
    }

    /// Records what `plan` took.
    pub fn run(
        &mut self,
        recorder: &mut Recorder<'_>,
        inputs: &StepInputs<'_>,
        profiler: &mut Profiler,
    ) {
        let Some(finished) = self.planner.finish() else { return };
        let (gpu, mut flight) = (recorder.gpu, self.spare.pop().unwrap_or_default());
        let (old_bytes, pool) = (self.pool.buffer.bytes(), self.pool.grow(recorder));
        if pool.size() != old_bytes {
            // Their bind groups would keep the old pool alive.
            self.flying
                .iter_mut()
                .chain(&mut self.spare)
                .for_each(|other| other.group = Group::default());
        }
        let plan = flight.plan.upload(recorder, "billboard plan", finished.texels);
        let uniforms: Vec<_> = finished.dispatches.iter().map(|dispatch| dispatch.1).collect();
        let dispatches = flight.dispatches.upload(recorder, "billboard dispatches", &uniforms);
        let scratch = self.scratch.reserve(
            gpu,
            "billboard triggers",
            STORAGE,
            u64::from(finished.scratch) * TEXEL_BYTES,
        );
        let [counter_bytes, event_bytes] =
            finished.ledger.result_texels().map(|texels| texels as u64 * TEXEL_BYTES);
        let counters = self.counters.reserve(gpu, "billboard counters", STORAGE, counter_bytes);
        recorder.encoder.clear_buffer(&counters, 0, Some(counter_bytes));

        let resources = [
            one_of::<DispatchUniform>(&dispatches),
            wgpu::BindingResource::TextureView(inputs.table),
            wgpu::BindingResource::TextureView(&plan),
            pool.as_entire_binding(),
            scratch.as_entire_binding(),
            counters.as_entire_binding(),
        ];
        let group = flight.group.bind(
            gpu,
            "billboard step",
            &inputs.pipelines.layouts.step,
            (0..).zip(resources),
        );
        let mut pass =
            recorder.compute_pass("billboard simulate", profiler.compute(Stage::Simulate));
        for (index, &(effort, dispatch)) in finished.dispatches.iter().enumerate() {
            let custom = inputs.custom.filter(|_| effort == Effort::Full);
            pass.pass.set_bind_group(0, &group, &[index as u32 * gpu.can.uniform_alignment]);
            pass.dispatch(custom.unwrap_or(&inputs.pipelines.step[effort as usize]), dispatch.jobs);
        }
        drop(pass);

        let results = flight.results.reserve(gpu, counter_bytes + event_bytes);
        recorder.encoder.copy_buffer_to_buffer(&counters, 0, &results, 0, counter_bytes);
        if event_bytes > 0 {
            recorder.encoder.copy_buffer_to_buffer(
                &scratch,
                0,
                &results,
                counter_bytes,
                event_bytes,
            );
        }
        flight.results.request(recorder);
        std::mem::swap(&mut flight.ledger, finished.ledger);
        self.flying.push_back(flight);
    }

    /// Starts copying back the particles that hosts have asked for.
    pub fn take_snapshots(
        &mut self,
        recorder: &mut Recorder<'_>,
        simulation: &mut Simulation,
        entries: &[Entry],
    ) {
        for entry in self.requested.drain(..).map(|index| &entries[index]) {
            let Some(playback) = simulation.simulated_mut(entry.id) else { continue };
            self.snapshots.extend(Snapshot::request(recorder, &self.pool, entry, playback));
        }
    }

    pub fn bytes(&self) -> u64 {
        let flights = self.flying.iter().chain(&self.spare);
        let own = flights
            .map(|flight| flight.plan.bytes() + flight.dispatches.bytes() + flight.results.bytes());
        self.pool.buffer.bytes() + self.scratch.bytes() + self.counters.bytes() + own.sum::<u64>()
    }
}

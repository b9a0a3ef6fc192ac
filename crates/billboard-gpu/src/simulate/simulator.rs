//! The GPU simulator: runs the steps that the playbacks have planned, and brings their results
//! back.

use std::collections::VecDeque;

use billboard_core::Simulation;
use billboard_core::internal::{PlaybackInternals, SimulationInternals};
use glam::DVec3;
use wgpu::BindingResource::TextureView;

use super::encode::PlanEncoder;
use super::pipelines::{StepLayout, StepPipeline};
use super::playback::ScenePlayback;
use super::pool::Pool;
use super::records::{DispatchUniform, StepUses};
use super::reports::PendingReadback;
use super::seen::Seen;
use super::snapshot::Snapshot;
use crate::assets::functions::CustomWgsl;
use crate::assets::table::Table;
use crate::device::bindings::{Group, one_of};
use crate::device::capabilities::Capabilities;
use crate::device::layout::TEXEL_BYTES;
use crate::device::memory::{Buffer, DataTexture, STORAGE, Uniforms};
use crate::device::readback::Readback;
use crate::device::recorder::{Recorder, Stage};

/// How many finished sets of [`FrameBuffers`] are kept for reuse.
const SPARE_FRAMES: usize = 4;

/// One frame's inputs and results. They are its own because a queue's writes all land before the
/// next submission, which may hold several frames.
#[derive(Debug, Default)]
struct FrameBuffers {
    plan: DataTexture,
    dispatches: Uniforms,
    group: Group,
    results: Readback,
    pending: PendingReadback,
}

#[derive(Debug)]
pub struct GpuSimulator {
    pub pool: Pool,
    encoder: PlanEncoder,
    /// The first playback whose steps did not fit the last plan.
    first_waiting: Option<usize>,
    /// The playbacks whose hosts have asked for a copy of their particles.
    requested: Vec<usize>,
    /// Whether every playback may have new steps, dormant or not.
    has_replayed: bool,
    scratch: Buffer,
    counters: Buffer,
    in_flight: VecDeque<FrameBuffers>,
    spare: Vec<FrameBuffers>,
    snapshots: VecDeque<Snapshot>,
}

impl GpuSimulator {
    pub fn new(capabilities: &Capabilities) -> Self {
        Self {
            pool: Pool::new(capabilities),
            encoder: PlanEncoder::default(),
            first_waiting: None,
            requested: Vec::new(),
            has_replayed: true,
            scratch: Buffer::default(),
            counters: Buffer::default(),
            in_flight: VecDeque::new(),
            spare: Vec::new(),
            snapshots: VecDeque::new(),
        }
    }

    /// Hands over what has come back.
    pub fn collect_reports(&mut self, simulation: &mut Simulation) {
        // If a frame never ran, the pool is wrong, and every effect replays.
        if self.in_flight.iter().any(|frame| frame.results.has_failed()) {
            let playbacks = simulation.playbacks_for_backend().iter_mut();
            playbacks.filter(|playback| playback.is_on_gpu()).for_each(PlaybackInternals::replay);
            self.has_replayed = true;
            self.in_flight.retain(|frame| !frame.results.has_failed());
        }
        while self.in_flight.front().is_some_and(|frame| !frame.results.is_pending())
            && let Some(mut frame) = self.in_flight.pop_front()
        {
            let Some(results) = frame.results.take() else { continue };
            frame.pending.report(results, simulation);
            if self.spare.len() < SPARE_FRAMES {
                self.spare.push(frame);
            }
        }
        while self.snapshots.front().is_some_and(|snapshot| !snapshot.readback.is_pending())
            && let Some(snapshot) = self.snapshots.pop_front()
        {
            snapshot.deliver(simulation);
        }
    }

    /// For a device that is being left: its copies will never arrive.
    pub fn abandon(&mut self, simulation: &mut Simulation) {
        self.snapshots.drain(..).for_each(|snapshot| snapshot.deliver(simulation));
    }

    /// The depth that particles collide with.
    pub fn seen(&mut self) -> &mut Option<Seen> {
        &mut self.encoder.seen
    }

    pub fn shift_origin(&mut self, offset: DVec3) {
        self.seen().iter_mut().for_each(|seen| seen.eye += offset);
        self.in_flight.iter_mut().for_each(|frame| frame.pending.shift += offset);
        self.snapshots.iter_mut().for_each(|snapshot| snapshot.shift_origin(offset));
    }

    /// Takes the playbacks' waiting steps, and finds memory for them. It may write to the table.
    /// Returns whether any playback is on the CPU.
    pub fn take_steps(
        &mut self,
        recorder: &mut Recorder<'_>,
        simulation: &mut Simulation,
        playbacks: &mut [ScenePlayback],
        table: &mut Table,
    ) -> bool {
        let has_replayed = std::mem::take(&mut self.has_replayed);
        let mut any_on_cpu = false;
        self.encoder.begin(&recorder.gpu.capabilities);
        let first = self.first_waiting.take().unwrap_or(0).min(playbacks.len());
        for index in (first..playbacks.len()).chain(0..first) {
            let own = &mut playbacks[index];
            own.is_dormant &= !has_replayed;
            if own.is_dormant {
                continue;
            }
            let Some(playback) = simulation.playback_for_backend(own.id) else { continue };
            if own.epoch != playback.epoch() {
                own.restart(playback.epoch());
            }
            let taken = self.encoder.take(playback, own, &mut self.pool, table);
            if let Err(error) = taken.and(own.write_strips(playback, table))
                && own.is_first_refusal()
            {
                recorder.refuse(error);
            }
            own.is_dormant = playback.is_finished();
            if own.is_dormant {
                own.emitters.iter_mut().for_each(|memory| memory.streamed = 0);
            }
            let Some(queue) = playback.queue_mut() else {
                any_on_cpu = true;
                continue;
            };
            if queue.take_particle_request() {
                self.requested.push(index);
            }
            if queue.has_coasted() || queue.plan().is_some() {
                own.is_dormant = false;
                self.first_waiting.get_or_insert(index);
            }
        }
        self.pool.free_retired();
        any_on_cpu
    }

    /// Records the steps that were taken.
    pub fn run_steps(
        &mut self,
        recorder: &mut Recorder<'_>,
        table: &wgpu::TextureView,
        behaviours: CustomWgsl,
    ) {
        let gpu = recorder.gpu;
        let seen = self.encoder.seen.as_ref().map_or(table, |seen| &seen.texture).clone();
        let Some(plan) = self.encoder.finish() else { return };
        let mut frame = self.spare.pop().unwrap_or_default();
        let old_bytes = self.pool.buffer.bytes();
        let pool = self.pool.grow(recorder);
        if pool.size() != old_bytes {
            // Their bind groups would keep the old pool alive.
            for other in self.in_flight.iter_mut().chain(&mut self.spare) {
                other.group = Group::default();
            }
        }

        let records = frame.plan.upload(recorder, "billboard plan", plan.texels);
        let uniforms: Vec<_> = plan.dispatches.iter().map(|dispatch| dispatch.uniform).collect();
        let uniforms = frame.dispatches.upload(recorder, "billboard dispatches", &uniforms);
        let scratch_bytes = u64::from(plan.scratch_texels) * TEXEL_BYTES;
        let scratch = self.scratch.reserve(gpu, "billboard scratch", STORAGE, scratch_bytes);
        let counter_bytes = plan.readback.counter_texels() as u64 * TEXEL_BYTES;
        let counters = self.counters.reserve(gpu, "billboard counters", STORAGE, counter_bytes);
        recorder.encoder.clear_buffer(&counters, 0, Some(counter_bytes));
        let resources = [
            one_of::<DispatchUniform>(&uniforms),
            TextureView(table),
            TextureView(&records),
            pool.as_entire_binding(),
            scratch.as_entire_binding(),
            counters.as_entire_binding(),
            TextureView(&seen),
        ];
        let group =
            frame.group.bind(gpu, "billboard step", &gpu.get(&StepLayout), (0..).zip(resources));

        let mut pipelines = Vec::new();
        for dispatch in plan.dispatches {
            // If the device refuses the scene's behaviours, steps go on without them.
            let is_custom = dispatch.uses.contains(StepUses::BEHAVIOURS);
            let custom = is_custom.then(|| StepPipeline::complete(behaviours.clone()));
            let custom = custom.and_then(|key| recorder.optional(&key));
            let stock = || StepPipeline::choose(gpu, dispatch.variant, dispatch.uses);
            pipelines.push(custom.or_else(|| recorder.optional(&stock())));
        }
        let mut pass = recorder.compute_pass("billboard simulate", Stage::Simulate);
        for ((index, dispatch), pipeline) in (0..).zip(plan.dispatches).zip(pipelines) {
            let Some(pipeline) = pipeline else { continue };
            pass.pass.set_bind_group(0, &group, &[index * gpu.capabilities.uniform_alignment]);
            pass.dispatch(&pipeline, dispatch.uniform.jobs);
        }
        drop(pass);

        let event_bytes = plan.readback.event_texels() as u64 * TEXEL_BYTES;
        let results = frame.results.reserve(gpu, counter_bytes + event_bytes);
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
        frame.results.request(recorder);
        std::mem::swap(&mut frame.pending, plan.readback);
        self.in_flight.push_back(frame);
    }

    /// Starts copying back the particles that hosts have asked for.
    pub fn take_snapshots(
        &mut self,
        recorder: &mut Recorder<'_>,
        simulation: &mut Simulation,
        playbacks: &[ScenePlayback],
    ) {
        for own in self.requested.drain(..).map(|index| &playbacks[index]) {
            let Some(playback) = simulation.playback_for_backend(own.id) else { continue };
            self.snapshots.extend(Snapshot::request(recorder, &self.pool, own, playback));
        }
    }

    pub fn bytes(&self) -> u64 {
        let of_frame = |frame: &FrameBuffers| {
            frame.plan.bytes() + frame.dispatches.bytes() + frame.results.bytes()
        };
        let of_frames: u64 = self.in_flight.iter().chain(&self.spare).map(of_frame).sum();
        self.pool.buffer.bytes() + self.scratch.bytes() + self.counters.bytes() + of_frames
    }
}

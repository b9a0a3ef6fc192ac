//! What a frame cost.

use std::time::Duration;

use crate::device::memory::Buffer;
use crate::device::readback::Readback;
use crate::device::{Gpu, Recorder};
use crate::layout::TEXEL_BYTES;

/// The passes that can be timed in one frame.
const MOST_PASSES: usize = 16;

/// The counts of a view's last [`prepare`](crate::Renderer::prepare). Those that come from the GPU are a few
/// frames old.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stats {
    /// Living particles in the scene.
    pub live: u64,
    /// Particles that the scene's playbacks have lost to capacity.
    pub dropped: u64,
    /// Particles, billboards and ribbon pieces that were out of view. Those that the GPU culls one by one are
    /// counted only with [`profile`](crate::ViewOptions::profile).
    pub culled: u64,
    /// Draw calls, in the host's pass and in the library's own.
    pub draws: u32,
    /// Compute dispatches.
    pub dispatches: u32,
    /// Bytes written to the queue.
    pub bytes_uploaded: u64,
    /// GPU memory of the scene and this view, in bytes.
    pub bytes_held: u64,
    /// The part of that which holds GPU particles.
    pub particle_bytes: u64,
    /// With [`profile`](crate::ViewOptions::profile), on a device that has `TIMESTAMP_QUERY`.
    pub gpu_times: Option<PassTimes>,
}

/// GPU time in the library's own passes. Drawing is part of the host's pass, which the host can time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PassTimes {
    /// Stepping GPU effects.
    pub simulate: Duration,
    /// Culling, splatting and packing the survivors.
    pub cull: Duration,
    /// Sorting by depth.
    pub sort: Duration,
    /// Copying depth and drawing at reduced resolution.
    pub offscreen: Duration,
}

#[derive(Clone, Copy, Debug)]
pub enum Stage {
    Simulate,
    Cull,
    Sort,
    Offscreen,
}

/// Measures one frame at a time: while its results are on their way, later frames go unmeasured.
#[derive(Debug, Default)]
pub struct Profiler {
    pub is_recording: bool,
    pub culled: u64,
    pub times: Option<PassTimes>,
    queries: Option<wgpu::QuerySet>,
    resolved: Buffer,
    stages: Vec<Stage>,
    readback: Option<Readback>,
}

impl Profiler {
    pub fn begin(&mut self, gpu: &Gpu, wanted: bool) {
        if !wanted {
            return *self = Self::default();
        }
        self.is_recording = !self.readback.as_ref().is_some_and(Readback::is_pending);
        if !self.is_recording {
            return;
        }
        if let Some(results) = self.readback.take().as_mut().and_then(Readback::take) {
            let (stamps, counts) = results.split_at(self.stages.len());
            self.culled = counts.iter().map(|count| u64::from(count[0])).sum();
            self.times = self
                .queries
                .is_some()
                .then(|| sum_times(&self.stages, stamps, gpu.queue.get_timestamp_period()));
        }
        self.stages.clear();
        if self.queries.is_none() && gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY)
        {
            let (label, ty, count) =
                (Some("billboard timestamps"), wgpu::QueryType::Timestamp, 2 * MOST_PASSES as u32);
            self.queries =
                Some(gpu.device.create_query_set(&wgpu::QuerySetDescriptor { label, ty, count }));
        }
    }

    fn next_pair(&mut self, stage: Stage) -> Option<(&wgpu::QuerySet, Option<u32>, Option<u32>)> {
        let queries = self
            .queries
            .as_ref()
            .filter(|_| self.is_recording && self.stages.len() < MOST_PASSES)?;
        let first = 2 * self.stages.len() as u32;
        self.stages.push(stage);
        Some((queries, Some(first), Some(first + 1)))
    }

    pub fn compute(&mut self, stage: Stage) -> Option<wgpu::ComputePassTimestampWrites<'_>> {
        let (query_set, beginning_of_pass_write_index, end_of_pass_write_index) =
            self.next_pair(stage)?;
        Some(wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index,
            end_of_pass_write_index,
        })
    }

    pub fn offscreen(&mut self) -> Option<wgpu::RenderPassTimestampWrites<'_>> {
        let (query_set, beginning_of_pass_write_index, end_of_pass_write_index) =
            self.next_pair(Stage::Offscreen)?;
        Some(wgpu::RenderPassTimestampWrites {
            query_set,
            beginning_of_pass_write_index,
            end_of_pass_write_index,
        })
    }

    /// `culled` lists the buffers and offsets at which the GPU has counted.
    pub fn end(&mut self, recorder: &mut Recorder<'_>, culled: &[(wgpu::Buffer, u64)]) {
        if !self.is_recording {
            return;
        }
        let (mut readback, stamp_bytes) =
            (Readback::default(), self.stages.len() as u64 * TEXEL_BYTES);
        let copy =
            readback.reserve(recorder.gpu, stamp_bytes + (culled.len() as u64 + 1) * TEXEL_BYTES);
        if let Some(queries) = self.queries.as_ref().filter(|_| stamp_bytes > 0) {
            let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
            let resolved =
                self.resolved.reserve(recorder.gpu, "billboard timestamps", usage, stamp_bytes);
            recorder.encoder.resolve_query_set(
                queries,
                0..2 * self.stages.len() as u32,
                &resolved,
                0,
            );
            recorder.encoder.copy_buffer_to_buffer(&resolved, 0, &copy, 0, stamp_bytes);
        }
        for (index, (buffer, offset)) in (0..).zip(culled) {
            recorder.encoder.copy_buffer_to_buffer(
                buffer,
                *offset,
                &copy,
                stamp_bytes + index * TEXEL_BYTES,
                4,
            );
        }
        readback.request(recorder);
        self.readback = Some(readback);
    }
}

fn sum_times(stages: &[Stage], stamps: &[[u32; 4]], nanoseconds_per_tick: f32) -> PassTimes {
    let mut times = PassTimes::default();
    for (stage, &pair) in stages.iter().zip(stamps) {
        let [start, end]: [u64; 2] = bytemuck::cast(pair);
        *match stage {
            Stage::Simulate => &mut times.simulate,
            Stage::Cull => &mut times.cull,
            Stage::Sort => &mut times.sort,
            Stage::Offscreen => &mut times.offscreen,
        } += Duration::from_nanos(
            (end.saturating_sub(start) as f64 * f64::from(nanoseconds_per_tick)) as u64,
        );
    }
    times
}

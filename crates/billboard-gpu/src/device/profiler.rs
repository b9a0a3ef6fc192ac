//! Times the library's passes, and reads back what the GPU has culled.

use std::time::Duration;

use super::layout::{TEXEL_BYTES, Texel};
use super::memory::Buffer;
use super::readback::Readback;
use super::recorder::{MOST_TIMED_PASSES, Recorder, Stage, Timestamps};

/// GPU time in the library's own passes. Drawing is part of the host's pass, which the host can
/// time.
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

/// A word of a buffer in which the GPU counts.
#[derive(Debug)]
pub struct Counter {
    pub buffer: wgpu::Buffer,
    pub offset: u64,
}

/// Measures one frame at a time: while its results are on their way, later frames go unmeasured.
#[derive(Debug, Default)]
pub struct Profiler {
    pub is_recording: bool,
    pub culled: u64,
    pub times: Option<PassTimes>,
    /// Those of the last frame that was measured.
    timestamps: Option<Timestamps>,
    resolved: Buffer,
    readback: Option<Readback>,
}

impl Profiler {
    pub fn begin(&mut self, recorder: &mut Recorder<'_>, wanted: bool) {
        if !wanted {
            *self = Self::default();
            return;
        }
        self.is_recording = !self.readback.as_ref().is_some_and(Readback::is_pending);
        if !self.is_recording {
            return;
        }
        let gpu = recorder.gpu;
        let last = self.timestamps.take();
        if let Some(results) = self.readback.take().as_mut().and_then(Readback::take) {
            let (stamps, counts) =
                results.split_at(last.as_ref().map_or(0, |last| last.stages.len()));
            let period = gpu.queue.get_timestamp_period();
            self.culled = counts.iter().map(|[count, ..]| u64::from(*count)).sum();
            self.times = last.as_ref().map(|last| sum_times(&last.stages, stamps, period));
        }
        if gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY) {
            let descriptor = wgpu::QuerySetDescriptor {
                label: Some("billboard timestamps"),
                ty: wgpu::QueryType::Timestamp,
                count: 2 * MOST_TIMED_PASSES as u32,
            };
            let queries =
                last.map_or_else(|| gpu.device.create_query_set(&descriptor), |last| last.queries);
            recorder.timestamps = Some(Timestamps { queries, stages: Vec::new() });
        }
    }

    /// Starts reading back a texel for each timed pass, and then one for each counter.
    pub fn end(&mut self, recorder: &mut Recorder<'_>, culled: &[Counter]) {
        if !self.is_recording {
            return;
        }
        self.timestamps = recorder.timestamps.take();
        let passes = self.timestamps.as_ref().map_or(0, |timestamps| timestamps.stages.len());
        let stamp_bytes = passes as u64 * TEXEL_BYTES;
        let mut readback = Readback::default();
        // One spare texel, because an empty range cannot be mapped.
        let copy =
            readback.reserve(recorder.gpu, stamp_bytes + (culled.len() as u64 + 1) * TEXEL_BYTES);
        if let Some(timestamps) = self.timestamps.as_ref().filter(|_| passes > 0) {
            let usage = wgpu::BufferUsages::QUERY_RESOLVE | wgpu::BufferUsages::COPY_SRC;
            let resolved =
                self.resolved.reserve(recorder.gpu, "billboard timestamps", usage, stamp_bytes);
            recorder.encoder.resolve_query_set(
                &timestamps.queries,
                0..2 * passes as u32,
                &resolved,
                0,
            );
            recorder.encoder.copy_buffer_to_buffer(&resolved, 0, &copy, 0, stamp_bytes);
        }
        for (index, Counter { buffer, offset }) in (0..).zip(culled) {
            let place = stamp_bytes + index * TEXEL_BYTES;
            recorder.encoder.copy_buffer_to_buffer(buffer, *offset, &copy, place, 4);
        }
        readback.request(recorder);
        self.readback = Some(readback);
    }
}

fn sum_times(stages: &[Stage], stamps: &[Texel], nanoseconds_per_tick: f32) -> PassTimes {
    let mut times = PassTimes::default();
    for (stage, &pair) in stages.iter().zip(stamps) {
        let [start, end]: [u64; 2] = bytemuck::cast(pair);
        let nanoseconds = end.saturating_sub(start) as f64 * f64::from(nanoseconds_per_tick);
        let total = match stage {
            Stage::Simulate => &mut times.simulate,
            Stage::Cull => &mut times.cull,
            Stage::Sort => &mut times.sort,
            Stage::Offscreen => &mut times.offscreen,
        };
        *total += Duration::from_nanos(nanoseconds as u64);
    }
    times
}

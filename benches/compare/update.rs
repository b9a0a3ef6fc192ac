//! Times a CPU step, and packing its particles and writing them to the queue.

use anyhow::{Result, ensure};
use billboard_examples::Gpu;

use crate::frames::{FRAMES, typical};
use crate::host::{Host, new_renderer};
use crate::outcome::Outcome;
use crate::pace::Pace;
use crate::workload::Workload;

/// No packing of a position is smaller.
const LEAST_BYTES_PER_PARTICLE: u64 = 4;

pub fn run(gpu: &Gpu, workload: &Workload, pace: Pace) -> Result<Outcome> {
    let mut host = Host::new(gpu, new_renderer(gpu)?, workload)?;
    let mut laps = Vec::new();
    for _ in 0..2 * FRAMES {
        pace.wait_for_turn()?;
        laps.push(host.blind_frame()?);
    }
    pace.wait_for_turn()?;

    let stats = host.blind_stats();
    ensure!(
        stats.bytes_uploaded >= LEAST_BYTES_PER_PARTICLE * stats.live,
        "a view with no pixels uploaded {} bytes for {} particles, so packing was not timed",
        stats.bytes_uploaded,
        stats.live
    );
    let mut outcome = Outcome::new(typical(&laps, |lap| lap.recorded));
    outcome.note_time("advance_ms", typical(&laps, |lap| lap.advanced));
    outcome.note_time("pack_and_write_ms", typical(&laps, |lap| lap.recorded - lap.advanced));
    outcome.note("particles", stats.live);
    outcome.note("bytes_uploaded", stats.bytes_uploaded);
    outcome.note_adapter(&gpu.adapter);
    Ok(outcome)
}

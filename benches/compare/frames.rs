//! Times whole frames: simulate, cull, sort, draw, submit and wait.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use billboard_examples::Gpu;
use billboard_gpu::{PassTimes, Stats};

use crate::host::{Host, Lap, new_renderer};
use crate::outcome::{Baseline, Outcome};
use crate::pace::Pace;
use crate::timing::median;
use crate::workload::Workload;

/// This many frames warm up, and as many more are timed.
pub const FRAMES: usize = 15;
const PROFILED_FRAMES: usize = 4;

/// The median of one part of the timed frames.
pub fn typical(laps: &[Lap], part: impl Fn(&Lap) -> f64) -> f64 {
    median(laps[FRAMES..].iter().map(part))
}

/// Saves the last frame as `picture`.
pub fn run(gpu: &Gpu, workload: &Workload, pace: Pace, picture: Option<&Path>) -> Result<Outcome> {
    let mut host = Host::new(gpu, new_renderer(gpu)?, workload)?;
    let mut baseline = match &workload.baseline {
        Some((name, other)) => Some((*name, Host::new(gpu, new_renderer(gpu)?, other)?)),
        None => None,
    };
    let mut laps = Vec::new();
    let mut baseline_laps = Vec::new();
    for _ in 0..2 * FRAMES {
        pace.wait_for_turn()?;
        laps.push(host.frame()?);
        if let Some((_, other)) = &mut baseline {
            baseline_laps.push(other.frame()?);
        }
    }
    pace.wait_for_turn()?;
    if let Some(path) = picture {
        host.photo.develop(gpu)?.save(path)?;
    }

    let stats = host.view.stats();
    let mut outcome = Outcome::new(typical(&laps, |lap| lap.finished));
    outcome.note_time("advance_ms", typical(&laps, |lap| lap.advanced));
    outcome.note_time("advance_and_record_ms", typical(&laps, |lap| lap.recorded));
    note_stages(&mut outcome, &mut host)?;
    note_counts(&mut outcome, &stats);
    if let Some((name, other)) = baseline {
        let ms = typical(&baseline_laps, |lap| lap.finished);
        outcome.baselines.push(Baseline { name, ms });
        outcome.note("baseline_bytes_held", other.view.stats().bytes_held);
    }
    outcome.note_adapter(&gpu.adapter);
    Ok(outcome)
}

fn note_counts(outcome: &mut Outcome, stats: &Stats) {
    outcome.note("particles", stats.live);
    outcome.note("draws", stats.draws);
    outcome.note("dispatches", stats.dispatches);
    outcome.note("bytes_uploaded", stats.bytes_uploaded);
    outcome.note("bytes_held", stats.bytes_held);
    outcome.note("particle_bytes", stats.particle_bytes);
}

/// Notes GPU time by stage, from a few more frames with timestamps on.
fn note_stages(outcome: &mut Outcome, host: &mut Host<'_>) -> Result<()> {
    host.view.set_options(host.view.options().profile(true))?;
    let ms = |time: Duration| time.as_secs_f64() * 1e3;
    let mut samples = Vec::new();
    let mut remainders = Vec::new();
    for _ in 0..PROFILED_FRAMES {
        let lap = host.frame()?;
        if let Some(times) = host.view.stats().gpu_times {
            // Drawing is in the host's pass, which the library cannot time.
            let own_passes = times.simulate + times.cull + times.sort + times.offscreen;
            remainders.push((lap.finished - lap.recorded - ms(own_passes)).max(0.0));
            samples.push(times);
        }
    }
    if samples.is_empty() {
        return Ok(());
    }
    let stage = |pick: fn(&PassTimes) -> Duration| median(samples.iter().map(pick).map(ms));
    outcome.note_time("simulate_ms", stage(|times| times.simulate));
    outcome.note_time("cull_ms", stage(|times| times.cull));
    outcome.note_time("sort_ms", stage(|times| times.sort));
    outcome.note_time("offscreen_ms", stage(|times| times.offscreen));
    outcome.note_time("draw_and_submit_ms", median(remainders));
    Ok(())
}

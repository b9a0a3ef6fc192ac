//! Taking times fairly.

use std::time::Instant;

use anyhow::Result;

use crate::outcome::{Baseline, Outcome};
use crate::pace::Pace;

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_secs_f64() * 1e3
}

/// The mean milliseconds of some repeats.
pub fn time(repeats: u32, mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| work());
    milliseconds_since(start) / f64::from(repeats)
}

/// A name, and something that runs once and says how many milliseconds it took.
pub type Contender<'a> = (&'static str, &'a mut dyn FnMut() -> f64);

/// Ours and the baselines take turns, so that a drifting machine slows all alike.
pub fn race(
    pace: Pace,
    rounds: usize,
    mut ours: impl FnMut() -> f64,
    baselines: &mut [Contender<'_>],
) -> Result<Outcome> {
    let mut our_times = Vec::new();
    let mut their_times = vec![Vec::new(); baselines.len()];
    for _ in 0..=rounds {
        pace.wait_for_turn()?;
        our_times.push(ours());
        for ((_, run), times) in baselines.iter_mut().zip(&mut their_times) {
            times.push(run());
        }
    }
    pace.wait_for_turn()?;

    // The first round only warms up.
    let typical = |times: Vec<f64>| median(times.into_iter().skip(1));
    let mut outcome = Outcome::new(typical(our_times));
    for ((name, _), times) in baselines.iter().zip(their_times) {
        outcome.baselines.push(Baseline { name, ms: typical(times) });
    }
    Ok(outcome)
}

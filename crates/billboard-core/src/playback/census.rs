//! An upper bound on an emitter's living particles, from when they were born and how long they can live.
//!
//! It sizes GPU work and memory without waiting for the GPU, and stands in for a capacity not given.

use std::collections::VecDeque;

/// Births are remembered to this fraction of their lifetime.
pub(super) const BINS: usize = 16;

/// Numbers that each count until a time.
#[derive(Debug, Default)]
struct Expiring(VecDeque<(f64, u64)>);

impl Expiring {
    fn expire(&mut self, now: f64) {
        while self.0.front().is_some_and(|bin| bin.0 < now) {
            self.0.pop_front();
        }
    }

    /// The number that counts for at least `seconds` from `now`.
    fn bin(&mut self, now: f64, seconds: f32) -> &mut u64 {
        // The margin covers the drift of ages summed in `f32`.
        let (seconds, until) = (f64::from(seconds), now + f64::from(seconds) * 1.01);
        if self.0.back().is_none_or(|bin| bin.0 < until) {
            self.0.reserve((BINS + 3).saturating_sub(self.0.len()));
            self.0.push_back((until + seconds / BINS as f64, 0));
        }
        let last = self.0.len() - 1;
        &mut self.0[last].1
    }

    fn values(&self) -> impl Iterator<Item = u64> {
        self.0.iter().map(|bin| bin.1)
    }
}

#[derive(Debug, Default)]
pub(super) struct Census {
    root_births: Expiring,
    limits: Expiring,
    /// Every living particle was born under a limit no greater than this.
    pub extent: u32,
}

impl Census {
    /// Counts a step's births at the root emitter. Returns all those whose descendants may be alive here.
    pub fn admit(&mut self, step: &std::ops::Range<f64>, root_births: u32, window: f32) -> u64 {
        self.root_births.expire(step.start);
        if root_births > 0 {
            *self.root_births.bin(step.end, window) += u64::from(root_births);
        }
        self.root_births.values().sum()
    }

    /// Updates the extent. `limit` is that of this step's births, or 0 if there can be none.
    pub fn occupy(&mut self, step: &std::ops::Range<f64>, limit: u32, life: f32) {
        self.limits.expire(step.start);
        if limit > 0 {
            let bin = self.limits.bin(step.end, life);
            *bin = u64::from(limit).max(*bin);
        }
        self.extent = self.limits.values().max().unwrap_or(0) as u32;
    }

    /// Without births, the extent stays as it is until this time.
    pub fn next_change(&self) -> f64 {
        self.limits.0.front().map_or(f64::INFINITY, |bin| bin.0)
    }

    /// For particles whose lives have just been lengthened by these seconds.
    pub fn prolong(&mut self, window: f32, life: f32) {
        for (bins, seconds) in [(&mut self.root_births, window), (&mut self.limits, life)] {
            bins.0.iter_mut().for_each(|bin| bin.0 += f64::from(seconds.max(0.0)) * 1.01);
        }
    }
}

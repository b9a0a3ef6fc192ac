//! An upper bound on an emitter's living particles, from when they were born and how long they can
//! live. It sizes work and memory without counting them, and stands in for a capacity not given.

use std::collections::VecDeque;
use std::ops::Range;

use crate::compile::effect::BINS_PER_LIFE;

/// Covers the drift of ages that are summed in `f32`.
const AGE_MARGIN: f64 = 1.01;

#[derive(Clone, Copy, Debug)]
struct Bin {
    until: f64,
    value: u64,
}

/// Numbers that each count until a time, earliest first.
#[derive(Debug, Default)]
struct Expiring(VecDeque<Bin>);

impl Expiring {
    fn expire(&mut self, now: f64) {
        while self.0.front().is_some_and(|bin| bin.until < now) {
            self.0.pop_front();
        }
    }

    /// The number that counts for at least `seconds` from `now`.
    fn lasting(&mut self, now: f64, seconds: f32) -> &mut u64 {
        let seconds = f64::from(seconds);
        let until = now + seconds * AGE_MARGIN;
        if self.0.back().is_none_or(|bin| bin.until < until) {
            // All at once, so that a steady effect never allocates.
            self.0.reserve((BINS_PER_LIFE + 3).saturating_sub(self.0.len()));
            self.0.push_back(Bin { until: until + seconds / BINS_PER_LIFE as f64, value: 0 });
        }
        let last = self.0.len() - 1;
        &mut self.0[last].value
    }

    fn values(&self) -> impl Iterator<Item = u64> {
        self.0.iter().map(|bin| bin.value)
    }

    fn prolong(&mut self, seconds: f32) {
        for bin in &mut self.0 {
            bin.until += f64::from(seconds.max(0.0)) * AGE_MARGIN;
        }
    }
}

#[derive(Debug, Default)]
pub struct LiveCountBound {
    root_births: Expiring,
    limits: Expiring,
    /// Every living particle was born under a limit no greater than this.
    pub slots: u32,
}

impl LiveCountBound {
    /// Counts a step's births at the root emitter. Returns all those whose descendants may be
    /// alive here.
    pub fn add_root_births(&mut self, step: &Range<f64>, births: u32, window: f32) -> u64 {
        self.root_births.expire(step.start);
        if births > 0 {
            *self.root_births.lasting(step.end, window) += u64::from(births);
        }
        self.root_births.values().sum()
    }

    /// `limit` is that of this step's births, or 0 if there can be none.
    pub fn update_slots(&mut self, step: &Range<f64>, limit: u32, life: f32) {
        self.limits.expire(step.start);
        if limit > 0 {
            let held = self.limits.lasting(step.end, life);
            *held = u64::from(limit).max(*held);
        }
        self.slots = self.limits.values().max().unwrap_or(0) as u32;
    }

    /// Without births, the slots stay as they are until this time.
    pub fn next_change(&self) -> f64 {
        self.limits.0.front().map_or(f64::INFINITY, |bin| bin.until)
    }

    /// For particles whose window and life have just been lengthened by these seconds.
    pub fn prolong(&mut self, window: f32, life: f32) {
        self.root_births.prolong(window);
        self.limits.prolong(life);
    }
}

//! An upper bound on an emitter's living particles, from when they were born and how long they can
//! live. It sizes work and memory without counting them, and stands in for a capacity not given.

use std::collections::VecDeque;

use crate::compile::effect::BINS_PER_LIFE;

/// Covers the drift of ages that are summed in `f32`.
const AGE_MARGIN: f64 = 1.01;

#[derive(Clone, Copy, Debug)]
struct Bin {
    /// Nothing in it is younger.
    born_by: f64,
    value: u64,
}

/// Numbers that each count for a lifetime, oldest first. The lifetime is that of the moment, as it
/// is for particles, so changing it again and again prolongs nothing.
#[derive(Debug, Default)]
struct Expiring {
    bins: VecDeque<Bin>,
    lifetime: f64,
}

impl Expiring {
    /// What is left at `now` has lived under the last lifetime.
    fn expire(&mut self, now: f64, lifetime: f32) {
        while self.next_expiry() < now {
            self.bins.pop_front();
        }
        self.lifetime = lifetime.into();
    }

    fn next_expiry(&self) -> f64 {
        self.bins.front().map_or(f64::INFINITY, |bin| bin.born_by + self.lifetime * AGE_MARGIN)
    }

    /// The number for what is born by a time.
    fn born_by(&mut self, time: f64) -> &mut u64 {
        if self.bins.back().is_none_or(|bin| bin.born_by < time) {
            // All at once, so that a steady effect never allocates.
            self.bins.reserve((BINS_PER_LIFE + 3).saturating_sub(self.bins.len()));
            let born_by = time + self.lifetime / BINS_PER_LIFE as f64;
            self.bins.push_back(Bin { born_by, value: 0 });
        }
        let last = self.bins.len() - 1;
        &mut self.bins[last].value
    }

    fn values(&self) -> impl Iterator<Item = u64> {
        self.bins.iter().map(|bin| bin.value)
    }
}

/// The times of a step that matter to counting.
#[derive(Clone, Copy)]
pub struct Counted {
    pub start: f64,
    /// Its newborn begin to age by then.
    pub born_by: f64,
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
    pub fn add_root_births(&mut self, step: Counted, births: u32, window: f32) -> u64 {
        self.root_births.expire(step.start, window);
        if births > 0 {
            *self.root_births.born_by(step.born_by) += u64::from(births);
        }
        self.root_births.values().sum()
    }

    /// `limit` is that of this step's births, or 0 if there can be none.
    pub fn update_slots(&mut self, step: Counted, limit: u32, life: f32) {
        self.limits.expire(step.start, life);
        if limit > 0 {
            let held = self.limits.born_by(step.born_by);
            *held = u64::from(limit).max(*held);
        }
        self.slots = self.limits.values().max().unwrap_or(0) as u32;
    }

    /// For when the particles beyond this many have been removed.
    pub fn cut_to(&mut self, slots: u32) {
        self.limits.bins.iter_mut().for_each(|bin| bin.value = bin.value.min(slots.into()));
        self.slots = self.slots.min(slots);
    }

    /// Without births, the slots stay as they are until this time.
    pub fn next_change(&self) -> f64 {
        self.limits.next_expiry()
    }
}

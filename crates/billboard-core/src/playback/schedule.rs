//! When particles are born. Every birth has an exact time and a number that no frame rate changes.

use std::ops::Range;

use super::plan::LONGEST_STEP;
use crate::effect::{Burst, Emitter};

/// Beyond this many firings of a burst in one step, they are spread evenly instead of timed one by one.
const MOST_TIMED_FIRINGS: u64 = 8;

/// Births evenly spaced in time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Births {
    /// Which of the emitter's sources they come from; each numbers its births separately.
    pub stream: u32,
    pub first_number: u64,
    pub count: u64,
    /// The playback's time at the first, and between them, in seconds.
    pub time: f64,
    pub time_step: f64,
}

const RATE_STREAM: u32 = 0;
const DISTANCE_STREAM: u32 = 1;
pub(super) const COMMAND_STREAM: u32 = 2;
const FIRST_BURST_STREAM: u32 = 3;

/// How much each continuous source has emitted, fractions included.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Schedule {
    by_rate: f64,
    by_distance: f64,
}

impl Schedule {
    /// Reports the births in `span`, during which the effect moves at `speed`.
    pub fn advance(
        &mut self,
        emitter: &Emitter,
        span: Range<f64>,
        speed: f64,
        rate_scale: f32,
        mut emit: impl FnMut(Births),
    ) {
        let delay = f64::from(emitter.delay);
        let (start, end) = (span.start.max(delay), span.end.min(window_end(emitter)));
        if start >= end {
            return;
        }
        let sources = [
            (RATE_STREAM, &mut self.by_rate, f64::from(emitter.rate)),
            (DISTANCE_STREAM, &mut self.by_distance, f64::from(emitter.rate_per_distance) * speed),
        ];
        for (stream, emitted, rate) in sources.into_iter().filter(|source| source.2 > 0.0) {
            // Births fall halfway through each interval, so rounding cannot change the count at round times.
            let (rate, before) = (rate * f64::from(rate_scale), *emitted);
            *emitted += rate * (end - start);
            let first_number = (before + 0.5) as u64;
            let count = (*emitted + 0.5) as u64 - first_number;
            if count > 0 {
                let time = start + (first_number as f64 + 0.5 - before) / rate;
                emit(Births { stream, first_number, count, time, time_step: rate.recip() });
            }
        }
        for (burst, stream) in emitter.bursts.iter().zip(FIRST_BURST_STREAM..) {
            let (firings, each) = (Firings::new(emitter, burst), u64::from(burst.count));
            let (first, last) = (firings.before(start), firings.before(end));
            let births = |firing: u64, count, time_step| Births {
                stream,
                first_number: firing.wrapping_mul(each),
                count,
                time: firings.time(firing),
                time_step,
            };
            if last.saturating_sub(first) <= MOST_TIMED_FIRINGS {
                (first..last).for_each(|firing| emit(births(firing, each, 0.0)));
            } else {
                let count = (last - first).saturating_mul(each);
                emit(births(
                    first,
                    count,
                    (firings.time(last - 1) - firings.time(first)) / count.max(1) as f64,
                ));
            }
        }
    }
}

/// The times of one burst, in closed form, so that seeking costs the same at any distance.
struct Firings {
    first: f64,
    interval: f64,
    per_loop: u64,
    /// `None` unless the emitter loops.
    period: Option<f64>,
}

impl Firings {
    fn new(emitter: &Emitter, burst: &Burst) -> Self {
        let fit = emitter.duration.map_or(u64::MAX, |duration| {
            (((duration - burst.time) / burst.interval - 1e-4).ceil() as u64).max(1)
        });
        Self {
            first: f64::from(emitter.delay) + f64::from(burst.time),
            interval: burst.interval.into(),
            per_loop: fit.min(burst.cycles.into()),
            period: emitter.duration.filter(|_| emitter.looping).map(f64::from),
        }
    }

    /// How many come strictly before a time.
    fn before(&self, time: f64) -> u64 {
        let since = (time - self.first).max(0.0);
        let (loops, within) =
            self.period.map_or((0.0, since), |p| (since.div_euclid(p), since.rem_euclid(p)));
        (loops as u64)
            .saturating_mul(self.per_loop)
            .saturating_add(((within / self.interval).ceil() as u64).min(self.per_loop))
    }

    fn time(&self, firing: u64) -> f64 {
        let (loops, within) = (firing / self.per_loop, firing % self.per_loop);
        self.first + loops as f64 * self.period.unwrap_or(0.0) + within as f64 * self.interval
    }
}

fn window_end(emitter: &Emitter) -> f64 {
    let duration = emitter.duration.filter(|_| !emitter.looping);
    f64::from(emitter.delay) + duration.map_or(f64::INFINITY, f64::from)
}

/// No birth is scheduled after this time. Negative if none ever is.
pub(crate) fn emission_end(emitter: &Emitter) -> f64 {
    if emitter.rate > 0.0
        || emitter.rate_per_distance > 0.0
        || (emitter.looping && !emitter.bursts.is_empty())
    {
        return window_end(emitter);
    }
    let firings = emitter.bursts.iter().map(|burst| Firings::new(emitter, burst));
    firings.map(|firings| firings.time(firings.per_loop - 1)).fold(-1.0, f64::max)
}

/// About the most scheduled births that the census can count for a window of this many seconds.
pub(crate) fn most_births_within(emitter: &Emitter, seconds: f32) -> f64 {
    let seconds = f64::from(seconds * (1.0 + 2.0 / super::census::BINS as f32) + LONGEST_STEP);
    let by_bursts = emitter.bursts.iter().map(|burst| {
        let firings = Firings::new(emitter, burst);
        firings.before(firings.first + seconds) as f64 * f64::from(burst.count)
    });
    let emitting = seconds.min(window_end(emitter) - f64::from(emitter.delay));
    (f64::from(emitter.rate) * emitting).ceil() + by_bursts.sum::<f64>()
}

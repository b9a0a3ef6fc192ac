//! When particles are born. Every birth has an exact time and a number that no frame rate changes.

use std::ops::Range;

use crate::curve::Curve;
use crate::effect::Burst;
use crate::limits::MAX_PARTICLES;
use crate::random::{Channel, derive, random};

/// Longer advances are cut into steps of at most this many seconds. One frame at 60 Hz, even a
/// late one, is one step.
pub const LONGEST_STEP: f32 = 0.025;

/// Beyond this many firings of a burst in one step, they are spread evenly instead of timed one by
/// one.
const MOST_TIMED_FIRINGS: u64 = 8;
/// The same for births with jitter, which are then under 2 ms apart.
const MOST_JITTERED: u64 = 16;

// Each source of births numbers them in a stream of its own.
const RATE_STREAM: u32 = 0;
const DISTANCE_STREAM: u32 = 1;
pub const COMMAND_STREAM: u32 = 2;
const FIRST_BURST_STREAM: u32 = 3;

/// Births evenly spaced in time.
#[derive(Clone, Copy, Debug)]
pub struct Births {
    pub stream: u32,
    pub first_number: u64,
    pub count: u64,
    /// The playback's time at the first, in seconds.
    pub time: f64,
    /// The seconds between two.
    pub time_step: f64,
}

/// The fields of an emitter that say when it gives birth.
#[derive(Debug, Default)]
pub struct Schedule {
    pub rate: f32,
    pub rate_over_time: Curve,
    pub first_at_once: bool,
    pub birth_jitter: f32,
    pub rate_per_distance: f32,
    pub bursts: Vec<Burst>,
    pub delay: f32,
    pub duration: Option<f32>,
    pub looping: bool,
}

/// What a playback adds to a schedule. The first two multiply the rates.
#[derive(Clone, Copy)]
pub struct Pace {
    pub rate: f64,
    /// It includes the speed at which the emitter moves.
    pub distance: f64,
    /// For the jitter.
    pub seed: u32,
}

/// How much each continuous source has emitted, fractions included.
#[derive(Clone, Copy, Debug, Default)]
pub struct Emitted {
    by_rate: f64,
    by_distance: f64,
}

impl Schedule {
    /// Reports the births in `span`.
    pub fn advance(
        &self,
        emitted: &mut Emitted,
        span: Range<f64>,
        pace: Pace,
        count_of_burst: impl Fn(usize, u32) -> u32,
        mut emit: impl FnMut(Births),
    ) {
        let span = span.start.max(self.delay.into())..span.end.min(self.window_end());
        if span.is_empty() {
            return;
        }
        let spacing = Spacing {
            // Not zero, so that rounding cannot add a birth at the very end.
            phase: if self.first_at_once { 1e-3 } else { 0.5 },
            jitter: self.birth_jitter.into(),
            seed: pace.seed,
        };
        self.for_each_piece(&span, |piece, factor| {
            let rate = f64::from(self.rate) * pace.rate * factor;
            spacing.births(RATE_STREAM, &mut emitted.by_rate, rate, &piece, &mut emit);
        });
        let rate = f64::from(self.rate_per_distance) * pace.distance;
        spacing.births(DISTANCE_STREAM, &mut emitted.by_distance, rate, &span, &mut emit);
        for (index, burst) in self.bursts.iter().enumerate() {
            let count = count_of_burst(index, burst.count);
            let stream = FIRST_BURST_STREAM + index as u32;
            Firings::new(self, &burst.count(count)).births(stream, &span, &mut emit);
        }
    }

    /// Cuts a span at the keys of `rate_over_time`, and gives each piece that curve's mean.
    fn for_each_piece(&self, span: &Range<f64>, mut visit: impl FnMut(Range<f64>, f64)) {
        let curve = &self.rate_over_time;
        let Some(duration) = self.duration.filter(|_| !curve.keys.is_empty()).map(f64::from) else {
            return visit(span.clone(), 1.0);
        };
        let mut start = span.start;
        while start < span.end {
            let whole_loops = ((span.end - start) / duration).floor();
            let loops = (start - f64::from(self.delay)) / duration;
            // Just past a key, so that rounding cannot find the same one again.
            let position = (loops + 1e-9).fract();
            let mut keys = curve.keys.iter().map(|key| f64::from(key.0));
            let next = keys.find(|&key| key > position).unwrap_or(1.0);
            let here = position - 1e-9;
            let (from, width) = match whole_loops >= 2.0 {
                true => (0.0, whole_loops),
                false => (here, (next - here).min((span.end - start) / duration)),
            };
            let within_loop = width.clamp(1e-9, 1.0);
            let end = (start + width * duration).max(start.next_up()).min(span.end);
            visit(start..end, curve.area(from, from + within_loop) / within_loop);
            start = end;
        }
    }

    /// The births at its rate in one `duration`.
    fn births_in_duration(&self) -> f64 {
        f64::from(self.rate * self.duration.unwrap_or(0.0)) * self.rate_over_time.area(0.0, 1.0)
    }

    fn window_end(&self) -> f64 {
        let duration = self.duration.filter(|_| !self.looping);
        f64::from(self.delay) + duration.map_or(f64::INFINITY, f64::from)
    }

    /// No birth is scheduled after this time. Negative if none ever is.
    pub fn end(&self) -> f64 {
        let repeats_bursts = self.looping && !self.bursts.is_empty();
        if self.rate > 0.0 || self.rate_per_distance > 0.0 || repeats_bursts {
            return self.window_end();
        }
        let firings = self.bursts.iter().map(|burst| Firings::new(self, burst));
        firings.map(|firings| firings.time(firings.per_loop - 1)).fold(-1.0, f64::max)
    }

    /// Whether all its births come at one moment.
    pub fn is_one_burst(&self) -> bool {
        let has_rate = self.rate > 0.0 || self.rate_per_distance > 0.0;
        !has_rate && !self.looping && matches!(self.bursts[..], [Burst { cycles: 1, .. }])
    }

    /// All its bursts, and its rate for one `duration`.
    pub fn births_in_one_run(&self) -> u32 {
        let of_burst =
            |burst: &Burst| Firings::new(self, burst).per_loop as f64 * f64::from(burst.count);
        let by_rate = self.births_in_duration().round();
        (by_rate + self.bursts.iter().map(of_burst).sum::<f64>()).min(MAX_PARTICLES.into()) as u32
    }

    /// The most births in a window of this many seconds, while the effect stands still.
    pub fn most_births_within(&self, seconds: f64) -> f64 {
        let by_bursts = self.bursts.iter().map(|burst| {
            let firings = Firings::new(self, burst);
            firings.before(firings.first + seconds) as f64 * f64::from(burst.count)
        });
        let emitting = seconds.min(self.window_end() - f64::from(self.delay));
        let mut by_rate = f64::from(self.rate * self.rate_over_time.peak()) * emitting;
        if let Some(duration) = self.duration {
            by_rate =
                by_rate.min(self.births_in_duration() * (emitting / f64::from(duration) + 2.0));
        }
        by_rate.ceil() + by_bursts.sum::<f64>()
    }
}

/// Where in its gap each birth of a steady source falls.
struct Spacing {
    /// Usually halfway, so that rounding cannot change the count at round times.
    phase: f64,
    jitter: f64,
    seed: u32,
}

impl Spacing {
    /// The total at which a birth takes place.
    fn threshold(&self, number: u64) -> f64 {
        let delay = match self.jitter > 0.0 {
            true => {
                self.jitter * f64::from(random(derive(self.seed, number as u32), Channel::Chance))
            }
            false => 0.0,
        };
        number as f64 + self.phase + delay
    }

    /// How many have taken place by a total.
    fn count(&self, total: f64) -> u64 {
        let latest = (total - self.phase) as u64;
        latest + u64::from(total >= self.threshold(latest))
    }

    fn births(
        &self,
        stream: u32,
        total: &mut f64,
        rate: f64,
        span: &Range<f64>,
        emit: &mut impl FnMut(Births),
    ) {
        if rate == 0.0 {
            return;
        }
        let before = *total;
        *total += rate * (span.end - span.start);
        let first = self.count(before);
        let end = self.count(*total);
        let run = |first_number, count| {
            let time = span.start + (self.threshold(first_number) - before) / rate;
            Births { stream, first_number, count, time, time_step: rate.recip() }
        };
        if self.jitter > 0.0 && end - first <= MOST_JITTERED {
            (first..end).for_each(|number| emit(run(number, 1)));
        } else if end > first {
            emit(run(first, end - first));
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
    births_each: u64,
}

impl Firings {
    fn new(schedule: &Schedule, burst: &Burst) -> Self {
        let Burst { count, time, cycles, interval } = *burst;
        let fitting = |duration: f32| (((duration - time) / interval - 1e-4).ceil() as u64).max(1);
        Self {
            first: f64::from(schedule.delay) + f64::from(time),
            interval: interval.into(),
            per_loop: schedule.duration.map_or(u64::MAX, fitting).min(cycles.into()),
            period: schedule.duration.filter(|_| schedule.looping).map(f64::from),
            births_each: count.into(),
        }
    }

    /// How many come strictly before a time.
    fn before(&self, time: f64) -> u64 {
        let since = (time - self.first).max(0.0);
        let loops = self.period.map_or(0.0, |period| since.div_euclid(period)) as u64;
        let within = self.period.map_or(since, |period| since.rem_euclid(period));
        let in_last_loop = ((within / self.interval).ceil() as u64).min(self.per_loop);
        loops.saturating_mul(self.per_loop).saturating_add(in_last_loop)
    }

    fn time(&self, firing: u64) -> f64 {
        let loops = firing / self.per_loop;
        let within = firing % self.per_loop;
        self.first + loops as f64 * self.period.unwrap_or(0.0) + within as f64 * self.interval
    }

    fn births(&self, stream: u32, span: &Range<f64>, emit: &mut impl FnMut(Births)) {
        let first = self.before(span.start);
        let end = self.before(span.end);
        let of_firing = |firing: u64| Births {
            stream,
            first_number: firing.wrapping_mul(self.births_each),
            count: self.births_each,
            time: self.time(firing),
            time_step: 0.0,
        };
        if end.saturating_sub(first) <= MOST_TIMED_FIRINGS {
            return (first..end).map(of_firing).for_each(emit);
        }
        let count = (end - first).saturating_mul(self.births_each);
        let time_step = (self.time(end - 1) - self.time(first)) / count.max(1) as f64;
        emit(Births { count, time_step, ..of_firing(first) });
    }
}

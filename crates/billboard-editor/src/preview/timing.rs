//! When each emitter emits, in seconds of the effect's own time.

use billboard_gpu::{Effect, Emitter, Trigger};

use crate::document::part::{List, Part};

/// An end can be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub start: f32,
    /// Of births.
    pub end: f32,
    /// Of the last particle and its trail.
    pub last_death: f32,
}

fn own_births(emitter: &Emitter) -> (f32, f32) {
    let lasts =
        emitter.bursts.iter().map(|own| own.time + (own.cycles as f32 - 1.0) * own.interval);
    let is_steady = emitter.rate > 0.0 || emitter.rate_per_distance > 0.0;
    let seconds = match emitter.duration {
        Some(_) if emitter.looping => f32::INFINITY,
        Some(duration) => duration,
        None if is_steady => f32::INFINITY,
        None => lasts.fold(0.0, f32::max),
    };
    (emitter.delay, emitter.delay + seconds)
}

pub struct Timing {
    /// For each emitter.
    pub spans: Vec<Span>,
    /// Where playing begins.
    pub start: f32,
    /// By when an endless effect is in full flow.
    pub settled: f32,
    /// `None` for an effect that goes on for ever.
    pub end: Option<f32>,
}

impl Timing {
    pub fn of(effect: &Effect) -> Self {
        let mut spans = vec![Span { start: 0.0, end: 0.0, last_death: 0.0 }; effect.emitters.len()];
        let mut settled: f32 = 0.0;
        for (part, _) in Part::tree(effect).into_iter().filter(|own| own.0.list == List::Emitters) {
            let emitter = &effect.emitters[part.index];
            let (start, end) = match part.parent(effect).zip(emitter.parent.as_ref()) {
                Some((parent, link)) => {
                    let Span { start, end, .. } = spans[parent.index];
                    let life = effect.emitters[parent.index].life;
                    match link.on {
                        Trigger::Birth => (start, end),
                        Trigger::Death => (start + life.min, end + life.max),
                        _ => (start, end + life.max),
                    }
                }
                None => own_births(emitter),
            };
            let trail = emitter.trail.as_ref().filter(|trail| trail.plays_out);
            let life = emitter.life.max + trail.map_or(0.0, |trail| trail.seconds);
            spans[part.index] = Span { start, end, last_death: end + life };
            settled = settled.max(start + life);
        }
        let last = spans.iter().map(|span| span.last_death).reduce(f32::max);
        let end = last.filter(|&last| last < 3600.0 && last > effect.prewarm);
        Self { spans, start: effect.prewarm, settled, end }
    }

    /// The seconds that show the effect well: all of a one-shot, or some of one in full flow.
    pub fn typical(&self) -> (f32, f32) {
        let flowing = self.start.max(self.settled.min(30.0));
        self.end.map_or((flowing, flowing + 2.0), |end| (self.start, end))
    }
}

//! Rounds an emitter's numbers so that its file is easy to read, and brings them within limits.

use std::ops::RangeInclusive;

use billboard_core::limits::MAX_MAGNITUDE;
use billboard_core::schema::{Kind, Value};
use billboard_core::{Color, Effect, Emitter, Range};
use glam::Vec4;

use crate::scene::reader::Reader;

const DIGITS: usize = 4;
/// A rate and the times that go with it decide a count, and so need more.
const DIGITS_OF_TIMING: usize = 6;

fn with_digits(number: f32, digits: usize) -> f32 {
    // Adding zero removes the sign of a zero.
    format!("{number:.*e}", digits - 1).parse().map_or(0.0, |rounded: f32| rounded + 0.0)
}

pub fn rounded(number: f32) -> f32 {
    with_digits(number, DIGITS)
}

struct Limits {
    allowed: RangeInclusive<f64>,
    digits: usize,
    were_exceeded: bool,
}

impl Limits {
    fn number(&mut self, number: f32) -> f32 {
        let own =
            with_digits(if number.is_nan() { 0.0 } else { number.clamp(-1e30, 1e30) }, self.digits);
        let kept = own.clamp(*self.allowed.start() as f32, *self.allowed.end() as f32);
        self.were_exceeded |= (kept - own).abs() > 1e-3;
        kept
    }

    /// What is tiny beside the largest component is left over from a rotation, and what is tiny in
    /// itself from a slider.
    fn vector(&mut self, components: &mut [f64]) {
        let tiny = 1e-5 * components.iter().fold(1e-4, |largest: f64, own| largest.max(own.abs()));
        for own in components {
            *own = self.number(if own.abs() < tiny { 0.0 } else { *own as f32 }).into();
        }
    }

    fn value(&mut self, value: &mut Value) {
        let color = |color: Color| {
            let own = Vec4::from(color).max(Vec4::ZERO).min(Vec4::splat(MAX_MAGNITUDE).with_w(1.0));
            Color::from(
                own.map(|channel| if channel < 1e-5 { 0.0 } else { with_digits(channel, 3) }),
            )
        };
        match value {
            Value::Number(number) => *number = self.number(*number),
            Value::Integer(number) => {
                *number = (*number as f64).clamp(*self.allowed.start(), *self.allowed.end()) as i64
            }
            Value::Range(Range { min, max }) => {
                [*min, *max] = [*min, *max].map(|own| self.number(own))
            }
            Value::Vector(components) => self.vector(components),
            Value::Color(own) => *own = color(*own),
            Value::Curve(curve) => {
                for key in &mut curve.keys {
                    *key = (with_digits(key.0.min(MAX_MAGNITUDE), self.digits), self.number(key.1));
                }
            }
            Value::Gradient(gradient) => {
                gradient.keys.iter_mut().for_each(|key| key.1 = color(key.1))
            }
            Value::List(entries) => entries.iter_mut().for_each(|entry| self.value(entry)),
            _ => {}
        }
    }
}

/// `None` if it is still not valid, which is noted.
pub fn tidied(emitter: Emitter, node: &Reader<'_>) -> Option<Emitter> {
    let mut effect = Effect::from(emitter);
    for (path, field) in effect.fields() {
        if matches!(field.kind().innermost(), Kind::Struct(_) | Kind::Enum(_) | Kind::Triangle) {
            continue;
        }
        let Ok(mut value) = effect.get(&path) else { continue };
        let is_timing = matches!(field.name(), "rate" | "rate_over_time" | "duration");
        let mut limits = Limits {
            allowed: field.range().unwrap_or(-1.0..=1.0),
            digits: if is_timing { DIGITS_OF_TIMING } else { DIGITS },
            were_exceeded: false,
        };
        limits.value(&mut value);
        if effect.set(&path, value).is_err() || limits.were_exceeded {
            node.approximate(field.name(), "was beyond what an effect can hold, and was limited");
        }
    }
    let outcome =
        effect.validate().map_err(|error| node.unsupported("", format!("was left out: {error}")));
    outcome.ok().and(effect.emitters.pop())
}

//! Checks of single values. Each error names the field and the range that would be accepted.

use std::fmt::Display;
use std::ops::RangeInclusive;

use glam::{DVec3, Quat, Vec3, Vec4};

use crate::error::{Error, Result, invalid};
use crate::limits::{MAX_COORDINATE, MAX_KEYS, MAX_MAGNITUDE};
use crate::values::{Color, Range};

/// The least and the greatest number that a field accepts.
pub type Allowed = RangeInclusive<f64>;

/// Any finite number that is not absurd.
pub const ANY: Allowed = -MAX_MAGNITUDE as f64..=MAX_MAGNITUDE as f64;
/// Zero or more.
pub const NOT_NEGATIVE: Allowed = 0.0..=MAX_MAGNITUDE as f64;
/// Safe to divide by.
pub const POSITIVE: Allowed = 1e-4..=MAX_MAGNITUDE as f64;
/// From none to all.
pub const SHARE: Allowed = 0.0..=1.0;
/// Along one axis of the world.
pub const COORDINATE: Allowed = -MAX_COORDINATE..=MAX_COORDINATE;

/// A type of number. Limits are rounded to it, so that a field accepts its limit as written.
pub trait Number: Copy + PartialOrd + Display {
    /// The nearest value of this type.
    fn from_limit(limit: f64) -> Self;
}

macro_rules! numbers {
    ($($type:ty),*) => {
        $(impl Number for $type {
            fn from_limit(limit: f64) -> Self {
                limit as Self
            }
        })*
    };
}
numbers!(f32, f64, u32, i8);

/// Puts the path of the enclosing value before the field that an error names.
pub fn within<T>(path: impl Display, result: Result<T>) -> Result<T> {
    result.map_err(|error| match error {
        Error::Invalid { field, problem } => invalid(format!("{path}.{field}"), problem),
        other => other,
    })
}

/// Checks every item of a list of at most `most`.
pub fn each<T>(
    field: &str,
    items: &[T],
    most: usize,
    check: impl Fn(&T) -> Result<()>,
) -> Result<()> {
    length(field, items.len(), 0..=most)?;
    for (index, item) in items.iter().enumerate() {
        within(format_args!("{field}[{index}]"), check(item))?;
    }
    Ok(())
}

/// Refuses with `problem` unless the condition holds.
pub fn require(holds: bool, field: &str, problem: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(invalid(field, problem)) }
}

/// Checks a number; NaN is in no range.
pub fn number<T: Number>(field: &str, value: T, allowed: Allowed) -> Result<()> {
    let least = T::from_limit(*allowed.start());
    let most = T::from_limit(*allowed.end());
    if (least..=most).contains(&value) {
        return Ok(());
    }
    Err(invalid(field, format!("is {value}; it must be from {least} to {most}")))
}

/// Checks the length of a list.
pub fn length(field: &str, length: usize, allowed: RangeInclusive<usize>) -> Result<()> {
    if allowed.contains(&length) {
        return Ok(());
    }
    let (least, most) = allowed.into_inner();
    Err(invalid(field, format!("has {length} entries; it must have {least} to {most}")))
}

/// Checks the components of a vector, or any other numbers.
pub fn numbers<T: Number>(field: &str, values: &[T], allowed: Allowed) -> Result<()> {
    values.iter().try_for_each(|&value| number(field, value, allowed.clone()))
}

/// Checks a vector that may be zero.
pub fn vector(field: &str, value: Vec3) -> Result<()> {
    numbers(field, value.as_ref(), ANY)
}

/// Checks a vector that must point somewhere.
pub fn direction(field: &str, value: Vec3) -> Result<()> {
    vector(field, value)?;
    require(value.length() > 1e-6, field, "is zero; give it a direction")
}

/// Checks a quaternion, which need not be normalised.
pub fn rotation(field: &str, value: Quat) -> Result<()> {
    numbers(field, value.as_ref(), ANY)?;
    require(value.length() > 1e-6, field, "is zero; (0, 0, 0, 1) is no rotation")
}

/// Checks a world position.
pub fn position(field: &str, value: DVec3) -> Result<()> {
    numbers(field, value.as_ref(), COORDINATE)
}

/// Checks both ends of a range, and their order.
pub fn range(field: &str, Range { min, max }: Range, allowed: Allowed) -> Result<()> {
    numbers(field, &[min, max], allowed)?;
    if min <= max {
        return Ok(());
    }
    Err(invalid(field, format!("is reversed; write ({max}, {min})")))
}

/// Checks a colour.
pub fn color(field: &str, value: Color) -> Result<()> {
    numbers(field, Vec4::from(value).as_ref(), NOT_NEGATIVE)?;
    require(value.a <= 1.0, field, "has an opacity above 1; colours run from 0 to 1, not to 255")
}

/// Checks the number, positions and order of a curve's or a gradient's keys.
pub fn keys<T>(field: &str, keys: &[(f32, T)], positions: Allowed) -> Result<()> {
    length(field, keys.len(), 0..=MAX_KEYS)?;
    let first = *positions.start() as f32;
    let last = *positions.end() as f32;
    if let Some((position, _)) = keys.iter().find(|key| !(first..=last).contains(&key.0)) {
        let problem = format!("has a key at {position}; keys must lie from {first} to {last}");
        return Err(invalid(field, problem));
    }
    let in_order = keys.is_sorted_by(|a, b| a.0 <= b.0);
    require(in_order, field, "has keys out of order; sort them by position")
}

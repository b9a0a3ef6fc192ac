//! Checks of single values. Each error names the field and the range that would be accepted.

use std::ops::RangeInclusive;

use glam::{DVec3, Quat, Vec3, Vec4};

use super::{Color, Curve, Gradient, Range};
use crate::error::{Error, Result, invalid};
use crate::limits::{MAX_COORDINATE, MAX_CORNERS, MAX_KEYS, MAX_MAGNITUDE};
use crate::orient::Outline;

/// Any finite number that is not absurd.
pub const ANY: RangeInclusive<f32> = -MAX_MAGNITUDE..=MAX_MAGNITUDE;
/// Zero or more.
pub const NOT_NEGATIVE: RangeInclusive<f32> = 0.0..=MAX_MAGNITUDE;
/// Safe to divide by.
pub const POSITIVE: RangeInclusive<f32> = 1e-4..=MAX_MAGNITUDE;
/// From none to all.
pub const SHARE: RangeInclusive<f32> = 0.0..=1.0;

/// Puts the path of the enclosing value before the field that an error names.
pub fn within<T>(path: impl std::fmt::Display, result: Result<T>) -> Result<T> {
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
    items
        .iter()
        .enumerate()
        .try_for_each(|(index, item)| within(format_args!("{field}[{index}]"), check(item)))
}

/// Refuses with `problem` unless the condition holds.
pub fn require(holds: bool, field: &str, problem: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(invalid(field, problem)) }
}

/// Checks a number; NaN is in no range.
pub fn number<T: PartialOrd + std::fmt::Display>(
    field: &str,
    value: T,
    allowed: RangeInclusive<T>,
) -> Result<()> {
    if allowed.contains(&value) {
        return Ok(());
    }
    Err(invalid(
        field,
        format!("is {value}; it must be from {} to {}", allowed.start(), allowed.end()),
    ))
}

/// Checks the length of a list.
pub fn length(field: &str, length: usize, allowed: RangeInclusive<usize>) -> Result<()> {
    if allowed.contains(&length) {
        return Ok(());
    }
    Err(invalid(
        field,
        format!("has {length} entries; it must have {} to {}", allowed.start(), allowed.end()),
    ))
}

/// Checks the components of a vector, or any other numbers.
pub fn numbers(field: &str, values: &[f32], allowed: RangeInclusive<f32>) -> Result<()> {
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
    value
        .to_array()
        .into_iter()
        .try_for_each(|value| number(field, value, -MAX_COORDINATE..=MAX_COORDINATE))
}

/// Checks both ends of a range, and their order.
pub fn range(field: &str, Range { min, max }: Range, allowed: RangeInclusive<f32>) -> Result<()> {
    numbers(field, &[min, max], allowed)?;
    if min <= max {
        Ok(())
    } else {
        Err(invalid(field, format!("is reversed; write ({max}, {min})")))
    }
}

/// Checks a colour.
pub fn color(field: &str, value: Color) -> Result<()> {
    numbers(field, Vec4::from(value).as_ref(), NOT_NEGATIVE)?;
    require(value.a <= 1.0, field, "has an opacity above 1; colours run from 0 to 1, not to 255")
}

fn keys<T>(field: &str, keys: &[(f32, T)], positions: RangeInclusive<f32>) -> Result<()> {
    length(field, keys.len(), 0..=MAX_KEYS)?;
    if let Some((position, _)) = keys.iter().find(|key| !positions.contains(&key.0)) {
        let (start, end) = positions.into_inner();
        return Err(invalid(
            field,
            format!("has a key at {position}; keys must lie from {start} to {end}"),
        ));
    }
    require(
        keys.is_sorted_by(|a, b| a.0 <= b.0),
        field,
        "has keys out of order; sort them by position",
    )
}

/// Checks a curve's key positions and values.
pub fn curve(
    field: &str,
    curve: &Curve,
    at: RangeInclusive<f32>,
    values: RangeInclusive<f32>,
) -> Result<()> {
    keys(field, &curve.keys, at)?;
    curve.keys.iter().try_for_each(|key| number(field, key.1, values.clone()))
}

/// Checks a gradient's key positions and colours.
pub fn gradient(field: &str, gradient: &Gradient, at: RangeInclusive<f32>) -> Result<()> {
    keys(field, &gradient.keys, at)?;
    gradient.keys.iter().try_for_each(|key| color(field, key.1))
}

/// Checks that an outline can be drawn as a fan.
pub fn outline(outline: &Outline) -> Result<()> {
    length("outline", outline.corners().len(), 3..=MAX_CORNERS)?;
    numbers("outline", bytemuck::cast_slice(outline.corners()), ANY)?;
    require(
        outline.is_convex(),
        "outline",
        "is not convex; list the corners in order around the shape",
    )
}

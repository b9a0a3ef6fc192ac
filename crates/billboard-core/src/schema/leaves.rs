//! The types that have no parts: how each becomes a [`Value`], and what makes it valid.

use std::path::PathBuf;
use std::sync::Arc;

use glam::{DVec3, Quat, Vec2, Vec3};

use super::checker::Checker;
use super::data::{Data, Node, write_from_value};
use super::describe::{Field, Kind};
use super::value::Value;
use crate::check;
use crate::curve::{Curve, Gradient};
use crate::error::Result;
use crate::values::{Color, Range};

/// `read` makes what the value's variant holds, and `write` takes that back if it fits.
macro_rules! leaf {
    (
        $type:ty: $kind:expr, Value::$variant:ident, $wanted:literal,
        read: $read:expr, write: $write:expr, check: $check:expr $(, since: $since:expr)? $(,)?
    ) => {
        impl Node for $type {
            write_from_value!();

            fn read(&self) -> Value {
                let read: fn(&Self) -> _ = $read;
                Value::$variant(read(self))
            }

            $(fn since(&self) -> u32 {
                let since: fn(&Self) -> u32 = $since;
                since(self)
            })?
        }

        impl Data for $type {
            const KIND: Kind = $kind;

            fn from_value(value: &Value) -> Result<Self, String> {
                let wanted = concat!("a `Value::", stringify!($variant), "`", $wanted);
                let Value::$variant(held) = value else { return Err(wanted.into()) };
                Some(held).and_then($write).ok_or_else(|| wanted.into())
            }

            #[inline]
            fn check(&self, field: &Field, checker: &mut Checker<'_>) {
                let check: fn(&Self, &Field) -> Result<()> = $check;
                checker.add(check(self, field));
            }
        }
    };
    ($type:ty: $variant:ident, check: $check:expr $(, since: $since:expr)? $(,)?) => {
        leaf! {
            $type: Kind::$variant, Value::$variant, "",
            read: Clone::clone, write: |held| Some(Clone::clone(held)), check: $check,
            $(since: $since,)?
        }
    };
}

fn anything<T>(_: &T, _: &Field) -> Result<()> {
    Ok(())
}

fn in_range<T: check::Number>(value: &T, field: &Field) -> Result<()> {
    check::number("", *value, field.range.clone())
}

fn widen(components: &[f32]) -> Vec<f64> {
    components.iter().copied().map(f64::from).collect()
}

fn narrow<const N: usize>(components: &[f64]) -> Option<[f32; N]> {
    Some(<[f64; N]>::try_from(components).ok()?.map(|component| component as f32))
}

leaf!(bool: Bool, check: anything);
leaf!(String: Text, check: anything);
leaf!(PathBuf: Path, check: anything);
leaf!([u32; 3]: Triangle, check: anything);
leaf!(f32: Number, check: in_range);
leaf!(Range: Range, check: |range, field| check::range("", *range, field.range.clone()));
leaf!(Color: Color, check: |color, _| check::color("", *color));
leaf!(Curve: Curve, check: |curve, field| {
    check::keys("", &curve.keys, field.keys.clone())?;
    curve.keys.iter().try_for_each(|key| in_range(&key.1, field))
}, since: |curve| if curve.is_eased() { 2 } else { 1 });
leaf!(Gradient: Gradient, check: |gradient, field| {
    check::keys("", &gradient.keys, field.keys.clone())?;
    gradient.keys.iter().try_for_each(|key| check::color("", key.1))
}, since: |gradient| if gradient.is_eased() { 2 } else { 1 });
leaf! {
    Arc<str>: Kind::Text, Value::Text, "",
    read: |text| text.to_string(),
    write: |text| Some(text.as_str().into()),
    check: anything,
}
leaf! {
    u32: Kind::Integer, Value::Integer, " from 0 to 4294967295",
    read: |&number| number.into(),
    write: |&number| number.try_into().ok(),
    check: in_range,
}
leaf! {
    i8: Kind::Integer, Value::Integer, " from -128 to 127",
    read: |&number| number.into(),
    write: |&number| number.try_into().ok(),
    check: in_range,
}
leaf! {
    Vec2: Kind::Vector(2), Value::Vector, " of 2 components",
    read: |vector| widen(vector.as_ref()),
    write: |components| narrow(components).map(Vec2::from_array),
    check: |vector, field| check::numbers("", vector.as_ref(), field.range.clone()),
}
leaf! {
    Vec3: Kind::Vector(3), Value::Vector, " of 3 components",
    read: |vector| widen(vector.as_ref()),
    write: |components| narrow(components).map(Vec3::from_array),
    check: |vector, field| match field.is_direction {
        true => check::direction("", *vector),
        false => check::numbers("", vector.as_ref(), field.range.clone()),
    },
}
leaf! {
    DVec3: Kind::Vector(3), Value::Vector, " of 3 components",
    read: |vector| vector.to_array().into(),
    write: |components| components[..].try_into().ok().map(DVec3::from_array),
    check: |vector, field| check::numbers("", vector.as_ref(), field.range.clone()),
}
leaf! {
    Quat: Kind::Rotation, Value::Vector, " of 4 components",
    read: |rotation| widen(rotation.as_ref()),
    write: |components| narrow(components).map(Quat::from_array),
    check: |rotation, _| check::rotation("", *rotation),
}

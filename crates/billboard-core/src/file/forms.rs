//! The short ways to write ranges and colours, and lists that must stay short.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use serde::de::{Deserialize, Deserializer, Error, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::limits::MAX_EMITTERS;
use crate::values::{Color, Range};

impl Serialize for Range {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.varies() {
            (self.min, self.max).serialize(serializer)
        } else {
            self.min.serialize(serializer)
        }
    }
}

impl Serialize for Color {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { r, g, b, a } = *self;
        if a == 1.0 { (r, g, b).serialize(serializer) } else { (r, g, b, a).serialize(serializer) }
    }
}

impl<'de> Deserialize<'de> for Range {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = Numbers("a number, or a range such as (1, 2)");
        match deserializer.deserialize_any(form)?[..] {
            [value] => Ok(value.into()),
            [min, max] => Ok(Self { min, max }),
            ref other => Err(D::Error::invalid_length(other.len(), &form)),
        }
    }
}

impl<'de> Deserialize<'de> for Color {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let form = Numbers("a colour such as (1, 0.5, 0) or (1, 0.5, 0, 0.8)");
        match deserializer.deserialize_any(form)?[..] {
            [r, g, b] => Ok(Self::rgb(r, g, b)),
            [r, g, b, a] => Ok(Self::rgba(r, g, b, a)),
            ref other => Err(D::Error::invalid_length(other.len(), &form)),
        }
    }
}

/// Accepts one number or a few; holds the description of what is wanted.
#[derive(Clone, Copy)]
struct Numbers(&'static str);

impl<'de> Visitor<'de> for Numbers {
    type Value = Vec<f32>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_f64<E>(self, value: f64) -> Result<Vec<f32>, E> {
        Ok(vec![value as f32])
    }

    fn visit_i64<E>(self, value: i64) -> Result<Vec<f32>, E> {
        Ok(vec![value as f32])
    }

    fn visit_u64<E>(self, value: u64) -> Result<Vec<f32>, E> {
        Ok(vec![value as f32])
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<f32>, A::Error> {
        std::iter::from_fn(|| items.next_element().transpose()).collect()
    }
}

/// Stops at the limit: three bytes of text make an emitter, which takes a kilobyte of memory.
pub(super) fn short_list<'de, 'a, D, T>(deserializer: D) -> Result<Cow<'a, [T]>, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de> + Clone,
{
    deserializer.deserialize_seq(ShortList(PhantomData)).map(Cow::from)
}

struct ShortList<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ShortList<T> {
    type Value = Vec<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Vec<T>, A::Error> {
        let items = std::iter::from_fn(|| items.next_element().transpose());
        let list = items.take(MAX_EMITTERS + 1).collect::<Result<Vec<T>, _>>()?;
        if list.len() > MAX_EMITTERS {
            return Err(A::Error::custom(format!(
                "is one too many; the list must have 0 to {MAX_EMITTERS} entries"
            )));
        }
        Ok(list)
    }
}

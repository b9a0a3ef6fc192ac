//! The keys of curves and gradients: `(position, value)`, with an ease after them if there is one.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, Deserialize, Deserializer, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};

use crate::curve::{Curve, Ease, Gradient};
use crate::values::Color;

struct Key<T> {
    position: f32,
    value: T,
    ease: Ease,
}

impl<T: Serialize> Serialize for Key<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.ease {
            Ease::Linear => (self.position, &self.value).serialize(serializer),
            ease if serializer.is_human_readable() => {
                (self.position, &self.value, ease).serialize(serializer)
            }
            // A binary format cannot tell where a key ends.
            _ => Err(ser::Error::custom("an eased key needs a text format")),
        }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Key<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let length = if deserializer.is_human_readable() { 3 } else { 2 };
        deserializer.deserialize_tuple(length, KeyForm(PhantomData))
    }
}

struct KeyForm<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for KeyForm<T> {
    type Value = Key<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key: (position, value), or (position, value, Smooth)")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut parts: A) -> Result<Key<T>, A::Error> {
        let position = parts.next_element()?.ok_or_else(|| de::Error::invalid_length(0, &self))?;
        let value = parts.next_element()?.ok_or_else(|| de::Error::invalid_length(1, &self))?;
        Ok(Key { position, value, ease: parts.next_element()?.unwrap_or_default() })
    }
}

macro_rules! list_of_keys {
    ($($type:ty: $value:ty),*) => {$(
        impl Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let key = |(index, &(position, value))| {
                    Key { position, value, ease: self.ease(index) }
                };
                serializer.collect_seq(self.keys.iter().enumerate().map(key))
            }
        }

        impl<'de> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let keys = Vec::<Key<$value>>::deserialize(deserializer)?;
                let mut list = Self::from(keys.iter().map(|key| (key.position, key.value)));
                keys.iter().enumerate().for_each(|(index, key)| list.set_ease(index, key.ease));
                Ok(list)
            }
        }
    )*};
}

list_of_keys!(Curve: f32, Gradient: Color);

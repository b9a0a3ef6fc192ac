//! A description of every field of an effect, for tools such as editors.
//!
//! [`Effect::schema`](crate::Effect::schema) describes the types. An effect can
//! [list](crate::Effect::fields), [read](crate::Effect::get) and [write](crate::Effect::set) its
//! fields by path, and name [all its problems](crate::Effect::problems) by the same paths.
//!
//! A path joins the names of fields with dots, and counts the entries of lists from 0:
//! `emitters[0].look.flipbook.columns`. The fields of an enum's present variant follow the enum's
//! own name, as in `emitters[0].shape.radius`.
//!
//! ```
//! use billboard_core::schema::Value;
//! use billboard_core::{Effect, Emitter};
//!
//! let mut effect = Effect::from(Emitter::default());
//! effect.set("emitters[0].shape", Value::Variant("Sphere", vec![]))?;
//! effect.set("emitters[0].shape.radius", Value::Number(-2.0))?;
//! assert!(effect.problems()[0].to_string().starts_with("`emitters[0].shape.radius` is -2"));
//!
//! for (path, field) in effect.fields() {
//!     println!("{path} = {:?} {}", effect.get(&path)?, field.unit());
//! }
//! # Ok::<(), billboard_core::Error>(())
//! ```

pub(crate) mod checker;
pub(crate) mod data;
pub(crate) mod declare;
mod describe;
mod leaves;
pub(crate) mod path;
mod value;

pub use describe::{Enum, Field, Kind, Struct, Variant};
pub use value::Value;

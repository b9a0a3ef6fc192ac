//! The value of any field.

use std::path::PathBuf;

use crate::curve::{Curve, Gradient};
use crate::values::{Color, Range};

/// What a field holds. Each [`Kind`](super::Kind) of field takes the variant of the same name,
/// unless the kind says otherwise.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An optional field that is not set.
    None,
    /// On or off.
    Bool(bool),
    /// A whole number.
    Integer(i64),
    /// Any number.
    Number(f32),
    /// A number that is picked between two ends.
    Range(Range),
    /// The components of a vector or a quaternion.
    Vector(Vec<f64>),
    /// A colour in linear light.
    Color(Color),
    /// A factor that varies.
    Curve(Curve),
    /// A colour that varies.
    Gradient(Gradient),
    /// A name.
    Text(String),
    /// The path of a file.
    Path(PathBuf),
    /// Three indices of vertices.
    Triangle([u32; 3]),
    /// The entries of a list.
    List(Vec<Value>),
    /// Fields by name. When it is written, those that are left out take their defaults.
    Struct(Vec<(&'static str, Value)>),
    /// An enum's variant by name, and its fields as in a struct.
    Variant(&'static str, Vec<(&'static str, Value)>),
}

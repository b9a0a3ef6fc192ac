//! What the declarations say about types and fields.

use std::ops::RangeInclusive;

use super::value::Value;
use crate::check::{ANY, Allowed, SHARE};

/// The type of a field.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Kind {
    /// On or off.
    Bool,
    /// A whole number.
    Integer,
    /// Any number.
    Number,
    /// A number that is picked between two ends.
    Range,
    /// A vector of this many components.
    Vector(usize),
    /// A quaternion of any length, held as a [`Value::Vector`] of X, Y, Z and W.
    Rotation,
    /// A colour in linear light.
    Color,
    /// A factor that varies.
    Curve,
    /// A colour that varies.
    Gradient,
    /// A name.
    Text,
    /// The path of a file.
    Path,
    /// Three indices of vertices.
    Triangle,
    /// [`Value::None`], or a value of this kind.
    Optional(&'static Kind),
    /// Entries of this kind.
    List(&'static Kind),
    /// Named fields.
    Struct(&'static Struct),
    /// One of several variants, held as a [`Value::Variant`].
    Enum(&'static Enum),
}

impl Kind {
    /// The kind that is left without the options and lists around it.
    pub fn innermost(self) -> Self {
        match self {
            Self::Optional(inner) | Self::List(inner) => inner.innermost(),
            other => other,
        }
    }

    pub(crate) fn has_fields(self) -> bool {
        matches!(self.innermost(), Self::Struct(_) | Self::Enum(_))
    }
}

/// Joins the lines of a doc comment into a paragraph, and leaves out what follows that.
fn first_paragraph(lines: &[&str]) -> String {
    let lines = lines.iter().map(|line| line.trim());
    lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

macro_rules! name_and_text {
    ($($type:ty),*) => {
        $(impl $type {
            /// Its name, in Rust and in files.
            pub fn name(&self) -> &'static str {
                self.name
            }

            /// What it means, in a sentence or a few. Names of other fields are in backticks.
            pub fn text(&self) -> String {
                first_paragraph(self.doc)
            }
        })*
    };
}
name_and_text!(Struct, Enum, Variant, Field);

/// A struct of an effect.
#[derive(Debug)]
pub struct Struct {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static [&'static str],
    pub(crate) fields: &'static [Field],
}

impl Struct {
    /// Its fields, group by group.
    pub fn fields(&self) -> &'static [Field] {
        self.fields
    }
}

/// An enum of an effect.
#[derive(Debug)]
pub struct Enum {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static [&'static str],
    pub(crate) variants: &'static [Variant],
}

impl Enum {
    /// Its variants.
    pub fn variants(&self) -> &'static [Variant] {
        self.variants
    }
}

/// One variant of an [`Enum`].
#[derive(Debug)]
pub struct Variant {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static [&'static str],
    pub(crate) declared: &'static [Field],
    pub(crate) since: u32,
}

impl Variant {
    /// The fields that paths lead to. Where it wraps a struct, they are that struct's.
    pub fn fields(&self) -> &'static [Field] {
        self.wrapped_struct().map_or(self.declared, Struct::fields)
    }

    /// The first file format that has it.
    pub fn since(&self) -> u32 {
        self.since
    }

    pub(crate) fn wrapped_struct(&self) -> Option<&'static Struct> {
        match self.wrapped()?.kind {
            Kind::Struct(inner) => Some(inner),
            _ => None,
        }
    }

    /// The one value that it holds without a name, as `Cutout(0.5)` does.
    pub fn wrapped(&self) -> Option<&'static Field> {
        self.declared.first().filter(|field| field.is_wrapped)
    }
}

/// One field of a [`Struct`] or a [`Variant`].
#[derive(Debug)]
pub struct Field {
    pub(crate) name: &'static str,
    pub(crate) doc: &'static [&'static str],
    pub(crate) group: &'static str,
    pub(crate) kind: Kind,
    pub(crate) default: fn() -> Value,
    pub(crate) unit: &'static str,
    pub(crate) range: Allowed,
    pub(crate) keys: Allowed,
    pub(crate) length: RangeInclusive<usize>,
    pub(crate) since: u32,
    pub(crate) is_direction: bool,
    pub(crate) is_required: bool,
    pub(crate) is_wrapped: bool,
}

impl Field {
    /// What a declaration starts from.
    pub(crate) const BLANK: Self = Self {
        name: "",
        doc: &[],
        group: "",
        kind: Kind::Bool,
        default: || Value::None,
        unit: "",
        range: ANY,
        keys: SHARE,
        length: 0..=0,
        since: 1,
        is_direction: false,
        is_required: false,
        is_wrapped: false,
    };

    /// The heading under which it stands, such as `Emission`. A variant's fields have none.
    pub fn group(&self) -> &'static str {
        self.group
    }

    /// Its type.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Its value where a file leaves it out. For a required field, a value to start from.
    pub fn default(&self) -> Value {
        (self.default)()
    }

    /// Whether a file has to give it.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Its unit, such as `m/s`; empty if it has none. World units are written as metres.
    pub fn unit(&self) -> &'static str {
        self.unit
    }

    /// The numbers that it accepts: for itself, both ends of a range, each component of a vector
    /// or each key's value. Other fields can narrow this further.
    pub fn range(&self) -> Option<RangeInclusive<f64>> {
        use Kind::{Curve, Integer, Number, Range, Vector};
        let has_range =
            matches!(self.kind.innermost(), Integer | Number | Range | Vector(_) | Curve);
        has_range.then(|| self.range.clone())
    }

    /// Where the keys of a curve or a gradient can lie.
    pub fn key_positions(&self) -> Option<RangeInclusive<f64>> {
        matches!(self.kind.innermost(), Kind::Curve | Kind::Gradient).then(|| self.keys.clone())
    }

    /// How many entries a list can have.
    pub fn length(&self) -> Option<RangeInclusive<usize>> {
        matches!(self.kind, Kind::List(_)).then(|| self.length.clone())
    }

    /// The first file format that has it.
    pub fn since(&self) -> u32 {
        self.since
    }

    /// Whether it is a vector of which only the direction counts, and which cannot be zero.
    pub fn is_direction(&self) -> bool {
        self.is_direction
    }
}

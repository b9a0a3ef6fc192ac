//! How each kind of value is written in a file, for error messages.

use crate::schema::{Field, Kind, Value, Variant};

/// A value of a field, as a file would give it.
pub(super) fn example(field: &Field) -> String {
    match field.default() {
        Value::Number(number) => number.to_string(),
        Value::Integer(number) => number.to_string(),
        _ => of_kind(field.kind()),
    }
}

fn of_kind(kind: Kind) -> String {
    let text = match kind {
        Kind::Bool => "true",
        Kind::Integer | Kind::Number => "1",
        Kind::Range => "(1, 2)",
        Kind::Vector(2) => "(1, 0)",
        Kind::Vector(_) => "(0, 1, 0)",
        Kind::Rotation => "(0, 0, 0, 1)",
        Kind::Color => "(1, 0.5, 0)",
        Kind::Curve => "[(0, 1), (1, 0)]",
        Kind::Gradient => "[(0, (1, 1, 1)), (1, (1, 0, 0, 0))]",
        Kind::Text => "\"name\"",
        Kind::Path => "\"folder/name\"",
        Kind::Triangle => "(0, 1, 2)",
        Kind::Optional(inner) => return of_kind(*inner),
        Kind::List(entry) => return format!("[{}]", of_kind(*entry)),
        Kind::Struct(described) => return format!("({})", of_fields(&described.fields()[..1])),
        Kind::Enum(described) => return of_variant(&described.variants()[0]),
    };
    text.to_owned()
}

fn of_fields<'a>(fields: impl IntoIterator<Item = &'a Field>) -> String {
    let written = fields.into_iter().map(|field| format!("{}: {}", field.name(), example(field)));
    written.collect::<Vec<_>>().join(", ")
}

/// With the fields that it cannot do without.
pub(super) fn of_variant(variant: &Variant) -> String {
    let name = variant.name();
    let fields = variant.fields();
    match variant.wrapped() {
        Some(wrapped) => format!("{name}({})", example(wrapped)),
        None if fields.is_empty() => name.to_owned(),
        None if !fields.iter().any(Field::is_required) => {
            format!("{name}({})", of_fields(&fields[..1]))
        }
        None => format!("{name}({})", of_fields(fields.iter().filter(|field| field.is_required()))),
    }
}

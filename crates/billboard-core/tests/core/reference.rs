//! Writes the effect reference from the schema. `BLESS=1` renews the page.

use std::fmt::Write;

use billboard_core::limits::MAX_MAGNITUDE;
use billboard_core::schema::{Enum, Field, Kind, Struct, Value};

use super::*;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/effect-reference.md");
const MARK: &str =
    "<!-- The rest is written from the schema: BLESS=1 cargo xtask test reference -->\n";

fn link(name: &str) -> String {
    format!("[{name}](#{})", name.to_lowercase())
}

fn kind_text(kind: Kind) -> String {
    match kind {
        Kind::Bool => "switch".into(),
        Kind::Integer => "whole number".into(),
        Kind::Vector(length) => format!("vector of {length}"),
        Kind::Color => "colour".into(),
        Kind::Optional(inner) => format!("optional {}", kind_text(*inner)),
        Kind::List(entry) => format!("list of {}", kind_text(*entry)),
        Kind::Struct(described) => link(described.name()),
        Kind::Enum(described) => link(described.name()),
        other => format!("{other:?}").to_lowercase(),
    }
}

fn joined(parts: impl IntoIterator<Item = String>) -> String {
    parts.into_iter().collect::<Vec<_>>().join(", ")
}

/// As a file has it, without the fields of what has its own table.
fn value_text(value: &Value) -> String {
    match value {
        Value::None => "None".into(),
        Value::Bool(on) => on.to_string(),
        Value::Integer(number) => number.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Range(Range { min, max }) if min == max => min.to_string(),
        Value::Range(Range { min, max }) => format!("({min}, {max})"),
        Value::Vector(components) => format!("({})", joined(components.iter().map(f64::to_string))),
        Value::Color(Color { r, g, b, a: 1.0 }) => format!("({r}, {g}, {b})"),
        Value::Curve(curve) => {
            format!("[{}]", joined(curve.keys.iter().map(|(at, value)| format!("({at}, {value})"))))
        }
        Value::Color(Color { r, g, b, a }) => format!("({r}, {g}, {b}, {a})"),
        Value::Gradient(gradient) => {
            let key = |&(at, color): &(f32, Color)| {
                format!("({at}, {})", value_text(&Value::Color(color)))
            };
            format!("[{}]", joined(gradient.keys.iter().map(key)))
        }
        Value::Text(text) => format!("{text:?}"),
        Value::List(entries) => format!("[{}]", joined(entries.iter().map(value_text))),
        Value::Struct(_) => "()".into(),
        Value::Variant(name, fields) if fields.len() == 1 && *name == "Number" => {
            format!("{name}({})", value_text(&fields[0].1))
        }
        Value::Variant(name, _) => (*name).into(),
        _ => panic!("the reference cannot show {value:?}"),
    }
}

/// The type, the unit, and whichever limits are narrower than those of all numbers.
fn type_text(field: &Field) -> String {
    let mut parts = vec![kind_text(field.kind())];
    parts.extend(
        field.length().map(|length| format!("{} to {} long", length.start(), length.end())),
    );
    parts.extend(field.is_direction().then(|| "not zero".into()));
    if let Some(range) = field.range() {
        let is_general = |end: f64| end.abs() == f64::from(MAX_MAGNITUDE);
        match (*range.start(), *range.end()) {
            (low, high) if is_general(low) && is_general(high) => {}
            (low, high) if is_general(high) => parts.push(format!("from {}", low as f32)),
            (low, high) => parts.push(format!("{} to {high}", low as f32)),
        }
    }
    parts.extend(Some(field.unit().into()).filter(|unit: &String| !unit.is_empty()));
    parts.extend((field.since() > 1).then(|| format!("format {}", field.since())));
    joined(parts)
}

fn field_row(label: &str, field: &Field) -> String {
    let default = match field.is_required() {
        true => "*required*".into(),
        false => format!("`{}`", value_text(&field.default())),
    };
    format!("| {label} | {} | {default} | {} |\n", type_text(field), field.text())
}

fn struct_section(described: &Struct) -> String {
    let mut text = String::new();
    for group in described.fields().chunk_by(|a, b| a.group() == b.group()) {
        let heading =
            if group.len() == described.fields().len() { "Field" } else { group[0].group() };
        write!(text, "\n| {heading} | Type | Default | Meaning |\n|---|---|---|---|\n").unwrap();
        text.extend(group.iter().map(|field| field_row(&format!("`{}`", field.name()), field)));
    }
    text
}

fn enum_section(described: &Enum) -> String {
    let mut variants = String::from("\n| Variant | Meaning |\n|---|---|\n");
    let mut fields = String::new();
    for variant in described.variants() {
        let name = variant.name();
        let holds = variant.wrapped().map(|field| format!(" ({})", type_text(field)));
        let since = (variant.since() > 1).then(|| format!(", format {}", variant.since()));
        let notes = holds.unwrap_or_default() + &since.unwrap_or_default();
        writeln!(variants, "| `{name}`{notes} | {} |", variant.text()).unwrap();
        let named = variant.fields().iter().filter(|_| variant.wrapped().is_none());
        fields.extend(named.map(|field| field_row(&format!("`{name}({})`", field.name()), field)));
    }
    if !fields.is_empty() {
        variants += "\n| Field | Type | Default | Meaning |\n|---|---|---|---|\n";
    }
    variants + &fields
}

/// A section for each type, in the order in which fields first lead to them.
fn sections() -> String {
    let mut text = String::new();
    let mut written = Vec::new();
    let mut waiting = std::collections::VecDeque::from([Effect::schema()]);
    while let Some(kind) = waiting.pop_front() {
        let (name, about, tables) = match kind.innermost() {
            Kind::Struct(described) if !written.contains(&described.name()) => {
                waiting.extend(described.fields().iter().map(Field::kind));
                (described.name(), described.text(), struct_section(described))
            }
            Kind::Enum(described) if !written.contains(&described.name()) => {
                waiting.extend(
                    described.variants().iter().filter_map(|v| v.wrapped()).map(Field::kind),
                );
                (described.name(), described.text(), enum_section(described))
            }
            _ => continue,
        };
        written.push(name);
        write!(text, "\n## {name}\n\n{about}\n{tables}").unwrap();
    }
    text
}

#[test]
fn the_reference_is_up_to_date() {
    let page = std::fs::read_to_string(PAGE).unwrap().replace("\r\n", "\n");
    let (head, _) = page.split_once(MARK).unwrap();
    let expected = [head, MARK, &sections()].concat();
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(PAGE, expected).unwrap();
    } else {
        assert!(page == expected, "the page is stale; run `BLESS=1 cargo xtask test reference`");
    }
}

//! Turns the parser's errors into messages that show the right form.

use ron::error::SpannedError;

use super::fault::Fault;
use super::field_map::{Context, FieldMap};
use super::notation;
use crate::effect::Effect;
use crate::schema::{Field, Kind};

pub(super) fn explain(error: SpannedError, fields: &FieldMap<'_>) -> Fault {
    let at = error.span.end;
    let context = fields.context_at(at.line, at.col);
    let is_in_string = matches!(error.code, ron::Error::InvalidEscape(_));
    let problem = match fields.unclosed_bracket(at.line).filter(|_| !is_in_string) {
        Some((line, bracket)) => {
            let closer = if bracket == "(" { ')' } else { ']' };
            format!(
                "a bracket is not closed, probably the `{bracket}` on line {line}; add `{closer}`"
            )
        }
        None => problem(error.code, &context),
    };
    Fault { line: Some(at.line), field: context.path, problem }
}

fn problem(error: ron::Error, context: &Context<'_>) -> String {
    use ron::Error::*;

    let chain = fields_along(&context.path);
    let raw = |error: &ron::Error| error.to_string().chars().take(300).collect::<String>();
    match error {
        NoSuchStructField { expected, found, .. } => {
            misplaced(&found, &chain).unwrap_or_else(|| misspelt("field", &found, expected))
        }
        NoSuchEnumVariant { expected, found, .. } => misspelt("name", &found, expected),
        MissingStructField { field: "version", .. } => {
            "the file has no version; begin it with `(version: 1,`".into()
        }
        InvalidEscape(_) => {
            "has a backslash, which begins an escape; write paths with `/`, as in \"tex/fire.png\""
                .into()
        }
        ExpectedComma => match chain.last() {
            Some(field) => format!("must be followed by a comma, as in `{},`", written(field)),
            None => "a comma is missing".into(),
        },
        DuplicateStructField { .. }
        | ExpectedDifferentLength { .. }
        | Message(_)
        | InvalidValueForType { .. }
        | Eof => raw(&error),
        _ => chain.last().map_or_else(|| raw(&error), |field| right_form(field, &context.value)),
    }
}

fn written(field: &Field) -> String {
    format!("{}: {}", field.name(), notation::example(field))
}

/// `value` is what the file has for the field, as far as it was read.
fn right_form(field: &Field, value: &[&str]) -> String {
    let Kind::Enum(described) = field.kind().innermost() else {
        return format!("has the wrong form; write it as in `{}`", written(field));
    };
    let variants = described.variants();
    let meant = value.iter().rev().find_map(|token| variants.iter().find(|v| v.name() == *token));
    let is_list = matches!(field.kind(), Kind::List(_));
    let takes_files = variants.iter().any(|variant| variant.name() == "File");
    let form = match (meant, value.first()) {
        (Some(variant), _) => notation::of_variant(variant),
        (None, Some(text)) if takes_files && text.starts_with('"') => {
            format!("File({:.100})", text.replace('\\', "/"))
        }
        (None, _) => {
            let forms: Vec<_> = variants.iter().map(notation::of_variant).collect();
            let what = if is_list { "a list in `[ ]` of" } else { "one of" };
            return format!("has the wrong form; write {what} {}", forms.join(", "));
        }
    };
    let form = if is_list { format!("[{form}]") } else { form };
    format!("has the wrong form; write `{}: {form}`", field.name())
}

/// The fields of a struct, or of all an enum's variants.
fn fields_in(kind: Kind) -> Vec<&'static Field> {
    match kind.innermost() {
        Kind::Struct(described) => described.fields().iter().collect(),
        Kind::Enum(described) => described.variants().iter().flat_map(|v| v.fields()).collect(),
        _ => Vec::new(),
    }
}

fn field_named(kind: Kind, name: &str) -> Option<&'static Field> {
    fields_in(kind).into_iter().find(|field| field.name() == name)
}

/// The fields that a path passes through, as far as they exist.
fn fields_along(path: &str) -> Vec<&'static Field> {
    let mut kind = Effect::schema();
    let names = path.split('.').map(|part| part.split('[').next().unwrap_or_default());
    let chain = names.map_while(|name| {
        let field = field_named(kind, name)?;
        kind = field.kind();
        Some(field)
    });
    chain.collect()
}

/// For a field that exists, but further in or further out.
fn misplaced(name: &str, chain: &[&Field]) -> Option<String> {
    let kinds = std::iter::once(Effect::schema()).chain(chain.iter().map(|field| field.kind()));
    let kinds: Vec<_> = kinds.collect();
    let here = *kinds.last()?;
    if let Some(form) = (1..=2).find_map(|depth| nested(here, name, depth)) {
        return Some(format!("`{name}` belongs further in; write `{form}`"));
    }
    let home = kinds.iter().rposition(|kind| field_named(*kind, name).is_some())?;
    Some(format!("`{name}` does not belong in `{}`; write it beside that", chain.get(home)?.name()))
}

/// The field with the structs around it, if it lies exactly this deep.
fn nested(kind: Kind, name: &str, depth: usize) -> Option<String> {
    if depth == 0 {
        return field_named(kind, name).map(written);
    }
    fields_in(kind).into_iter().find_map(|outer| {
        let Kind::Struct(_) = outer.kind().innermost() else { return None };
        let inner = nested(outer.kind(), name, depth - 1)?;
        Some(match outer.kind() {
            Kind::List(_) => format!("{}: [({inner})]", outer.name()),
            _ => format!("{}: ({inner})", outer.name()),
        })
    })
}

fn misspelt(kind: &str, found: &str, expected: &[&str]) -> String {
    let found: String = found.chars().take(60).collect();
    let likeness = |name: &str| strsim::jaro_winkler(&name.to_lowercase(), &found.to_lowercase());
    match expected.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(nearest) if likeness(nearest) > 0.75 => {
            format!("unknown {kind} `{found}`; did you mean `{nearest}`?")
        }
        _ => format!("unknown {kind} `{found}`; the choices are {}", expected.join(", ")),
    }
}

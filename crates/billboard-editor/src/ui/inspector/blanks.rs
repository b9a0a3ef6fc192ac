//! What a new entry, option or variant starts as, and the names that a text can refer to.

use billboard_gpu::Effect;
use billboard_gpu::schema::{Field, Kind, Value, Variant};

use crate::document::draft::free_name;
use crate::document::part::Part;

pub fn of_variant(variant: &Variant) -> Value {
    let fields = match variant.wrapped().map(|wrapped| (wrapped.kind(), wrapped.default())) {
        Some((Kind::Struct(inner), _)) if inner.name() == "Mesh" => ball(),
        Some((Kind::Struct(_), Value::Struct(fields))) => fields,
        _ => Vec::new(),
    };
    Value::Variant(variant.name(), fields)
}

/// A mesh has no triangles by default.
fn ball() -> Vec<(&'static str, Value)> {
    vec![("model", Value::Variant("Sphere", Vec::new()))]
}

/// Values to try, the likeliest first.
pub fn candidates(effect: &Effect, path: &str, field: &Field, kind: Kind) -> Vec<Value> {
    let allowed = field.range().unwrap_or(0.0..=1.0);
    let numbers = |all: [f64; 3]| all.map(|own| own.clamp(*allowed.start(), *allowed.end()));
    match kind {
        Kind::Bool => vec![Value::Bool(false)],
        Kind::Integer => numbers([1000.0, 4.0, 1.0]).map(|own| Value::Integer(own as i64)).into(),
        Kind::Number => numbers([1.0, 100.0, 1e4]).map(|own| Value::Number(own as f32)).into(),
        Kind::Range => {
            let [min, max, _] = numbers([1.0, 10.0, 0.0]).map(|own| own as f32);
            vec![Value::Range((min..=max).into())]
        }
        Kind::Vector(length) => vec![Value::Vector(vec![numbers([1.0; 3])[0]; length])],
        Kind::Triangle => vec![Value::Triangle([0, 1, 2])],
        Kind::Enum(described) => described.variants().iter().map(of_variant).collect(),
        Kind::Struct(described) if described.name() == "Mesh" => vec![Value::Struct(ball())],
        Kind::Struct(described) => {
            let name = |own: &'static Field| {
                let text = match own.name() {
                    "name" => Some(free_name("amount", |name| {
                        effect.parameters.iter().any(|own| own.name == name)
                    })),
                    "field" => ["size", "width"]
                        .into_iter()
                        .find(|own| has_field(effect, path, own))
                        .map(String::from),
                    other => suggestions(effect, &format!("{path}.{other}")).into_iter().next(),
                };
                Some((own.name(), Value::Text(text.filter(|_| own.is_required())?)))
            };
            vec![Value::Struct(described.fields().iter().filter_map(name).collect())]
        }
        _ => vec![field.default()],
    }
}

fn has_field(effect: &Effect, path: &str, name: &str) -> bool {
    Part::of_path(path).is_some_and(|part| effect.get(&format!("{}.{name}", part.path())).is_ok())
}

/// Whether a text names something else in the effect.
pub fn is_reference(field: &Field) -> bool {
    matches!(field.name(), "emitter" | "parameter" | "field")
}

pub fn suggestions(effect: &Effect, path: &str) -> Vec<String> {
    let Some(part) = Part::of_path(path) else { return Vec::new() };
    match path.rsplit('.').next() {
        Some("emitter") => {
            let family = part.family(effect);
            let others =
                part.list.parts(effect).filter(|own| family.iter().all(|kin| kin.0 != *own));
            let names = others.map(|own| effect.emitters[own.index].name.clone());
            names.filter(|name| !name.is_empty()).collect()
        }
        Some("parameter") => effect.parameters.iter().map(|own| own.name.clone()).collect(),
        Some("field") => {
            let prefix = part.path() + ".";
            let mut trial = effect.clone();
            let most_problems = effect.problems().len();
            let is_accepted = |name: &String| {
                let is_blamed = |problem: &billboard_gpu::Error| problem.to_string().contains(path);
                trial.set(path, Value::Text(name.clone())).is_ok() && {
                    let problems = trial.problems();
                    problems.len() <= most_problems && !problems.iter().any(is_blamed)
                }
            };
            let fields = effect.fields().into_iter();
            let names = fields.filter_map(|(own, _)| Some(own.strip_prefix(&prefix)?.to_owned()));
            names.filter(is_accepted).collect()
        }
        _ => Vec::new(),
    }
}

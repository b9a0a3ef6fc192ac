//! For every field and enum of the schema, effects that differ in it alone. Both libraries' tests
//! run them, so a new field is tested as soon as it is declared.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use billboard_core::glam::{Vec3, vec2, vec3};
use billboard_core::schema::{Field, Kind, Value, Variant};
use billboard_core::*;

/// The name that text fields are changed to. A test defines whatever can have a name under it.
pub const OTHER: &str = "other";
/// The parameter that a test sets while an effect plays, if the effect has it.
pub const POWER: &str = "power";

/// Valid effects that differ in one field: before and after, or one for each variant of an enum.
pub type Experiment = Vec<Effect>;

/// By the name of the field or enum, such as `Emitter.rate`. The simplest effects come first.
pub type Experiments = BTreeMap<String, Vec<Experiment>>;

/// Effects to start from. If a field does nothing in all of them, add one in which it matters.
fn specimens() -> Vec<Effect> {
    // Takes every fast path, and ends its births early enough to coast.
    let plain = Emitter::default()
        .rate(120.0)
        .duration(0.3)
        .offset(vec3(0.2, 0.3, 0.1))
        .life(2.0)
        .speed(6.0..=14.0)
        .spread(60.0)
        .size(2.0)
        .color(Color::rgba(1.0, 0.6, 0.3, 0.7));
    let sheet = Flipbook::default().columns(2).rows(2);
    let look = Look::default().texture(Texture::Smoke).flipbook(sheet).shading(Shading::Round);
    let rich = plain
        .clone()
        .name("rich")
        .life(0.3..=1.2)
        .size(3.0..=6.0)
        .shape(Shape::Sphere { radius: 4.0, shell: false })
        .gravity(Vec3::NEG_Y * 70.0)
        .drag(0.5)
        .spin(90.0)
        .capacity(30)
        .bursts([Burst::of(4).cycles(2).interval(0.1)])
        .colliders([Collider::default().position(Vec3::NEG_Y * 2.0)])
        .look(look.orientation(Mode::Viewpoint));
    let child = Emitter::default().parent(Parent::new("rich", Trigger::Birth, 1)).size(3.0);
    let wire = Ribbon::default().points([Vec3::NEG_X * 20.0, Vec3::X * 20.0]).width(4.0);
    let wire = wire.look(Look::default().texture(Texture::Spark));
    let wedge = Mesh::default()
        .positions([Vec3::ZERO, Vec3::X, Vec3::Y])
        .triangles([[0, 1, 2]])
        .normals([Vec3::Z; 3])
        .uvs([vec2(0.5, 0.5), vec2(1.0, 0.5), vec2(0.5, 0.0)]);
    let hills = HeightField::default().size(vec2(9.0, 9.0)).columns(2);
    let hills = Solid::HeightField(hills.heights([0.0, -2.0, -1.0, -3.0, 0.0, -4.0]));
    let floor = Collider::default().solid(hills).position(vec3(0.0, -4.0, 1.0));
    let flickering = Look::default().texture(Texture::named(OTHER)).flipbook(sheet.rate(20.0));
    let bind = |parameter, field| Binding::new(parameter, field);
    let parameters = [Parameter::new(POWER, 0.5).range(0.2..=3.0), Parameter::new(OTHER, 1.0)];
    let driven = Effect::from(plain.clone().bindings([bind(POWER, "size"), bind(POWER, "rate")]))
        .ribbons([wire.clone().bindings([bind(POWER, "width")])])
        .strips([Strip::default().width(3.0).seconds(0.8).bindings([bind(POWER, "width")])])
        .parameters(parameters.clone());
    let colored = Effect::from(plain.clone().bindings([bind(POWER, "color")]));
    let aimed = Effect::from(plain.clone().bindings([bind(OTHER, "offset")]));
    let tinted = Effect::from(plain.clone().bindings([bind(OTHER, "color")]));
    let sticky = Collider::default()
        .position(Vec3::Y * 3.0)
        .solid(Solid::Plane { normal: Vec3::NEG_Y })
        .response(Response::Stick);
    let stuck = plain
        .clone()
        .speed(30.0)
        .spin(200.0)
        .aspect(3.0)
        .colliders([sticky])
        .look(Look::default().orientation(Mode::Axis(Vec3::Y)));
    let brief = plain.clone().duration(None).life(0.02).rate(300.0).trail(Trail::default());
    let material = Material::default()
        .distortion(Map::default())
        .motion_vectors(Texture::Noise)
        .second(Map::default())
        .erosion(Erosion::default().map(Map::default()).over_life([(0.0, 0.4)]).edge_width(0.2))
        .maps([Map::default()]);
    let layered = flickering.clone().material(material).fragment(OTHER).shading(Shading::Round);
    let ceiling = DistanceField::default().corner(Vec3::new(-3.0, -1.0, -9.0)).cell(6.0);
    let ceiling = ceiling.distances([[2.0, 2.0, -4.0, -4.0]; 3].concat());
    let roofed =
        plain.clone().colliders([Collider::default().solid(Solid::DistanceField(ceiling))]);
    let thinned = Budget::default().near(5.0).far(40.0).far_share(0.3);
    vec![
        plain.clone().into(),
        plain.clone().size(9.0).aspect(0.3).look(flickering).into(),
        Effect::default().emitters([rich.clone(), plain.clone().name(OTHER)]).ribbons([wire]),
        Effect::default().emitters([child, rich.clone(), rich.clone().name(OTHER).rate(50.0)]),
        rich.mesh(wedge).colliders([floor]).into(),
        driven,
        colored.parameters(parameters),
        aimed.parameters([Parameter::new(OTHER, Vec3::X)]),
        tinted.parameters([Parameter::new(OTHER, Color::WHITE)]),
        Effect::from(stuck).space(Space::Local),
        brief.into(),
        roofed.into(),
        plain.clone().size(9.0).look(layered).into(),
        plain
            .clone()
            .varying_forces([Force::Radial { center: Vec3::X, acceleration: 40.0 }.into()])
            .into(),
        plain
            .clone()
            .shape(Shape::Points(Points::default().positions([Vec3::X]).normals([Vec3::Y])))
            .direction(Direction::Outward)
            .into(),
        plain.clone().hue(90.0).roll(40.0).into(),
        Effect::from(plain).budget(thinned).parameters([Parameter::new("unbound", 1.0)]),
    ]
}

/// One of two OBJ files.
fn mesh_file(index: usize) -> Value {
    static FILES: LazyLock<[PathBuf; 2]> = LazyLock::new(|| {
        [1, 2].map(|height| {
            let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("wedge-{height}.obj"));
            std::fs::write(&path, format!("v 0 0 0\nv 1 0 0\nv 0 {height} 0\nf 1 2 3\n")).unwrap();
            path
        })
    });
    Value::Path(FILES[index].clone())
}

/// Numbers that differ enough from this one to show.
fn other_numbers(number: f64) -> [f64; 5] {
    [number * 1.5 + 0.4, number * 0.5, number + 3.0, number + 30.0, number + 0.1]
}

/// Values to try in place of one that has no fields. Invalid ones are dropped later.
fn other_values(kind: Kind, value: &Value) -> Vec<Value> {
    let numbers = |number: f32| other_numbers(number.into()).map(|number| number as f32);
    let tint = Color::rgba(0.2, 0.9, 0.5, 0.8);
    match (kind, value) {
        (Kind::Optional(inner), Value::None) => other_values(*inner, &blank(*inner)),
        (Kind::Optional(inner), _) => other_values(*inner, value),
        (Kind::List(entry), Value::List(entries)) => {
            let last = entries.last().cloned().unwrap_or_else(|| blank(*entry));
            let kept = &entries[..entries.len().saturating_sub(1)];
            let others = other_values(*entry, &last).into_iter();
            others.map(|other| Value::List([kept, &[other]].concat())).collect()
        }
        (_, Value::Bool(on)) => vec![Value::Bool(!on)],
        (_, Value::Integer(n)) => [n + 1, n + 20, n / 2].map(Value::Integer).into(),
        (_, Value::Number(number)) => numbers(*number).map(Value::Number).into(),
        (_, Value::Range(range)) => {
            let [min, max] = [numbers(range.min), numbers(range.max + 20.0)];
            let varying = Range { min: range.min, max: range.max * 1.5 + 30.0 };
            let moved = min.into_iter().zip(max).map(|(min, max)| Range { min, max });
            std::iter::once(varying).chain(moved).map(Value::Range).collect()
        }
        (_, Value::Vector(components)) => {
            let moved =
                |by: f64| components.iter().zip(1..).map(move |(c, n)| c + by / f64::from(n));
            [0.7, -0.2, 9.0].map(|by| Value::Vector(moved(by).collect())).into()
        }
        (_, Value::Color(_)) => vec![Value::Color(tint)],
        (_, Value::Curve(_)) => {
            let keys = |peak: f32| [(0.0, 0.2 * peak), (0.3, peak), (1.0, 0.75 * peak)];
            [2.0, 0.8].map(|peak| Value::Curve(keys(peak).into())).into()
        }
        (_, Value::Gradient(_)) => vec![Value::Gradient([(0.0, Color::WHITE), (0.6, tint)].into())],
        // The one text that names a field.
        (_, Value::Text(text)) if text == "size" => vec![Value::Text("speed".into())],
        (_, Value::Text(text)) if text == OTHER => vec![Value::Text("another".into())],
        (_, Value::Text(_)) => vec![Value::Text(OTHER.into())],
        (_, Value::Path(path)) if path.extension().is_some() => vec![mesh_file(1)],
        (_, Value::Path(path)) if path.as_os_str() == OTHER => vec![Value::Path("another".into())],
        (_, Value::Path(_)) => vec![Value::Path(OTHER.into())],
        (_, Value::Triangle([a, b, c])) => vec![Value::Triangle([*b, *a, *c])],
        _ => panic!("no other values are known for {value:?}"),
    }
}

/// A value to start from where an option or a list has none.
fn blank(kind: Kind) -> Value {
    match kind {
        Kind::Bool => Value::Bool(false),
        Kind::Integer => Value::Integer(0),
        Kind::Number => Value::Number(0.0),
        Kind::Range => Value::Range(0.0.into()),
        Kind::Vector(length) => Value::Vector(vec![0.0; length]),
        Kind::Color => Value::Color(Color::WHITE),
        Kind::Curve => Value::Curve(Curve::default()),
        Kind::Gradient => Value::Gradient(Gradient::default()),
        Kind::Triangle => Value::Triangle([0, 1, 2]),
        Kind::Struct(_) => Value::Struct(Vec::new()),
        Kind::Enum(described) => variant(&described.variants()[0]),
        _ => panic!("no blank value is known for {kind:?}"),
    }
}

/// With its defaults, except that names and paths lead somewhere.
fn variant(variant: &Variant) -> Value {
    let named = variant.fields().iter().filter_map(|field| match field.kind() {
        Kind::Text => Some((field.name(), Value::Text(OTHER.into()))),
        Kind::Path if field.name() == "file" => Some((field.name(), mesh_file(0))),
        Kind::Path => Some((field.name(), Value::Path(OTHER.into()))),
        _ => None,
    });
    let is_defaulted = |field: &&Field| field.is_required() && variant.wrapped().is_some();
    if let (Some(wrapped), Some(_)) =
        (variant.wrapped(), variant.fields().iter().find(is_defaulted))
        && let Value::Struct(fields) = wrapped.default()
    {
        return Value::Variant(variant.name(), fields);
    }
    Value::Variant(variant.name(), named.collect())
}

/// The effect with one value replaced, if that is valid.
fn changed(effect: &Effect, path: &str, value: Value) -> Option<Effect> {
    let mut effect = effect.clone();
    effect.set(path, value).unwrap();
    effect.validate().is_ok().then_some(effect)
}

fn add(found: &mut Experiments, name: &str, experiment: Experiment) {
    found.entry(name.into()).or_default().push(experiment);
}

fn visit_fields(found: &mut Experiments, effect: &Effect, at: &str, owner: &str, all: &[Field]) {
    for field in all {
        let path = format!("{at}.{}", field.name());
        let name = format!("{owner}.{}", field.name());
        visit(found, effect, path.trim_start_matches('.'), &name, field.kind());
    }
}

fn visit(found: &mut Experiments, effect: &Effect, path: &str, name: &str, kind: Kind) {
    let value = effect.get(path).unwrap();
    match (kind, &value) {
        (Kind::Struct(described), _) => {
            visit_fields(found, effect, path, described.name(), described.fields());
        }
        (Kind::Enum(described), _) => {
            let mut all = Vec::new();
            for choice in described.variants() {
                let is_current = matches!(value, Value::Variant(now, _) if now == choice.name());
                let chosen = if is_current { value.clone() } else { variant(choice) };
                let Some(effect) = changed(effect, path, chosen) else { continue };
                visit_fields(
                    found,
                    &effect,
                    path,
                    &owner(described.name(), choice),
                    choice.fields(),
                );
                all.push(effect);
            }
            if all.len() == described.variants().len() {
                add(found, described.name(), all);
            }
        }
        (Kind::Optional(inner), Value::None) if has_fields(kind) => {
            if let Some(filled) = changed(effect, path, blank(*inner)) {
                visit(found, &filled, path, name, kind);
            }
        }
        (Kind::Optional(inner), _) if has_fields(kind) => {
            if let Some(without) = changed(effect, path, Value::None) {
                add(found, name, vec![without, effect.clone()]);
            }
            visit(found, effect, path, name, *inner);
        }
        (Kind::List(entry), Value::List(entries)) if has_fields(kind) && entries.is_empty() => {
            if let Some(filled) = changed(effect, path, Value::List(vec![blank(*entry)])) {
                visit(found, &filled, path, name, kind);
            }
        }
        (Kind::List(entry), _) if has_fields(kind) => {
            if let Some(without) = changed(effect, path, Value::List(Vec::new())) {
                add(found, name, vec![without, effect.clone()]);
            }
            visit(found, effect, &format!("{path}[0]"), name, *entry);
        }
        _ => {
            let others = other_values(kind, &value).into_iter();
            for other in others.filter_map(|other| changed(effect, path, other)) {
                if other != *effect {
                    add(found, name, vec![effect.clone(), other]);
                }
            }
        }
    }
}

fn has_fields(kind: Kind) -> bool {
    matches!(kind.innermost(), Kind::Struct(_) | Kind::Enum(_))
}

/// The name before a variant's fields. Where it wraps a struct, they are that struct's.
fn owner(enumeration: &str, variant: &Variant) -> String {
    match variant.wrapped().map(Field::kind) {
        Some(Kind::Struct(wrapped)) => wrapped.name().into(),
        _ => format!("{enumeration}::{}", variant.name()),
    }
}

/// The names that the schema calls for.
fn declared(names: &mut BTreeSet<String>, kind: Kind) {
    let owners = match kind.innermost() {
        Kind::Struct(described) => vec![(described.name().into(), described.fields())],
        Kind::Enum(described) => {
            names.insert(described.name().into());
            let variants = described.variants().iter();
            variants.map(|variant| (owner(described.name(), variant), variant.fields())).collect()
        }
        _ => Vec::new(),
    };
    for (owner, fields) in owners {
        for field in fields {
            if !matches!(field.kind(), Kind::Struct(_) | Kind::Enum(_)) {
                names.insert(format!("{owner}.{}", field.name()));
            }
            declared(names, field.kind());
        }
    }
}

/// Panics if the schema has a field or an enum that no specimen lets it change.
pub fn experiments() -> Experiments {
    let Kind::Struct(root) = Effect::schema() else { unreachable!() };
    let mut found = Experiments::new();
    for specimen in specimens() {
        specimen.validate().unwrap();
        visit_fields(&mut found, &specimen, "", root.name(), root.fields());
    }
    let mut missing = BTreeSet::new();
    declared(&mut missing, Effect::schema());
    missing.retain(|name| !found.contains_key(name));
    assert!(missing.is_empty(), "no specimen has a valid way to change {missing:?}");
    found
}

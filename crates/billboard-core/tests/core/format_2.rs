//! Files of format 2 keep opening, and keep their meaning.

use std::collections::BTreeSet;

use billboard_core::schema::{Field, Kind, Value};

use super::*;

const SAMPLE: &str = include_str!("every_field_2.ron");

/// Adds the names of the fields and variants of format 2 that a kind leads to.
fn declared(names: &mut BTreeSet<String>, kind: Kind) {
    let mut add = |owner: &str, fields: &'static [Field]| {
        for field in fields.iter().filter(|field| field.since() <= 2) {
            names.insert(format!("{owner}.{}", field.name()));
            declared(names, field.kind());
        }
    };
    match kind.innermost() {
        Kind::Struct(own) => add(own.name(), own.fields()),
        Kind::Enum(own) => {
            let variants = own.variants().iter().filter(|variant| variant.since() <= 2);
            let named =
                variants.map(|variant| (format!("{}::{}", own.name(), variant.name()), variant));
            let named: Vec<_> = named.collect();
            named.iter().for_each(|(name, variant)| add(name, variant.fields()));
            names.extend(named.into_iter().map(|own| own.0));
        }
        _ => {}
    }
}

/// Adds the names of the variants in a value, and of the fields that differ from their defaults.
fn used(names: &mut BTreeSet<String>, kind: Kind, value: &Value) {
    let (owner, fields, values) = match (kind.innermost(), value) {
        (_, Value::List(entries)) => return entries.iter().for_each(|own| used(names, kind, own)),
        (Kind::Struct(own), Value::Struct(values)) => (own.name().to_owned(), own.fields(), values),
        (Kind::Enum(own), Value::Variant(name, values)) => {
            let variant = own.variants().iter().find(|variant| variant.name() == *name).unwrap();
            names.insert(format!("{}::{name}", own.name()));
            (format!("{}::{name}", own.name()), variant.fields(), values)
        }
        _ => return,
    };
    for (field, (_, value)) in fields.iter().zip(values) {
        if field.is_required() || *value != field.default() {
            names.insert(format!("{owner}.{}", field.name()));
        }
        used(names, field.kind(), value);
    }
}

#[test]
fn the_sample_uses_every_field_and_variant() {
    let effect = Effect::from_ron(SAMPLE).unwrap();
    let [mut all, mut found] = [BTreeSet::new(), BTreeSet::new()];
    declared(&mut all, Effect::schema());
    let Kind::Struct(root) = Effect::schema() else { panic!() };
    let values =
        root.fields().iter().map(|field| (field.name(), effect.get(field.name()).unwrap()));
    used(&mut found, Effect::schema(), &Value::Struct(values.collect()));
    // A shape's mesh has the same fields as an emitter's.
    let unused = all.difference(&found).filter(|name| !name.starts_with("Shape::Mesh."));
    assert_eq!(unused.collect::<Vec<_>>(), [&""; 0]);
    assert!(all.len() > 350, "{}", all.len());
}

#[test]
fn the_sample_keeps_its_meaning() {
    let effect = Effect::from_ron(SAMPLE).unwrap();
    let more = &effect.emitters[8];
    assert_eq!((effect.emitters.len(), effect.budget.priority), (14, -1.0));
    assert_eq!(effect.parameters[2].initial, Color::rgb(0.0, 0.5, 1.0).into());
    assert_eq!([0, 1].map(|key| more.rate_over_time.ease(key)), [Ease::Smooth, Ease::Step]);
    assert_eq!((more.hue, more.space), ((-20.0..=30.0).into(), Some(Space::World)));
    assert_eq!(more.look.region, Some(Region::new(8, 4, 64, 32).rotated(true)));
    assert_eq!(more.look.material.as_ref().unwrap().faces, Faces::Both);
    assert_eq!(effect.strips[0].second_point, Some(Vec3::Y * 1.5));
    assert_eq!(Effect::from_ron(effect.to_ron().unwrap()).unwrap(), effect);
}

/// Files leave out defaults, so changing one would change saved effects.
#[test]
fn it_keeps_its_defaults() {
    let [short, spelt_out] = [include_str!("defaults_2_short.ron"), include_str!("defaults_2.ron")];
    assert_eq!(Effect::from_ron(short).unwrap(), Effect::from_ron(spelt_out).unwrap());
}

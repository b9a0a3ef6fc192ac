//! Baking, saving and loading distance fields.

use billboard_core::glam::{UVec3, Vec3};
use billboard_core::*;

fn cuboid() -> Mesh {
    Model::Box { size: Vec3::new(2.0, 1.0, 3.0) }.into()
}

fn samples(field: &DistanceField) -> impl Iterator<Item = (Vec3, f32)> {
    let DistanceField { corner, cell, columns, rows, .. } = *field;
    let place = move |index: u32| {
        UVec3::new(index % columns, index / columns % rows, index / columns / rows)
    };
    (0..)
        .map(move |index| corner + place(index).as_vec3() * cell)
        .zip(field.distances.iter().copied())
}

#[test]
fn a_box_gets_its_signed_distances_and_progress_rises_to_one() {
    let mut shares = Vec::new();
    let field = DistanceField::bake(&cuboid(), 0.1, |share| shares.push(share)).unwrap();
    assert!(shares.len() > 10 && shares.is_sorted() && shares.last() == Some(&1.0));
    for (point, found) in samples(&field) {
        let beyond = point.abs() - Vec3::new(1.0, 0.5, 1.5);
        let expected = beyond.max(Vec3::ZERO).length() + beyond.max_element().min(0.0);
        assert!((found - expected).abs() < 0.01, "{point}: {found}, not {expected}");
    }
}

#[test]
fn a_wall_thinner_than_a_cell_is_thickened_on_both_sides() {
    let plate = Model::Box { size: Vec3::new(4.0, 0.01, 4.0) };
    let field = DistanceField::bake(&plate.into(), 0.2, |_| {}).unwrap();
    for (point, found) in samples(&field).filter(|own| own.0.abs().max_element() < 1.9) {
        assert!((found - (point.y.abs() - 0.005 - 0.15)).abs() < 1e-3, "{point}: {found}");
    }
}

#[test]
fn it_is_saved_whole_and_damage_is_refused() {
    let field = DistanceField::bake(&cuboid(), 0.5, |_| {}).unwrap();
    let bytes = field.to_bytes();
    assert_eq!(DistanceField::from_bytes(&bytes), Ok(field.clone()));
    let mut not_a_number = bytes.clone();
    not_a_number[40..44].copy_from_slice(&f32::NAN.to_le_bytes());
    let mut no_columns = bytes.clone();
    no_columns[24..28].fill(0);
    for damaged in [
        &bytes[..bytes.len() - 4],
        &bytes[..bytes.len() - 1],
        &bytes[1..],
        &bytes[..12],
        &not_a_number,
        &no_columns,
    ] {
        assert!(DistanceField::from_bytes(damaged).is_err());
    }
    let effect = Effect::from(
        Emitter::default().colliders([Collider::default().solid(Solid::DistanceField(field))]),
    );
    assert_eq!(Effect::from_ron(effect.to_ron().unwrap()), Ok(effect));
}

#[test]
fn what_would_take_too_long_is_refused_before_any_work() {
    let bake = |mesh: &Mesh, cell| {
        DistanceField::bake(mesh, cell, |_| panic!("it has begun")).unwrap_err()
    };
    assert!(matches!(bake(&cuboid(), 0.001), Error::Limit { limit: "MAX_DISTANCES", .. }));
    let heap = Mesh::default().positions(Vec3::AXES).triangles(vec![[0, 1, 2]; 100_000]);
    assert!(matches!(bake(&heap, 0.01), Error::Limit { limit: "MAX_BAKED_AREA", .. }));
    assert!(bake(&cuboid(), f32::NAN).to_string().contains("`cell`"));
    assert!(bake(&Mesh::default(), 1.0).to_string().contains("mesh.positions"));
}

//! The geometry of colliders, worked out from their documentation and not by the library.

use super::*;

/// How far a point is outside a collider at the origin; negative inside. It is measured straight up
/// from a terrain, and along the nearest axis from a box, as a particle's collision radius is.
pub fn clearance(collider: &Collider, point: Vec3) -> f32 {
    let local = collider.rotation.inverse() * (point - collider.position);
    match &collider.solid {
        Solid::Plane { normal } => local.dot(normal.normalize()),
        Solid::Sphere { radius } => local.length() - radius,
        Solid::Box { size } => (local.abs() - size / 2.0).max_element(),
        Solid::HeightField(field) => local.y - terrain_height(field, vec2(local.x, local.z)),
        other => panic!("add the geometry of {other:?}"),
    }
}

/// Bilinear interpolation, as the sum of a tent around each sample.
fn terrain_height(field: &HeightField, at: Vec2) -> f32 {
    let columns = field.columns as usize;
    let rows = field.heights.len() / columns;
    let spacing = field.size / vec2(columns as f32 - 1.0, rows as f32 - 1.0);
    let from_corner = (at + field.size / 2.0).clamp(Vec2::ZERO, field.size);
    let tent = |index: usize| {
        let sample = vec2((index % columns) as f32, (index / columns) as f32);
        (1.0 - (from_corner / spacing - sample).abs()).max(Vec2::ZERO).element_product()
    };
    field.heights.iter().enumerate().map(|(index, height)| height * tent(index)).sum()
}

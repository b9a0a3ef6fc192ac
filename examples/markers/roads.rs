//! Roads between the towns, as ribbons.

use billboard_gpu::glam::DVec3;
use billboard_gpu::*;

use super::places::{Kind, Place};
use super::terrain::{Terrain, WATER};

/// Between points, in metres.
const STEP: f64 = 130.0;
/// Keeps a road clear of the triangles that it crosses, in metres.
const LIFT: f64 = 25.0;

/// It winds a little. `None` if it would cross a lake or a mountain.
fn road(terrain: &Terrain, from: DVec3, to: DVec3) -> Option<Ribbon> {
    let steps = (from.distance(to) / STEP).ceil().max(1.0);
    let aside = (to - from).cross(DVec3::Y);
    let point = |step: u32| {
        let share = f64::from(step) / steps;
        let bend = 0.25 * (7.0 * share + from.x).sin() + 0.05 * (23.0 * share + from.z).sin();
        let point = terrain.surface(from.lerp(to, share) + aside * bend * share * (1.0 - share));
        let is_passable = point.y > WATER.into() && point.y < 1500.0;
        is_passable.then(|| (point - from + DVec3::Y * LIFT).as_vec3())
    };
    let points: Option<Vec<_>> = (0..=steps as u32).map(point).collect();
    let look = Look::default().near_fade(800.0..=2500.0).far_fade(25e3..=60e3).layer(-1);
    let color = [(0.0, Color::rgb(1.0, 0.8, 0.35))];
    Some(Ribbon::default().points(points?).width(45.0).color_along(color).look(look))
}

/// Joins each town to the nearest of those before it.
pub fn build(scene: &mut Scene, terrain: &Terrain, places: &[Place]) -> Result<()> {
    let towns = places.iter().filter(|place| matches!(place.kind, Kind::City | Kind::Town));
    let towns: Vec<_> = towns.map(|place| place.position).collect();
    for (index, &from) in towns.iter().enumerate() {
        let nearest = towns[..index].iter().min_by_key(|other| other.distance(from) as u32);
        if let Some(road) = nearest.and_then(|&to| road(terrain, from, to)) {
            scene.add_ribbon(&road, from)?;
        }
    }
    Ok(())
}

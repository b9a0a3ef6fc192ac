//! Where the places are, and what they are.

use billboard_gpu::glam::{DVec3, dvec3};
use fastrand::Rng;

use super::names;
use super::terrain::{CENTER, SPAN, Terrain, WATER};

/// From the most important down.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    City,
    Lake,
    Town,
    Peak,
    Village,
    Farm,
}

pub struct Place {
    pub kind: Kind,
    pub name: String,
    pub position: DVec3,
    /// Among those of its kind, from 0 to 1.
    pub importance: f32,
}

/// Peaks and lakes.
fn landmarks(terrain: &Terrain, random: &mut Rng) -> Vec<Place> {
    let place = |(position, is_summit): (DVec3, bool)| {
        let stem = names::stem(random);
        let importance = position.y as f32 / 4000.0;
        if is_summit && position.y > 900.0 {
            let name = format!("{stem}horn\n{:.0} m", position.y);
            return Some(Place { kind: Kind::Peak, name, position, importance });
        }
        let is_deep = !is_summit && position.y < f64::from(WATER) - 60.0;
        let position = position.with_y(WATER.into());
        is_deep.then(|| Place {
            kind: Kind::Lake,
            name: format!("Lake {stem}"),
            position,
            importance,
        })
    };
    terrain.extremes().filter_map(place).collect()
}

/// People live on dry land, and rather in valleys.
fn site(terrain: &Terrain, highest: f64, random: &mut Rng) -> DVec3 {
    loop {
        let offset = dvec3(random.f64() - 0.5, 0.0, random.f64() - 0.5) * f64::from(SPAN);
        let site = terrain.surface(CENTER + offset);
        let above_water = site.y - f64::from(WATER);
        if above_water > 2.0 && above_water < highest * random.f64() {
            return site;
        }
    }
}

pub fn settle(terrain: &Terrain, count: usize, seed: u32) -> Vec<Place> {
    let random = &mut Rng::with_seed(seed.into());
    let mut places = landmarks(terrain, random);
    places.truncate(count / 2);
    for rank in 0..count - places.len() {
        let (kind, name, highest) = match rank {
            0..18 => (Kind::City, names::city(rank, random), 300.0),
            18..400 => (Kind::Town, names::word(random), 600.0),
            400..7000 => (Kind::Village, names::word(random), 1100.0),
            _ => (Kind::Farm, names::farm(random), 1800.0),
        };
        places.push(Place {
            kind,
            name,
            position: site(terrain, highest, random),
            importance: random.f32(),
        });
    }
    places
}

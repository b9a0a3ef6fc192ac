//! The births, forces and colliders of a step, as the shaders read them.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use billboard_core::internal::{Field, FieldKind, Obstacle, ObstacleKind, Run};
use billboard_core::{HeightField, Response, Result};
use glam::Vec3;

use crate::assets::heap::Lease;
use crate::assets::table::Table;
use crate::layout::*;

/// The heights of terrains in the table, by the address of their data.
#[derive(Debug, Default)]
pub struct Terrains(HashMap<usize, (Weak<[f32]>, Arc<Lease>)>);

impl Terrains {
    pub fn store(&mut self, table: &mut Table, field: &HeightField) -> Result<Arc<Lease>> {
        let key = field.heights.as_ptr().addr();
        if let Some((_, lease)) = self.0.get(&key) {
            return Ok(lease.clone());
        }
        let texels = field
            .heights
            .chunks(4)
            .map(|four| floats(std::array::from_fn(|i| four[i.min(four.len() - 1)])));
        let lease = Arc::new(table.store(&texels.collect::<Vec<_>>())?);
        self.0.insert(key, (Arc::downgrade(&field.heights), lease.clone()));
        Ok(lease)
    }

    pub fn forget_unused(&mut self) {
        self.0.retain(|_, (heights, _)| heights.strong_count() > 0);
    }
}

pub fn encode_run(run: &Run) -> [Texel; RUN_TEXELS as usize] {
    [
        [run.first, run.id, 0, 0],
        floats(run.origin.extend(run.time)),
        floats(run.origin_step.extend(run.time_step)),
        vector_and_word(run.velocity, 0),
        floats(run.rotations[0]),
        floats(run.rotations[1]),
    ]
}

pub fn encode_field(field: &Field) -> [Texel; FIELD_TEXELS as usize] {
    let kind = match field.kind {
        FieldKind::Radial => FIELD_RADIAL,
        FieldKind::Vortex => FIELD_VORTEX,
        FieldKind::Attractor => FIELD_ATTRACTOR,
        FieldKind::Curl => FIELD_CURL,
    };
    [
        vector_and_word(field.center, kind),
        vector_and_word(field.axis, 0),
        floats([field.strength, field.scale, field.extra, 0.0]),
    ]
}

pub fn encode_obstacle(obstacle: &Obstacle, heights: u32) -> [Texel; OBSTACLE_TEXELS as usize] {
    let (kind, extent, grid) = match &obstacle.kind {
        ObstacleKind::Plane => (OBSTACLE_PLANE, Vec3::ZERO, [0; 4]),
        ObstacleKind::Sphere => (OBSTACLE_SPHERE, Vec3::ZERO, [0; 4]),
        ObstacleKind::Box => (OBSTACLE_BOX, obstacle.half_size, [0; 4]),
        ObstacleKind::Terrain(field) => {
            let grid = [heights, field.columns, field.heights.len() as u32 / field.columns, 0];
            (OBSTACLE_TERRAIN, Vec3::new(field.size.x, 0.0, field.size.y), grid)
        }
    };
    let response = match obstacle.response {
        Response::Stick => RESPONSE_STICK,
        Response::Die => RESPONSE_DIE,
        _ => RESPONSE_BOUNCE,
    };
    [
        vector_and_word(obstacle.center, kind),
        floats(obstacle.rotation),
        vector_and_word(obstacle.velocity, response),
        floats(extent.extend(obstacle.margin)),
        floats([obstacle.bounce, obstacle.friction, 0.0, 0.0]),
        grid,
    ]
}

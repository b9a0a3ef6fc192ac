//! Billboards that the host places, and moves a few at a time.

use anyhow::Result;
use billboard_gpu::glam::{Vec2, Vec3};
use billboard_gpu::{Billboard, BillboardId, Color, Scene, SizeUnit};

use crate::emitters;

/// Half the sides of a box that fills most of the view.
const EXTENT: Vec3 = Vec3::new(18.0, 10.0, 5.0);

pub struct Markers {
    /// In random order, so that those which move together are scattered through the scene's memory.
    ids: Vec<BillboardId>,
    moving: usize,
    random: fastrand::Rng,
}

fn point_in_cube(random: &mut fastrand::Rng) -> Vec3 {
    Vec3::new(random.f32(), random.f32(), random.f32()) * 2.0 - 1.0
}

impl Markers {
    pub fn new(scene: &mut Scene, count: usize, moving: usize) -> Result<Self> {
        let mut random = fastrand::Rng::with_seed(1);
        let marker = Billboard::default()
            .size(Vec2::splat(6.0))
            .color(Color::rgb(0.2, 0.5, 1.0))
            .look(emitters::glow_look().size_unit(SizeUnit::Pixels));
        let all = (0..count).map(|_| marker.clone().position(point_in_cube(&mut random) * EXTENT));
        let mut ids = scene.add_billboards(all)?;
        random.shuffle(&mut ids);
        Ok(Self { ids, moving, random })
    }

    /// Nudges the markers that have stood still the longest.
    pub fn move_some(&mut self, scene: &mut Scene) -> Result<()> {
        for &id in &self.ids[..self.moving] {
            let mut marker = scene.billboard(id)?.clone();
            marker.position += (point_in_cube(&mut self.random) * 0.1).as_dvec3();
            scene.set_billboard(id, marker)?;
        }
        self.ids.rotate_left(self.moving);
        Ok(())
    }
}

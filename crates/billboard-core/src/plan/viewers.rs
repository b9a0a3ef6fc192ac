//! The cameras that a simulation knows of, for weather and budgets.

use glam::{DVec3, Vec2};

use crate::camera::Camera;
use crate::cull::Frustum;
use crate::limits::MAX_CAMERAS;

#[derive(Debug)]
struct Viewer {
    camera: Camera,
    frustum: Frustum,
}

#[derive(Debug, Default)]
pub struct Viewers {
    all: Vec<Viewer>,
    /// Whether they are those of a frame that is over.
    pub are_old: bool,
}

impl Viewers {
    pub fn clear(&mut self) {
        self.all.clear();
        self.are_old = false;
    }

    /// The first of a frame replaces those of the last. Beyond the limit, one replaces the last.
    pub fn add(&mut self, camera: &Camera) {
        if self.are_old {
            self.clear();
        }
        if self.all.iter().all(|known| known.camera != *camera) {
            self.all.truncate(MAX_CAMERAS - 1);
            self.all.push(Viewer { camera: *camera, frustum: Frustum::new(camera, Vec2::ONE) });
        }
    }

    pub fn cameras(&self) -> impl Iterator<Item = &Camera> {
        self.all.iter().map(|viewer| &viewer.camera)
    }

    pub fn first_position(&self) -> Option<DVec3> {
        self.all.first().map(|viewer| viewer.camera.position())
    }

    /// To the nearest, if there is any.
    #[inline]
    pub fn distance_to(&self, point: DVec3) -> Option<f32> {
        self.all
            .iter()
            .map(|viewer| viewer.camera.position().distance(point) as f32)
            .reduce(f32::min)
    }

    #[inline]
    pub fn see(&self, center: DVec3, radius: f32) -> bool {
        self.all.iter().any(|viewer| {
            viewer.frustum.sees((center - viewer.camera.position()).as_vec3(), radius, 0.0)
        })
    }

    pub fn shift(&mut self, offset: DVec3) {
        for Viewer { camera, .. } in &mut self.all {
            *camera = camera.with_position(camera.position() + offset).unwrap_or(*camera);
        }
    }
}

//! The cameras that a simulation knows of, for weather and budgets.

use glam::{DVec3, Vec2};

use crate::camera::Camera;
use crate::cull::Frustum;
use crate::limits::MAX_CAMERAS;

#[derive(Debug)]
struct Viewer {
    camera: Camera,
    frustum: Frustum,
    mask: u64,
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
    pub fn add(&mut self, camera: &Camera, mask: u64) {
        if self.are_old {
            self.clear();
        }
        if let Some(known) = self.all.iter_mut().find(|known| known.camera == *camera) {
            known.mask |= mask;
        } else {
            self.all.truncate(MAX_CAMERAS - 1);
            self.all.push(Viewer {
                camera: *camera,
                frustum: Frustum::new(camera, Vec2::ONE),
                mask,
            });
        }
    }

    pub fn cameras(&self) -> impl Iterator<Item = &Camera> {
        self.all.iter().map(|viewer| &viewer.camera)
    }

    pub fn first_position(&self) -> Option<DVec3> {
        self.all.first().map(|viewer| viewer.camera.position())
    }

    fn showing(&self, mask: u64) -> impl Iterator<Item = &Viewer> {
        self.all.iter().filter(move |viewer| viewer.mask & mask != 0)
    }

    /// To the nearest that shows this mask. It is `None` only if there are no cameras at all.
    #[inline]
    pub fn distance_to(&self, point: DVec3, mask: u64) -> Option<f32> {
        let distances = self.showing(mask).map(|viewer| viewer.camera.position().distance(point));
        (!self.all.is_empty()).then(|| distances.fold(f64::from(f32::MAX), f64::min) as f32)
    }

    #[inline]
    pub fn see(&self, center: DVec3, radius: f32, mask: u64) -> bool {
        self.showing(mask).any(|viewer| {
            viewer.frustum.sees((center - viewer.camera.position()).as_vec3(), radius, 0.0)
        })
    }

    pub fn shift(&mut self, offset: DVec3) {
        for Viewer { camera, .. } in &mut self.all {
            *camera = camera.with_position(camera.position() + offset).unwrap_or(*camera);
        }
    }
}

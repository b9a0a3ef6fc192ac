//! A camera that circles a point.

use std::f32::consts::{FRAC_PI_2, PI};

use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{Quat, Vec2, Vec3};
use billboard_gpu::{Camera, Result};

use super::survey::Extent;

/// From the top of the picture to its bottom, in radians.
const FIELD_OF_VIEW: f32 = 0.7;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Orbit {
    pub target: Vec3,
    pub distance: f32,
    /// In radians.
    yaw: f32,
    pitch: f32,
    pub has_y_down: bool,
}

impl Orbit {
    /// What is flat is seen from the front.
    pub fn new(is_flat: bool, has_y_down: bool) -> Self {
        let [yaw, pitch] = if is_flat || has_y_down { [0.0; 2] } else { [0.3, 0.22] };
        Self { target: Vec3::Y, distance: 6.0, yaw, pitch, has_y_down }
    }

    fn rotation(&self) -> Quat {
        let upright = Quat::from_rotation_x(if self.has_y_down { PI } else { 0.0 });
        upright * Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch)
    }

    /// Comes as near as it can with the whole box in a picture of this shape.
    pub fn frame(&mut self, extent: Extent, aspect: f32) {
        self.target = extent.min.midpoint(extent.max);
        let slope = (0.5 * FIELD_OF_VIEW).tan() * Vec2::new(aspect, 1.0);
        let needed = extent.corners().map(|corner| {
            let seen = self.rotation().conjugate() * (corner - self.target);
            // Effects are round, so their corners are mostly empty.
            0.5 * seen.z + (seen.truncate().abs() / slope).max_element()
        });
        self.distance = needed.into_iter().fold(0.05, f32::max).min(1e6);
    }

    pub fn turn(&mut self, points: Vec2) {
        self.yaw -= 0.007 * points.x;
        self.pitch = (self.pitch + 0.007 * points.y).clamp(-FRAC_PI_2, FRAC_PI_2);
    }

    /// By a share of the picture's height, with Y down.
    pub fn pan(&mut self, shares: Vec2) {
        let height = 2.0 * self.distance * (0.5 * FIELD_OF_VIEW).tan();
        self.target += self.rotation() * Vec3::new(-shares.x, shares.y, 0.0) * height;
    }

    pub fn zoom(&mut self, factor: f32) {
        self.distance = (self.distance / factor).clamp(0.05, 1e6);
    }

    pub fn camera(&self, aspect: f32) -> Result<Camera> {
        let rotation = self.rotation();
        let view = rh::view::look_to_mat4(Vec3::ZERO, rotation * Vec3::NEG_Z, rotation * Vec3::Y);
        let near = 0.01 * self.distance;
        let lens = rh::proj::directx::perspective_infinite_reverse(FIELD_OF_VIEW, aspect, near);
        Camera::new(view, lens)?
            .with_position((self.target + rotation * Vec3::Z * self.distance).into())
    }
}

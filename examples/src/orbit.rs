//! A camera that circles a point.

use billboard_gpu::glam::camera::rh;
use billboard_gpu::glam::{DVec3, Quat, UVec2, Vec2, Vec3};
use billboard_gpu::{Camera, Result};

/// A camera that circles a point, with reversed and infinite depth.
#[derive(Clone, Copy, Debug)]
pub struct Orbit {
    /// What it looks at, in metres.
    pub target: DVec3,
    /// In metres.
    pub distance: f32,
    /// Radians around the vertical.
    pub yaw: f32,
    /// Radians above the horizon.
    pub pitch: f32,
    /// Whether the world is turned over, as in 2D.
    pub y_down: bool,
}

impl Orbit {
    /// Looking slightly down at a point this high above the origin.
    pub const fn around(height: f64, distance: f32) -> Self {
        Self {
            target: DVec3::new(0.0, height, 0.0),
            distance,
            yaw: 0.0,
            pitch: 0.16,
            y_down: false,
        }
    }

    pub(crate) fn drag(&mut self, pixels: Vec2) {
        self.yaw -= pixels.x * 0.006;
        self.pitch = (self.pitch + pixels.y * 0.006).clamp(-1.57, 1.57);
    }

    pub(crate) fn zoom(&mut self, notches: f32) {
        self.distance = (self.distance * 0.9f32.powf(notches)).clamp(0.2, 200_000.0);
    }

    /// The camera for a picture of this size.
    pub fn camera(&self, size: UVec2) -> Result<Camera> {
        let upright = Quat::from_rotation_x(if self.y_down { std::f32::consts::PI } else { 0.0 });
        let rotation =
            upright * Quat::from_rotation_y(self.yaw) * Quat::from_rotation_x(-self.pitch);
        let view = rh::view::look_to_mat4(Vec3::ZERO, rotation * Vec3::NEG_Z, rotation * Vec3::Y);
        let projection = rh::proj::directx::perspective_infinite_reverse(
            0.75,
            size.x as f32 / size.y as f32,
            0.02 * self.distance,
        );
        Camera::new(view, projection)?
            .with_position(self.target + (rotation * Vec3::Z * self.distance).as_dvec3())
    }
}

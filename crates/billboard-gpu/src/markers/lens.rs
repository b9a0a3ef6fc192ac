//! From points relative to the camera to the target's pixels.

use billboard_core::internal::Frustum;
use billboard_core::{Basis, Camera};
use glam::{Mat2, Mat4, Vec2, Vec3, Vec3Swizzles, Vec4, Vec4Swizzles, vec2};

use super::rect::Rect;

/// Not a half, so that a label centred on a whole or half pixel does not flicker between two
/// places.
pub const SNAP_BIAS: f32 = 0.47;

pub struct Lens {
    /// In stereo it is between the eyes.
    pub camera: Camera,
    pub basis: Basis,
    /// Holds those of both eyes. It is for culling, so its pixels are as large as a look's may be.
    pub frustum: Frustum,
    /// Its product with a point is the height of one of the target's pixels there.
    pub pixel: Vec4,
    /// The target's pixels in one of a look's.
    pub ratio: f32,
    pub viewport: Rect,
    /// The distance of the near plane.
    pub near: f32,
    /// From that height along the camera's right and up, to the screen.
    pub axes: Mat2,
    to_clip: Mat4,
    center: Vec2,
    /// From device coordinates to pixels.
    scale: Vec2,
}

impl Lens {
    pub fn new(eyes: &[Camera; 2], corner: Vec2, size: Vec2, ratio: f32) -> Self {
        let camera = Camera::between(eyes);
        let mut frustum = Frustum::new(&camera, size);
        if eyes[0] != eyes[1] {
            frustum.widen_to(&camera, eyes);
        }
        let pixel = frustum.pixel;
        frustum.pixel *= ratio.max(1.0);
        let basis = camera.basis();
        let to_clip = camera.clip_from_relative();
        let scale = size * vec2(0.5, -0.5);
        let [right, up] =
            [basis.right, basis.up].map(|own| (to_clip * own.extend(0.0)).xy() * scale);
        Self {
            camera,
            basis,
            frustum,
            pixel,
            ratio,
            viewport: Rect { min: corner, max: corner + size },
            near: (camera.position() - camera.ray(Vec2::ZERO).0).as_vec3().dot(basis.look),
            axes: Mat2::from_cols(right, up) / up.y.abs(),
            to_clip,
            center: corner + 0.5 * size,
            scale,
        }
    }

    #[inline]
    pub fn pixel_at(&self, point: Vec3) -> f32 {
        self.pixel.dot(point.extend(1.0)).max(0.0)
    }

    /// What is behind the camera lands far outside the view.
    #[inline]
    pub fn project(&self, point: Vec3) -> Vec2 {
        let clip = self.to_clip * point.extend(1.0);
        self.center + clip.xy() / clip.w.max(1e-12) * self.scale
    }

    pub fn to_device(&self, pixel: Vec2) -> Vec2 {
        (pixel - self.center) / self.scale
    }

    /// The move that puts a point on a pixel boundary: the twin of `snapping` in WGSL.
    pub fn snapping(&self, point: Vec3) -> Vec3 {
        let size = 2.0 * self.scale.abs();
        let Basis { right, up, .. } = self.basis;
        let clip = self.to_clip * point.extend(1.0);
        let pixels = (clip.truncate().xy() / clip.w.max(1e-12) * 0.5 + 0.5) * size;
        let per_metre =
            vec2((self.to_clip * right.extend(0.0)).x, (self.to_clip * up.extend(0.0)).y);
        let nudge = ((pixels + SNAP_BIAS).floor() - pixels) * 2.0 / size * clip.w / per_metre;
        right * nudge.x + up * nudge.y
    }
}

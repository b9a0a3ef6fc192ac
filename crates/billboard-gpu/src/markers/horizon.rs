//! How far the host's geometry was from a view, a few frames ago.

use billboard_core::Camera;
use glam::{DVec3, Vec2, Vec4Swizzles, vec2};

use crate::scene::footprint::Footprint;

#[derive(Debug)]
pub struct Horizon {
    pub camera: Camera,
    /// As in the scene's `History`.
    pub shift: DVec3,
    /// Of the view, in pixels.
    pub size: Vec2,
    /// The side of a cell, in pixels.
    pub block: u32,
    /// From one row of cells to the next.
    pub stride: u32,
    /// The farthest in each cell, ahead of the camera.
    pub distances: Vec<f32>,
}

impl Horizon {
    /// As `whole_or_hidden` in WGSL, and in doubt false. `shift` is the scene's present one. One
    /// that `is_held` has to be a cell deeper behind the hill, so that it does not come and go.
    pub fn hides(&self, marker: &Footprint, shift: DVec3, slack: f32, is_held: bool) -> bool {
        let foot = (marker.position - (shift - self.shift) - self.camera.position()).as_vec3();
        let clip = self.camera.clip_from_relative() * foot.extend(1.0);
        if !marker.is_whole || clip.xy().abs().max_element() >= clip.w {
            return false;
        }
        let pixel = (clip.xy() / clip.w * vec2(0.5, -0.5) + 0.5) * self.size;
        let distance = -foot.dot(self.camera.basis().look) - marker.depth_offset - slack;
        let is_covered = |step: Vec2| {
            let cell = (pixel + step).min(self.size - 1.0).as_uvec2() / self.block;
            let farthest = self.distances.get((cell.y * self.stride + cell.x) as usize);
            farthest.is_some_and(|&farthest| distance > farthest)
        };
        let around = |pixels: f32| {
            let steps = [Vec2::NEG_ONE, vec2(1.0, -1.0), vec2(-1.0, 1.0), Vec2::ONE];
            steps.into_iter().all(|step| is_covered(step * pixels))
        };
        around(1.0) && (!is_held || around(2.0 + self.block as f32))
    }
}

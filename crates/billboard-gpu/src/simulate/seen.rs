//! The depth that a view has left for particles to collide with.

use billboard_core::internal::{ColliderParams, SimSpace};
use billboard_core::{Camera, record};
use glam::{DVec3, Vec3, Vec4};

record! {
    /// That view's camera, for points relative to its eye.
    pub struct SeenCamera {
        /// The columns of the matrix to clip space, and of its inverse.
        clip_x: Vec4,
        clip_y: Vec4,
        clip_z: Vec4,
        clip_w: Vec4,
        back_x: Vec4,
        back_y: Vec4,
        back_z: Vec4,
        back_w: Vec4,
        /// The way to the eye is this, less the point times `perspective`.
        look: Vec3,
        perspective: f32,
        /// Where nothing was drawn.
        far_depth: f32,
    }
}

#[derive(Clone, Debug)]
pub struct Seen {
    /// The bits of depth values.
    pub texture: wgpu::TextureView,
    pub camera: SeenCamera,
    pub eye: DVec3,
    /// The scene's frame in which it was seen.
    pub frame: u32,
}

impl Seen {
    pub fn new(texture: wgpu::TextureView, camera: &Camera, frame: u32) -> Self {
        let clip = camera.clip_from_relative();
        let back = clip.as_dmat4().inverse().as_mat4();
        let own = SeenCamera {
            clip_x: clip.x_axis,
            clip_y: clip.y_axis,
            clip_z: clip.z_axis,
            clip_w: clip.w_axis,
            back_x: back.x_axis,
            back_y: back.y_axis,
            back_z: back.z_axis,
            back_w: back.w_axis,
            look: camera.basis().look * f32::from(camera.is_orthographic()),
            perspective: f32::from(!camera.is_orthographic()),
            far_depth: f32::from(!camera.has_reversed_depth()),
        };
        Self { texture, camera: own, eye: camera.position(), frame }
    }

    /// Puts a collider of depth at the eye, as `depth.wgsl` describes.
    pub fn place(&self, collider: ColliderParams, space: &SimSpace) -> ColliderParams {
        let center = space.to_local(self.eye);
        ColliderParams {
            center,
            rotation: space.rotation.conjugate(),
            cell: space.scale,
            columns: 1,
            ..collider
        }
    }
}

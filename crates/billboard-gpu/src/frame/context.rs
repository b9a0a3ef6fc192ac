//! What every stage of a view's frame reads.

use billboard_core::Camera;
use billboard_core::internal::{Frustum, check};
use glam::UVec2;

use crate::options::ViewOptions;
use crate::scene::state::Scene;
use crate::target::Target;

/// What the host has set on a view.
#[derive(Clone, Debug)]
pub struct ViewSettings {
    /// Of the viewport, in pixels from the target's top left.
    pub corner: UVec2,
    pub size: UVec2,
    /// The one that is being prepared for, or was last.
    pub target: Target,
    pub options: ViewOptions,
    pub mask: u64,
    pub depth: Option<wgpu::Texture>,
    pub color: Option<wgpu::Texture>,
    /// Whether the GPU counts what it culls in this frame.
    pub counts_culled: bool,
}

impl ViewSettings {
    pub fn new(size: UVec2) -> Self {
        // Picking goes by this target until the view has been prepared for one.
        let usual = Target::new(wgpu::TextureFormat::Rgba8UnormSrgb);
        Self {
            corner: UVec2::ZERO,
            size,
            target: usual.depth(wgpu::TextureFormat::Depth32Float),
            options: ViewOptions::default(),
            mask: u64::MAX,
            depth: None,
            color: None,
            counts_culled: false,
        }
    }

    pub fn has_multisampled_depth(&self) -> bool {
        self.depth.as_ref().is_some_and(|depth| depth.sample_count() > 1)
    }

    /// For passes that do their own depth test.
    pub fn require_depth(&self) -> billboard_core::Result<()> {
        let problem = "is missing, and splatting and reduced resolution must test against it; \
                       call `View::set_depth`";
        check::require(
            self.target.depth.is_none() || self.depth.is_some(),
            "depth texture",
            problem,
        )
    }
}

pub struct Frame<'a> {
    pub scene: &'a Scene,
    pub camera: &'a Camera,
    pub view: &'a ViewSettings,
    pub frustum: Frustum,
}

impl<'a> Frame<'a> {
    pub fn new(scene: &'a Scene, camera: &'a Camera, view: &'a ViewSettings) -> Self {
        Self { scene, camera, view, frustum: Frustum::new(camera, view.size.as_vec2()) }
    }
}

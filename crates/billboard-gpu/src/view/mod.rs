//! One camera's picture of a scene.

mod area;
pub mod batch;
mod cpu_order;
pub mod draw;
mod frame;
pub mod gpu_order;
pub mod indices;
pub mod inputs;
mod listing;
mod offscreen;
pub mod options;
pub mod orient;
mod rules;
mod shelf;
pub mod source;
pub mod stats;

use billboard_core::Result;
use billboard_core::internal::check;
use glam::UVec2;

use self::draw::Draw;
use self::frame::ViewMemory;
use self::options::ViewOptions;
use self::stats::Stats;
use crate::{Renderer, Target};

/// A viewport and what has been prepared for it. Use one for each camera that is drawn in a submission.
#[derive(Debug)]
pub struct View {
    pub(crate) corner: UVec2,
    pub(crate) size: UVec2,
    pub(crate) target: Option<Target>,
    /// The one that was last prepared for.
    pub(crate) last_target: Target,
    pub(crate) last_reduced: bool,
    pub(crate) options: ViewOptions,
    depth: Option<wgpu::Texture>,
    renderer: Option<u32>,
    memory: ViewMemory,
    draws: Vec<Draw>,
    stats: Stats,
}

impl View {
    /// A view of a whole target of this size in pixels. If either is zero it draws nothing, and the scene
    /// still runs.
    pub fn new(width: u32, height: u32) -> Self {
        Self {
            corner: UVec2::ZERO,
            size: UVec2::new(width, height),
            target: None,
            last_target: Target::new(wgpu::TextureFormat::Rgba8UnormSrgb)
                .depth(wgpu::TextureFormat::Depth32Float),
            last_reduced: false,
            options: ViewOptions::default(),
            depth: None,
            renderer: None,
            memory: ViewMemory::default(),
            draws: Vec::new(),
            stats: Stats::default(),
        }
    }

    /// Makes it a view of a whole target of this size in pixels.
    pub fn resize(&mut self, width: u32, height: u32) {
        self.set_viewport(0, 0, width, height);
    }

    /// States the viewport that the host sets on its pass, in pixels from the target's top left.
    pub fn set_viewport(&mut self, x: u32, y: u32, width: u32, height: u32) {
        (self.corner, self.size) = (UVec2::new(x, y), UVec2::new(width, height));
    }

    /// Draws into another target than the renderer's own, or with `None` into that again. The next `prepare` compiles its shaders.
    ///
    /// # Errors
    /// If the target is invalid.
    pub fn set_target(&mut self, target: impl Into<Option<Target>>) -> Result<()> {
        let target = target.into();
        target.iter().try_for_each(Target::validate).map(|()| self.target = target)
    }

    /// Gives it the host's depth texture, for soft particles, splatting and reduced resolution. `prepare` copies
    /// it when one of those is in use, so it can stay attached to the pass.
    ///
    /// # Errors
    /// Unless it is a depth texture of one layer with `TEXTURE_BINDING`.
    pub fn set_depth(&mut self, texture: Option<&wgpu::Texture>) -> Result<()> {
        texture
            .map_or(Ok(()), offscreen::check_depth_texture)
            .map(|()| self.depth = texture.cloned())
    }

    /// Replaces the options.
    ///
    /// # Errors
    /// If `splat_size` is out of range.
    pub fn set_options(&mut self, options: ViewOptions) -> Result<()> {
        check::number("splat_size", options.splat_size, 0.0..=16.0).map(|()| self.options = options)
    }

    /// The options.
    pub fn options(&self) -> ViewOptions {
        self.options
    }

    /// What the last `prepare` found and cost.
    pub fn stats(&self) -> Stats {
        self.stats
    }

    pub(crate) fn draws_for(&self, renderer: &Renderer) -> Option<&[Draw]> {
        (self.renderer == Some(renderer.id)).then_some(&self.draws)
    }
}

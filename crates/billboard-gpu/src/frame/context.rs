//! What every stage of a view's frame reads.

use billboard_core::internal::{Frustum, check};
use billboard_core::{Camera, Result};
use glam::{DVec3, UVec2, Vec2, Vec4};

use super::host_texture::HostTexture;
use crate::assets::light_shader::BoundLight;
use crate::assets::style::{Cutouts, RenderPhase, Style};
use crate::assets::variant::Hosting;
use crate::device::gpu::Gpu;
use crate::markers::lens::Lens;
use crate::options::ViewOptions;
use crate::pass::{Eye, Pass, Phase};
use crate::scene::state::Scene;
use crate::target::{Attachment, Target};

/// The host's attachments for one eye.
#[derive(Clone, Debug, Default)]
pub struct EyeTextures {
    pub depth: Option<HostTexture>,
    pub color: Option<HostTexture>,
}

/// What the host has set on a view.
#[derive(Clone, Debug)]
pub struct ViewSettings {
    /// Of the viewport, in pixels from the target's top left.
    pub corner: UVec2,
    pub size: UVec2,
    /// Those that are being prepared for, or were last. There is at least one.
    pub passes: Vec<Pass>,
    pub options: ViewOptions,
    pub mask: u64,
    pub light: Option<BoundLight>,
    pub eyes: [EyeTextures; 2],
    /// In pixels.
    pub jitter: Vec2,
    pub pixel_ratio: f32,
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
            passes: vec![Pass::usual(usual.depth(wgpu::TextureFormat::Depth32Float))],
            options: ViewOptions::default(),
            mask: u64::MAX,
            light: None,
            eyes: Default::default(),
            jitter: Vec2::ZERO,
            pixel_ratio: 1.0,
            counts_culled: false,
        }
    }

    pub fn lens(&self, eyes: &[Camera; 2]) -> Lens {
        Lens::new(eyes, self.corner.as_vec2(), self.size.as_vec2(), self.pixel_ratio)
    }

    fn targets_of(&self, phase: Phase) -> impl Iterator<Item = &Target> {
        self.passes.iter().filter(move |pass| pass.has(phase)).map(|pass| &pass.target)
    }

    /// The one that blended things are drawn into.
    pub fn main_target(&self) -> Target {
        *self.targets_of(Phase::Blended).find(|own| own.blends()).unwrap_or(&self.passes[0].target)
    }

    /// Each target into which a layer can be blended.
    pub fn blending_targets(&self) -> impl Iterator<Item = &Target> {
        self.targets_of(Phase::Blended)
            .chain(self.targets_of(Phase::Overlays))
            .filter(|own| own.blends())
    }

    /// Whether blended things may be drawn as a layer over the screen.
    pub fn allows_layers(&self) -> bool {
        self.targets_of(Phase::Blended).all(Target::blends)
            && self.blending_targets().next().is_some()
    }

    /// Of the host's.
    pub fn has_fog(&self) -> bool {
        self.light.as_ref().is_some_and(|light| light.source.has_fog)
    }

    pub fn needs_motion(&self) -> bool {
        self.passes.iter().any(|pass| pass.target.has(Attachment::Motion))
    }

    pub fn is_multiview(&self) -> bool {
        self.passes.iter().any(|pass| pass.target.multiview)
    }

    pub fn eye_count(&self) -> usize {
        1 + usize::from(
            self.is_multiview() || self.passes.iter().any(|pass| pass.eye == Eye::Right),
        )
    }

    /// The left eye's, if every eye has one like it.
    pub fn depth(&self) -> Option<&HostTexture> {
        let left = self.eyes[0].depth.as_ref()?;
        let last = self.eyes[self.eye_count() - 1].depth.as_ref()?;
        (left.is_multisampled() == last.is_multisampled()).then_some(left)
    }

    /// The left eye's, if every eye has one.
    pub fn color(&self) -> Option<&HostTexture> {
        self.eyes[self.eye_count() - 1].color.as_ref().and(self.eyes[0].color.as_ref())
    }

    pub fn has_multisampled_depth(&self) -> bool {
        self.depth().is_some_and(HostTexture::is_multisampled)
    }

    /// For passes that do their own depth test.
    pub fn require_depth(&self) -> Result<()> {
        let problem = "is missing, and splatting and reduced resolution must test against it; \
                       call `View::set_depth`";
        let is_needed = self.blending_targets().any(|target| target.depth.is_some());
        check::require(!is_needed || self.depth().is_some(), "depth texture", problem)
    }

    pub fn reads_depth_in_place(&self, gpu: &Gpu) -> bool {
        let is_possible = !gpu.capabilities.is_gl && !self.is_multiview() && self.allows_layers();
        self.options.depth_in_place
            && is_possible
            && self.depth().is_some()
            && !self.blending_targets().any(Target::writes_depth)
    }

    pub fn cutouts(&self) -> Cutouts {
        let targets = || self.targets_of(Phase::Cutouts);
        match targets().all(Target::has_coverage) {
            true => Cutouts::Covered,
            false if targets().any(Target::writes_depth) => Cutouts::Cut,
            false => Cutouts::Sorted,
        }
    }

    /// The passes that draw a style in one of its phases, with their numbers.
    pub fn passes_for(
        &self,
        style: Style,
        phase: RenderPhase,
    ) -> impl Iterator<Item = (usize, &Pass)> {
        let casts_shadow = phase >= RenderPhase::Reduced && !style.refracts;
        let takes = move |pass: &Pass| match phase {
            _ if style.on_top => pass.has(Phase::Overlays) && pass.target.blends(),
            _ if phase.writes_depth() => pass.has(Phase::Cutouts),
            _ => pass.has(Phase::Blended) && (pass.target.blends() || casts_shadow),
        };
        self.passes
            .iter()
            .enumerate()
            .filter(move |(_, pass)| pass.has_layer(style.layer) && takes(pass))
    }

    pub fn shows_everything(&self) -> bool {
        self.passes.iter().any(|pass| pass.target.blends() && *pass == Pass::usual(pass.target))
    }

    /// Whether any pass shows a style.
    pub fn shows(&self, style: Style, cutouts: Cutouts) -> bool {
        let mut passes = self.passes_for(style, style.phase_in(cutouts, false));
        passes.any(|(_, pass)| pass.target.blends() || !style.additive)
    }

    pub fn hosting(&self, gpu: &Gpu, phase: RenderPhase) -> Hosting {
        let is_solid = phase.writes_depth();
        let writes =
            |content| is_solid && self.targets_of(Phase::Cutouts).any(|own| own.has(content));
        let in_place = !is_solid && phase != RenderPhase::Reduced && self.reads_depth_in_place(gpu);
        Hosting::when([
            (writes(Attachment::Motion), Hosting::MOTION),
            (writes(Attachment::Normal), Hosting::NORMALS),
            (is_solid && self.targets_of(Phase::Cutouts).count() > 1, Hosting::INVARIANT),
            (in_place, Hosting::DEPTH_IN_PLACE),
            (in_place && self.has_multisampled_depth(), Hosting::MULTISAMPLED),
            (self.is_multiview(), Hosting::BOTH_EYES),
            (self.has_fog(), Hosting::FOG),
        ])
    }
}

/// How a view saw a scene in one of its frames.
#[derive(Clone, Copy, Debug)]
pub struct Sight {
    pub eyes: [Camera; 2],
    /// In widths and heights of the view.
    pub jitter: Vec2,
    /// As in the scene's `History`.
    pub frame: u32,
    pub shift: DVec3,
}

impl Sight {
    pub fn new(scene: &Scene, eyes: [Camera; 2], view: &ViewSettings) -> Self {
        let jitter = view.jitter / view.size.max(UVec2::ONE).as_vec2();
        Self { eyes, jitter, frame: scene.history.frame, shift: scene.history.shift }
    }
}

pub struct Frame<'a> {
    pub scene: &'a Scene,
    /// What things face, and are measured from. In stereo it is between the eyes.
    pub camera: Camera,
    pub now: Sight,
    /// Its last one, or else the present.
    pub past: Sight,
    pub view: &'a ViewSettings,
    /// Holds those of both eyes. It is for culling, so its pixels are as large as a look's may be.
    pub frustum: Frustum,
    /// Its product with a point is the height of one of the target's pixels there.
    pub pixel: Vec4,
}

impl<'a> Frame<'a> {
    pub fn new(scene: &'a Scene, eyes: [Camera; 2], view: &'a ViewSettings) -> Self {
        let Lens { camera, frustum, pixel, .. } = view.lens(&eyes);
        let now = Sight::new(scene, eyes, view);
        Self { scene, camera, now, past: now, view, frustum, pixel }
    }
}

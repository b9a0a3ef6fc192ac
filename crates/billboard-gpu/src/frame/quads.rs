//! The pipelines that draw a batch's quads.

use std::sync::Arc;

use billboard_core::{Error, Result};
use billboard_shaders::internal::{common, draw};
use wgpu::{BlendComponent, BlendFactor, BlendState, CompareFunction, ShaderStages, TextureFormat};

use super::beside::Beside;
use super::context::ViewSettings;
use super::inputs::ViewLayout;
use super::quad_layout::Access;
use crate::assets::functions::CustomWgsl;
use crate::assets::images::pages::PAGES;
use crate::assets::light_shader::{LightKey, LightSource};
use crate::assets::style::{RenderPhase, Style};
use crate::assets::variant::{Hosting, Uses, Variant};
use crate::device::bindings::{self, Binding};
use crate::device::gpu::{CacheKey, Gpu};
use crate::device::outputs::Output;
use crate::device::pipelines::Module;
use crate::device::wgsl::Wgsl;
use crate::target::{Attachment, Target};

const LABEL: &str = "billboard draw";
pub const REDUCED_COLOR: TextureFormat = TextureFormat::Rgba16Float;
pub const REDUCED_DEPTH: TextureFormat = TextureFormat::Depth32Float;
const NO_REFRACTION: &str =
    "fn refracted(p: Point, color: vec4f, n: vec3f, b: Coordinates) -> vec4f { return color; }\n";

/// What specks may use. Their size on the screen must be known, and their fragments cheap.
const SPECK_USES: Uses = Uses::all_of(&[
    Uses::PARTICLES,
    Uses::VARIED,
    Uses::CURVES,
    Uses::DETAILS,
    Uses::EXTRAS,
    Uses::MATRICES,
    Uses::FADES,
    Uses::FLIPBOOKS,
    Uses::ADDED_COLOR,
    Uses::UNFOLDED,
]);

/// What the library's own cut-outs are drawn into, so that splats and reduced layers can test them.
pub fn cutout_target() -> Target {
    Target::depth_only(REDUCED_DEPTH)
}

pub fn reduced_target(view: &ViewSettings) -> Target {
    let small = Target::new(REDUCED_COLOR).read_only_depth(true);
    if view.depth().is_some() { small.depth(REDUCED_DEPTH) } else { small }
}

/// Those into which a view draws the quads of a style.
pub fn targets_for(view: &ViewSettings, style: Style, phase: RenderPhase) -> Vec<Target> {
    let targets = view.passes_for(style, phase).map(|(_, pass)| pass.target);
    match phase {
        RenderPhase::Reduced => targets.take(1).map(|_| reduced_target(view)).collect(),
        _ => targets.collect(),
    }
}

/// All that the pipelines of a batch depend on.
#[derive(Clone, Debug, Hash, PartialEq, Eq)]
pub struct DrawKey {
    pub target: Target,
    pub reversed_depth: bool,
    pub phase: RenderPhase,
    pub variant: Variant,
    /// None unless the variant uses them.
    pub fragments: CustomWgsl,
    /// The view's. It is left out where it is not used.
    pub light: Option<LightKey>,
    /// Whether the vertex shader resolves the items itself.
    pub inline: bool,
    /// Whether each quad is one triangle, whose other fragments are discarded.
    pub specks: bool,
}

#[derive(Clone)]
pub struct DrawPipeline {
    /// Group 1.
    pub layout: wgpu::BindGroupLayout,
    pub pipeline: wgpu::RenderPipeline,
}

impl DrawKey {
    /// The simplest one. That it compiles shows that the device can blend into the target.
    pub fn plain(gpu: &Gpu, target: Target, reversed_depth: bool, phase: RenderPhase) -> Self {
        Self {
            target,
            reversed_depth,
            phase,
            variant: Variant::default().with(Uses::PARTICLES),
            fragments: CustomWgsl::no_fragments(),
            light: None,
            inline: !gpu.capabilities.compute,
            specks: false,
        }
    }

    /// Whether the device can draw into each of a view's targets.
    pub fn check_passes(gpu: &Gpu, view: &ViewSettings, reversed_depth: bool) -> Result<()> {
        view.passes.iter().try_for_each(|pass| Self::check(gpu, pass.target, reversed_depth))
    }

    pub fn check(gpu: &Gpu, target: Target, reversed_depth: bool) -> Result<()> {
        let mut plain = Self::plain(gpu, target, reversed_depth, RenderPhase::Blend);
        plain.variant.hosting = Hosting::when([(target.multiview, Hosting::BOTH_EYES)]);
        gpu.get(&plain.for_drawing()).map(drop)
    }

    /// The same for another of the passes that draw its batch.
    #[must_use]
    pub fn in_target(&self, target: Target) -> Self {
        Self { target, ..self.clone() }
    }

    #[must_use]
    pub fn with_variant(&self, variant: Variant, fragments: &CustomWgsl) -> Self {
        let fragments = match variant.uses.contains(Uses::CUSTOM) {
            true => fragments.clone(),
            false => CustomWgsl::no_fragments(),
        };
        Self { variant, fragments, ..self.clone() }
    }

    /// A speck's edges are cut in the fragment shader, so multisampling would not smooth them.
    pub fn allows_specks(&self) -> bool {
        self.target.samples == 1
            && SPECK_USES.contains(self.variant.uses)
            && self.variant.materials.is_empty()
    }

    /// A shadow map cannot be bound while it is drawn.
    pub fn is_lit_by_host(&self) -> bool {
        let is_needed =
            self.variant.uses.contains(Uses::LIGHT) || self.variant.hosting.contains(Hosting::FOG);
        self.light.is_some() && is_needed && self.target.has(Attachment::Color)
    }

    #[must_use]
    pub fn lit_as(self, view: &ViewSettings) -> Self {
        Self { light: view.light.as_ref().map(|own| LightKey::new(&own.source)), ..self }
    }

    fn light_source(&self) -> Option<Arc<LightSource>> {
        self.light.as_ref()?.source()
    }

    /// The key under which its render pipeline is kept. Many variants draw their quads alike.
    pub fn for_drawing(&self) -> Self {
        let unused = if self.inline { Uses::empty() } else { Uses::OF_RESOLVING };
        // Without multisampling there is no coverage.
        let is_cut = self.phase == RenderPhase::Coverage && !self.target.has_coverage();
        let phase = if is_cut { RenderPhase::Cutout } else { self.phase };
        let light = self.light.clone().filter(|_| self.is_lit_by_host());
        Self { variant: self.variant.without(unused), phase, light, ..self.clone() }
    }

    /// Where only depth is drawn, what blends covers a share of the pixels.
    fn dithers(&self) -> bool {
        !self.target.blends() && !self.phase.writes_depth()
    }

    pub fn source(&self) -> Wgsl {
        let is_reduced = self.phase == RenderPhase::Reduced;
        let phase = if is_reduced { RenderPhase::Blend } else { self.phase };
        // A shader that could discard would lose its early depth test.
        let drop_if = match self.specks || self.dithers() || phase == RenderPhase::Cutout {
            true => "fn drop_if(condition: bool) { if condition { discard; } }\n",
            false => "fn drop_if(condition: bool) {}\n",
        };
        let refraction = match self.variant.refracts() {
            true if self.target.multiview => [draw::REFRACTION, draw::BOTH_BACKDROPS],
            true => [draw::REFRACTION, draw::ONE_BACKDROP],
            false => [NO_REFRACTION, ""],
        };
        let quads = match self.inline {
            true => Wgsl::new().resolving(self.variant, Access::None).files([draw::INLINE_QUADS]),
            false => Wgsl::new().batch(self.variant, Access::Reads).files([draw::WRITTEN_QUADS]),
        };
        let quads = match self.variant.reads_depth_in_place() {
            true => quads
                .host_depth(self.variant.hosting.contains(Hosting::MULTISAMPLED))
                .files([draw::DEPTH_IN_PLACE]),
            false => quads.files([draw::DEPTH_COPIED]),
        };
        let quads = match self.light_source() {
            Some(own) => quads.files([common::SURFACE, draw::HOST_LIGHT, &own.wgsl]),
            None => quads.files([draw::OWN_LIGHT]),
        };
        quads
            .files([if self.target.multiview { draw::BOTH_EYES } else { draw::ONE_EYE }])
            .names::<RenderPhase>()
            .constant("PHASE", phase as u32)
            .constant("REDUCED", is_reduced)
            .constant("SPECKS", self.specks)
            .constant("DITHERS", self.dithers())
            .output(&self.target)
            .varyings(self.variant, self.specks)
            .sampling(self.variant.colors, self.variant.maps)
            .files([common::CUSTOM, draw::VERTEX, draw::LIGHT, draw::FRAGMENT, drop_if])
            .files([draw::MAPS, draw::MATERIAL, draw::TEXT, draw::FOOT])
            .files(refraction)
            .files([self.fragments.source().as_str()])
    }

    fn output(&self) -> Output {
        let compare = match self.reversed_depth {
            true => CompareFunction::GreaterEqual,
            false => CompareFunction::LessEqual,
        };
        let blended = Output::blended(self.target, compare);
        let opaque = Output::opaque(self.target, compare);
        let factors = |src_factor, dst_factor| BlendComponent {
            src_factor,
            dst_factor,
            ..Default::default()
        };
        let darken = BlendState {
            color: factors(BlendFactor::Dst, BlendFactor::Zero),
            alpha: factors(BlendFactor::Zero, BlendFactor::One),
        };
        match self.phase {
            _ if self.dithers() => opaque,
            RenderPhase::Cutout => opaque,
            RenderPhase::Coverage => Output { coverage: true, ..opaque },
            RenderPhase::Multiply => Output { blend: Some(darken), ..blended },
            RenderPhase::Reduced | RenderPhase::Blend => blended,
        }
    }

    fn compile(&self, gpu: &Gpu) -> DrawPipeline {
        let own = [
            (0, (ShaderStages::VERTEX_FRAGMENT, Binding::Uniform)),
            (1, (ShaderStages::VERTEX, Binding::Data)),
        ];
        let pages = self.variant.pages().layout();
        let pages = pages.map(|(number, kind)| (number, (ShaderStages::FRAGMENT, kind)));
        let beside = Beside::of(self.variant).map(|own| (own as u32, own.layout(self.variant)));
        let layout = bindings::mixed_layout(gpu, LABEL, own.into_iter().chain(pages).chain(beside));
        let view = gpu.get(&ViewLayout);
        let light = self.light_source();
        let groups: Vec<_> =
            [&view, &layout].into_iter().chain(light.iter().flat_map(|own| &own.layout)).collect();
        let module = Module::new(gpu, LABEL, self.source(), &groups);
        DrawPipeline { pipeline: module.render("vertex", "fragment", self.output()), layout }
    }
}

impl CacheKey for DrawKey {
    type Made = Result<DrawPipeline>;

    fn make(&self, gpu: &Gpu) -> Self::Made {
        if self.target.multiview && !gpu.device.features().contains(wgpu::Features::MULTIVIEW) {
            let fix = "request `Features::MULTIVIEW`, or give each eye a pass";
            return Err(Error::Unsupported { capability: "multiview".to_owned(), fix });
        }
        // OpenGL has sixteen texture slots.
        let of_light = self.light_source().map_or(0, |own| own.textures);
        let textures = of_light + Beside::of(self.variant).filter(|own| own.is_texture()).count();
        if gpu.capabilities.is_gl && self.variant.pages().count() as usize + textures > PAGES {
            let capability = "more than sixteen textures in one draw".to_owned();
            return Err(Error::Unsupported { capability, fix: "use fewer texture views" });
        }
        if self.light.is_some() {
            let fix = "bind fewer textures in it, or request higher limits";
            return gpu.checked("the host's light shader", fix, || self.compile(gpu));
        }
        if !self.fragments.is_empty() {
            let fix = "simplify the custom WGSL";
            return gpu.checked("a custom fragment function", fix, || self.compile(gpu));
        }
        let what = self.target.describe();
        let fix = "choose another format or sample count";
        if gpu.capabilities.in_browser && !self.target.is_guaranteed(gpu.device.features()) {
            return Err(Error::Unsupported { capability: what, fix });
        }
        gpu.checked(&what, fix, || self.compile(gpu))
    }

    fn is_obsolete(&self) -> bool {
        self.fragments.is_obsolete() || (self.light.is_some() && self.light_source().is_none())
    }
}

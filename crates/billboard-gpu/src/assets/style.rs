//! What a look asks of the draw call that shows it.

use billboard_core::internal::{CompiledLook, LookFeatures, MaterialFeatures};

/// What a splat's look may have.
pub const SPLAT_LOOK: LookFeatures = LookFeatures::all_of(&[
    LookFeatures::ADDITIVE,
    LookFeatures::REDUCED,
    LookFeatures::PLAYS_ONCE,
    LookFeatures::STEADY,
    LookFeatures::TEXTURE,
    LookFeatures::FLIPBOOK,
    LookFeatures::FRAMES_BY_LIFE,
    LookFeatures::RANDOM_FRAME,
    LookFeatures::ON_TOP,
    LookFeatures::ADDED_COLOR,
    LookFeatures::OTHER_MODE,
    LookFeatures::TARGET,
    LookFeatures::PIVOT,
    LookFeatures::XZ_PLANE,
    LookFeatures::USES_PIXELS,
    LookFeatures::PIXEL_UNIT,
    LookFeatures::SNAP,
    LookFeatures::FADES,
    LookFeatures::NO_FOG,
]);

billboard_core::tags! {
    /// The kinds of draw within a layer, in the order in which they are made.
    pub enum RenderPhase: PHASE {
        Cutout,
        Coverage,
        Multiply,
        /// Blended, at reduced resolution.
        Reduced,
        Blend,
    }
}

impl RenderPhase {
    pub fn writes_depth(self) -> bool {
        self <= Self::Coverage
    }
}

/// The most that a view's passes can do for looks that write depth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutouts {
    Sorted,
    Cut,
    Covered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Style {
    pub on_top: bool,
    pub layer: i8,
    pub phase: RenderPhase,

    pub is_mesh: bool,
    /// Of a mesh whose triangles share their vertices.
    pub indices: Option<MeshIndices>,
    /// Each item needs `1 << corner_shift` vertices.
    pub corner_shift: u32,
    pub additive: bool,
    pub soft: bool,
    pub refracts: bool,
    /// Whether it could be cut to its texture's outline.
    pub trims: bool,
}

pub fn corner_shift(vertices: u32) -> u32 {
    vertices.next_power_of_two().ilog2().max(2)
}

impl Style {
    pub fn of(look: &CompiledLook) -> Self {
        let phases = [
            (LookFeatures::COVERAGE, RenderPhase::Coverage),
            (LookFeatures::CUTS, RenderPhase::Cutout),
            (LookFeatures::MULTIPLY, RenderPhase::Multiply),
            (LookFeatures::REDUCED, RenderPhase::Reduced),
        ];
        let phase = phases.into_iter().find(|&(feature, _)| look.has(feature));
        let is_ribbon = look.has(LookFeatures::ON_RIBBON);
        Self {
            on_top: look.has(LookFeatures::ON_TOP),
            layer: look.layer,
            phase: phase.map_or(RenderPhase::Blend, |(_, phase)| phase),

            is_mesh: false,
            indices: None,
            corner_shift: corner_shift(if is_ribbon { 4 } else { look.corners }),
            additive: look.has(LookFeatures::ADDITIVE),
            soft: look.has(LookFeatures::SOFT),
            refracts: look.materials.contains(MaterialFeatures::REFRACTION),
            trims: look.has(LookFeatures::TEXTURE)
                && !look.has(LookFeatures::CUSTOM_FRAGMENT | LookFeatures::ON_RIBBON),
        }
    }

    /// One that is `whole` is drawn over the host's geometry, so it cannot write depth.
    #[must_use]
    pub fn of_marker(self, is_whole: bool) -> Self {
        let blends = self.phase == RenderPhase::Reduced || (is_whole && self.phase.writes_depth());
        Self { phase: if blends { RenderPhase::Blend } else { self.phase }, trims: false, ..self }
    }

    /// That of the label on a billboard of this style.
    #[must_use]
    pub fn of_label(self) -> Self {
        let phase = RenderPhase::Blend;
        Self {
            phase,
            corner_shift: corner_shift(4),
            additive: false,
            soft: false,
            refracts: false,
            ..self
        }
    }

    /// Whether it matters which of two such things is drawn first.
    pub fn depends_on_order(&self) -> bool {
        !self.additive && self.phase != RenderPhase::Multiply
    }

    /// The phase that a view can give it.
    pub fn phase_in(&self, cutouts: Cutouts, reduces: bool) -> RenderPhase {
        match self.phase {
            phase if phase.writes_depth() && (self.on_top || cutouts == Cutouts::Sorted) => {
                RenderPhase::Blend
            }
            RenderPhase::Coverage if cutouts != Cutouts::Covered => RenderPhase::Cutout,
            RenderPhase::Reduced if !reduces => RenderPhase::Blend,
            phase => phase,
        }
    }
}

/// Where a mesh's triangles are in the table, one in each texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct MeshIndices {
    /// Meshes with equal triangles can share a draw.
    pub hash: u64,
    pub address: u32,
    pub triangles: u32,
}

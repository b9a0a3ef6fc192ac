//! What the shaders of a draw have to be able to do. They are built with nothing else.

use billboard_core::flags;
use billboard_core::internal::{
    CompiledEmitter, CompiledLook, Features, FilterKind, LookFeatures, MaterialFeatures, ModeKind,
    Traits,
};
use glam::Vec2;

use super::images::pages::Pages;

flags! {
    /// The groups of features that shaders can be built without.
    pub struct Uses: USES {
        PARTICLES,
        /// Particles that need more than their position and age.
        VARIED,
        /// Curves beyond those of size and colour over life.
        CURVES,
        /// Blends of two curves, hue, and turns and sizes in three axes.
        DETAILS,
        /// Particles that store more than a tint.
        EXTRAS,
        WRAPS,
        BILLBOARDS,
        RIBBONS,
        /// Trails that are crosses or tubes.
        SECTIONS,
        /// Ribbons through particles.
        CHAINS,
        MESHES,
        MATRICES,
        /// Ways of turning beyond the view plane and the viewpoint.
        MODES,
        /// Pivots, and all that is measured in pixels.
        PLACEMENT,
        FADES,
        FLIPBOOKS,
        ADDED_COLOR,
        POLYGONS,
        /// Fog and added colour are kept apart from the colour that multiplies the texture.
        UNFOLDED,
        /// Quads that can stretch far into the distance, so that their mip level varies.
        SLANTS,
        BLENDED_FRAMES,
        /// Textures that repeat or are mirrored.
        MAPPING,
        /// Those that are also filtered across their seams.
        TILES,
        NEAREST,
        ANISOTROPY,
        SOFT,
        /// Soft edges in a frame whose copy of the depth holds depth values, and not distances.
        RAW_DEPTH,
        LIGHT,
        /// Point lights.
        LAMPS,
        NORMAL_MAPS,
        CUSTOM,
        CUTS,
    }
}

flags! {
    /// What the host's frame asks of a draw. Unlike with [`Uses`], a shader with more will not do.
    pub struct Hosting: HOST {
        MOTION,
NORMALS,
FOG,
 /// Several passes draw it, and must agree on its depth.
        INVARIANT,
        DEPTH_IN_PLACE,
        /// Of that depth.
        MULTISAMPLED,
        /// Its bind group has what the right eye needs too.
        BOTH_EYES,
    }
}

flags! {
    /// What markers ask of a draw. `Uses` has no room for these.
    pub struct Stamping: STAMPS {
        MARKERS,
        TEXT,
        /// Markers that show whole or not at all.
        FEET,
    }
}

/// A feature that is in no group is in every shader.
const LOOK_GROUPS: [(Uses, &[LookFeatures]); 12] = {
    type L = LookFeatures;
    [
        (Uses::RIBBONS, &[L::ON_RIBBON]),
        (Uses::MODES, &[L::OTHER_MODE, L::TARGET, L::XZ_PLANE]),
        (Uses::PLACEMENT, &[L::PIVOT, L::USES_PIXELS, L::PIXEL_UNIT, L::SNAP, L::STEADY]),
        (Uses::FADES, &[L::FADES]),
        (Uses::FLIPBOOKS, &[L::FLIPBOOK, L::FRAMES_BY_LIFE, L::RANDOM_FRAME, L::PLAYS_ONCE]),
        (Uses::ADDED_COLOR, &[L::ADDED_COLOR]),
        (Uses::BLENDED_FRAMES, &[L::BLEND_FRAMES]),
        (Uses::SOFT, &[L::SOFT]),
        (Uses::LIGHT, &[L::LIT, L::ROUND]),
        (Uses::NORMAL_MAPS, &[L::NORMAL_MAP]),
        (Uses::CUSTOM, &[L::CUSTOM_FRAGMENT]),
        (Uses::CUTS, &[L::CUTS, L::COVERAGE]),
    ]
};

const CURVES: Traits =
    Traits::all_of(&[Traits::RANDOM_COLOR, Traits::BY_SPEED, Traits::SPIN_CURVE]);

/// The looks that need no more of a particle than its position and age.
const NEEDS_NO_ID: LookFeatures = LookFeatures::all_of(&[
    LookFeatures::TEXTURE,
    LookFeatures::FLIPBOOK,
    LookFeatures::FRAMES_BY_LIFE,
    LookFeatures::ADDITIVE,
    LookFeatures::REDUCED,
    LookFeatures::SOFT,
]);

impl Uses {
    /// What only working out a quad depends on, and not drawing it.
    pub const OF_RESOLVING: Self = Self::all_of(&[
        Self::PARTICLES,
        Self::VARIED,
        Self::CURVES,
        Self::DETAILS,
        Self::EXTRAS,
        Self::WRAPS,
        Self::BILLBOARDS,
        Self::CHAINS,
        Self::MATRICES,
        Self::MODES,
        Self::PLACEMENT,
        Self::FADES,
        Self::FLIPBOOKS,
        Self::ADDED_COLOR,
    ]);

    pub fn possible_looks(self) -> LookFeatures {
        let absent = LOOK_GROUPS.iter().filter(|group| !self.contains(group.0));
        !absent.flat_map(|group| group.1).copied().collect::<LookFeatures>()
    }

    pub fn possible_traits(self) -> Traits {
        !Traits::when([
            (!self.contains(Self::CURVES), CURVES),
            (!self.contains(Self::DETAILS), Traits::DETAILS),
        ])
    }

    pub fn of_look(look: &CompiledLook) -> Self {
        let groups = LOOK_GROUPS.iter().filter(|group| look.has(LookFeatures::all_of(group.1)));
        let filter = match look.sampling.filter_kind {
            FilterKind::Linear => Self::empty(),
            FilterKind::Nearest => Self::NEAREST,
            FilterKind::Anisotropic => Self::ANISOTROPY,
        };
        let others = Self::when([
            (look.params.mode == ModeKind::Fixed, Self::SLANTS),
            (look.has(LookFeatures::OUTLINE), Self::POLYGONS),
            (look.sampling.tiles != Vec2::ONE, Self::MAPPING),
            (look.sampling.tiles.abs() != Vec2::ONE, Self::TILES),
            (look.materials.intersects(MaterialFeatures::REPEAT), Self::MAPPING | Self::TILES),
        ]);
        groups.map(|group| group.0).collect::<Self>() | filter | others
    }

    /// Beyond those of its look.
    pub fn of_emitter(emitter: &CompiledEmitter) -> Self {
        let is_plain = emitter.has_only(Features::PLAIN)
            && emitter.params.traits.is_empty()
            && NEEDS_NO_ID.contains(emitter.look.params.features);
        Self::when([
            (!is_plain, Self::VARIED),
            (emitter.params.traits.intersects(CURVES), Self::CURVES),
            (emitter.params.traits.intersects(Traits::DETAILS), Self::DETAILS),
            (emitter.params.traits.intersects(Traits::TILTS | Traits::ALIGNS), Self::SLANTS),
            (emitter.has(Features::WRAPS), Self::WRAPS),
            (emitter.storage.extras.exceed_tint(), Self::EXTRAS),
        ])
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variant {
    pub uses: Uses,
    pub hosting: Hosting,
    pub stamping: Stamping,
    pub materials: MaterialFeatures,
    /// The pages that hold textures, and those that hold normal maps and the images of materials.
    pub colors: Pages,
    pub maps: Pages,
}

impl Variant {
    #[must_use]
    pub fn with(self, uses: Uses) -> Self {
        Self { uses: self.uses | uses, ..self }
    }

    #[must_use]
    pub fn without(self, uses: Uses) -> Self {
        Self { uses: self.uses - uses, ..self }
    }

    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self {
            uses: self.uses | other.uses,
            hosting: self.hosting | other.hosting,
            stamping: self.stamping | other.stamping,
            materials: self.materials | other.materials,
            colors: self.colors.union(other.colors),
            maps: self.maps.union(other.maps),
        }
    }

    /// If it shows any image, that may be in these pages too.
    #[must_use]
    pub fn also_in(self, pages: Pages) -> Self {
        let widen = |own: Pages| if own.is_empty() { own } else { own.union(pages) };
        Self { colors: widen(self.colors), maps: widen(self.maps), ..self }
    }

    pub fn pages(self) -> Pages {
        self.colors.union(self.maps)
    }

    pub fn contains(self, other: Self) -> bool {
        self.union(other) == self
    }

    /// Whether each quad's mip level is chosen once, and not for each pixel.
    pub fn has_level_per_quad(self) -> bool {
        let varying = Uses::SLANTS | Uses::RIBBONS | Uses::MESHES;
        let remapped = Uses::MAPPING | Uses::NEAREST | Uses::ANISOTROPY;
        let has_text = self.stamping.contains(Stamping::TEXT);
        !self.uses.intersects(varying | remapped) && !self.shades_material() && !has_text
    }

    /// Whether its fragments read a material.
    pub fn shades_material(self) -> bool {
        !(self.materials - MaterialFeatures::FACES).is_empty()
    }

    pub fn needs_normals(self) -> bool {
        self.uses.contains(Uses::LIGHT)
            || self.hosting.contains(Hosting::NORMALS)
            || self.materials.intersects(MaterialFeatures::NEED_NORMALS)
    }

    /// Whether its fragments know their position and their look.
    pub fn is_shaded(self) -> bool {
        self.uses.intersects(Uses::LIGHT | Uses::CUSTOM)
            || self.hosting.intersects(Hosting::NORMALS | Hosting::FOG)
            || self.shades_material()
    }

    /// Whether its bind group has the host's own depth.
    pub fn reads_depth_in_place(self) -> bool {
        self.uses.contains(Uses::SOFT) && self.hosting.contains(Hosting::DEPTH_IN_PLACE)
    }

    /// Whether it can drop the faces that point one way.
    pub fn has_faces(self) -> bool {
        self.uses.intersects(Uses::MESHES | Uses::SECTIONS)
            || self.materials.contains(MaterialFeatures::FACES)
    }

    pub fn refracts(self) -> bool {
        self.materials.contains(MaterialFeatures::REFRACTION)
    }

    /// Rises with what its shaders cost.
    pub fn weight(self) -> u32 {
        let samples = self.colors.count() + self.maps.count() + self.materials.bits().count_ones();
        self.uses.bits().count_ones() + 2 * (samples + self.stamping.bits().count_ones())
    }

    /// For a frame that also splats or reduces.
    #[must_use]
    pub fn with_raw_depth(self, is_raw: bool) -> Self {
        self.with(Uses::when([(is_raw && self.uses.contains(Uses::SOFT), Uses::RAW_DEPTH)]))
    }

    /// Adds what a scene's fog and point lights ask of it.
    #[must_use]
    pub fn in_scene(self, has_fog: bool, has_lamps: bool) -> Self {
        let adds = has_fog || self.uses.contains(Uses::ADDED_COLOR);
        let changes_color =
            self.uses.intersects(Uses::LIGHT | Uses::CUSTOM | Uses::CUTS) || self.shades_material();
        self.with(Uses::when([
            // Otherwise one colour for each quad gives the same picture.
            (changes_color || (adds && !self.colors.is_empty()), Uses::UNFOLDED),
            (has_lamps && self.uses.contains(Uses::LIGHT), Uses::LAMPS),
        ]))
    }
}

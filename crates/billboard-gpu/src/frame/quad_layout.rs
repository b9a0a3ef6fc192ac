//! A finished quad, and what passes from its vertices to its fragments. A variant has only the
//! parts that it uses.

use std::fmt::Write;

use billboard_core::internal::record::Record;
use billboard_core::record;
use glam::{Vec2, Vec3, Vec4};

use crate::assets::variant::{Hosting, Stamping, Uses, Variant};
use crate::device::wgsl::{Wgsl, snake_case, texels_of};

/// No flipbook has more frames.
const FRAME_COUNT: u32 = 4096;

record! {
    /// All positions and vectors are relative to the camera.
    pub struct QuadBase {
        center: Vec3,
        /// With the two below, its frame, as in `FrameCells`.
        cell_corner: u32,
        /// From the left edge to the right; zero at the end of a ribbon's piece.
        right: Vec3,
        cell_size: u32,
        up: Vec3,
        cell_place: u32,
        /// Multiplies the texture.
        color: Vec4,
    }

    pub struct QuadMapping {
        /// Negative where the texture is mirrored.
        tiles: Vec2,
        /// The texture coordinate along a ribbon.
        u: f32,
        /// One over the distance of the soft fade; zero for none.
        hardness: f32,
    }

    pub struct QuadAdded {
        color: Vec4,
    }

    pub struct QuadNextFrame {
        corner: u32,
        place: u32,
        share: f32,
    }

    /// Unit vectors, and the frame of the normal map.
    pub struct QuadAxes {
        right: Vec3,
        map_corner: u32,
        up: Vec3,
        map_size: u32,
        look: Vec3,
        map_place: u32,
    }

    /// For shaders that read more of the look.
    pub struct QuadSource {
        look: u32,
        span: u32,
        id: u32,
        progress: f32,
    }

    /// Zero unless it is a face of a tube.
    pub struct QuadSection {
        /// The part of the texture's height that it shows.
        first_v: f32,
        v_span: f32,
        /// How far its normal leans towards `up`, from edge to edge.
        bend: f32,
    }

    pub struct QuadMaterial {
        /// Zero for none.
        address: u32,
        /// A particle's; negative for what goes by the scene's time.
        age: f32,
        /// Multiplies its distances.
        scale: f32,
        /// The flipbook's next frame, times `FRAME_COUNT`, plus its present one.
        frames: u32,
    }

    /// As it was in the last frame, relative to the present camera.
    pub struct QuadPast {
        center: Vec3,
        right: Vec3,
        up: Vec3,
        look: Vec3,
    }

    /// Zero unless it is a glyph or a label's background. The lengths are in ems.
    pub struct QuadField {
        size: Vec2,
        /// The distances that a glyph's texels span; zero for a background.
        range: f32,
        /// How far a glyph grows, or the radius of a background's corners.
        edge: f32,
    }

    /// Of a marker that shows whole or not at all.
    pub struct QuadFoot {
        position: Vec3,
        /// How far it may lie behind the host's geometry; zero for any other quad.
        slack: f32,
    }

    pub struct QuadOutline {
        corners: u32,
    }
}

/// How a module gets at finished quads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// It resolves them for itself.
    None,
    /// Through `quad_words`.
    Reads,
    /// Through `set_quad_words`.
    Writes,
}

struct Section {
    /// Of its record, in snake case.
    name: String,
    record: &'static str,
    texels: u32,
    is_used: bool,
    declare: fn(Wgsl, Access) -> Wgsl,
}

fn sections(variant: Variant) -> [Section; 12] {
    fn section<R: Record>(is_used: bool) -> Section {
        Section {
            name: snake_case(R::NAME),
            record: R::NAME,
            texels: texels_of::<R>(),
            is_used,
            declare: |wgsl, access| match access {
                Access::None => wgsl.record::<R>(),
                Access::Reads => wgsl.loaded::<R>("quad"),
                Access::Writes => wgsl.record::<R>().storing::<R>("quad"),
            },
        }
    }
    let any = |uses| variant.uses.intersects(uses);
    [
        section::<QuadBase>(true),
        section::<QuadMapping>(any(Uses::MAPPING | Uses::RIBBONS | Uses::SOFT)),
        section::<QuadAdded>(any(Uses::UNFOLDED)),
        section::<QuadNextFrame>(any(Uses::BLENDED_FRAMES)),
        section::<QuadAxes>(variant.needs_normals() || variant.has_faces()),
        section::<QuadSource>(any(Uses::MESHES | Uses::CUTS) || variant.is_shaded()),
        section::<QuadMaterial>(any(Uses::CUSTOM) || !variant.materials.is_empty()),
        section::<QuadOutline>(any(Uses::POLYGONS)),
        section::<QuadSection>(any(Uses::SECTIONS)),
        section::<QuadField>(variant.stamping.contains(Stamping::TEXT)),
        section::<QuadFoot>(variant.stamping.contains(Stamping::FEET)),
        section::<QuadPast>(variant.hosting.contains(Hosting::MOTION)),
    ]
}

/// The two ends of a ribbon's piece are each a quad, so that pieces share their joints exactly.
pub fn quads_per_item(variant: Variant) -> u32 {
    if variant.uses.contains(Uses::RIBBONS) { 2 } else { 1 }
}

pub fn quad_texels(variant: Variant) -> u32 {
    sections(variant).iter().filter(|section| section.is_used).map(|section| section.texels).sum()
}

impl Wgsl {
    /// `Quad`, and `load_quad` or `store_quad` for the sections that the variant uses.
    pub fn quads(mut self, variant: Variant, access: Access) -> Self {
        let mut members = String::new();
        let mut loads = String::new();
        let mut stores = String::new();
        let mut offset = 0;
        for Section { name, record, texels, is_used, declare } in sections(variant) {
            self = declare(self, access);
            let member = name.trim_start_matches("quad_");
            // Writing to a string cannot fail.
            let _ = write!(members, "{member}: {record}, ");
            if is_used {
                let _ = write!(loads, "quad.{member} = load_{name}(address + {offset}u); ");
                let _ = write!(stores, "store_{name}(address + {offset}u, quad.{member}); ");
                offset += texels;
            }
        }
        let function = match access {
            Access::None => String::new(),
            Access::Reads => {
                format!(
                    "fn load_quad(address: u32) -> Quad {{ var quad: Quad; {loads}return quad; }}\n"
                )
            }
            Access::Writes => format!("fn store_quad(address: u32, quad: Quad) {{ {stores}}}\n"),
        };
        self.constant("QUAD_TEXELS", offset)
            .constant("FRAME_COUNT", FRAME_COUNT)
            .constant("QUADS_PER_ITEM", quads_per_item(variant))
            .files([format!("struct Quad {{ {members}}}\n").as_str(), &function])
    }

    /// `Point`, which has all that a fragment could need, and `Varyings`, which has what it does.
    pub fn varyings(self, variant: Variant, specks: bool) -> Self {
        const FLAT: &str = "flat, either";
        const SMOOTH: &str = "perspective";
        let any = |uses| variant.uses.intersects(uses);
        let has_pages = !variant.pages().is_empty();
        let per_quad = has_pages && variant.has_level_per_quad();
        let per_pixel = has_pages && !per_quad;
        let reads_material = any(Uses::CUSTOM) || variant.shades_material();
        let is_shaded = variant.is_shaded();
        // Beyond the edge of a multisampled ribbon, its colour could be extrapolated below zero.
        let of_color = if any(Uses::RIBBONS) { "perspective, centroid" } else { FLAT };
        let all = [
            ("color", "vec4f", of_color, true),
            ("added", "vec4f", of_color, any(Uses::UNFOLDED)),
            ("uv", "vec2f", SMOOTH, per_pixel || specks || is_shaded),
            ("rect", "vec4f", FLAT, per_pixel),
            // Of the frame, the next frame and the normal map, and then the map's corner.
            ("places", "vec4u", FLAT, per_pixel || any(Uses::BLENDED_FRAMES | Uses::NORMAL_MAPS)),
            // The way across the part of the frame that is within its margin, and that part's size.
            ("inner", "vec4f", SMOOTH, per_quad),
            // That part's corner, the level, and the place.
            ("chosen", "vec4f", FLAT, per_quad),
            // The third is 1 or -1 to keep only anticlockwise or clockwise triangles.
            ("tiles", "vec3f", FLAT, any(Uses::MAPPING) || variant.has_faces()),
            // The fade is the distance of the host's geometry times the first, plus the second.
            ("soft", "vec2f", SMOOTH, any(Uses::SOFT)),
            // The next frame's corner and its share.
            ("next", "vec3f", FLAT, any(Uses::BLENDED_FRAMES)),
            // The fourth is the progress through life.
            ("position", "vec4f", SMOOTH, is_shaded),
            ("right", "vec3f", SMOOTH, variant.needs_normals()),
            ("up", "vec3f", SMOOTH, variant.needs_normals()),
            ("normal", "vec3f", SMOOTH, variant.needs_normals()),
            // A `QuadField`.
            ("field", "vec4f", FLAT, variant.stamping.contains(Stamping::TEXT)),
            // Its X, Y and W in the clip space of the last frame.
            ("past", "vec3f", SMOOTH, variant.hosting.contains(Hosting::MOTION)),
            // A `QuadMaterial`. Floats hold its whole numbers exactly.
            ("material", "vec4f", FLAT, reads_material),
            // The look's address, the span's, the particle's id, and the normal map's size.
            ("source", "vec4u", FLAT, is_shaded || any(Uses::CUTS)),
        ];
        let point: String =
            all.iter().map(|(name, kind, ..)| format!("{name}: {kind}, ")).collect();
        let mut members = String::new();
        let mut copies = String::from("copy.clip = given.clip; ");
        for (location, (name, kind, how, _)) in all.iter().filter(|varying| varying.3).enumerate() {
            let _ = write!(members, "@location({location}) @interpolate({how}) {name}: {kind}, ");
            let _ = write!(copies, "copy.{name} = given.{name}; ");
        }
        let invariant =
            if variant.hosting.contains(Hosting::INVARIANT) { "@invariant " } else { "" };
        let text = format!(
            "struct Point {{ clip: vec4f, {point}}}\n\
             struct Varyings {{ {invariant}@builtin(position) clip: vec4f, {members}}}\n\
             fn to_varyings(given: Point) -> Varyings {{ \
             var copy: Varyings; {copies}return copy; }}\n\
             fn from_varyings(given: Varyings) -> Point {{ \
             var copy: Point; {copies}return copy; }}\n"
        );
        self.files([text.as_str()])
    }
}

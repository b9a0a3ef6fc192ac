//! The records and uniforms that describe one view's frame, and the WGSL to read them.

use billboard_core::{flags, record};
use billboard_shaders::internal::{common, resolve};
use glam::{Quat, Vec3, Vec4};

use super::quad_layout::Access;
use crate::assets::effect::ItemKind;
use crate::assets::history::{BillboardMove, Past};
use crate::assets::variant::{Hosting, Stamping, Uses, Variant};
use crate::device::layout::uniform;
use crate::device::wgsl::{Wgsl, constants};
use crate::limits::MAX_POINT_LIGHTS;
use crate::markers::lens::SNAP_BIAS;
use crate::markers::stamps::{BACKGROUND_MARGIN, Plate, Stamp, StampKind};

/// One instance draws this many vertices, so that a short index buffer serves any number of items.
pub const VERTICES_PER_INSTANCE: u32 = 1024;
/// Pads a list to a whole instance.
pub const NO_ITEM: u32 = u32::MAX;
const MAX_LIGHTS: u32 = MAX_POINT_LIGHTS as u32;

flags! {
    pub struct SpanFlags: SPAN {
        /// Its particles are in the pool, and not in the stream.
        ON_GPU,
        /// Its particles have a tint, or more.
        EXTRAS,
        HAS_MATRICES,
        /// Its texture repeats.
        REPEATS,
        CAN_SPLAT,
        /// Its particles are shown in a box around the camera.
        WRAPS,
    }
}

flags! {
    pub struct BatchFlags: BATCH {
        /// Each listed item is followed by its sort key.
        KEYED,
        /// That key is a tile of the screen, and not a depth.
        BY_TILE,
        HAS_DEPTH,
        TRIMS,
        ON_TOP,
        COUNTS_CULLED,
        /// Its meshes share vertices between their triangles.
        INDEXED,
    }
}

record! {
    /// A run of items from one source. A draw uploads only as much of it as its shader reads.
    pub struct Span {
        /// Of the source's space, from the camera.
        origin: Vec3,
        /// The address of the source's first record.
        records: u32,

        /// The address of an emitter, of a ribbon's look, of stamps' plates, or of billboards'
        /// moves if there are any.
        params: u32,
        flags: SpanFlags,
        /// In the source.
        first_index: u32,
        /// Texels per particle.
        stride: u32,

        first_job: u32,
        count: u32,
        /// How far an item extends from its position, in metres.
        margin: f32,
        /// Of the source's space; negative for a mirror image.
        scale: f32,

        tint: Vec4,

        kind: ItemKind,
        /// Multiplies sizes, on top of the scale.
        size: f32,
        /// Further margins, in pixels and in seconds of travel.
        pixel_margin: f32,
        travel_margin: f32,
        /// Of the source's space. Plain particles end before this.
        rotation: Quat,
        /// The effect, from the camera.
        owner: Vec3,
        first_matrix: u32,
        /// What parameters add to a ribbon's first point.
        start_move: Vec3,
        /// Of a ribbon's texture.
        scroll: f32,
        end_move: Vec3,
        /// For how long a ribbon's flipbook has played, in seconds.
        age: f32,

        /// Among items at one depth, the greater is drawn later. A particle adds to it as much as
        /// it is
/// younger than `oldest`, in steps of which there are so many in a second.
tie_key: u32,
oldest: f32,
steps_per_second: f32,
        /// The items of its whole source.
        source_count: u32,
/// Only custom fragment functions read these.
        low_parameters: Vec4,
        high_parameters: Vec4,
    }

    /// The start of a batch's tallies: an indirect draw, with or without indices, and two counts.
    pub struct Outcome {
        index_count: u32,
        instance_count: u32,
        first_index: u32,
        base_vertex: u32,
        first_instance: u32,
        survivors: u32,
        culled: u32,
    }
}

/// The word of the tallies at which the survivors' bits begin.
pub const FIRST_MARK: u32 = 4 * Outcome::TEXELS;

impl Span {
    pub fn texels_for(variant: Variant, has_ties: bool) -> u32 {
        let placed = Uses::VARIED | Uses::RIBBONS | Uses::MATRICES | Uses::MODES | Uses::PLACEMENT;
        match variant.uses {
            _ if variant.hosting.contains(Hosting::MOTION) => Self::TEXELS + Past::TEXELS,
            uses if uses.contains(Uses::CUSTOM) => Self::TEXELS,
            uses if has_ties || uses.intersects(placed) => Self::TEXELS - 2,
            _ => 5,
        }
    }
}

uniform! {
    pub struct LightUniform {
        position: [f32; 3] => "vec3f",
        range: f32 => "f32",
        color: [f32; 4] => "vec4f",
    }

    /// One view's camera and lights. All positions are relative to the camera.
    pub struct ViewUniform {
        clip_from_relative: [[f32; 4]; 4] => "mat4x4f",
        planes: [[f32; 4]; 6] => "array<vec4f, 6>",
        /// Their products with a pixel and a depth have the ratio of its distance ahead.
        depth_numerator: [f32; 4] => "vec4f",
        depth_denominator: [f32; 4] => "vec4f",
        /// Its product with a point is the height of a pixel there.
        pixel: [f32; 4] => "vec4f",
        right: [f32; 3] => "vec3f",
        time: f32 => "f32",
        up: [f32; 3] => "vec3f",
        /// The depth of the near plane: 1 if nearer points have greater depth, and otherwise 0.
        near_depth: f32 => "f32",
        look: [f32; 3] => "vec3f",
        orthographic: u32 => "u32",
        eye_cell: [i32; 3] => "vec3i",
        light_count: u32 => "u32",
        eye_offset: [f32; 3] => "vec3f",
        /// Full-size pixels across one pixel of reduced-resolution drawing.
        reduction: u32 => "u32",
        /// The viewport within the host's target, in pixels.
        corner: [f32; 2] => "vec2f",
        size: [f32; 2] => "vec2f",
        /// The rectangle of the viewport outside which nothing is splatted, reduced or soft.
        area_start: [u32; 2] => "vec2u",
        area_end: [u32; 2] => "vec2u",
        fog_color: [f32; 3] => "vec3f",
        fog_density: f32 => "f32",
        ambient: [f32; 3] => "vec3f",
        fog_start: f32 => "f32",
        toward_sun: [f32; 3] => "vec3f",
        milliseconds: u32 => "u32",
        sun_color: [f32; 3] => "vec3f",
        /// Whether the copy of the depth holds distances ahead of the camera instead.
        depth_is_distance: u32 => "u32",
/// The time again, exactly.
seconds: u32 => "u32",
fraction: f32 => "f32",
/// How far the projection shifts the picture, in its widths and heights.
jitter: [f32; 2] => "vec2f",
/// The camera of the last frame, without its jitter.
past_clip_from_relative: [[f32; 4]; 4] => "mat4x4f",
past_eye: [f32; 3] => "vec3f",
/// The number of the present one.
frame: u32 => "u32",
/// Right, up and look.
past_axes: [[f32; 4]; 3] => "array<vec4f, 3>",
padding: [u32; 3] => "vec3u",
/// The target's pixels in one of a look's.
pixel_ratio: f32 => "f32",
lights: [LightUniform; MAX_POINT_LIGHTS] => "array<LightUniform, MAX_LIGHTS>",
    }

    /// The spans that one draw call shows.
    pub struct BatchUniform {
        first_span: u32 => "u32",
        span_count: u32 => "u32",
        jobs: u32 => "u32",
        /// An item is its span's number in the batch, shifted up by this, and its index in the
        /// span.
        item_shift: u32 => "u32",
        /// Each item has `1 << corner_shift` vertices.
        corner_shift: u32 => "u32",
        span_texels: u32 => "u32",
        flags: u32 => "u32",
        /// Pixels across the largest particle that is splatted.
        splat_size: f32 => "f32",
        /// In one span.
        fewest_jobs: u32 => "u32",
        most_jobs: u32 => "u32",
        /// The length of a list that the CPU has made.
        listed: u32 => "u32",
        /// The invocations that share the resolving.
        resolvers: u32 => "u32",
        /// The texture of quads is two to this power wide.
        quad_row_shift: u32 => "u32",
        /// Full-size pixels across one pixel that it draws.
        reduction: u32 => "u32",
        padding: [u32; 2] => "vec2u",
    }
}

impl Wgsl {
    /// The view's uniform and the copy of the depth.
    pub fn view(self) -> Self {
        constants!(self, MAX_LIGHTS)
            .uniform::<LightUniform>()
            .uniform::<ViewUniform>()
            .files([common::VIEW])
    }

    /// What every stage of a batch needs.
    pub fn batch(self, variant: Variant, quads: Access) -> Self {
        constants!(self, VERTICES_PER_INSTANCE, BACKGROUND_MARGIN)
            .switches::<Uses>(variant.uses.bits())
            .switches::<Hosting>(variant.hosting.bits())
            .switches::<Stamping>(variant.stamping.bits())
            .constant("POSSIBLE_LOOKS", variant.uses.possible_looks().bits())
            .constant("HAS_PAGES", !variant.pages().is_empty())
            .constant("POSSIBLE_MATERIALS", variant.materials.bits())
            .constant("HAS_FACES", variant.has_faces())
            .view()
            .emitters(variant.uses.possible_traits())
            .drawables()
            .uniform::<BatchUniform>()
            .names::<BatchFlags>()
            .accessors::<Span>("span", "span", 0)
            .quads(variant, quads)
            .constant("LEVEL_PER_QUAD", variant.has_level_per_quad())
            .files([common::BATCH, common::IMAGES])
    }

    /// That, and all that turns its items into quads. The module supplies `pool_words`.
    pub fn resolving(self, variant: Variant, quads: Access) -> Self {
        constants!(self, NO_ITEM, SNAP_BIAS, FIRST_MARK)
            .batch(variant, quads)
            .accessors::<Past>("past", "span", Span::TEXELS)
            .loaded::<BillboardMove>("table")
            .loaded::<Plate>("span")
            .loaded::<Stamp>("span")
            .names::<StampKind>()
            .names::<SpanFlags>()
            .names::<ItemKind>()
            .word_offsets::<Outcome>()
            .files([common::JOBS, resolve::ITEMS, resolve::SPRITE, resolve::PLACEMENT])
            .files([
                resolve::TURNS,
                resolve::RIBBON,
                resolve::CHAIN,
                resolve::SECTION,
                resolve::STAMP,
                resolve::PAST,
                resolve::QUAD,
            ])
    }
}

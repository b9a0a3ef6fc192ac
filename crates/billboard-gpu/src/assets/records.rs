//! The records in a scene's table, beside those that the core declares, and the WGSL to read them.

use billboard_core::internal::{
    AppearanceDetails, CURVE_INTERVAL_BITS, Channel, ENDLESS, EXTRA_BITS, EmitterParams, Extra,
    Features, FilterKind, LEAST_SIDE, LookFeatures, LookParams, MapParams, MapSlot,
    MaterialFeatures, MaterialParams, ModeKind, ParticleAnchor, ParticleClocks, ParticleFactors,
    ParticleMotion, ParticlePlace, ParticleRotation, ParticleTint, STUCK, Sampling, ShapeParams,
    TrailPoint, Traits,
};
use billboard_core::limits::MAX_FRAGMENT_MAPS;
use billboard_core::record;
use billboard_shaders::internal::common;
use glam::{DVec3, IVec3, Vec2, Vec3, Vec4};

use super::images::pages::{CHOSEN_SHIFT, CellFlags, FLAGS_SHIFT, LEVEL_SHIFT, PAGE_SHIFT};
use super::images::records::{FrameCells, IMAGE_TEXELS, ImageRecord};
use super::images::sheet::TAIL_SIDE;
use crate::device::wgsl::{Wgsl, constants};

/// The side of the cells into which world positions are split, in metres.
pub const CELL_SIZE: f32 = 64.0;

record! {
    /// Where an emitter's larger parts are in the table.
    pub struct EmitterResources {
        /// Of the mesh that particles are born on.
        triangles: u32,
        triangle_count: u32,
        /// Of the mesh that they are drawn as.
        vertices: u32,
        vertex_count: u32,
        /// The number of its custom function; zero for none.
        behaviour: u32,
    }

    /// Where a look's parts are in the table. It follows the look's [`LookParams`].
    pub struct LookResources {
        image: u32,
        /// The address of its normal map, above a byte for the number of its custom function.
shading: u32,
/// The address of its [`Sampling`], above a byte that counts the corners that follow that.
/// A quad has none.
extras: u32,
/// Of a billboard: it rises in the order of adding.
serial: u32,
    }

    /// A billboard that the host has placed. Its look follows it.
    pub struct BillboardRecord {
        cell: IVec3,
        /// The distance from the camera within which it shows; zero in an empty slot.
        range: f32,
        /// From the cell's centre.
        offset: Vec3,
        roll: f32,
        size: Vec2,
        /// How far it extends from its position, in metres and then in pixels.
        margin: f32,
        pixel_margin: f32,
        color: Vec4,
    }

    /// A point of a ribbon or a strip.
    pub struct RibbonJoint {
        position: Vec3,
        width: f32,
        color: Vec4,
        /// The texture coordinate along the ribbon.
        u: f32,
        last_joint: u32,
/// From the first point (0) to the last (1).
along: f32,
/// A unit vector from edge to edge, or zero to face the camera.
across: Vec3,
    }

    /// A corner of a mesh that is drawn. Unless it is indexed, every three make a triangle.
    pub struct MeshVertex {
        position: Vec3,
        u: f32,
        normal: Vec3,
        v: f32,
    }
}

/// Billboards' serials wrap here, which leaves half of a word's values for other things' ties.
pub const SERIALS: u32 = 1 << 31;
pub const LOOK_TEXELS: u32 = LookParams::TEXELS + LookResources::TEXELS;
/// A billboard with its look.
pub const BILLBOARD_TEXELS: u32 = BillboardRecord::TEXELS + LOOK_TEXELS;
/// The first records of every table: what a look with no texture and no extras points to.
pub const WHITE_IMAGE: u32 = 0;
pub const PLAIN_EXTRAS: u32 = IMAGE_TEXELS + FrameCells::TEXELS;

// An emitter is its `EmitterParams` and then these, each at this distance from its start.
pub const EMITTER_SHAPE: u32 = EmitterParams::TEXELS;
pub const EMITTER_DETAILS: u32 = EMITTER_SHAPE + ShapeParams::TEXELS;
pub const EMITTER_RESOURCES: u32 = EMITTER_DETAILS + AppearanceDetails::TEXELS;
pub const EMITTER_LOOK: u32 = EMITTER_RESOURCES + EmitterResources::TEXELS;
pub const EMITTER_TRAIL_LOOK: u32 = EMITTER_LOOK + LOOK_TEXELS;
pub const EMITTER_CURVES: u32 = EMITTER_TRAIL_LOOK + LOOK_TEXELS;

// A material is its `MaterialParams` and then these.
pub const MATERIAL_IMAGES: u32 = MaterialParams::TEXELS;
pub const MAP_SLOTS: u32 = MapSlot::Custom as u32 + MAX_FRAGMENT_MAPS as u32;
pub const MATERIAL_CURVES: u32 = MATERIAL_IMAGES + MAP_SLOTS * MapParams::TEXELS;

/// A world position as whole cells and the rest, so that the GPU can subtract two of them exactly.
pub fn split_position(position: DVec3) -> (IVec3, Vec3) {
    let cell = (position / f64::from(CELL_SIZE)).round();
    (cell.as_ivec3(), (position - cell * f64::from(CELL_SIZE)).as_vec3())
}

impl Wgsl {
    /// The table, emitters, packed particles, random numbers and `appearance`.
    pub fn emitters(self, possible: Traits) -> Self {
        constants!(
            self,
            CURVE_INTERVAL_BITS,
            STUCK,
            EMITTER_SHAPE,
            EMITTER_CURVES,
            EXTRA_BITS,
            ENDLESS,
            LEAST_SIDE
        )
        .constant("POSSIBLE_TRAITS", possible.bits())
        .names::<Features>()
        .names::<Traits>()
        .names::<Channel>()
        .names::<Extra>()
        .record::<ParticlePlace>()
        .record::<ParticleMotion>()
        .record::<ParticleTint>()
        .record::<ParticleFactors>()
        .record::<ParticleClocks>()
        .record::<ParticleRotation>()
        .record::<ParticleAnchor>()
        .record::<TrailPoint>()
        .accessors::<EmitterParams>("emitter", "table", 0)
        .accessors::<AppearanceDetails>("emitter", "table", EMITTER_DETAILS)
        .accessors::<EmitterResources>("emitter", "table", EMITTER_RESOURCES)
        .files([common::TABLE, common::RANDOM, common::APPEARANCE, common::PARAMETERS])
    }

    /// Looks, and all else that is drawn.
    pub fn drawables(self) -> Self {
        let wgsl = constants!(
            self,
            IMAGE_TEXELS,
            TAIL_SIDE,
            PAGE_SHIFT,
            LEVEL_SHIFT,
            FLAGS_SHIFT,
            CHOSEN_SHIFT
        );
        let wgsl = constants!(wgsl, MATERIAL_IMAGES, MAP_SLOTS, MATERIAL_CURVES);
        constants!(wgsl, CELL_SIZE, BILLBOARD_TEXELS, EMITTER_LOOK, EMITTER_TRAIL_LOOK)
            .names::<LookFeatures>()
            .names::<ModeKind>()
            .accessors::<LookParams>("look", "table", 0)
            .accessors::<LookResources>("look", "table", LookParams::TEXELS)
            .names::<FilterKind>()
            .names::<MaterialFeatures>()
            .names::<MapSlot>()
            .accessors::<MaterialParams>("material", "table", 0)
            .loaded::<MapParams>("table")
            .names::<CellFlags>()
            .loaded::<Sampling>("table")
            .loaded::<FrameCells>("table")
            .loaded::<ImageRecord>("table")
            .loaded::<BillboardRecord>("table")
            .loaded::<RibbonJoint>("table")
            .loaded::<MeshVertex>("table")
    }
}

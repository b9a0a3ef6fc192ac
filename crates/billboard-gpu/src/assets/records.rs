//! The records in a scene's table, beside those that the core declares, and the WGSL to read them.

use billboard_core::internal::{
    CURVE_INTERVAL_BITS, Channel, EmitterParams, Features, LookFeatures, LookParams, ModeKind,
    STUCK, ShapeParams,
};
use billboard_core::record;
use billboard_shaders::internal::common;
use glam::{DVec3, IVec3, Vec2, Vec3, Vec4};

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
        normal_image: u32,
        /// The address of its corners, above a byte that counts them; zero for a quad.
        outline: u32,
        /// The number of its custom function; zero for none.
        fragment: u32,
    }

    /// An image in the atlas. Eight corners of its trimmed outline follow it.
    pub struct ImageRecord {
        /// The sheet's corner and a frame's size, in texels.
        rect: Vec4,
        /// Columns, rows and the last mip level.
        grid: Vec3,
        /// The size on the screen from which it is trimmed.
        trim_from_pixels: f32,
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

    /// A point of a ribbon. They follow the ribbon's look.
    pub struct RibbonJoint {
        position: Vec3,
        width: f32,
        color: Vec4,
        /// The texture coordinate along the ribbon.
        u: f32,
        last_joint: u32,
    }

    /// A corner of a mesh that is drawn. Every three make a triangle.
    pub struct MeshVertex {
        position: Vec3,
        u: f32,
        normal: Vec3,
        v: f32,
    }
}

pub const LOOK_TEXELS: u32 = LookParams::TEXELS + LookResources::TEXELS;
/// A billboard with its look.
pub const BILLBOARD_TEXELS: u32 = BillboardRecord::TEXELS + LOOK_TEXELS;
/// An image with its outline.
pub const IMAGE_TEXELS: u32 = ImageRecord::TEXELS + 4;

// An emitter is its `EmitterParams` and then these, each at this distance from its start.
pub const EMITTER_SHAPE: u32 = EmitterParams::TEXELS;
pub const EMITTER_RESOURCES: u32 = EMITTER_SHAPE + ShapeParams::TEXELS;
pub const EMITTER_LOOK: u32 = EMITTER_RESOURCES + EmitterResources::TEXELS;
pub const EMITTER_TRAIL_LOOK: u32 = EMITTER_LOOK + LOOK_TEXELS;
pub const EMITTER_CURVES: u32 = EMITTER_TRAIL_LOOK + LOOK_TEXELS;

/// A world position as whole cells and the rest, so that the GPU can subtract two of them exactly.
pub fn split_position(position: DVec3) -> (IVec3, Vec3) {
    let cell = (position / f64::from(CELL_SIZE)).round();
    (cell.as_ivec3(), (position - cell * f64::from(CELL_SIZE)).as_vec3())
}

impl Wgsl {
    /// The table, emitters, random numbers and `appearance`.
    pub fn emitters(self) -> Self {
        constants!(self, CURVE_INTERVAL_BITS, STUCK, EMITTER_SHAPE, EMITTER_CURVES)
            .names::<Features>()
            .names::<Channel>()
            .accessors::<EmitterParams>("emitter", "table", 0)
            .accessors::<EmitterResources>("emitter", "table", EMITTER_RESOURCES)
            .files([common::TABLE, common::RANDOM, common::APPEARANCE, common::PARAMETERS])
    }

    /// Looks, and all else that is drawn.
    pub fn drawables(self) -> Self {
        constants!(self, CELL_SIZE, BILLBOARD_TEXELS, EMITTER_LOOK, EMITTER_TRAIL_LOOK)
            .names::<LookFeatures>()
            .names::<ModeKind>()
            .accessors::<LookParams>("look", "table", 0)
            .accessors::<LookResources>("look", "table", LookParams::TEXELS)
            .loaded::<ImageRecord>("table")
            .loaded::<BillboardRecord>("table")
            .loaded::<RibbonJoint>("table")
            .loaded::<MeshVertex>("table")
    }
}

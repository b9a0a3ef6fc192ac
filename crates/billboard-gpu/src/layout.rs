//! The records that Rust writes and WGSL reads. The shaders' constants are generated from these.

use billboard_core::internal::constants::{self, Channel};
use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};

use crate::limits::MAX_POINT_LIGHTS;

/// The unit of every record: four words.
pub type Texel = [u32; 4];
pub const TEXEL_BYTES: u64 = 16;
/// What splatting holds for each pixel: its cell, and its whole units.
pub const SPLAT_BYTES: [u64; 2] = [8, 12];

pub fn floats(values: impl Into<[f32; 4]>) -> Texel {
    values.into().map(f32::to_bits)
}

pub fn vector_and_word(vector: Vec3, word: u32) -> Texel {
    [vector.x.to_bits(), vector.y.to_bits(), vector.z.to_bits(), word]
}

pub fn to_vec4(texel: Texel) -> Vec4 {
    texel.map(f32::from_bits).into()
}

/// The union of the flags whose conditions hold.
pub fn flags<const N: usize>(conditions: [(bool, u32); N]) -> u32 {
    conditions
        .into_iter()
        .map(|(holds, flag)| if holds { flag } else { 0 })
        .fold(0, |all, flag| all | flag)
}

/// Builds a record from its texels, each at its named place.
pub fn record<const N: usize>(texels: &[(u32, Texel)]) -> [Texel; N] {
    let mut record = [[0; 4]; N];
    texels.iter().for_each(|&(place, texel)| record[place as usize] = texel);
    record
}

macro_rules! shared_constants {
    ($($name:ident: $type:ident = $value:expr;)*) => {
        $(pub const $name: $type = $value;)*

        pub fn wgsl_constants() -> String {
            [$(format!("const {}: {} = {:?};\n", stringify!($name), stringify!($type), $name)),*].concat()
        }
    };
}

shared_constants! {
    ROW_TEXELS: u32 = 2048;
    JOB_SIZE: u32 = 64;
    VERTICES_PER_INSTANCE: u32 = 1024;
    SCAN_BLOCK: u32 = 1024;
    SORT_TILE: u32 = 2048;
    DIGITS: u32 = 256;
    NO_ITEM: u32 = u32::MAX;
    MAX_LIGHTS: u32 = MAX_POINT_LIGHTS as u32;
    CELL_SIZE: f32 = 64.0;
    // Not a half, so that a label centred on a whole or half pixel does not flicker between two places.
    SNAP_BIAS: f32 = 0.47;
    // The low bits of a span's or a work record's flags: texels per particle.
    STRIDE_MASK: u32 = 0xff;

    // An image in the atlas.
    SPRITE_RECT: u32 = 0; // the sheet's corner, a frame's size
    SPRITE_GRID: u32 = 1; // columns, rows, last mip level, the pixel size from which it is trimmed
    SPRITE_OUTLINE: u32 = 2; // eight corners
    SPRITE_TEXELS: u32 = 6;

    LOOK_FLAGS: u32 = 0; // flags, sprite, normal sprite, outline
    LOOK_VECTOR: u32 = 1; // the mode's vector or rotation
    LOOK_TARGET: u32 = 2; // target, stretch
    LOOK_PIVOT: u32 = 3; // pivot, pixel offset
    LOOK_SIZES: u32 = 4; // least and most pixels, soft distance, frame rate
    LOOK_FADES: u32 = 5; // near range, far range
    LOOK_ADDED: u32 = 6; // added colour, emissive
    LOOK_EXTRAS: u32 = 7; // cut-off, fragment function, first frame
    LOOK_TEXELS: u32 = 8;

    MODE_MASK: u32 = 7;
    MODE_VIEWPOINT: u32 = 1;
    MODE_AXIS: u32 = 2;
    MODE_AXIS_VIEW_PLANE: u32 = 3;
    MODE_VELOCITY: u32 = 4;
    MODE_SHORTEST_ARC: u32 = 5;
    MODE_FIXED: u32 = 6;
    LOOK_HAS_TARGET: u32 = 1 << 3;
    LOOK_XZ_PLANE: u32 = 1 << 4;
    LOOK_USES_PIXELS: u32 = 1 << 5;
    LOOK_PIXEL_UNIT: u32 = 1 << 6;
    LOOK_SNAP: u32 = 1 << 7;
    LOOK_ON_TOP: u32 = 1 << 8;
    LOOK_FOG: u32 = 1 << 9;
    LOOK_ADDITIVE: u32 = 1 << 10;
    LOOK_PREMULTIPLIED: u32 = 1 << 11;
    LOOK_MULTIPLY: u32 = 1 << 12;
    LOOK_CUTS: u32 = 1 << 13;
    LOOK_KEEPS_QUAD: u32 = 1 << 14;
    LOOK_FRAMES_BY_LIFE: u32 = 1 << 15;
    LOOK_BLEND_FRAMES: u32 = 1 << 16;
    LOOK_RANDOM_FRAME: u32 = 1 << 17;
    LOOK_LIT: u32 = 1 << 18;
    LOOK_ROUND: u32 = 1 << 19;
    LOOK_OF_RIBBON: u32 = 1 << 20;

    BILLBOARD_CELL: u32 = 0; // whole cells, the distance within which it shows
    BILLBOARD_OFFSET: u32 = 1; // position in the cell, roll
    BILLBOARD_SIZE: u32 = 2; // size, reach in metres and in pixels
    BILLBOARD_COLOR: u32 = 3;
    BILLBOARD_LOOK: u32 = 4;
    BILLBOARD_TEXELS: u32 = BILLBOARD_LOOK + LOOK_TEXELS;

    // An emitter.
    RECIPE_BASE: u32 = 0; // colour curve, shape curve, least life, least size
    RECIPE_SPREAD: u32 = 1; // range of life, range of size, least roll, range of roll
    RECIPE_SPIN: u32 = 2; // least spin, its range, spin curve, random colours
    RECIPE_BY_SPEED: u32 = 3; // colour curve, size curve, scale of speed, flags
    RECIPE_KINDS: u32 = 4; // shape, direction, triangles, their number
    RECIPE_SHAPE: u32 = 5; // dimensions, cosine of spread
    RECIPE_OFFSET: u32 = 6; // offset, inherited velocity
    RECIPE_AXIS: u32 = 7;
    RECIPE_SPEED: u32 = 8; // least speed, its range, capacity, births per trigger
    RECIPE_DIRECTION: u32 = 9; // direction, speed limit
    RECIPE_JITTER: u32 = 10;
    RECIPE_TRAIL: u32 = 11; // rate, points, width curve, colour curve
    RECIPE_MESH: u32 = 12; // vertices, their number, behaviour
    RECIPE_LOOK: u32 = 13;
    RECIPE_TRAIL_LOOK: u32 = RECIPE_LOOK + LOOK_TEXELS;
    RECIPE_TEXELS: u32 = RECIPE_TRAIL_LOOK + LOOK_TEXELS;

    RECIPE_RANDOM_COLOR: u32 = 1;
    RECIPE_FEELS_SPEED: u32 = 2;
    RECIPE_SPIN_CURVE: u32 = 4;
    SHAPE_SPHERE: u32 = 0;
    SHAPE_LINE: u32 = 1;
    SHAPE_BOX: u32 = 2;
    SHAPE_DISC: u32 = 3;
    SHAPE_CONE: u32 = 4;
    SHAPE_MESH: u32 = 5;
    SHAPE_SHELL: u32 = 8;
    DIRECTION_OUTWARD: u32 = 1;
    DIRECTION_AROUND: u32 = 2;

    // A draw uploads only as much of each span as its tier reads.
    SPAN_PLACE: u32 = 0; // origin, first record
    SPAN_SOURCE: u32 = 1; // recipe or look, flags, first index, first job
    SPAN_REACH: u32 = 2; // metres, pixels, seconds (for a ribbon, its scroll), items
    SPAN_TINT: u32 = 3;
    SPAN_EFFECT: u32 = 4; // the effect's position, first matrix
    SPAN_ROTATION: u32 = 5;
    SPAN_PARAMETERS: u32 = 6;
    SPAN_TEXELS: u32 = 8;

    KIND_MASK: u32 = 7 << 8;
    KIND_PARTICLE: u32 = 0;
    KIND_MESH: u32 = 1 << 8;
    KIND_TRAIL: u32 = 2 << 8;
    KIND_RIBBON: u32 = 3 << 8;
    KIND_BILLBOARD: u32 = 4 << 8;
    SPAN_ON_GPU: u32 = 1 << 11;
    SPAN_EXTENDED: u32 = 1 << 12;
    SPAN_VIEWPOINT: u32 = 1 << 13;
    SPAN_ADDITIVE: u32 = 1 << 14;
    SPAN_HAS_MATRICES: u32 = 1 << 15;
    SPAN_REPEATS: u32 = 1 << 16;
    SPAN_SPLATS: u32 = 1 << 17;

    QUAD_TEXELS: u32 = 2;

    // Each listed item is followed by its key. Shaders use this flag as a shift.
    BATCH_KEYED: u32 = 1;
    BATCH_HAS_DEPTH: u32 = 2;
    BATCH_TRIMS: u32 = 4;
    BATCH_COUNTS: u32 = 8;
    CLASS_BLEND: u32 = 0;
    CLASS_MULTIPLY: u32 = 1;
    CLASS_CUTOUT: u32 = 2;
    CLASS_COVERAGE: u32 = 3;

    // One step of one region of an emitter's slots.
    WORK_SLOTS: u32 = 0; // first job, address, slots, slots written before
    WORK_EMITTER: u32 = 1; // recipe, flags, slots open to births, counters
    WORK_FORCES: u32 = 2; // acceleration, drag
    WORK_TIME: u32 = 3; // shift, dt
    WORK_LIFE: u32 = 4; // least life, its range, details
    WORK_TEXELS: u32 = 5;

    WORK_FIRST_REGION: u32 = 1 << 8;
    WORK_EXTENDED: u32 = 1 << 9;
    WORK_CHILD: u32 = 1 << 10;
    WORK_REPLACES: u32 = 1 << 11;
    WORK_REPORTS: u32 = 1 << 12;
    WORK_ODD_TURN: u32 = 1 << 13;
    WORK_FIRST_TURN: u32 = 1 << 14;

    DETAIL_BIRTHS: u32 = 0; // births, runs, their number, first birth number or where the GPU keeps it
    DETAIL_FAMILY: u32 = 1; // links, their number, own triggers, room for them
    DETAIL_ROTATION: u32 = 2;
    DETAIL_PLACE: u32 = 3; // origin, time
    DETAIL_INFLUENCES: u32 = 4; // fields, their number, obstacles, their number
    DETAIL_PARAMETERS: u32 = 5;
    DETAIL_TEXELS: u32 = 7;

    RUN_TEXELS: u32 = 6;
    LINK_TEXELS: u32 = 2;
    FIELD_TEXELS: u32 = 3;
    OBSTACLE_TEXELS: u32 = 6;
    TRIGGER_TEXELS: u32 = 3;
    EVENT_TEXELS: u32 = 3;

    COUNTER_CLAIMED: u32 = 0;
    COUNTER_DIED: u32 = 1;
    COUNTER_REPLACED: u32 = 2;
    COUNTER_TRIGGERS: u32 = 3;
    COUNTER_WORDS: u32 = 4;

    FIELD_RADIAL: u32 = 0;
    FIELD_VORTEX: u32 = 1;
    FIELD_ATTRACTOR: u32 = 2;
    FIELD_CURL: u32 = 3;
    OBSTACLE_PLANE: u32 = 0;
    OBSTACLE_SPHERE: u32 = 1;
    OBSTACLE_BOX: u32 = 2;
    OBSTACLE_TERRAIN: u32 = 3;
    RESPONSE_BOUNCE: u32 = 0;
    RESPONSE_STICK: u32 = 1;
    RESPONSE_DIE: u32 = 2;
    TRIGGER_BIRTH: u32 = 0;
    TRIGGER_EVERY: u32 = 1;
    TRIGGER_COLLISION: u32 = 2;
    TRIGGER_DEATH: u32 = 3;

    CHANNEL_LIFE: u32 = Channel::Life as u32;
    CHANNEL_SIZE: u32 = Channel::Size as u32;
    CHANNEL_ROLL: u32 = Channel::Roll as u32;
    CHANNEL_SPIN: u32 = Channel::Spin as u32;
    CHANNEL_COLOR: u32 = Channel::Color as u32;
    CHANNEL_FRAME: u32 = Channel::Frame as u32;
    CHANNEL_SPEED: u32 = Channel::Speed as u32;
    CHANNEL_CHANCE: u32 = Channel::Chance as u32;
    CHANNEL_SPREAD: u32 = Channel::Spread as u32;
    CHANNEL_JITTER: u32 = Channel::Jitter as u32;
    CHANNEL_TUMBLE_HEIGHT: u32 = Channel::TumbleHeight as u32;
    CHANNEL_TUMBLE_TURN: u32 = Channel::TumbleTurn as u32;
    CHANNEL_SHAPE: u32 = Channel::Shape as u32;

    MAX_IMPACTS: u32 = constants::MAX_IMPACTS;
    MAX_TICKS: u32 = constants::MAX_TICKS;
    REST_TIME: f32 = constants::REST_TIME;
    SKIN: f32 = constants::SKIN;
    IMPACTS_PER_SECOND: f32 = constants::IMPACTS_PER_SECOND;
}

/// Declares the twins of WGSL uniform structs, where the members are described.
macro_rules! uniforms {
    ($($name:ident = $wgsl:literal { $($field:ident: $type:ty,)* })*) => {
        $(
            #[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
            #[repr(C)]
            pub struct $name { $(pub $field: $type,)* }
        )*

        /// Each struct's name in WGSL, its size, and its members' names and offsets.
        #[cfg(test)]
        pub const UNIFORMS: &[(&str, usize, &[(&str, usize)])] =
            &[$(($wgsl, size_of::<$name>(), &[$((stringify!($field), std::mem::offset_of!($name, $field))),*])),*];
    };
}

uniforms! {
    LightUniform = "PointLight" {
        position: [f32; 3], range: f32, color: [f32; 4],
    }
    ViewUniform = "View" {
        clip_from_relative: [[f32; 4]; 4], planes: [[f32; 4]; 6],
        depth_numerator: [f32; 4], depth_denominator: [f32; 4], pixel: [f32; 4],
        right: [f32; 3], time: f32, up: [f32; 3], near_depth: f32, look: [f32; 3], orthographic: u32,
        eye_cell: [i32; 3], light_count: u32, eye_offset: [f32; 3], reduction: u32,
        corner: [f32; 2], size: [f32; 2], area: [u32; 4],
        fog_color: [f32; 3], fog_density: f32, ambient: [f32; 3], fog_start: f32,
        toward_sun: [f32; 4], sun_color: [f32; 4], lights: [LightUniform; MAX_POINT_LIGHTS],
    }
    BatchUniform = "Batch" {
        first_span: u32, span_count: u32, jobs: u32, item_shift: u32,
        corner_shift: u32, span_texels: u32, flags: u32, splat_size: f32,
        jobs_each: [u32; 2], padding: [u32; 2],
    }
    OrderUniform = "Order" {
        slots: u32, tiles: u32, totals: u32, mark_flip: u32,
        items_per_instance: u32, indices_per_instance: u32, shift: u32, padding: u32,
    }
    DispatchUniform = "Dispatch" {
        first_work: u32, work_count: u32, jobs: u32, event_room: u32,
        jobs_each: [u32; 2], padding: [u32; 2],
    }
}

/// Counts the jobs of consecutive records, for `records_that_may_hold` in `jobs.wgsl`.
#[derive(Clone, Copy, Debug)]
pub struct Jobs {
    pub total: u32,
    /// The fewest and the most in one record.
    pub each: [u32; 2],
}

impl Default for Jobs {
    fn default() -> Self {
        Self { total: 0, each: [u32::MAX, 1] }
    }
}

impl Jobs {
    /// For a record of at least one item.
    #[inline]
    pub fn add(&mut self, items: u32) {
        let jobs = items.div_ceil(JOB_SIZE);
        self.total += jobs;
        self.each = [self.each[0].min(jobs), self.each[1].max(jobs)];
    }
}

/// A world position as whole cells and the rest, so that the GPU can subtract two of them exactly.
pub fn split_position(position: glam::DVec3) -> (glam::IVec3, Vec3) {
    let cell = (position / f64::from(CELL_SIZE)).round();
    (cell.as_ivec3(), (position - cell * f64::from(CELL_SIZE)).as_vec3())
}

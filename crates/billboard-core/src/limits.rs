//! The sizes beyond which input is refused.

/// Live particles of one emitter, and births in one burst or one second.
pub const MAX_PARTICLES: u32 = 1 << 24;
/// Points that the trails of one emitter can hold together.
pub const MAX_TRAIL_POINTS: u32 = 1 << 24;
/// The memory for the particles and trails of one playback, in bytes. An effect whose schedule
/// needs more is refused; births beyond it that the host causes are dropped.
pub const MAX_EFFECT_BYTES: u64 = 2 << 30;
/// Emitters, and separately ribbons and strips, in one effect.
pub const MAX_EMITTERS: usize = 32;
/// Generations of sub-emitters below an emitter.
pub const MAX_GENERATIONS: usize = 3;
/// Timed bursts of one emitter.
pub const MAX_BURSTS: usize = 16;
/// Bursts on command that can wait for one effect's next step.
pub const MAX_COMMANDS: usize = 1024;
/// Forces, and separately colliders, of one emitter or of the environment.
pub const MAX_INFLUENCES: usize = 32;
/// Named parameters of one effect, and bindings of one emitter, ribbon or strip.
pub const MAX_PARAMETERS: usize = 32;
/// Keys of a curve or gradient.
pub const MAX_KEYS: usize = 64;
/// Corners of a polygon outline.
pub const MAX_CORNERS: usize = 32;
/// Triangles of a mesh that emits, and points of a list that does.
pub const MAX_SURFACE_TRIANGLES: usize = 1 << 18;
/// Triangles of a mesh that is drawn for each particle.
pub const MAX_MESH_TRIANGLES: usize = 4096;
/// Samples of a height field.
pub const MAX_HEIGHTS: usize = 1 << 22;
/// Samples of a distance field.
pub const MAX_DISTANCES: usize = 1 << 22;
/// The area of a mesh that is baked into one, in squares of its cell.
pub const MAX_BAKED_AREA: u64 = 1 << 24;
/// Points of a ribbon, and particles that one goes through.
pub const MAX_RIBBON_POINTS: usize = 1 << 16;
/// Points of one strip. Older ones are forgotten.
pub const MAX_STRIP_POINTS: usize = 128;
/// Cameras that weather and budgets take into account in one frame.
pub const MAX_CAMERAS: usize = 16;
/// Events kept from one frame of each simulator; the rest are counted as lost.
pub const MAX_EVENTS: usize = 16_384;
/// A particle's life, in seconds.
pub const MAX_LIFE: f32 = 3600.0;
/// The magnitude of any other number in an effect or a billboard.
pub const MAX_MAGNITUDE: f32 = 1e6;
/// The least scale of a playback.
pub const MIN_SCALE: f32 = 1e-4;
/// The greatest scale of a playback.
pub const MAX_SCALE: f32 = 1e4;
/// The magnitude of a world coordinate.
pub const MAX_COORDINATE: f64 = 1e11;
/// The time that one call to `advance` simulates, in seconds; the rest of a stall is skipped.
pub const MAX_ADVANCE: f32 = 0.25;
/// The size of an effect file, in bytes.
pub const MAX_FILE_BYTES: usize = 16 << 20;
/// The size of a mesh file, and of all the buffers that it names, in bytes.
pub const MAX_MESH_FILE_BYTES: usize = 64 << 20;
/// Images that a material gives to a custom fragment.
pub const MAX_FRAGMENT_MAPS: usize = 4;

//! The WGSL of billboard. Shaders are joined by plain concatenation.

/// Functions that orient a billboard, for pasting before a host's own WGSL. They use no bindings, and every
/// name begins with `billboard_` or `Billboard`.
pub const ORIENTATION: &str = include_str!("common/orientation.wgsl");

/// The stages that `billboard-gpu` joins into modules. They can change in any release.
#[doc(hidden)]
pub mod internal {
    macro_rules! stages {
        ($($name:ident = $path:literal,)*) => { $(pub const $name: &str = include_str!($path);)* };
    }

    stages! {
        APPEARANCE = "common/appearance.wgsl",
        CUSTOM = "common/custom.wgsl",
        JOBS = "common/jobs.wgsl",
        RANDOM = "common/random.wgsl",
        SRGB = "common/srgb.wgsl",
        TABLE = "common/table.wgsl",
        VIEW = "common/view.wgsl",

        BIRTH = "simulate/birth.wgsl",
        COLLIDE = "simulate/collide.wgsl",
        FORCES = "simulate/forces.wgsl",
        MOTION = "simulate/motion.wgsl",
        OFFSPRING = "simulate/offspring.wgsl",
        STEP = "simulate/step.wgsl",

        COMPACT = "order/compact.wgsl",
        CULL = "order/cull.wgsl",
        SCAN = "order/scan.wgsl",
        SORT = "order/sort.wgsl",
        SPLAT = "order/splat.wgsl",
        SURVIVORS = "order/survivors.wgsl",
        WRITE_QUADS = "order/write_quads.wgsl",

        ATLAS = "draw/atlas.wgsl",
        EXPORT = "draw/export.wgsl",
        FRAGMENT = "draw/fragment.wgsl",
        FROM_STORAGE = "draw/from_storage.wgsl",
        FROM_TEXTURES = "draw/from_textures.wgsl",
        PLAIN = "draw/plain.wgsl",
        QUAD = "draw/quad.wgsl",
        RIBBON = "draw/ribbon.wgsl",
        SPAN = "draw/span.wgsl",
        SPRITE = "draw/sprite.wgsl",
        VERTEX = "draw/vertex.wgsl",

        ADD_SPLATS = "screen/add_splats.wgsl",
        COPY_DEPTH = "screen/copy_depth.wgsl",
        COVER_AREA = "screen/cover_area.wgsl",
        REDUCED = "screen/reduced.wgsl",
    }
}

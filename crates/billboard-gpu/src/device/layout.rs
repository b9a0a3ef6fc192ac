//! How data textures, dispatches and uniforms are laid out.

pub use billboard_core::internal::record::Texel;

pub const TEXEL_BYTES: u64 = size_of::<Texel>() as u64;
/// The width of a data texture. Every device allows it.
pub const ROW_TEXELS: u32 = 2048;
/// The invocations of one workgroup, which is called a job.
pub const JOB_SIZE: u32 = 64;

/// The workgroups in one row of a dispatch.
pub const JOB_COLUMNS: u32 = 32;

/// For lists of plain numbers, which have no record.
pub fn floats(values: impl Into<[f32; 4]>) -> Texel {
    values.into().map(f32::to_bits)
}

/// Counts the jobs of consecutive records, for `records_that_may_hold` in `jobs.wgsl`.
#[derive(Clone, Copy, Debug)]
pub struct Jobs {
    pub total: u32,
    /// In one record.
    pub fewest: u32,
    pub most: u32,
}

impl Default for Jobs {
    fn default() -> Self {
        Self { total: 0, fewest: u32::MAX, most: 1 }
    }
}

impl Jobs {
    /// For a record of at least one item.
    #[inline]
    pub fn add(&mut self, items: u32) {
        let jobs = items.div_ceil(JOB_SIZE);
        self.total += jobs;
        self.fewest = self.fewest.min(jobs);
        self.most = self.most.max(jobs);
    }
}

/// A struct that is bound as a uniform buffer. See [`uniform!`].
pub trait Uniform: bytemuck::Pod {
    /// Its declaration in WGSL.
    fn wgsl() -> String;
}

/// Declares a uniform struct for both languages, as `member: RustType => "wgsl_type"`. The members
/// must be in an order that needs no padding in either.
macro_rules! uniform {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident {
            $($(#[$doc:meta])* $member:ident: $type:ty => $wgsl:literal,)*
        }
    )*) => {$(
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
        #[repr(C)]
        pub struct $name { $($(#[$doc])* pub $member: $type,)* }

        // WebGL2 binds only whole texels.
        const _: () = assert!(size_of::<$name>().is_multiple_of(16));

        impl $crate::device::layout::Uniform for $name {
            fn wgsl() -> String {
                let members = [$(concat!("    ", stringify!($member), ": ", $wgsl, ",\n")),*];
                // A test compares the size in this comment with that which naga works out.
                let size = size_of::<Self>();
                let name = stringify!($name);
                format!("struct {name} {{ // {size} bytes\n{}}}\n", members.concat())
            }
        }
    )*};
}
pub(crate) use uniform;

//! The WGSL of billboard. Shaders are joined by plain concatenation.

/// Functions that orient a billboard, for pasting before a host's own WGSL. They use no bindings,
/// and every name begins with `billboard_` or `Billboard`.
pub const ORIENTATION: &str = internal::common::ORIENTATION;

/// The files that `billboard-gpu` joins into modules: `simulate::FORCES` is `simulate/forces.wgsl`.
/// They can change in any release.
#[doc(hidden)]
pub mod internal {
    include!(concat!(env!("OUT_DIR"), "/files.rs"));
}

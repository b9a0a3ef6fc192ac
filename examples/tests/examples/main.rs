//! The gallery's pictures, the examples as programs, and the manual's samples.

mod format_1;
mod gallery;
mod manual;
mod programs;
mod snapshot;
mod studio;

fn folder() -> &'static std::path::Path {
    env!("CARGO_MANIFEST_DIR").as_ref()
}

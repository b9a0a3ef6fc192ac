//! The editor, driven by pointer and keys. Controls are found by their accessible names.

mod editing;
mod fields;
mod filing;
mod preview;
mod rig;

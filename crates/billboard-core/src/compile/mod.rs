//! Lowers an effect to records, exhaustive tags and sets of features.
//!
//! Every public struct is taken apart without `..`, and every public enum is matched without `_`,
//! so a new field or variant does not compile until it is lowered. A fast path lists the features
//! that it allows, so a new feature takes the general path until someone adds it.

pub mod appearance;
pub mod bindings;
pub mod effect;
pub mod emitter;
pub mod features;
pub mod launch;
pub mod lineage;
pub mod look;
pub mod material;
pub mod scatter;
pub mod variation;

//! The text format of scenes and resources.

pub mod document;
mod parser;
pub mod value;

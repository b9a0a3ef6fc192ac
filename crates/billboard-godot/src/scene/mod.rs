//! A project's files, the tree of a scene's nodes, and reading their properties.

pub mod object;
pub mod project;
pub mod reader;
mod search;
pub mod tree;

//! The importer, on scenes that are written here.

mod command;
mod drawing;
mod fuzz;
mod guards;
mod motion;
mod project;
mod scenes;

//! What a scene keeps for the GPU to read, in a form that needs no device and so survives its loss.

pub mod atlas;
pub mod functions;
pub mod heap;
pub mod image;
pub mod look;
mod procedural;
pub mod recipe;
pub mod ribbon;
mod sheet;
pub mod style;
pub mod table;

use self::atlas::Atlas;
use self::functions::Functions;
use self::table::Table;
use crate::device::Capabilities;

#[derive(Debug)]
pub struct Assets {
    pub table: Table,
    pub atlas: Atlas,
    pub behaviours: Functions,
    pub fragments: Functions,
}

impl Assets {
    pub fn new(can: &Capabilities) -> Self {
        let mut table = Table::new(can);
        let atlas = Atlas::new(&mut table, can);
        Self {
            table,
            atlas,
            behaviours: Functions::behaviours(),
            fragments: Functions::fragments(),
        }
    }
}

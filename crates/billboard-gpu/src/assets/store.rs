//! All of a scene's assets together.

use super::atlas::Atlas;
use super::functions::Functions;
use super::table::Table;
use crate::device::capabilities::Capabilities;

#[derive(Debug)]
pub struct Assets {
    pub table: Table,
    pub atlas: Atlas,
    pub behaviours: Functions,
    pub fragments: Functions,
}

impl Assets {
    pub fn new(capabilities: &Capabilities) -> Self {
        let mut table = Table::new(capabilities);
        let atlas = Atlas::new(&mut table, capabilities);
        Self {
            table,
            atlas,
            behaviours: Functions::behaviours(),
            fragments: Functions::fragments(),
        }
    }
}

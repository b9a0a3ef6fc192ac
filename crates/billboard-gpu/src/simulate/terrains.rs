//! The heights of terrains in the table. Each is stored once, however many colliders share it.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use billboard_core::Result;

use crate::assets::heap::Lease;
use crate::assets::table::Table;
use crate::device::layout::floats;

#[derive(Debug)]
struct Terrain {
    heights: Weak<[f32]>,
    lease: Arc<Lease>,
}

/// By the address of their data.
#[derive(Debug, Default)]
pub struct Terrains(HashMap<usize, Terrain>);

impl Terrains {
    pub fn store(&mut self, table: &mut Table, heights: &Arc<[f32]>) -> Result<Arc<Lease>> {
        let key = heights.as_ptr().addr();
        if let Some(known) = self.0.get(&key) {
            return Ok(known.lease.clone());
        }
        let padded = |four: &[f32]| floats(std::array::from_fn(|i| four[i.min(four.len() - 1)]));
        let lease = Arc::new(table.store(&heights.chunks(4).map(padded).collect::<Vec<_>>())?);
        self.0.insert(key, Terrain { heights: Arc::downgrade(heights), lease: lease.clone() });
        Ok(lease)
    }

    pub fn forget_unused(&mut self) {
        self.0.retain(|_, terrain| terrain.heights.strong_count() > 0);
    }
}

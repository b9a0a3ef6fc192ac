//! Arrays of numbers in the table: heights, distances and deformed meshes. Each is stored once,
//! however many steps share it.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use billboard_core::Result;

use crate::assets::heap::Lease;
use crate::assets::table::Table;
use crate::device::layout::floats;

#[derive(Debug)]
struct Array {
    numbers: Weak<[f32]>,
    lease: Arc<Lease>,
}

/// By the address of their data.
#[derive(Debug, Default)]
pub struct Arrays(HashMap<usize, Array>);

impl Arrays {
    pub fn store(&mut self, table: &mut Table, numbers: &Arc<[f32]>) -> Result<Arc<Lease>> {
        let key = numbers.as_ptr().addr();
        if let Some(known) = self.0.get(&key) {
            return Ok(known.lease.clone());
        }
        let padded = |four: &[f32]| floats(std::array::from_fn(|i| four[i.min(four.len() - 1)]));
        let lease = Arc::new(table.store(&numbers.chunks(4).map(padded).collect::<Vec<_>>())?);
        self.0.insert(key, Array { numbers: Arc::downgrade(numbers), lease: lease.clone() });
        Ok(lease)
    }

    pub fn forget_unused(&mut self) {
        self.0.retain(|_, array| array.numbers.strong_count() > 0);
    }
}

//! Handles that never name the wrong object.

use std::sync::atomic::{AtomicU32, Ordering};

use slotmap::{DefaultKey, DenseSlotMap};

use crate::error::{Error, Result};

/// A slot, its generation, and the arena that issued it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Handle {
    arena: u32,
    /// The slot and its generation, for side tables.
    pub key: DefaultKey,
}

/// A number that no other call returns.
pub fn unique_number() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(1);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// Densely stored values, found by [`Handle`].
#[derive(Debug)]
pub struct Arena<T> {
    id: u32,
    slots: DenseSlotMap<DefaultKey, T>,
}

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self { id: unique_number(), slots: DenseSlotMap::new() }
    }
}

#[expect(missing_docs, reason = "the methods of any map")]
impl<T> Arena<T> {
    pub fn insert(&mut self, value: T) -> Handle {
        Handle { arena: self.id, key: self.slots.insert(value) }
    }

    pub fn get(&self, handle: Handle) -> Result<&T> {
        let Some(value) = self.slots.get(handle.key).filter(|_| handle.arena == self.id) else {
            return Err(Error::StaleHandle);
        };
        Ok(value)
    }

    pub fn get_mut(&mut self, handle: Handle) -> Result<&mut T> {
        let Some(value) = self.slots.get_mut(handle.key).filter(|_| handle.arena == self.id) else {
            return Err(Error::StaleHandle);
        };
        Ok(value)
    }

    pub fn remove(&mut self, handle: Handle) -> Result<T> {
        self.get(handle)?;
        self.slots.remove(handle.key).ok_or(Error::StaleHandle)
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.slots.retain(|_, value| keep(value));
    }

    pub fn values(&self) -> &[T] {
        self.slots.values_as_slice()
    }

    pub fn values_mut(&mut self) -> &mut [T] {
        self.slots.values_as_mut_slice()
    }

    pub fn iter(&self) -> impl Iterator<Item = (Handle, &T)> {
        self.slots.iter().map(|(key, value)| (Handle { arena: self.id, key }, value))
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (Handle, &mut T)> {
        let arena = self.id;
        self.slots.iter_mut().map(move |(key, value)| (Handle { arena, key }, value))
    }
}

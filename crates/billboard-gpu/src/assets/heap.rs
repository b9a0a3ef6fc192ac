//! Ranges of addresses that return to their heap when they are dropped.

use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Mutex, PoisonError};

use range_alloc::RangeAllocator;

#[derive(Debug)]
pub struct Heap {
    allocator: RangeAllocator<u32>,
    sender: Sender<Range<u32>>,
    // The lock only makes it `Sync`.
    returned: Mutex<Receiver<Range<u32>>>,
    /// No lease has ever reached beyond this.
    pub end: u32,
}

#[derive(Debug)]
pub struct Lease {
    pub start: u32,
    length: u32,
    heap: Sender<Range<u32>>,
}

impl Drop for Lease {
    fn drop(&mut self) {
        // A heap that has gone first needs nothing back.
        let _ = self.heap.send(self.start..self.start + self.length);
    }
}

impl Heap {
    pub fn new(size: u32) -> Self {
        let (sender, receiver) = channel();
        Self {
            allocator: RangeAllocator::new(0..size),
            sender,
            returned: Mutex::new(receiver),
            end: 0,
        }
    }

    /// A range of a length above zero, or else the length of the largest that is free.
    pub fn lease(&mut self, length: u64) -> Result<Lease, u32> {
        for range in self.returned.get_mut().unwrap_or_else(PoisonError::into_inner).try_iter() {
            self.allocator.free_range(range);
        }
        let length = u32::try_from(length).unwrap_or(u32::MAX);
        let range = self.allocator.allocate_range(length).map_err(|_| self.largest_gap())?;
        self.end = self.end.max(range.end);
        Ok(Lease { start: range.start, length, heap: self.sender.clone() })
    }

    fn largest_gap(&self) -> u32 {
        let mut free_from = 0;
        let mut largest = 0;
        for used in self.allocator.allocated_ranges() {
            largest = largest.max(used.start - free_from);
            free_from = used.end;
        }
        largest.max(self.allocator.initial_range().end - free_from)
    }
}

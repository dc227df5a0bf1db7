//! Where locations and strings come from. Nothing here is part of a program's meaning; it only bounds the memory.
//!
//! Rust frees each when nothing refers to it any more. A cycle stays until the run ends.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use crate::value::{Cell, Location, Value};

/// Roughly what each location or string costs, apart from its content.
const OVERHEAD: u64 = 64;

pub struct Store {
    /// What has been made, each with its size in bytes. Some of it may since have been freed.
    locations: Vec<(Weak<Cell>, u64)>,
    strings: Vec<(Weak<[u8]>, u64)>,
    size: u64,
    next_count_at: u64,
    pub limit: u64,
}

impl Store {
    pub fn new(limit: u64) -> Self {
        Store { locations: Vec::new(), strings: Vec::new(), size: 0, next_count_at: 0, limit }
    }

    /// Whether the limit allows so many more scalars.
    pub fn has_room_for(&self, scalars: u64) -> bool {
        scalars.saturating_mul(size_of::<Value>() as u64) <= self.limit
    }

    /// A new location, for a value of so many scalars.
    pub fn location(&mut self, value: Value, scalars: u64) -> Location {
        let location = Rc::new(Cell(RefCell::new(value)));
        let size = OVERHEAD + scalars * size_of::<Value>() as u64;
        self.locations.push((Rc::downgrade(&location), size));
        self.size += size;
        location
    }

    pub fn string(&mut self, bytes: &[u8]) -> Value {
        let string = Rc::<[u8]>::from(bytes);
        let size = OVERHEAD + bytes.len() as u64;
        self.strings.push((Rc::downgrade(&string), size));
        self.size += size;
        Value::String(string)
    }

    /// Whether more is in use than the limit allows. That is counted afresh each time that it may have grown by half.
    pub fn is_full(&mut self) -> bool {
        if self.size < self.next_count_at {
            return false;
        }
        self.locations.retain(|(location, _)| location.strong_count() > 0);
        self.strings.retain(|(string, _)| string.strong_count() > 0);
        self.size = self.locations.iter().map(|(_, size)| size).chain(self.strings.iter().map(|(_, size)| size)).sum();
        self.next_count_at = self.size + self.size / 2 + 64 * OVERHEAD;
        self.size > self.limit
    }
}

/// Empties every location, which breaks the cycles.
impl Drop for Store {
    fn drop(&mut self) {
        for location in self.locations.iter().filter_map(|(location, _)| location.upgrade()) {
            location.0.take();
        }
    }
}

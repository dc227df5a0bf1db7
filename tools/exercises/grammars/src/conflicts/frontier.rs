//! The queue of a best-first search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::shortest::Cost;

/// Gives out the cheapest first, and of equals the oldest.
pub struct Frontier<T> {
    order: BinaryHeap<Reverse<(Cost, usize)>>,
    items: Vec<Option<T>>,
}

impl<T> Default for Frontier<T> {
    fn default() -> Self {
        Frontier { order: BinaryHeap::new(), items: Vec::new() }
    }
}

impl<T> Frontier<T> {
    pub fn push(&mut self, cost: Cost, item: T) {
        self.order.push(Reverse((cost, self.items.len())));
        self.items.push(Some(item));
    }

    pub fn pop(&mut self) -> Option<T> {
        self.items[self.order.pop()?.0.1].take()
    }

    /// How many have ever been pushed.
    pub fn offered(&self) -> usize {
        self.items.len()
    }
}

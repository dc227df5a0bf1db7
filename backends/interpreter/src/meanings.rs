//! What each kind of node does: given the [`Code`] of its operands, a closure that does it to the machine.
//!
//! Whatever depends only on the tree is decided outside the closure, once, and the rest inside it, each time that it
//! runs. This is the analysing evaluator of Abelson and Sussman's section 4.1.7. A node that can fail keeps the IR
//! node that it came from, for the message.

mod calls;
mod cells;
mod control;
pub mod floats;
mod numbers;
mod objects;
mod operations;
mod places;

use hourglass_ir::Arena;

use crate::machine::{Code, Evaluated, Machine};

pub use calls::{Argument, Callee};
pub use places::Place;

/// Makes code, in an arena.
#[derive(Clone, Copy)]
pub struct Meanings<'a>(pub &'a Arena);

impl<'a> Meanings<'a> {
    /// The closure is `Copy` because an arena drops nothing.
    fn code(self, run: impl Fn(&mut Machine<'_, 'a, '_>) -> Evaluated + Copy + 'a) -> Code<'a> {
        Code::Closure(self.0.alloc(run))
    }

    fn list<T: Copy>(self, items: &[T]) -> &'a [T] {
        self.0.alloc_slice_copy(items)
    }
}

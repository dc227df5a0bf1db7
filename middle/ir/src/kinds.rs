//! `kinds`, a synthesised attribute: what kinds of node a tree holds.
//!
//! ```text
//! kinds(node) = own(node) ∪ kinds(operand) for each operand
//! ```
//!
//! It is computed as each node is built, so asking costs nothing. Take `(while c (write (call f)))`.
//!
//! ```text
//! (call f)            { CALL }
//! (write …)           { CALL, CONSOLE }
//! (while c …)         { CALL, CONSOLE, CONTROL, LOOP }
//! ```
//!
//! A pass over loops asks `node.kinds.meets(Kinds::LOOP)`, and so skips the body without looking inside it. To ask
//! whether the body can be moved, it asks about the kinds that are effects.

mod own;

use std::ops::BitOr;

/// A set of kinds of node, with one bit for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u32);

/// Effects: what a tree may do besides giving a value.
impl Kinds {
    /// An assignment to a variable by name, whole or in part.
    pub const ASSIGNMENT: Kinds = Kinds(1 << 1);
    /// Any other assignment, `copy_elements`, or a primitive.
    pub const STORE: Kinds = Kinds(1 << 2);
    /// Whatever can itself fail.
    pub const FAILURE: Kinds = Kinds(1 << 3);
    /// `exit`, `return` or a tail call.
    pub const JUMP: Kinds = Kinds(1 << 4);
    /// Input, output, `halt` or a primitive.
    pub const CONSOLE: Kinds = Kinds(1 << 5);
    /// Whatever itself makes an object, a vector or a string.
    pub const ALLOCATION: Kinds = Kinds(1 << 6);
    /// A direct call.
    pub const CALL: Kinds = Kinds(1 << 7);
    /// A call through a closure, a value, a method or an address.
    pub const UNKNOWN_CALL: Kinds = Kinds(1 << 8);
}

/// What some pass of the optimiser looks for.
impl Kinds {
    /// `let`.
    pub const LET: Kinds = Kinds(1 << 9);
    /// A `let` without a value, or with the value 0.
    pub const ZEROING: Kinds = Kinds(1 << 10);
    /// A `let` whose value is a variable.
    pub const COPY: Kinds = Kinds(1 << 11);
    /// A global variable.
    pub const GLOBAL: Kinds = Kinds(1 << 12);
    /// A block, a choice, a loop or a label.
    pub const CONTROL: Kinds = Kinds(1 << 13);
    /// `while`.
    pub const LOOP: Kinds = Kinds(1 << 14);
    /// `new`.
    pub const NEW: Kinds = Kinds(1 << 15);
    /// A virtual call, a class test or a cast.
    pub const CLASS_DEPENDENT: Kinds = Kinds(1 << 16);
}

/// What a lowering takes away, or the runtime library must supply.
impl Kinds {
    /// Anything whose type is an aggregate or a reference.
    pub const COMPOUND: Kinds = Kinds(1 << 17);
    /// A nested function, a closure, or a call of one.
    pub const CLOSURE: Kinds = Kinds(1 << 18);
    /// A function value, or a call of one.
    pub const FUNCTION_VALUE: Kinds = Kinds(1 << 19);
    /// `switch`.
    pub const SWITCH: Kinds = Kinds(1 << 20);
    /// Anything whose type is `float64`.
    pub const FLOAT: Kinds = Kinds(1 << 21);
    /// An operation on objects or strings, or the zeroing of a string.
    pub const MANAGED: Kinds = Kinds(1 << 22);
    /// `new_vector`, `element` or `copy_elements`.
    pub const ELEMENTS: Kinds = Kinds(1 << 23);
    /// `to_string`, or order on strings.
    pub const STRING_ROUTINE: Kinds = Kinds(1 << 24);
    /// `read_int32` or `read_exact_byte`.
    pub const FINE_INPUT: Kinds = Kinds(1 << 25);
    /// `halt`.
    pub const HALT: Kinds = Kinds(1 << 26);
    /// The address of code or static data.
    pub const ADDRESS: Kinds = Kinds(1 << 27);
    /// An operation on bits.
    pub const BITS: Kinds = Kinds(1 << 28);
    /// Arithmetic on `int32` that fails if it overflows.
    pub const CHECKED: Kinds = Kinds(1 << 29);
    /// A tail call.
    pub const TAIL_CALL: Kinds = Kinds(1 << 30);
}

impl Kinds {
    /// Every node is one of these, so every tree meets it.
    pub const ANY: Kinds = Kinds(1);

    /// Whether the two sets have a kind in common.
    #[inline]
    pub fn meets(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Kinds {
    type Output = Kinds;

    #[inline]
    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

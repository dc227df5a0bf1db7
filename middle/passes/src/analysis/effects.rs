//! `effects`, a synthesised attribute: what evaluating a node may do beside giving its value.
//!
//! ```text
//! effects(node)   = own(node) ∪ effects(operand) for each operand
//! own(call f)     = { observable } ∪ effects(f), from the call graph
//! own(any other)  = what its kinds imply
//! ```

use std::ops::BitOr;

use hourglass_ir::{Expr, Kinds, Op};

use super::Analysis;
use crate::dataflow::Lattice;

/// A set of effects.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects(u8);

impl Effects {
    /// None at all.
    pub const NONE: Effects = Effects(0);
    /// Assigns a variable by name.
    pub const ASSIGNS: Effects = Effects(1);
    /// Stores through a reference, to an object or to raw memory, or calls something that stores outside itself.
    pub const STORES: Effects = Effects(2);
    /// Reads or writes, fails, jumps, or might not finish.
    pub const OBSERVABLE: Effects = Effects(4);
    /// Allocates, and so may move every object.
    pub const COLLECTS: Effects = Effects(8);
    /// Changes any storage.
    pub const WRITES: Effects = Effects(1 | 2);

    /// The effects of nodes of these kinds, apart from what the functions that they call directly do.
    #[inline]
    pub fn of(kinds: Kinds) -> Effects {
        let observable =
            Kinds::FAILURE | Kinds::JUMP | Kinds::LOOP | Kinds::CONSOLE | Kinds::CALL | Kinds::UNKNOWN_CALL;
        Effects::ASSIGNS.only_if(kinds.meets(Kinds::ASSIGNMENT))
            | Effects::STORES.only_if(kinds.meets(Kinds::STORE | Kinds::UNKNOWN_CALL))
            | Effects::OBSERVABLE.only_if(kinds.meets(observable))
            | Effects::COLLECTS.only_if(kinds.meets(Kinds::ALLOCATION | Kinds::UNKNOWN_CALL))
    }

    #[inline]
    pub(crate) fn only_if(self, holds: bool) -> Effects {
        if holds { self } else { Effects::NONE }
    }

    /// Whether any of `these` is in the set.
    #[inline]
    pub fn any(self, these: Effects) -> bool {
        self.0 & these.0 != 0
    }

    /// Whether the node can be left out if its value is not wanted.
    #[inline]
    pub fn is_removable(self) -> bool {
        !self.any(Effects::WRITES | Effects::OBSERVABLE)
    }
}

impl BitOr for Effects {
    type Output = Effects;

    #[inline]
    fn bitor(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }
}

impl Lattice for Effects {
    fn join(&mut self, other: &Effects) -> bool {
        std::mem::replace(self, *self | *other) != *self
    }
}

impl<'a> Analysis<'_, 'a> {
    /// The effects of a node and its operands.
    pub fn effects(&self, node: Expr<'a>) -> Effects {
        if !node.kinds.meets(Kinds::CALL) {
            return Effects::of(node.kinds);
        }
        self.effects.at(node, || {
            node.operands.iter().fold(self.own_effects(node), |effects, operand| effects | self.effects(operand))
        })
    }

    /// The effects of a node apart from its operands.
    #[inline]
    pub fn own_effects(&self, node: Expr<'a>) -> Effects {
        match node.op {
            Op::Call(callee) => Effects::OBSERVABLE | self.calls().effects(callee),
            _ => Effects::of(Kinds::of_operation(node)),
        }
    }

    /// Whether a node itself may store anywhere but to a variable by name, and so change a volatile one.
    #[inline]
    pub fn stores(&self, node: Expr<'a>) -> bool {
        node.kinds.meets(Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL)
            && matches!(
                node.op,
                Op::Assign
                    | Op::CopyElements
                    | Op::Call(_)
                    | Op::CallClosure
                    | Op::CallValue
                    | Op::CallMethod(_)
                    | Op::CallIndirect
                    | Op::Primitive(_)
            )
            && self.own_effects(node).any(Effects::STORES)
    }
}

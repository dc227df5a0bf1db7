//! What kinds of node a tree holds. Each node carries this for itself and everything below it, so a pass can leave
//! alone the trees that have nothing for it.

use std::ops::BitOr;

use crate::Op;

/// A set of kinds of node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u16);

impl Kinds {
    /// Every node is one of these.
    pub const ANY: Kinds = Kinds(1);
    /// `let`.
    pub const LET: Kinds = Kinds(1 << 1);
    /// `while`.
    pub const LOOP: Kinds = Kinds(1 << 2);
    /// A direct call.
    pub const CALL: Kinds = Kinds(1 << 3);
    /// A nested function, a closure, or a call of one.
    pub const CLOSURE: Kinds = Kinds(1 << 4);
    /// `new`.
    pub const NEW: Kinds = Kinds(1 << 5);
    /// A virtual call, a class test or a cast.
    pub const CLASS_DEPENDENT: Kinds = Kinds(1 << 6);
    /// The address of code or static data.
    pub const ADDRESS: Kinds = Kinds(1 << 7);
    /// Anything whose type is an aggregate or a reference.
    pub const COMPOUND: Kinds = Kinds(1 << 8);
    /// A global variable.
    pub const GLOBAL: Kinds = Kinds(1 << 9);

    /// The kinds that follow from the operation alone.
    pub(crate) fn of(op: Op) -> Kinds {
        Kinds::ANY
            | match op {
                Op::Let(_) => Kinds::LET,
                Op::While => Kinds::LOOP,
                Op::Call(_) => Kinds::CALL,
                Op::Define(_) | Op::Closure(_) | Op::CallClosure => Kinds::CLOSURE,
                Op::New(_) => Kinds::NEW,
                Op::CallMethod(_) | Op::Is(_) | Op::Cast => Kinds::CLASS_DEPENDENT,
                Op::Code(_) | Op::Address(_) => Kinds::ADDRESS,
                Op::Ref | Op::Deref | Op::Field(_) | Op::Index => Kinds::COMPOUND,
                _ => Kinds::ANY,
            }
    }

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

//! What a node may claim about itself, so that a back end can leave something out. The text form writes each as `!`,
//! since no operation can make more than one of them.

use crate::{Op, Type};

/// A fact about every evaluation of a node, where it stands. A pass that moves the node must know that it still holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// Its check always passes, so none need be made. If that is false, what the program does is unspecified.
    CannotFail,
    /// Its `int32` result is the true one, and has not wrapped. This is for the reader: no code depends on it.
    CannotWrap,
    /// Its variable is assigned before it is read, and so need not be zeroed. Raw.
    Unzeroed,
}

impl Claim {
    /// The claim that a node with this operation and type can make, if there is one.
    #[inline]
    pub fn open_to(op: Op, ty: Type) -> Option<Claim> {
        use Op::*;
        match op {
            Let(_) => Some(Claim::Unzeroed),
            Arithmetic(_) | Convert if ty == Type::FLOAT64 => None,
            Arithmetic(operation) if ty == Type::INT32 && !operation.divides() => Some(Claim::CannotWrap),
            Checked(_) | CopyElements => Some(Claim::CannotFail),
            Arithmetic(_) | Convert | Index | Slice | NewVector | Element | Length => Some(Claim::CannotFail),
            Attribute(_) | CallMethod(_) | CallValue | Copy | Is(_) | Cast | Require(_) => Some(Claim::CannotFail),
            _ => None,
        }
    }
}

//! The definitions of `uses`, `captures`, `callees` and `frame_size`.
//!
//! One inherited attribute, `access`, says what is being done with each node. Each of the others is a sum of
//! *contributions*, and has a rule here for what one node contributes:
//!
//! ```text
//! uses(x)         = { access(n)       | n is the variable x }
//! captures(f)     = { (x, access(n))  | n is in f and is the variable x, and owner(x) ≠ f }
//! callees(f)      = { callee(n)       | n is in f }
//! frame_size(f)   = Σ { scalars(n)    | n is in f }
//! ```

use super::Access;
use crate::{Expr, FunctionId, Op, Program, VariableId};

/// `access`, inherited: what a node does with one of its operands, given what is done with the node.
#[inline(always)]
pub(super) fn access(parent: Expr, of_parent: Access, position: usize) -> Access {
    match (parent.op, position) {
        (Op::Assign, 1) => Access::Assign,
        (Op::Ref, _) => Access::Refer,
        // What is done with a part is done with the whole. The index is only read.
        (Op::Field(_) | Op::Index, 0) if of_parent == Access::Assign => Access::AssignPart,
        (Op::Field(_) | Op::Index, 0) => of_parent,
        _ => Access::Read,
    }
}

/// The variable whose `owner` is the function around this node.
#[inline(always)]
pub(super) fn declared(node: Expr) -> Option<VariableId> {
    if let Op::Let(variable) = node.op { Some(variable) } else { None }
}

/// A node's contribution to `callees`.
#[inline(always)]
pub(super) fn callee(node: Expr) -> Option<FunctionId> {
    if let Op::Call(function) = node.op { Some(function) } else { None }
}

/// A node's contribution to `mentions`.
#[inline(always)]
pub(super) fn mention(node: Expr) -> Option<Op> {
    use Op::*;
    matches!(node.op, Define(_) | Closure(_) | FunctionValue(_) | Code(_) | Address(_) | New(_) | CallMethod(_))
        .then_some(node.op)
}

/// A node's contribution to `frame_size`.
#[inline(always)]
pub(super) fn scalars(program: &Program, node: Expr) -> u32 {
    declared(node).map_or(0, |variable| program.census(program.variable(variable).ty).scalars)
}

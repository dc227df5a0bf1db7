//! Finds the outer loops of very deep nests.
//!
//! Each turn of a loop visits all the loops inside it, so solving a nest takes time that is quadratic in its depth. No
//! program that a person writes comes near the bound here. Beyond it, the analyses give up on the outer loops and still
//! solve the inner ones, where the time is spent.

use hourglass_attributes::NodeId;
use hourglass_ir::{Expr, Kinds, Op};
use hourglass_source::limits::with_stack;
use rustc_hash::FxHashSet;

const DEEPEST: u32 = 12;

/// The loops that have more than [`DEEPEST`] levels of loops in them, their own included.
pub(crate) fn outer_loops(body: Expr) -> FxHashSet<NodeId> {
    let mut found = FxHashSet::default();
    levels(body, &mut found);
    found
}

fn levels(node: Expr, found: &mut FxHashSet<NodeId>) -> u32 {
    let with_loops = node.operands.iter().filter(|operand| operand.kinds.meets(Kinds::LOOP));
    let inner = with_loops.map(|operand| with_stack(|| levels(operand, found))).max().unwrap_or(0);
    if node.op != Op::While {
        return inner;
    }
    if inner >= DEEPEST {
        found.insert(node.id);
    }
    inner + 1
}

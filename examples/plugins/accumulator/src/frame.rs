//! The activation record.
//!
//! ```text
//!            the caller's $fp
//!  4n($fp)   the first argument
//!   4($fp)   the last argument
//!   0($fp)   the return address
//!  -4($fp)   the local variables, and then any temporaries
//! ```
//!
//! The notes push the last argument first. We push the first, since the IR evaluates from left to right.

use std::collections::HashMap;

use hourglass::attributes::{Attribute, Evaluator};
use hourglass::ir::{Expr, Function, Op, Program, VariableId};
use hourglass::passes::lowering::Layout;
use hourglass::source::limits::with_stack;

pub struct Frame {
    /// Each variable's offset from `$fp`.
    pub offsets: HashMap<VariableId, i32>,
    /// How many bytes the local variables take.
    pub variables: i32,
    /// How many they and the temporaries take.
    pub size: i32,
}

impl Frame {
    pub fn new(program: &Program, function: Function, body: Expr, has_temporaries: bool) -> Frame {
        let mut offsets = HashMap::new();
        for (position, &parameter) in (1..).zip(function.parameters.iter().rev()) {
            offsets.insert(parameter, 4 * position);
        }
        let mut variables = 0i32;
        body.walk(|node| {
            if let Op::Let(variable) = node.op {
                variables = variables.saturating_add(Layout::BYTES_32.size(program, program.variable(variable).ty));
                offsets.insert(variable, -variables);
            }
        });
        let temporaries = if has_temporaries { nt(&Evaluator::default().synthesised("NT"), body) } else { 0 };
        Frame { offsets, variables, size: variables.saturating_add(4 * temporaries) }
    }
}

/// `NT(e)`: how many temporaries it takes to evaluate a node. One holds a left operand while the right is evaluated. A
/// call needs none for its arguments, which are in the callee's record.
fn nt(attribute: &Attribute<i32>, node: Expr) -> i32 {
    let of = |operand| with_stack(|| nt(attribute, operand));
    attribute.at(node, || match (node.op, node.operands) {
        (Op::Assign, &[value, place]) if place.variable().is_some() => of(value),
        (Op::Assign | Op::Arithmetic(_) | Op::Bitwise(_), &[left, right])
        | (Op::Compare(_) | Op::Below | Op::And | Op::Or, &[left, right]) => of(left).max(1 + of(right)),
        (_, operands) => operands.iter().map(|&operand| of(operand)).max().unwrap_or(0),
    })
}

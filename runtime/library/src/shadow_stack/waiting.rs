//! A reference that waits as an operand, while a later operand may collect, is where the collector cannot find it. Here
//! it is given a variable.

use hourglass_ir::{Expr, Kinds, Op, Program};
use hourglass_passes::analysis::{Analysis, Effects};
use hourglass_passes::rewrite::{is_literal, is_place_operand, where_holding};

pub(super) fn name_operands(program: &Program) {
    let analysis = Analysis::new(program);
    for (function, body) in program.bodies() {
        let body =
            where_holding(program, body, Kinds::CALL | Kinds::UNKNOWN_CALL, &mut |node| rewrite(&analysis, node));
        program.set_body(function, body);
    }
}

fn holds_references(program: &Program, node: Expr) -> bool {
    let is_static = is_literal(node) || node.op == Op::Reinterpret && is_literal(node.operands[0]);
    !is_static && program.census(node.ty).managed > 0
}

/// Evaluates a node's operands into variables first, if a reference would otherwise wait through a collection.
fn rewrite<'a>(analysis: &Analysis<'_, 'a>, node: Expr<'a>) -> Expr<'a> {
    if node.operands.len() < 2 || node.op.chooses() || matches!(node.op, Op::Block | Op::While) {
        return node;
    }
    let Some(last) = node.operands.iter().rposition(|operand| analysis.effects(operand).any(Effects::COLLECTS)) else {
        return node;
    };
    let program = analysis.program;
    let is_place = |position: usize| is_place_operand(node, position) && node.operands[position].is_place();
    let waits = |position: usize| !is_place(position) && holds_references(program, node.operands[position]);
    if !(0..last).any(waits) {
        return node;
    }
    let b = program.at(node.span);
    let mut statements = Vec::new();
    let mut operands = node.operands.to_vec();
    for position in (0..=last).filter(|&position| !is_literal(node.operands[position])) {
        let operand = node.operands[position];
        let mut named = |value| b.variable(b.temporary(&mut statements, value));
        operands[position] = match operand.op {
            _ if !is_place(position) => named(operand),
            Op::Memory(_) | Op::Octet => program.with_operands(operand, &[named(operand.operands[0])]),
            _ => b.deref(named(b.reference(operand))),
        };
    }
    b.sequence(statements, program.with_operands(node, &operands))
}

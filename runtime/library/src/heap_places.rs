//! An address inside an object or a vector is good only until the next collection. Finding `v[i].row[f()]` would hold one
//! while `f` runs, so such a place has everything that it depends on evaluated and checked first.

use hourglass_ir::{Expr, Kinds, Op, Program, failure};
use hourglass_passes::rewrite::each_body;
use hourglass_source::limits::with_stack;

pub(crate) fn settle(program: &Program) {
    each_body(program, |_, body| rewrite(program, body));
}

fn may_collect(node: Expr) -> bool {
    node.kinds.meets(Kinds::ALLOCATION | Kinds::CALL | Kinds::UNKNOWN_CALL)
}

fn rewrite<'a>(program: &Program<'a>, node: Expr<'a>) -> Expr<'a> {
    if !may_collect(node) || !node.kinds.meets(Kinds::COMPOUND) {
        return node;
    }
    if !(node.is_in_heap() && has_collecting_index(node)) {
        return program.map_operands(node, |operand| rewrite(program, operand));
    }
    let b = program.at(node.span);
    let mut statements = Vec::new();
    let place = settled(program, node, &mut statements);
    b.deref(b.sequence(statements, b.reference(place)))
}

fn has_collecting_index(mut place: Expr) -> bool {
    while let (Op::Field(_) | Op::Index, [whole, index @ ..]) = (place.op, place.operands) {
        if index.iter().any(|index| may_collect(index)) {
            return true;
        }
        place = whole;
    }
    false
}

/// The same place, found from variables that `statements` set and check.
fn settled<'a>(program: &Program<'a>, place: Expr<'a>, statements: &mut Vec<Expr<'a>>) -> Expr<'a> {
    let b = program.at(place.span);
    let mut operands = Vec::new();
    for (position, &operand) in place.operands.iter().enumerate() {
        operands.push(with_stack(|| match (place.op, position) {
            (Op::Field(_) | Op::Index, 0) => settled(program, operand, statements),
            _ => b.variable(b.temporary(statements, rewrite(program, operand))),
        }));
    }
    if failure::can_fail(place) {
        statements.push(b.reference(program.failing_like(place).typed(place.op, place.ty, &operands)));
    }
    b.cannot_fail().typed(place.op, place.ty, &operands)
}

//! Constant propagation for variables that never change. A reference to a fixed place and a closure count as constants,
//! which is what frees an inlined routine's `var` and `proc` parameters. Constants that depend on the path taken are
//! found by `ranges`.

use hourglass_ir::{Expr, Op, Program};

use super::fold;
use crate::analysis::Survey;
use crate::rewrite::{duplicate, everywhere, is_literal, is_static_place};

/// Whether a value is the same wherever its names are in scope.
pub(super) fn is_constant(value: Expr) -> bool {
    is_literal(value) || matches!(value.op, Op::Closure(_)) || value.op == Op::Ref && is_static_place(value.operands[0])
}

pub fn run(program: &Program) {
    let survey = Survey::new(program);
    let mut known = hourglass_ir::IdMap::<_, Option<Expr>>::default();
    // A `let` is met before its uses, so a constant defined from an earlier one is found in the same sweep.
    everywhere(program, |node| match (node.op, node.operands) {
        (Op::Let(variable), &[value]) if survey.variables[variable].is_immutable() && is_constant(value) => {
            known[variable] = Some(value);
            node
        }
        (Op::Variable(variable), _) => {
            let uses = &survey.variables[variable];
            let outer = || uses.initial.filter(|value| uses.captured && uses.is_immutable() && is_constant(value));
            known[variable].or_else(outer).map_or(node, |value| duplicate(program, value))
        }
        (Op::Arithmetic(_) | Op::Compare(_) | Op::Convert | Op::Deref, _) => fold::fold(program, node),
        _ => node,
    });
}

//! Constant propagation for variables that never change, with folding as it goes. A reference to a fixed place and a
//! closure count as constants, which is what frees a routine's `var` and `proc` parameters; so does another variable that
//! never changes. Constants that depend on the path taken are found by `ranges`.

use hourglass_ir::{Expr, IdMap, Kinds, Op, Program, VariableId};

use super::fold::fold;
use crate::analysis::Analysis;
use crate::optimiser::Context;
use crate::rewrite::{duplicate_at, is_constant, is_library};

pub fn run(context: &Context) {
    let analysis = Analysis::new(context.program);
    for (function, _) in context.program.bodies() {
        let is_now_constant = |&(variable, _): &(VariableId, _)| value_from_outside(&analysis, variable).is_some();
        if analysis.summary(function).captures.iter().any(is_now_constant) {
            context.reopen(function);
        }
    }
    let mut values = IdMap::default();
    context.rewrite_bodies(Kinds::ANY, |analysis, _, body| Simplifier { analysis, values: &mut values }.rewrite(body));
}

/// Simplifies only the runtime library's functions.
pub fn library(program: &Program) {
    let analysis = Analysis::new(program);
    let mut values = IdMap::default();
    for (function, body) in program.bodies().filter(|&(function, _)| is_library(program, function)) {
        program.set_body(function, Simplifier { analysis: &analysis, values: &mut values }.rewrite(body));
    }
}

/// The value of a variable that another function declares, if it is a constant.
fn value_from_outside<'a>(analysis: &Analysis<'_, 'a>, variable: VariableId) -> Option<Expr<'a>> {
    let initial = analysis.uses(variable).initial().filter(|_| analysis.uses(variable).is_immutable())?;
    if is_constant(initial) {
        return Some(initial);
    }
    analysis.constant(initial).map(|number| analysis.program.at(initial.span).int(initial.ty, number))
}

struct Simplifier<'s, 'a> {
    analysis: &'s Analysis<'s, 'a>,
    /// What stands for each variable that is being replaced. A `let` is met before its uses, so one sweep is enough.
    values: &'s mut IdMap<VariableId, Option<Expr<'a>>>,
}

impl<'a> Simplifier<'_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        match node.op {
            Op::Constant(_) => node,
            Op::Variable(variable) => {
                self.value_of(variable).map_or(node, |value| duplicate_at(program, value, node.span))
            }
            Op::Let(variable) => self.declaration(node, variable),
            _ => fold(program, program.map_operands(node, |operand| self.rewrite(operand))),
        }
    }

    fn value_of(&self, variable: VariableId) -> Option<Expr<'a>> {
        match self.values[variable] {
            None if self.analysis.uses(variable).is_captured() => value_from_outside(self.analysis, variable),
            value => value,
        }
    }

    fn declaration(&mut self, node: Expr<'a>, variable: VariableId) -> Expr<'a> {
        let program = self.analysis.program;
        let uses = self.analysis.uses(variable);
        let node = program.map_operands(node, |value| self.rewrite(value));
        let (&[value], true) = (node.operands, uses.is_immutable()) else { return node };
        let is_steady_copy = value.variable().is_some_and(|original| self.analysis.uses(original).is_immutable());
        // A nested function may not be visited, so what it captures stays declared, and must not become another variable.
        if is_constant(value) || is_steady_copy && !uses.is_captured() {
            self.values[variable] = Some(value);
            if !uses.is_captured() {
                return program.at(node.span).nothing();
            }
        }
        node
    }
}

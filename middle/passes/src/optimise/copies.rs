//! Copy propagation: after `let copy = original`, the original serves for the copy if neither changes in the copy's scope.

use hourglass_ir::{Expr, IdMap, Op, Program, VariableId};
use hourglass_source::limits::with_stack;

use crate::analysis::Survey;
use crate::rewrite::everywhere;

pub fn run(program: &Program) {
    let survey = Survey::new(program);
    let mut finder =
        Finder { survey: &survey, clock: 0, assigned_at: IdMap::default(), stored_at: 0, originals: IdMap::default() };
    program.bodies().for_each(|(_, body)| finder.visit(body));
    let mut originals = finder.originals;
    everywhere(program, |node| match (node.op, node.operands) {
        // Its value has been rewritten already, so a chain of copies leads straight to the first.
        (Op::Let(copy), [value]) if originals[copy].is_some() => {
            originals[copy] = value.variable().or(originals[copy]);
            node
        }
        (Op::Variable(copy), _) => originals[copy].map_or(node, |original| program.at(node.span).variable(original)),
        _ => node,
    });
}

/// Walks in order with a clock, so that at the end of a block it can tell what has changed since each `let`.
struct Finder<'f, 'a> {
    survey: &'f Survey<'a>,
    clock: u32,
    assigned_at: IdMap<VariableId, u32>,
    /// When something last happened that could change a volatile variable.
    stored_at: u32,
    originals: IdMap<VariableId, Option<VariableId>>,
}

impl<'a> Finder<'_, 'a> {
    fn visit(&mut self, node: Expr<'a>) {
        let mut copies = Vec::new();
        for operand in node.operands {
            if !operand.operands.is_empty() || matches!(operand.op, Op::Call(_)) {
                with_stack(|| self.visit(operand));
            }
            if let (Op::Let(copy), [value]) = (operand.op, operand.operands) {
                copies.extend(value.variable().map(|original| (copy, original, self.clock)));
            }
        }
        for (copy, original, made) in copies {
            let (copy_uses, uses) = (&self.survey.variables[copy], &self.survey.variables[original]);
            let steady = !copy_uses.captured
                && self.assigned_at[original] <= made
                && !(uses.is_volatile() && self.stored_at > made);
            if copy_uses.is_immutable() && (uses.is_immutable() || steady) {
                self.originals[copy] = Some(original);
            }
        }
        self.clock += 1;
        if self.survey.writes_memory(node) {
            self.stored_at = self.clock;
        } else if let (Op::Assign, [_, place]) = (node.op, node.operands)
            && let Some(variable) = place.root().variable()
        {
            self.assigned_at[variable] = self.clock;
        }
    }
}

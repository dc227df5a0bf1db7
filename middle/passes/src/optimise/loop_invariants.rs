//! Loop-invariant code motion: what has the same value on every turn is computed once, before the loop.
//!
//! The loop may run no turns, so only what cannot fail is moved, and the reason that it cannot must already hold before
//! the loop. For an array's row, what moves is a reference to it.

use hourglass_ir::{Claim, Expr, Kinds, Op, Program, failure};
use hourglass_source::limits::with_stack;

use super::ranges::{Findings, prove};
use crate::analysis::{Changes, Survey};
use crate::rewrite::{bottom_up, each_body, is_literal, is_static_place};

/// Each one takes a register or a word of the frame for the whole loop.
const MOST_FOR_A_LOOP: usize = 8;
/// Larger expressions are moved in pieces.
const DEEPEST: u32 = 8;

pub fn run(program: &Program) {
    if !program.holds(Kinds::LOOP) {
        return;
    }
    let findings = prove(program);
    let survey = Survey::new(program);
    each_body(program, |_, body| {
        Motion { program, survey: &survey, findings: &findings, innermost: None }.rewrite(body)
    });
}

struct Motion<'m, 'a> {
    program: &'m Program<'a>,
    survey: &'m Survey<'a>,
    findings: &'m Findings,
    /// What the innermost loop changes, and the statements to go before it.
    innermost: Option<(Changes, Vec<Expr<'a>>)>,
}

impl<'a> Motion<'_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let (program, b) = (self.program, self.program.at(node.span));
        if self.innermost.is_none() && !node.kinds.meets(Kinds::LOOP) {
            return node;
        }
        if node.op == Op::While {
            let mut changes = self.survey.changes(node);
            changes.memory |= changes.variables.iter().any(|&variable| self.survey.variables[variable].referred);
            let outer = self.innermost.replace((changes, Vec::new()));
            let repeat = program.map_operands(node, |operand| self.rewrite(operand));
            let (_, before) = std::mem::replace(&mut self.innermost, outer).unwrap_or_default();
            return b.sequence(before, repeat);
        }
        let Some((changes, _)) =
            self.innermost.as_ref().filter(|(_, before)| before.len() < MOST_FOR_A_LOOP && !node.operands.is_empty())
        else {
            return program.map_operands(node, |operand| self.rewrite(operand));
        };
        let is_row = node.op == Op::Index && program.is_aggregate(node.ty) && !is_static_place(node);
        let hoisted = match node.op {
            _ if is_row && self.is_fixed_place(node, changes, DEEPEST) => b.reference(node),
            Op::Arithmetic(_) | Op::Length if self.is_invariant(node, changes, DEEPEST) => node,
            _ => return self.operands(node, changes.memory),
        };
        // Wrapping arithmetic is safe anywhere, but it may wrap before the loop where it could not inside.
        let hoisted = bottom_up(program, hoisted, &mut |part| {
            let may_wrap = part.claims(Claim::CannotWrap) && !self.findings.is_safe_before_loop(part);
            if may_wrap { program.at(part.span).typed(part.op, part.ty, part.operands) } else { part }
        });
        let before = &mut self.innermost.as_mut().expect("inside a loop").1;
        let kept = b.variable(b.temporary(before, hoisted));
        if is_row { b.deref(kept) } else { kept }
    }

    /// Rewrites the operands. A field that is read is moved too, if nothing in the loop stores.
    fn operands(&mut self, node: Expr<'a>, stores: bool) -> Expr<'a> {
        self.program.map_operands(node, |operand| match &self.innermost {
            Some((changes, before))
                if !stores
                    && matches!(operand.op, Op::Attribute(_))
                    && before.len() < MOST_FOR_A_LOOP
                    && self.is_invariant(operand, changes, DEEPEST) =>
            {
                let b = self.program.at(operand.span);
                b.variable(b.temporary(&mut self.innermost.as_mut().expect("inside a loop").1, operand))
            }
            _ => self.rewrite(operand),
        })
    }

    fn is_safe(&self, node: Expr<'a>) -> bool {
        if node.claims(Claim::CannotFail) { self.findings.is_safe_before_loop(node) } else { !failure::can_fail(node) }
    }

    fn is_invariant(&self, node: Expr<'a>, changes: &Changes, depth: u32) -> bool {
        let operands = || {
            depth > 0
                && with_stack(|| node.operands.iter().all(|operand| self.is_invariant(operand, changes, depth - 1)))
        };
        match node.op {
            Op::Variable(variable) => {
                changes.variables.binary_search(&variable).is_err()
                    && !(changes.memory && self.survey.variables[variable].is_volatile())
            }
            Op::Arithmetic(_) | Op::Convert | Op::Length => self.is_safe(node) && operands(),
            Op::Attribute(_) => !changes.memory && self.is_safe(node) && operands(),
            _ => is_literal(node),
        }
    }

    /// Whether a place is the same storage on every turn.
    fn is_fixed_place(&self, place: Expr<'a>, changes: &Changes, depth: u32) -> bool {
        match (place.op, place.operands) {
            _ if depth == 0 => false,
            (Op::Variable(variable), _) => changes.declared.binary_search(&variable).is_err(),
            (Op::Deref, &[reference]) => self.is_invariant(reference, changes, depth),
            (Op::Field(_), &[record]) => self.is_fixed_place(record, changes, depth - 1),
            (Op::Index, &[array, index]) => {
                self.is_safe(place)
                    && self.is_fixed_place(array, changes, depth - 1)
                    && self.is_invariant(index, changes, depth)
            }
            _ => false,
        }
    }
}

//! Dead-code elimination: values that nothing uses, variables that nothing reads, and statements after a jump.
//! Whatever could fail stays, used or not.

use hourglass_ir::attributes::Access;
use hourglass_ir::{Expr, IdMap, Kinds, Op, Type, VariableId};
use hourglass_source::limits::with_stack;

use super::fold::can_merge;
use crate::analysis::Analysis;
use crate::optimiser::Context;

pub fn run(context: &Context) {
    let mut reads_removed = IdMap::default();
    context.rewrite_bodies(Kinds::ANY, |analysis, function, body| {
        Sweep { analysis, reads_removed: &mut reads_removed }.tail(body, context.program.function(function).result)
    });
}

struct Sweep<'s, 'a> {
    analysis: &'s Analysis<'s, 'a>,
    reads_removed: &'s mut IdMap<VariableId, u32>,
}

impl<'a> Sweep<'_, 'a> {
    /// Blocks are swept from the end, so a variable that only dead code read is found dead in its turn. One that is
    /// assigned must be dead from the start, or its assignments would already have been kept.
    fn is_dead(&self, variable: VariableId) -> bool {
        let uses = self.analysis.uses(variable);
        let removed = if uses.is_assigned() { 0 } else { self.reads_removed[variable] };
        uses.count(Access::Read) == removed
            && uses.owner().is_some()
            && !uses.is_referred()
            && uses.count(Access::AssignPart) == 0
    }

    fn tail(&mut self, node: Expr<'a>, wanted: Type) -> Expr<'a> {
        if wanted == Type::UNIT { self.unwanted(node) } else { self.wanted(node) }
    }

    fn wanted(&mut self, node: Expr<'a>) -> Expr<'a> {
        match node.op {
            _ if !node.kinds.meets(Kinds::CONTROL) => node,
            Op::Block => with_stack(|| self.block(node, node.ty)),
            _ => self.analysis.program.map_operands(node, |operand| self.wanted(operand)),
        }
    }

    /// What must remain of a node whose value is not used.
    fn unwanted(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let b = self.analysis.program.at(node.span);
        let nothing_or = |ty: Type| if ty == Type::NEVER { ty } else { Type::UNIT };
        with_stack(|| match (node.op, node.operands) {
            (Op::Block, _) => self.block(node, nothing_or(node.ty)),
            // Another function that assigns it may not be swept this time, and then needs the declaration.
            (Op::Let(variable), operands)
                if self.is_dead(variable) && !self.analysis.uses(variable).is_assigned_elsewhere() =>
            {
                operands.first().map_or_else(|| b.nothing(), |value| self.unwanted(value))
            }
            (Op::Assign, &[value, place]) if place.variable().is_some_and(|variable| self.is_dead(variable)) => {
                self.unwanted(value)
            }
            (Op::If, &[condition, then, otherwise]) => match [self.unwanted(then), self.unwanted(otherwise)] {
                [then, otherwise] if then.is_nothing() && otherwise.is_nothing() => self.unwanted(condition),
                [then, otherwise] if node.ty.has_value() => {
                    b.typed(Op::If, Type::UNIT, &[self.wanted(condition), then, otherwise])
                }
                [then, otherwise] => program.with_operands(node, &[self.wanted(condition), then, otherwise]),
            },
            (Op::Switch(_), &[value, ref branches @ ..]) => {
                let mut operands = vec![self.wanted(value)];
                operands.extend(branches.iter().map(|branch| self.unwanted(branch)));
                b.typed(node.op, nothing_or(node.ty), &operands)
            }
            (Op::While, &[condition, body]) => {
                program.with_operands(node, &[self.wanted(condition), self.unwanted(body)])
            }
            (Op::Label(_), &[body]) if node.ty == Type::UNIT => program.with_operands(node, &[self.unwanted(body)]),
            (Op::Let(_) | Op::Define(_) | Op::Label(_), _) => self.wanted(node),
            _ if !self.analysis.own_effects(node).is_removable() => self.wanted(node),
            (op, operands) => {
                if let Op::Variable(variable) = op {
                    self.reads_removed[variable] += 1;
                }
                let remains: Vec<_> =
                    operands.iter().map(|operand| self.unwanted(operand)).filter(|rest| !rest.is_nothing()).collect();
                b.block(&remains)
            }
        })
    }

    fn block(&mut self, node: Expr<'a>, ty: Type) -> Expr<'a> {
        let reached = node
            .operands
            .iter()
            .position(|statement| statement.ty == Type::NEVER)
            .map_or(node.operands.len(), |jump| jump + 1);
        let mut statements = smallvec::SmallVec::<[Expr; 16]>::with_capacity(reached);
        for (position, statement) in node.operands[..reached].iter().enumerate().rev() {
            let kept = if position + 1 == reached { self.tail(statement, ty) } else { self.unwanted(statement) };
            match (kept.op, kept.ty) {
                (Op::Block, Type::UNIT) if position + 1 < reached && can_merge(kept.operands) => {
                    statements.extend(kept.operands.iter().copied().rev())
                }
                _ if kept.is_nothing() => {}
                _ => statements.push(kept),
            }
        }
        statements.reverse();
        match statements[..] {
            [only] if only.ty == ty && !only.op.declares() => only,
            _ if ty == node.ty => self.analysis.program.with_operands(node, &statements),
            _ => self.analysis.program.at(node.span).typed(Op::Block, ty, &statements),
        }
    }
}

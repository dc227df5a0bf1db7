//! On a machine with narrow words, `int32` arithmetic is a library call. Where ranges show that a variable or a result
//! is small, it is kept as `int16` instead.

use hourglass_ir::{Expr, IdMap, Op, Program, Type, VariableId, failure};

use super::ranges::{Findings, prove};
use crate::analysis::{Analysis, Interval};
use crate::optimiser::Context;
use crate::rewrite::each_body;

pub fn run(context: &Context) {
    let program = context.program;
    if !context.target.is_narrow {
        return;
    }
    let findings = prove(program);
    let mut narrower =
        Narrower { program, findings: &findings, analysis: &Analysis::new(program), narrowed: IdMap::default() };
    each_body(program, |_, body| narrower.rewrite(body));
}

fn is_small(range: Interval) -> bool {
    range.within(Interval::of(Type::INT16))
}

struct Narrower<'n, 'a> {
    program: &'n Program<'a>,
    findings: &'n Findings,
    analysis: &'n Analysis<'n, 'a>,
    narrowed: IdMap<VariableId, Option<VariableId>>,
}

impl<'a> Narrower<'_, 'a> {
    /// A rewritten value as `int16`, if it is one that has only been widened.
    fn already_narrow(&self, wide: Expr<'a>) -> Option<Expr<'a>> {
        match (wide.op, wide.operands) {
            _ if wide.ty != Type::INT32 => None,
            (Op::Constant(value), _) if is_small(Interval::only(value.into())) => {
                Some(self.program.at(wide.span).int(Type::INT16, value))
            }
            (Op::Convert, &[narrow]) if narrow.ty == Type::INT16 => Some(narrow),
            _ => None,
        }
    }

    /// A value that is known to be small, as `int16`.
    fn narrow(&mut self, value: Expr<'a>) -> Expr<'a> {
        let wide = hourglass_source::limits::with_stack(|| self.rewrite(value));
        self.already_narrow(wide)
            .unwrap_or_else(|| self.program.at(value.span).cannot_fail().convert(Type::INT16, wide))
    }

    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        match (node.op, node.operands) {
            (Op::Let(id), value) => {
                let variable = program.variable(id);
                let uses = self.analysis.uses(id);
                if variable.ty == Type::INT32
                    && !uses.is_captured()
                    && !uses.is_referred()
                    && self.findings.assigned(id).is_some_and(is_small)
                {
                    let value = value.first().map_or_else(|| b.zero(Type::INT16), |value| self.narrow(value));
                    return b.bind(
                        *self.narrowed[id].insert(program.add_variable(variable.name, variable.span, Type::INT16)),
                        value,
                    );
                }
            }
            (Op::Variable(variable), _) => {
                return self.narrowed[variable].map_or(node, |narrow| b.convert(Type::INT32, b.variable(narrow)));
            }
            (Op::Assign, &[value, place]) => {
                if let Some(narrow) = place.variable().and_then(|variable| self.narrowed[variable]) {
                    return b.assign(b.variable(narrow), self.narrow(value));
                }
            }
            _ => {}
        }
        let rebuilt = program.map_operands(node, |operand| self.rewrite(operand));
        let both = || self.already_narrow(rebuilt.operands[0]).zip(self.already_narrow(rebuilt.operands[1]));
        let narrowed = match node.op {
            Op::Compare(relation) => both().map(|(left, right)| b.compare(relation, left, right)),
            Op::Arithmetic(operation) if is_small(self.findings.range(node)) => {
                // A small result cannot overflow, so only a division can still fail.
                let small = if failure::can_fail(node) { program.failing_like(node) } else { b.cannot_fail() };
                both().map(|(left, right)| b.convert(Type::INT32, small.arithmetic(operation, left, right)))
            }
            Op::Write => self.already_narrow(rebuilt.operands[0]).map(|value| b.write(value)),
            _ => None,
        };
        narrowed.unwrap_or(rebuilt)
    }
}

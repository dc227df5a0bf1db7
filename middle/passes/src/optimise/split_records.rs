//! Scalar replacement: a small record or array that is only built from its parts and taken apart again becomes one
//! variable for each part. Those can live in registers, and be propagated.

use hourglass_ir::{Claim, Expr, IdMap, Kinds, Op, Program, VariableId};

use crate::analysis::Analysis;
use crate::optimiser::Context;
use crate::rewrite::{duplicate, each_body, is_static_place};

const MOST_SCALARS: u32 = 8;

pub fn run(context: &Context) {
    let program = context.program;
    if !program.holds(Kinds::COMPOUND) {
        return;
    }
    let analysis = Analysis::new(program);
    let mut splits = IdMap::<VariableId, Option<bool>>::default();
    let mut any_small = false;
    let has_parts = |value: Expr| value.op == Op::Aggregate || is_static_place(value);
    for (_, body) in program.bodies() {
        body.walk_to(Kinds::COMPOUND | Kinds::LET, |node| match (node.op, node.operands) {
            (Op::Let(variable), value) if program.is_aggregate(program.variable(variable).ty) => {
                let small = program.census(program.variable(variable).ty).scalars <= MOST_SCALARS;
                any_small |= *splits[variable].get_or_insert(
                    small && !analysis.uses(variable).is_referred() && value.iter().all(|value| has_parts(value)),
                );
            }
            (Op::Assign, &[value, whole]) if !has_parts(value) && program.is_aggregate(whole.ty) => {
                if let Some(variable) = whole.variable() {
                    splits[variable] = Some(false);
                }
            }
            // The array is read after the index, so an index that is computed needs all of it in one place.
            (Op::Index, &[whole, _]) if position(node).is_none() => {
                if let Some(variable) = whole.root().variable() {
                    splits[variable] = Some(false);
                }
            }
            _ => {}
        });
    }
    if !any_small {
        return;
    }
    let mut splitter = Splitter { program, splits, parts: IdMap::default() };
    each_body(program, |_, body| splitter.rewrite(body));
}

/// Which part a node selects, if that is known.
fn position(node: Expr) -> Option<usize> {
    match node.op {
        Op::Field(position) => Some(position as usize),
        Op::Index if node.claims(Claim::CannotFail) => node.operands[1].constant().map(|index| index as usize),
        _ => None,
    }
}

struct Splitter<'s, 'a> {
    program: &'s Program<'a>,
    splits: IdMap<VariableId, Option<bool>>,
    parts: IdMap<VariableId, Vec<VariableId>>,
}

impl<'a> Splitter<'_, 'a> {
    fn parts(&mut self, variable: Option<VariableId>) -> Option<Vec<VariableId>> {
        let id = variable.filter(|&variable| self.splits[variable] == Some(true))?;
        if self.parts[id].is_empty() {
            let program = self.program;
            let whole = self.program.variable(id);
            let types = (0..).map_while(|position| Some((position, program.part(whole.ty, position)?.0)));
            self.parts[id] = types
                .map(|(position, ty)| program.add_variable(&format!("{}.{position}", whole.name), whole.span, ty))
                .collect();
        }
        Some(self.parts[id].clone())
    }

    /// One part of an aggregate or a static place, not yet rewritten.
    fn part_of(&self, value: Expr<'a>, position: usize) -> Expr<'a> {
        let b = self.program.at(value.span);
        match self.program.kind(value.ty) {
            _ if value.op == Op::Aggregate => value.operands[position],
            hourglass_ir::TypeKind::Record(_) => b.field(duplicate(self.program, value), position as u32),
            _ => {
                b.cannot_fail().index(duplicate(self.program, value), b.int(hourglass_ir::Type::INT16, position as i32))
            }
        }
    }

    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        let b = self.program.at(node.span);
        if !node.kinds.meets(Kinds::COMPOUND | Kinds::LET) {
            return node;
        }
        if let Some(parts) = self.parts(node.variable()) {
            return b.aggregate(node.ty, &parts.iter().map(|&part| b.variable(part)).collect::<Vec<_>>());
        }
        if let Some(position) = position(node)
            && let Some(&part) = self.parts(node.operands[0].variable()).unwrap_or_default().get(position)
        {
            return b.variable(part);
        }
        if let (Op::Assign, &[value, whole]) = (node.op, node.operands)
            && let Some(parts) = self.parts(whole.variable())
        {
            // Every new part is computed before any is stored, since it may read the old ones.
            let mut statements = Vec::new();
            let values: Vec<_> = (0..parts.len())
                .map(|position| b.temporary(&mut statements, self.rewrite(self.part_of(value, position))))
                .collect();
            statements
                .extend(parts.iter().zip(values).map(|(&part, value)| b.assign(b.variable(part), b.variable(value))));
            return b.block(&statements);
        }
        if node.op != Op::Block {
            return program.map_operands(node, |operand| self.rewrite(operand));
        }
        let mut statements = Vec::new();
        for &statement in node.operands {
            let declared = if let Op::Let(variable) = statement.op { self.parts(Some(variable)) } else { None };
            let b = program.at(statement.span);
            hourglass_source::limits::with_stack(|| match (declared, statement.operands) {
                (Some(parts), [value]) => statements
                    .extend((0..parts.len()).map(|at| b.bind(parts[at], self.rewrite(self.part_of(value, at))))),
                (Some(parts), _) => statements.extend(parts.into_iter().map(|part| b.declare(part))),
                (None, _) => statements.push(self.rewrite(statement)),
            });
        }
        program.with_operands(node, &statements)
    }
}

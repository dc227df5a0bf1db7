//! Removes needless zeroing: if the first statement to mention a variable assigns all of it, that statement declares it.
//! A variable that is assigned only there then never changes, which the other passes make use of.

use hourglass_attributes::NodeId;
use hourglass_ir::attributes::Access;
use hourglass_ir::{Expr, IdMap, Kinds, Op, VariableId};
use hourglass_source::limits::with_stack;

use crate::analysis::Analysis;
use crate::optimiser::Context;

pub fn run(context: &Context) {
    let mut unmentioned = IdMap::default();
    context.rewrite_bodies(Kinds::ZEROING, |analysis, _, body| {
        Sinker { analysis, unmentioned: &mut unmentioned, waiting: 0 }.rewrite(body)
    });
}

struct Sinker<'s, 'a> {
    analysis: &'s Analysis<'s, 'a>,
    /// For a variable that has only its zero and has not been mentioned yet, its block and its place there.
    unmentioned: &'s mut IdMap<VariableId, Option<(NodeId, u32)>>,
    /// How many such variables there are.
    waiting: u32,
}

impl<'a> Sinker<'_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        match node.op {
            _ if self.waiting == 0 && !node.kinds.meets(Kinds::ZEROING) => node,
            Op::Variable(variable) => {
                self.mention(variable);
                node
            }
            Op::Block => with_stack(|| self.block(node)),
            _ => self.analysis.program.map_operands(node, |operand| self.rewrite(operand)),
        }
    }

    /// Gives where a variable was declared, if this is its first mention.
    fn mention(&mut self, variable: VariableId) -> Option<(NodeId, u32)> {
        let declared = self.unmentioned[variable]?;
        self.unmentioned[variable] = None;
        self.waiting -= 1;
        Some(declared)
    }

    /// Whether a variable is assigned later, and only where this walk can see it.
    fn may_sink(&self, variable: VariableId) -> bool {
        let uses = self.analysis.uses(variable);
        uses.count(Access::Assign) > 0 && !uses.is_captured()
    }

    fn block(&mut self, block: Expr<'a>) -> Expr<'a> {
        let program = self.analysis.program;
        let mut statements: Vec<Option<Expr<'a>>> = Vec::with_capacity(block.operands.len());
        for &statement in block.operands {
            let rewritten = match (statement.op, statement.operands) {
                (Op::Let(variable), value)
                    if value.iter().all(|value| value.constant() == Some(0)) && self.may_sink(variable) =>
                {
                    self.unmentioned[variable] = Some((block.id, statements.len() as u32));
                    self.waiting += 1;
                    statement
                }
                (Op::Assign, &[value, place]) => {
                    let value = self.rewrite(value);
                    match place.variable().and_then(|variable| Some((variable, self.mention(variable)?))) {
                        Some((variable, (home, position))) if home == block.id => {
                            statements[position as usize] = None;
                            program.at(statement.span).bind(variable, value)
                        }
                        _ => program.with_operands(statement, &[value, self.rewrite(place)]),
                    }
                }
                _ => self.rewrite(statement),
            };
            statements.push(Some(rewritten));
        }
        program.with_operands(block, &statements.into_iter().flatten().collect::<Vec<_>>())
    }
}

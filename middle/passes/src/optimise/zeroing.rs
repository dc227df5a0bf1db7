//! Removes needless zeroing: if the first statement to mention a variable assigns all of it, that statement declares it.
//! A variable that is assigned only there then never changes, which the other passes make use of.

use hourglass_attributes::NodeId;
use hourglass_ir::{Expr, IdMap, Op, Program, VariableId};
use hourglass_source::limits::with_stack;

pub fn run(program: &Program) {
    let mut sinker = Sinker { program, unmentioned: IdMap::default() };
    for (function, body) in program.bodies().filter(|&(id, _)| !program.function(id).nested).collect::<Vec<_>>() {
        program.set_body(function, sinker.rewrite(body));
    }
}

struct Sinker<'s, 'a> {
    program: &'s Program<'a>,
    /// For a variable that has only its zero and has not been mentioned yet, its block and its place there.
    unmentioned: IdMap<VariableId, Option<(NodeId, usize)>>,
}

impl<'a> Sinker<'_, 'a> {
    fn rewrite(&mut self, node: Expr<'a>) -> Expr<'a> {
        let program = self.program;
        match node.op {
            Op::Variable(variable) if self.unmentioned[variable].is_some() => self.unmentioned[variable] = None,
            Op::Define(nested) => with_stack(|| {
                program.update_function(nested, |function| function.body = function.body.map(|body| self.rewrite(body)))
            }),
            Op::Block => return with_stack(|| self.block(node)),
            _ => {}
        }
        program.map_operands(node, |operand| self.rewrite(operand))
    }

    fn block(&mut self, block: Expr<'a>) -> Expr<'a> {
        let mut statements: Vec<Option<Expr<'a>>> = Vec::with_capacity(block.operands.len());
        for &statement in block.operands {
            let rewritten = match (statement.op, statement.operands) {
                (Op::Let(variable), value) if value.iter().all(|value| value.constant() == Some(0)) => {
                    self.unmentioned[variable] = Some((block.id, statements.len()));
                    statement
                }
                (Op::Assign, &[value, place]) => {
                    let value = self.rewrite(value);
                    match place.variable().and_then(|variable| Some((variable, self.unmentioned[variable].take()?))) {
                        Some((variable, (home, position))) if home == block.id => {
                            statements[position] = None;
                            self.program.at(statement.span).bind(variable, value)
                        }
                        _ => self.program.with_operands(statement, &[value, self.rewrite(place)]),
                    }
                }
                _ => self.rewrite(statement),
            };
            statements.push(Some(rewritten));
        }
        self.program.with_operands(block, &statements.into_iter().flatten().collect::<Vec<_>>())
    }
}

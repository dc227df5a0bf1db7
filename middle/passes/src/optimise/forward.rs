//! Forward substitution: `let t = e; f(t)` becomes `f(e)` when `t` is used once, before anything else happens. Inlining
//! names every argument; this makes trees of them again, which is what a stack machine runs best.

use hourglass_ir::attributes::Access;
use hourglass_ir::{Expr, Kinds, Op, VariableId};

use super::fold::fold;
use crate::analysis::{Analysis, Effects};
use crate::optimiser::Context;
use crate::rewrite::{is_literal, is_place_operand, where_holding};

/// How many nodes of the next statement are searched.
const REACH: u32 = 24;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::LET, |analysis, _, body| {
        where_holding(context.program, body, Kinds::LET, &mut |node| {
            let has_one = node.operands.iter().any(|statement| used_once(analysis, statement).is_some());
            if has_one { block(analysis, node) } else { node }
        })
    });
}

/// The variable that a statement declares, and its value, if that is read just once.
fn used_once<'a>(analysis: &Analysis, statement: Expr<'a>) -> Option<(VariableId, Expr<'a>)> {
    let (Op::Let(variable), &[value]) = (statement.op, statement.operands) else { return None };
    let uses = analysis.uses(variable);
    (uses.count(Access::Read) == 1 && uses.is_immutable() && !uses.is_captured()).then_some((variable, value))
}

fn block<'a>(analysis: &Analysis<'_, 'a>, block: Expr<'a>) -> Expr<'a> {
    let mut statements: Vec<Expr> = Vec::with_capacity(block.operands.len());
    for &(mut statement) in block.operands {
        while let Some((variable, value)) = statements.last().and_then(|last| used_once(analysis, last)) {
            let writes = analysis.effects(value).any(Effects::WRITES);
            let mut search = Search { analysis, variable, value, writes, budget: REACH };
            let Outcome::Replaced(replaced) = search.first_use(statement) else { break };
            statement = replaced;
            statements.pop();
        }
        statements.push(statement);
    }
    fold(analysis.program, analysis.program.with_operands(block, &statements))
}

enum Outcome<'a> {
    Replaced(Expr<'a>),
    /// The value could be evaluated after this node instead of before it.
    Passed,
    Blocked,
}

struct Search<'s, 'a> {
    analysis: &'s Analysis<'s, 'a>,
    variable: VariableId,
    value: Expr<'a>,
    writes: bool,
    budget: u32,
}

impl<'a> Search<'_, 'a> {
    fn first_use(&mut self, node: Expr<'a>) -> Outcome<'a> {
        self.budget = self.budget.saturating_sub(1);
        let certain = match node.op {
            Op::Variable(variable) if variable == self.variable => return Outcome::Replaced(self.value),
            Op::Variable(other) if !self.writes || self.analysis.uses(other).is_immutable() => {
                return Outcome::Passed;
            }
            _ if is_literal(node) => return Outcome::Passed,
            _ if self.budget == 0 => 0,
            Op::While | Op::Label(_) => 0,
            Op::If | Op::Switch(_) | Op::Block => 1,
            _ => node.operands.len(),
        };
        for (position, &operand) in node.operands.iter().enumerate().take(certain) {
            // A variable that is the whole of a place is not read here, and an aggregate is best left in one.
            if is_place_operand(node, position) && operand.variable().is_some() {
                continue;
            }
            match self.first_use(operand) {
                Outcome::Passed => {}
                Outcome::Blocked => return Outcome::Blocked,
                Outcome::Replaced(replaced) => {
                    let mut operands = node.operands.to_vec();
                    operands[position] = replaced;
                    return Outcome::Replaced(fold(
                        self.analysis.program,
                        self.analysis.program.with_operands(node, &operands),
                    ));
                }
            }
        }
        Outcome::Blocked
    }
}

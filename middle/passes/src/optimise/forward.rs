//! Forward substitution: `let t = e; f(t)` becomes `f(e)` when `t` is used once, before anything else happens. Inlining
//! names every argument; this makes trees of them again, which is what a stack machine runs best.

use hourglass_ir::{Expr, Kinds, Op, Program, VariableId};

use crate::analysis::{Effects, EffectsOf, Survey};
use crate::rewrite::{holding, is_literal, is_place_operand, wherever};

/// How many nodes of the next statement are searched.
const REACH: u32 = 24;

pub fn run(program: &Program) {
    let survey = Survey::new(program);
    let effects = EffectsOf::new(&survey);
    let used_once = |variable: VariableId| {
        let uses = &survey.variables[variable];
        uses.reads == 1 && uses.is_immutable() && !uses.captured
    };
    wherever(program, holding(Kinds::LET), |node| {
        if node.op != Op::Block
            || !node.operands.iter().any(|statement| matches!(statement.op, Op::Let(variable) if used_once(variable)))
        {
            return node;
        }
        let mut statements: Vec<Expr> = Vec::with_capacity(node.operands.len());
        for &(mut statement) in node.operands {
            while let Some((Op::Let(variable), &[value])) = statements.last().map(|last| (last.op, last.operands))
                && used_once(variable)
            {
                let writes = effects.tree(value).any(Effects::WRITES);
                let mut search = Search { program, survey: &survey, variable, value, writes, budget: REACH };
                let Outcome::Replaced(replaced) = search.first_use(statement) else { break };
                statement = replaced;
                statements.pop();
            }
            statements.push(statement);
        }
        program.with_operands(node, &statements)
    });
}

enum Outcome<'a> {
    Replaced(Expr<'a>),
    /// The value could be evaluated after this node instead of before it.
    Passed,
    Blocked,
}

struct Search<'s, 'a> {
    program: &'s Program<'a>,
    survey: &'s Survey<'a>,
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
            Op::Variable(other) if !self.writes || self.survey.variables[other].is_immutable() => {
                return Outcome::Passed;
            }
            _ if is_literal(node) => return Outcome::Passed,
            _ if self.budget == 0 => 0,
            Op::While | Op::Label(_) => 0,
            Op::If | Op::Block => 1,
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
                    return Outcome::Replaced(self.program.with_operands(node, &operands));
                }
            }
        }
        Outcome::Blocked
    }
}

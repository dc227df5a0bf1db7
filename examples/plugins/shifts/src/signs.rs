//! Which variables are not negative: a forward dataflow problem, whose paths join by intersection.
//!
//! ```text
//! out[x ← e]      = in ∪ { x } if e cannot be negative, and otherwise in − { x }
//! true[x > c]     = in ∪ { x } if the constant c is not negative
//! ```

use hourglass::ir::Op;
use hourglass::passes::analysis::Analysis;
use hourglass::passes::dataflow::Known;
use hourglass::passes::dataflow::tree::{Forward, Step};
use hourglass::prelude::*;

use crate::powers::Powers;

pub type NotNegative = Known<VariableId, ()>;

pub struct Signs<'s, 'a> {
    analysis: &'s Analysis<'s, 'a>,
    pub powers: Powers<'s, 'a>,
}

impl<'s, 'a> Signs<'s, 'a> {
    pub fn new(analysis: &'s Analysis<'s, 'a>) -> Self {
        Signs { analysis, powers: Powers::new(analysis) }
    }

    /// Nothing is ever known of a variable that a call or a reference could change.
    fn note(&self, variable: VariableId, may_be_negative: bool, known: &mut NotNegative) {
        if may_be_negative || self.analysis.uses(variable).is_volatile() {
            known.forget(variable);
        } else {
            known.learn(variable, ());
        }
    }
}

impl<'a> Forward<'a> for Signs<'_, 'a> {
    type Facts = NotNegative;
    /// Whether a node may be negative.
    type Value = bool;

    fn transfer(&mut self, step: Step<'_, 'a, bool>, known: &mut NotNegative) -> Option<bool> {
        let any_operand_may = step.operands.contains(&true);
        match (step.node.op, step.node.operands) {
            (Op::Constant(value), _) => return Some(value < 0),
            (Op::Variable(variable), _) => return Some(known.get(variable).is_none()),
            // A sum or a product of two positive numbers may wrap round, and so is not here.
            (Op::Arithmetic(operation), _) if operation.divides() => return Some(any_operand_may),
            (Op::Let(variable), _) => self.note(variable, any_operand_may, known),
            (Op::Assign, [_, place]) => {
                if let Some(variable) = place.variable() {
                    self.note(variable, step.operands[0], known);
                }
            }
            _ => {}
        }
        Some(true)
    }

    fn assume(&mut self, step: Step<'_, 'a, bool>, _: bool, holds: bool, known: &mut NotNegative) -> bool {
        if let (Op::Compare(Comparison::Gt), [left, right], true) = (step.node.op, step.node.operands, holds)
            && let (Some(variable), Some(0..)) = (left.variable(), right.constant())
        {
            self.note(variable, false, known);
        }
        true
    }

    fn knowing_nothing(&self) -> Option<NotNegative> {
        Some(NotNegative::default())
    }

    fn rewrite(&mut self, step: Step<'_, 'a, bool>, node: Expr<'a>, _: bool) -> Expr<'a> {
        match step.operands {
            [false, _] => self.powers.without_dividing(node).unwrap_or(node),
            _ => node,
        }
    }
}

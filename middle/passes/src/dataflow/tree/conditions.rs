//! A condition has two ways out, with different facts: after `x < 10` has come out true, `x` is at most 9.

use hourglass_ir::{Expr, Op};
use hourglass_source::limits::with_stack;

use super::solver::{Point, Solver};
use super::{Forward, Step};
use crate::dataflow::Lattice;

impl<'a, A: Forward<'a>> Solver<'_, 'a, A> {
    /// Moves `point` past a condition to where it has come out true, and sets `if_false` to where it has not.
    pub fn condition(&mut self, node: Expr<'a>, point: &mut Point<'a, A>, if_false: &mut Point<'a, A>) -> Expr<'a> {
        let rebuilt = match (node.op, node.operands) {
            (Op::Not, &[inner]) => {
                let inner = with_stack(|| self.condition(inner, point, if_false));
                std::mem::swap(point, if_false);
                self.program.with_operands(node, &[inner])
            }
            // This is how "and then" and "or else" are written. The whole is true if the branch that is taken is.
            (Op::If, &[first, then, otherwise]) => with_stack(|| {
                let mut in_otherwise = None;
                let mut otherwise_false = None;
                let first = self.condition(first, point, &mut in_otherwise);
                let then = self.condition(then, point, if_false);
                let otherwise = self.condition(otherwise, &mut in_otherwise, &mut otherwise_false);
                point.join(&in_otherwise);
                if_false.join(&otherwise_false);
                self.program.with_operands(node, &[first, then, otherwise])
            }),
            _ => return self.simple_condition(node, point, if_false),
        };
        let step = Step { node, is_place: false, operands: &[] };
        if self.is_rewriting { self.analysis.rewrite(step, rebuilt, A::Value::default()) } else { rebuilt }
    }

    /// The same, for a condition that is not made of others. The analysis says what follows from each outcome.
    fn simple_condition(&mut self, node: Expr<'a>, point: &mut Point<'a, A>, if_false: &mut Point<'a, A>) -> Expr<'a> {
        let first = self.values.len();
        let visited = self.evaluate(node, false, point);
        let step = Step { node, is_place: false, operands: &self.values[first..] };
        if_false.clone_from(point);
        for (holds, way_out) in [(true, point), (false, if_false)] {
            let Some(facts) = way_out else { continue };
            let is_the_other_constant = node.constant() == Some((!holds).into());
            if is_the_other_constant || !self.analysis.assume(step, visited.value, holds, facts) {
                *way_out = None;
            }
        }
        self.values.truncate(first);
        visited.node
    }
}

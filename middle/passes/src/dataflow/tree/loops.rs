//! A loop is gone through again and again, until the facts at its head stop changing.
//!
//! That is `fixed_point`. The rest is tuning, which keeps a nest of loops from taking exponential time.

use hourglass_attributes::NodeId;
use hourglass_ir::Expr;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Forward;
use super::solver::{Point, Solver};
use crate::dataflow::Lattice;
use crate::dataflow::nests::outer_loops;

/// What is kept about one function's loops.
pub struct Loops<Facts> {
    /// How many of them the walk is inside.
    depth: u32,
    /// Where each inner loop got to on the last turn of those around it. Going on from there saves turns.
    heads: FxHashMap<NodeId, Facts>,
    /// The outer loops of very deep nests.
    given_up: FxHashSet<NodeId>,
}

impl<Facts> Loops<Facts> {
    pub fn of(body: Expr) -> Self {
        Loops { depth: 0, heads: FxHashMap::default(), given_up: outer_loops(body) }
    }
}

impl<'a, A: Forward<'a>> Solver<'_, 'a, A> {
    pub fn repetition(&mut self, node: Expr<'a>, point: &mut Point<'a, A>) -> Expr<'a> {
        let Some(mut head) = point.take() else { return node };
        if self.loops.given_up.contains(&node.id)
            && let Some(nothing) = self.analysis.knowing_nothing()
        {
            return self.turn(node, &mut Some(nothing), point);
        }

        let earlier = self.loops.heads.get(&node.id);
        let may_have_settled = earlier.is_some();
        if let Some(earlier) = earlier {
            head.join(earlier);
        }
        self.loops.depth += 1;
        let rebuilt = self.fixed_point(node, &mut head, may_have_settled, point);
        self.loops.depth -= 1;
        if self.loops.depth > 0 {
            self.loops.heads.insert(node.id, head);
        }
        rebuilt
    }

    /// Solves `in[c] = in ⊔ out[b]`, where `head` is `in[c]`. Sets `after` to the point after the loop.
    fn fixed_point(
        &mut self,
        node: Expr<'a>,
        head: &mut A::Facts,
        may_have_settled: bool,
        after: &mut Point<'a, A>,
    ) -> Expr<'a> {
        // Only the last turn's rewriting is kept, and a first turn is seldom the last.
        let must_rewrite = self.is_rewriting;
        self.is_rewriting = must_rewrite && may_have_settled;
        loop {
            let mut point = Some(head.clone());
            let rebuilt = self.turn(node, &mut point, after);
            let has_changed = point.is_some_and(|end| self.analysis.widen(node, head, &end));
            if !has_changed && self.is_rewriting == must_rewrite {
                return rebuilt;
            }
            self.is_rewriting = must_rewrite;
        }
    }

    /// Moves `point` from a loop's head to the end of its body, and sets `after` to where the condition is false.
    fn turn(&mut self, node: Expr<'a>, point: &mut Point<'a, A>, after: &mut Point<'a, A>) -> Expr<'a> {
        let [condition, body] = node.parts();
        let condition = self.condition(condition, point, after);
        let body = self.visit(body, point).node;
        self.program.with_operands(node, &[condition, body])
    }
}

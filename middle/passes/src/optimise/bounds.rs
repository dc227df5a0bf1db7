//! Removes the check of an index that a loop or a test keeps below the length. An interval cannot say that, so this
//! follows inequalities `x + k ≤ length(v)` beside the ranges, as Bodík, Gupta and Sarkar's ABCD does. They are a forward
//! dataflow problem, and paths join by intersection, keeping the lesser margin `k`.
//!
//! ```text
//! margin(length(v)) = 0        margin(e − c) = margin(e) + c, unless that wraps
//!
//! out[x ← e]                  = in, with x + margin(e) ≤ length(v)
//! out[v ← new_vector(x)]      = in, with x ≤ length(v)
//! true[x < e]                 = in, with x + margin(e) + 1 ≤ length(v); and so for the other relations
//! out[a store]                = in, without the facts whose x or v it may change
//! ```

use hourglass_ir::{Arithmetic, Claim, Comparison, Expr, Kinds, Op, VariableId};
use smallvec::SmallVec;

use crate::analysis::ranges::Ranges;
use crate::analysis::{Analysis, Interval};
use crate::dataflow::tree::{self, Forward, Step};
use crate::dataflow::{Known, Lattice};
use crate::optimiser::Context;
use crate::rewrite::Expression;

/// It is safe to know less, and with margins this small a loop soon settles.
const WIDEST_MARGIN: i64 = 4;
/// The most nodes in what stands for a vector, and in an index.
const LARGEST: u16 = 6;

pub fn run(context: &Context) {
    context.rewrite_bodies(Kinds::ELEMENTS, |analysis, function, body| {
        let ranges = context.optimiser.parameters.borrow().on_entry(context.program, function);
        let mut checker = Checker { analysis, is_in_bounds: false };
        tree::rewrite(context.program, &mut checker, body, Facts { ranges, margins: Known::default() })
    });
}

#[derive(Clone, Default)]
struct Facts<'a> {
    ranges: Ranges,
    /// For `x` and `v`, a `k` such that `x + k ≤ length(v)`. So `v` is not null.
    margins: Known<(VariableId, Expression<'a>), i64>,
}

impl Lattice for Facts<'_> {
    fn join(&mut self, other: &Self) -> bool {
        self.ranges.join(&other.ranges) | self.join_margins(other)
    }
}

/// Vectors, each with a number's margin below its length.
type Margins<'a> = SmallVec<[(Expression<'a>, i64); 2]>;

impl<'a> Facts<'a> {
    fn join_margins(&mut self, other: &Self) -> bool {
        self.margins.intersect(&other.margins, |_, own, theirs| Some(own.min(theirs)))
    }

    /// The margins of a number that has just been computed.
    fn margins_of(&self, number: Expr<'a>) -> Margins<'a> {
        let mut margins = Margins::new();
        match (number.op, number.operands) {
            (Op::Length, &[vector]) if is_name(vector) => margins.push((Expression(vector), 0)),
            (Op::Variable(variable), _) => {
                let own = self.margins.iter().filter(|&((other, _), _)| other == variable);
                margins.extend(own.map(|((_, vector), margin)| (vector, margin)));
            }
            (Op::Convert, &[same]) if same.ty.is_integer() && number.size <= LARGEST => return self.margins_of(same),
            (Op::Arithmetic(operation @ (Arithmetic::Add | Arithmetic::Subtract)), &[left, right])
                if number.size <= LARGEST =>
            {
                // Wrapping past the greatest number only makes a result less than it should be.
                let added = right.constant().and_then(|constant| operation.exact(0, constant.into()));
                if let Some(added) = added.filter(|added| self.least(left) + added >= i32::MIN.into()) {
                    margins.extend(self.margins_of(left).into_iter().map(|(vector, margin)| (vector, margin - added)));
                }
            }
            _ => {}
        }
        margins
    }

    fn least(&self, number: Expr) -> i64 {
        match number.op {
            Op::Length => 0,
            Op::Variable(variable) => self.ranges.of(variable, number.ty).low,
            _ => Interval::of(number.ty).low,
        }
    }

    fn learn(&mut self, variable: VariableId, vector: Expression<'a>, margin: i64) {
        let known = self.margins.get((variable, vector));
        if margin >= 0 && Some(margin) > known {
            self.margins.learn((variable, vector), margin.min(WIDEST_MARGIN));
        }
    }
}

/// Whether a node only names a vector or a string, by a variable or by fields.
fn is_name(node: Expr) -> bool {
    node.size <= LARGEST
        && matches!(node.op, Op::Variable(_) | Op::Text(_) | Op::Attribute(_) | Op::Field(_) | Op::Require(_))
        && node.operands.iter().all(|operand| is_name(operand))
}

struct Checker<'c, 'a> {
    analysis: &'c Analysis<'c, 'a>,
    /// Whether the node that has just been evaluated is an `element` that cannot fail.
    is_in_bounds: bool,
}

impl<'a> Checker<'_, 'a> {
    /// `place ← value`, where a `let` counts as one.
    fn assignment(&self, place: Expr<'a>, value: Option<Expr<'a>>, facts: &mut Facts<'a>) {
        let analysis = self.analysis;
        let program = self.analysis.program;
        let margins = value.map(|value| facts.margins_of(value)).unwrap_or_default();
        facts.margins.forget_if(|(number, vector), _| {
            let is_number_changed =
                place.variable() == Some(number) || place.root().op == Op::Deref && analysis.uses(number).is_referred();
            is_number_changed || analysis.is_changed_by(vector.0, place)
        });
        let Some(variable) = place.variable() else { return };
        for (vector, margin) in margins {
            facts.learn(variable, vector, margin);
        }
        if let Some((Op::NewVector, &[length])) = value.map(|value| (value.op, value.operands))
            && let Some(length) = length.variable()
        {
            facts.learn(length, Expression(program.at(place.span).variable(variable)), 0);
        }
    }
}

impl<'a> Forward<'a> for Checker<'_, 'a> {
    type Facts = Facts<'a>;
    type Value = Interval;

    fn knowing_nothing(&self) -> Option<Self::Facts> {
        Some(Default::default())
    }

    fn transfer(&mut self, step: Step<'_, 'a, Interval>, facts: &mut Facts<'a>) -> Option<Interval> {
        let analysis = self.analysis;
        let node = step.node;
        self.is_in_bounds = false;
        match (node.op, node.operands) {
            (Op::Element, &[vector, index]) => {
                let is_below = |&(other, margin): &(Expression, i64)| margin > 0 && other == Expression(vector);
                self.is_in_bounds = step.operands[1].low >= 0 && facts.margins_of(index).iter().any(is_below);
            }
            (Op::Let(variable), value) => {
                self.assignment(analysis.program.at(node.span).variable(variable), value.first().copied(), facts)
            }
            (Op::Assign, &[value, place]) => self.assignment(place, Some(value), facts),
            _ if analysis.stores(node) => facts.margins.forget_if(|(number, vector), _| {
                analysis.uses(number).is_volatile() || analysis.reads_memory(vector.0)
            }),
            _ => {}
        }
        facts.ranges.transfer(analysis, step)
    }

    fn assume(&mut self, step: Step<'_, 'a, Interval>, value: Interval, holds: bool, facts: &mut Facts<'a>) -> bool {
        if let (Op::Compare(relation), &[left, right]) = (step.node.op, step.node.operands)
            && left.ty.is_integer()
            && !step.node.kinds.meets(Kinds::ASSIGNMENT | Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL)
        {
            let relation = if holds { relation } else { relation.negated() };
            for (lesser, relation, greater) in [(left, relation, right), (right, relation.swapped(), left)] {
                if let (Some(variable), Comparison::Lt | Comparison::Le) = (lesser.variable(), relation) {
                    for (vector, margin) in facts.margins_of(greater) {
                        facts.learn(variable, vector, margin + i64::from(relation == Comparison::Lt));
                    }
                }
            }
        }
        facts.ranges.assume(self.analysis, step, value, holds)
    }

    fn widen(&mut self, repetition: Expr<'a>, head: &mut Facts<'a>, end: &Facts<'a>) -> bool {
        head.ranges.widen(self.analysis, repetition, &end.ranges) | head.join_margins(end)
    }

    fn rewrite(&mut self, _: Step<'_, 'a, Interval>, node: Expr<'a>, _: Interval) -> Expr<'a> {
        if node.op == Op::Element && self.is_in_bounds && !node.claims(Claim::CannotFail) {
            return self.analysis.program.at(node.span).cannot_fail().typed(node.op, node.ty, node.operands);
        }
        node
    }
}

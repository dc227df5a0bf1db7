//! Range analysis: runs a function on intervals instead of values. It is a forward dataflow problem, whose facts give
//! each variable an interval.
//!
//! ```text
//! out[x ← e]          = in, with x in range(e)
//! out[a store]        = in, without the volatile variables
//! out[a check of x]   = in, with x among the values that pass
//! true[x < e]         = in, with x below the greatest of range(e); and so for false[…] and the other relations
//! ```
//!
//! Paths join by taking the least interval that holds both. At the head of a loop, Cousot's widening makes that end.

use hourglass_ir::{Arithmetic, Comparison, Expr, Kinds, Op, Type, VariableId};

use super::{Analysis, Interval};
use crate::dataflow::tree::Step;
use crate::dataflow::{Known, Lattice};

const LENGTHS: Interval = Interval::new(0, i32::MAX as i64);

/// The intervals of the variables of which more is known than their types.
#[derive(Clone, Default)]
pub(crate) struct Ranges(Known<VariableId, (i32, i32)>);

fn bounds(range: Interval) -> (i32, i32) {
    (range.low as i32, range.high as i32)
}

fn interval((low, high): (i32, i32)) -> Interval {
    Interval::new(low.into(), high.into())
}

impl Lattice for Ranges {
    fn join(&mut self, other: &Ranges) -> bool {
        self.0.intersect(&other.0, |_, own, theirs| Some((own.0.min(theirs.0), own.1.max(theirs.1))))
    }
}

impl Ranges {
    pub(crate) fn of(&self, variable: VariableId, ty: Type) -> Interval {
        self.0.get(variable).map_or_else(|| Interval::of(ty), interval)
    }

    pub(crate) fn set(&mut self, variable: VariableId, ty: Type, range: Interval) {
        if Interval::of(ty).within(range) || range.is_empty() {
            self.0.forget(variable);
        } else {
            self.0.learn(variable, bounds(range));
        }
    }

    /// Notes that a node that has just been evaluated had one of these values, and says whether it can have.
    fn restrict(&mut self, node: Expr, range: Interval) -> bool {
        let Some(variable) = node.variable() else { return true };
        let before = self.of(variable, node.ty);
        if !before.within(range) {
            self.set(variable, node.ty, before.meet(range));
        }
        !before.meet(range).is_empty()
    }

    /// As [`restrict`](Self::restrict), for a string or a vector that has been found to have a length.
    fn is_not_null(&mut self, sequence: Expr) -> bool {
        sequence.ty == Type::STRING || self.restrict(sequence, Interval::NOT_NULL)
    }

    /// The values that a node gives, and the facts after it; `None` if it is sure to fail.
    pub(crate) fn transfer<'a>(
        &mut self,
        analysis: &Analysis<'_, 'a>,
        step: Step<'_, 'a, Interval>,
    ) -> Option<Interval> {
        let Step { node, operands, .. } = step;
        let program = analysis.program;
        let all = Interval::of(node.ty);
        // A `let` without an operand gives its variable zero.
        let last = operands.last().copied().unwrap_or(Interval::only(0));
        let value = match node.op {
            Op::Constant(value) => return Some(Interval::only(value.into())),
            Op::Variable(variable) => return Some(self.of(variable, node.ty)),
            Op::Let(variable) => {
                // The zero of any other type is not the number 0.
                let ty = program.variable(variable).ty;
                self.set(variable, ty, if is_tracked(analysis, ty) { last } else { Interval::of(ty) });
                all
            }
            Op::Assign => {
                let place = node.operands[1];
                if let Some(variable) = place.variable().filter(|_| is_tracked(analysis, place.ty)) {
                    self.set(variable, place.ty, operands[0]);
                }
                all
            }
            Op::Block | Op::If | Op::Switch(_) | Op::Label(_) => {
                self.leave(node);
                if node.ty.has_value() { last } else { all }
            }
            Op::Arithmetic(_) | Op::Convert if has_floats(node) => all,
            Op::Arithmetic(operation) => match operands[0].apply(operation, last) {
                exact if exact.within(all) || node.ty == Type::INT16 => exact.meet(all),
                _ => all,
            },
            Op::Checked(operation) => operands[0].apply(operation, last).meet(all),
            Op::Bitwise(operation) => operands[0].apply_to_bits(operation, last),
            Op::Convert => last.meet(all),
            Op::Compare(relation) if is_comparable(node) => operands[0].compare(relation, last),
            Op::Not => Interval::only(1).apply(Arithmetic::Subtract, last),
            Op::Length => self.is_not_null(node.operands[0]).then_some(Interval::new(0, all.high))?,
            Op::New(_) => Interval::NOT_NULL,
            Op::NewVector => self.restrict(node.operands[0], LENGTHS).then_some(Interval::NOT_NULL)?,
            Op::Element => {
                let [sequence, index] = node.parts();
                let passes = self.restrict(index, Interval::new(0, LENGTHS.high - 1))
                    && (may_change(analysis, index, sequence) || self.is_not_null(sequence));
                passes.then_some(all)?
            }
            Op::Cast => last,
            Op::Index => self.restrict(node.operands[1], valid_indices(analysis, node)).then_some(all)?,
            Op::Require(_) | Op::Copy | Op::Attribute(_) | Op::CallMethod(_) | Op::Is(_) => {
                self.restrict(node.operands[operands.len() - 1], Interval::NOT_NULL).then_some(())?;
                if matches!(node.op, Op::Require(_) | Op::Copy) { Interval::NOT_NULL } else { all }
            }
            _ => all,
        };
        if analysis.stores(node) {
            self.0.forget_if(|variable, _| analysis.uses(variable).is_volatile());
        }
        (!value.is_empty()).then_some(value)
    }

    /// Forgets the variables whose scope ends with a block.
    fn leave(&mut self, block: Expr) {
        if block.kinds.meets(Kinds::LET) {
            for statement in block.operands {
                if let Op::Let(variable) = statement.op {
                    self.0.forget(variable);
                }
            }
        }
    }

    /// Goes on as if a condition that has just been evaluated came out as `holds`, and says whether it can have.
    pub(crate) fn assume(&mut self, analysis: &Analysis, step: Step<Interval>, value: Interval, holds: bool) -> bool {
        if !value.contains(holds.into()) {
            return false;
        }
        let (Op::Compare(relation), &[left, right]) = (step.node.op, step.node.operands) else {
            return self.restrict(step.node, Interval::only(holds.into()));
        };
        if !is_comparable(step.node) {
            return true;
        }
        let relation = if holds { relation } else { relation.negated() };
        let one = step.operands[0];
        let other = step.operands[1];
        (may_change(analysis, right, left) || self.restrict(left, one.satisfying(relation, other)))
            && self.restrict(right, other.satisfying(relation.swapped(), one))
    }

    /// A join that jumps ahead. A variable that the loop's condition compares with a number stops first at that number.
    pub(crate) fn widen(&mut self, analysis: &Analysis, repetition: Expr, end: &Ranges) -> bool {
        let limit = limit_in(repetition.operands[0]);
        self.0.intersect(&end.0, |variable, own, theirs| {
            let own = interval(own);
            let theirs = interval(theirs);
            let ty = analysis.program.variable(variable).ty;
            let mut widened = own.widen(theirs, ty);
            if let Some((_, limit)) =
                limit.filter(|&(tested, limit)| tested == variable && own.join(theirs).high <= limit)
            {
                widened.high = widened.high.min(limit);
            }
            Some(bounds(widened))
        })
    }
}

/// Whether evaluating `later` may change the variable that `earlier` is.
fn may_change(analysis: &Analysis, later: Expr, earlier: Expr) -> bool {
    let Some(variable) = earlier.variable() else { return false };
    later.kinds.meets(Kinds::ASSIGNMENT)
        || later.kinds.meets(Kinds::STORE | Kinds::CALL | Kinds::UNKNOWN_CALL) && analysis.uses(variable).is_volatile()
}

/// The variable that a condition keeps below a number, and the first value at which it is false.
fn limit_in(condition: Expr) -> Option<(VariableId, i64)> {
    let (Op::Compare(relation), [left, right]) = (condition.op, condition.operands) else { return None };
    Some((left.variable()?, i64::from(right.constant()?) + i64::from(relation == Comparison::Le)))
}

fn has_floats(operation: Expr) -> bool {
    operation.ty == Type::FLOAT64 || operation.operands[0].ty == Type::FLOAT64
}

/// Whether an interval says anything of a type's values.
pub(crate) fn is_tracked(analysis: &Analysis, ty: Type) -> bool {
    ty.range().is_some() || analysis.program.is_nullable(ty)
}

/// Two objects that are not null have the same interval, and need not be the same object.
fn is_comparable(comparison: Expr) -> bool {
    let [left, right] = comparison.parts();
    left.ty.range().is_some() || left.constant().or(right.constant()).is_some()
}

fn valid_indices(analysis: &Analysis, index: Expr) -> Interval {
    Interval::new(0, i64::from(analysis.program.part_count(index.operands[0].ty)) - 1)
}

/// Whether the [claim](hourglass_ir::Claim) that is open to a node is true of operands in these intervals.
pub(crate) fn claim_holds(analysis: &Analysis, node: Expr, operands: &[Interval]) -> bool {
    let all = Interval::of(node.ty);
    match (node.op, operands) {
        (Op::Arithmetic(_) | Op::Convert, _) if has_floats(node) => false,
        (Op::Arithmetic(operation), &[_, divisor]) if operation.divides() => !divisor.contains(0),
        (Op::Arithmetic(operation), &[left, right]) => left.apply(operation, right).within(all),
        (Op::Checked(operation), &[left, right]) => {
            left.apply(operation, right).within(all) && !(operation.divides() && right.contains(0))
        }
        (Op::Convert, &[number]) => number.within(all),
        (Op::NewVector, &[length]) => length.within(LENGTHS),
        (Op::Length, &[vector]) => node.operands[0].ty != Type::STRING && vector.within(Interval::NOT_NULL),
        (Op::Index, &[_, index]) => index.within(valid_indices(analysis, node)),
        (Op::Require(_) | Op::Copy | Op::Attribute(_) | Op::CallMethod(_) | Op::Is(_), &[.., object]) => {
            object.within(Interval::NOT_NULL)
        }
        _ => false,
    }
}

//! What each operation does to intervals, and what a condition tells of the variables in it.

use hourglass_ir::{Arithmetic, Claim, Comparison, Expr, Op, Type, VariableId};
use smallvec::SmallVec;

use super::Flow;
use super::facts::Fact;
use crate::analysis::{Effects, Interval};
use crate::rewrite::is_place_operand;

impl<'a> Flow<'_, 'a> {
    /// Runs a node whose operands are evaluated in order.
    pub(super) fn operation(&mut self, node: Expr<'a>) -> (Expr<'a>, Fact) {
        let mut facts = SmallVec::<[Fact; 4]>::new();
        let node = self.program.map_operands(node, |operand| {
            let (operand, fact) = match operand.op {
                Op::Variable(_) if is_place_operand(node, facts.len()) => (operand, Fact::NONE),
                _ => self.value(operand),
            };
            facts.push(fact);
            operand
        });
        if self.facts.unreachable {
            return (node, Fact::NONE);
        }
        if self.survey.writes_memory(node) {
            self.facts.forget_volatile();
        }
        let (range, cannot_fail) = self.transfer(node, &facts);
        let depth = facts.iter().map(|fact| fact.depth).max().unwrap_or(0);
        let node = if let Some(claim) = Claim::open_to(node.op, node.ty)
            && cannot_fail
            && !node.claims(claim)
        {
            self.program.at(node.span).claiming(claim).typed(node.op, node.ty, node.operands)
        } else {
            node
        };
        if node.claim().is_some() {
            let safe = cannot_fail && depth < self.facts.depth;
            *self.findings.safe_before_loop[node.id].get_or_insert(safe) &= safe;
        }
        (node, Fact { range, depth })
    }

    /// A node's values, and whether its own check is sure to pass. After a check, its operand is known to have passed it.
    fn transfer(&mut self, node: Expr<'a>, facts: &[Fact]) -> (Interval, bool) {
        let all = Interval::of(node.ty);
        let last = facts.last().map_or(Interval::only(0), |fact| fact.range);
        match node.op {
            Op::Block if node.ty.has_value() => (last, false),
            Op::Let(variable) => {
                self.assign(variable, self.program.variable(variable).ty, last);
                (all, false)
            }
            Op::Assign => {
                let place = node.operands[1];
                place.variable().into_iter().for_each(|variable| self.assign(variable, place.ty, facts[0].range));
                (all, false)
            }
            Op::Arithmetic(operation) if node.ty != Type::WORD => {
                let exact = facts[0].range.apply(operation, last);
                let quotient_fits =
                    operation != Arithmetic::Remainder || facts[0].range.apply(Arithmetic::Divide, last).within(all);
                let sound = exact.within(all) && quotient_fits && !(operation.divides() && last.contains(0));
                (if exact.within(all) || node.ty == Type::INT16 { exact.meet(all) } else { all }, sound)
            }
            Op::Convert => (last.meet(all), last.within(all)),
            Op::Compare(relation) => {
                let [left, right] = node.parts();
                let comparable = left.ty.range().is_some() || left.constant().or(right.constant()).is_some();
                (if comparable { facts[0].range.compare(relation, last) } else { all }, false)
            }
            Op::Not => (Interval::only(1).apply(Arithmetic::Subtract, last), false),
            Op::Length => (Interval::new(0, all.high), false),
            Op::New(_) => (Interval::NOT_NULL, false),
            Op::Cast => (last, false),
            Op::Index => {
                let valid = Interval::new(0, i64::from(self.program.part_count(node.operands[0].ty)) - 1);
                self.restrict(node.operands[1], valid);
                (all, last.within(valid))
            }
            Op::Require(_) | Op::Copy | Op::Attribute(_) | Op::CallMethod(_) | Op::Is(_) => {
                // A call may have changed a volatile receiver since the check.
                let object = node.operands[facts.len() - 1];
                if object.variable().is_some_and(|variable| !self.survey.variables[variable].is_volatile()) {
                    self.restrict(object, Interval::NOT_NULL);
                }
                (
                    if matches!(node.op, Op::Require(_) | Op::Copy) { Interval::NOT_NULL } else { all },
                    last.within(Interval::NOT_NULL),
                )
            }
            Op::Call(callee) => {
                self.pass(callee, facts);
                (all, false)
            }
            _ => (all, false),
        }
    }

    fn assign(&mut self, variable: VariableId, ty: Type, range: Interval) {
        if ty.range().is_some() || self.program.class_of(ty).is_some() {
            self.set(variable, range);
            self.findings.assigned[variable] =
                Some(self.findings.assigned[variable].map_or(range, |before| before.join(range)));
        }
    }

    /// Notes that a node that has just been evaluated had one of these values.
    fn restrict(&mut self, node: Expr<'a>, range: Interval) {
        if let Some(variable) = node.variable() {
            let before = self.fact(variable, node.ty).range;
            if before.meet(range).is_empty() {
                self.facts.unreachable = true;
            } else if !before.within(range) {
                self.set(variable, before.meet(range));
            }
        }
    }

    /// Goes on as if a condition that has just been evaluated came out as `holds`.
    pub(super) fn assume(&mut self, condition: Expr<'a>, truth: Fact, holds: bool) {
        self.facts.unreachable |= !truth.range.contains(holds.into());
        if !self.facts.unreachable && !self.effects.tree(condition).any(Effects::WRITES) {
            self.learn(condition, holds, 16);
        }
    }

    fn learn(&mut self, condition: Expr<'a>, holds: bool, reach: u32) {
        let Some(reach) = reach.checked_sub(1) else { return };
        match (condition.op, condition.operands) {
            (Op::Variable(_), _) => self.restrict(condition, Interval::only(holds.into())),
            (Op::Not, &[inner]) => self.learn(inner, !holds, reach),
            // One branch is the opposite constant, so the other was taken: this is "and then" or "or else".
            (Op::If, &[first, then, otherwise]) => {
                for (taken, second, other) in [(true, then, otherwise), (false, otherwise, then)] {
                    if other.constant() == Some((!holds).into()) {
                        self.learn(first, taken, reach);
                        self.learn(second, holds, reach);
                    }
                }
            }
            (Op::Compare(relation), &[left, right])
                if left.ty.range().is_some() || left.constant().or(right.constant()).is_some() =>
            {
                let relation = if holds { relation } else { relation.negated() };
                self.bound(left, relation, right);
                self.bound(right, relation.swapped(), left);
            }
            _ => {}
        }
    }

    fn bound(&mut self, node: Expr<'a>, relation: Comparison, other: Expr<'a>) {
        let range = |node: Expr| {
            node.variable().map_or_else(|| self.findings.range(node), |variable| self.fact(variable, node.ty).range)
        };
        self.restrict(node, range(node).satisfying(relation, range(other)));
    }
}

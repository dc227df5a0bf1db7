//! Templates that jump on a condition. The special cases need no truth value on the stack.

use hourglass_ir::{Arithmetic, Comparison, Expr, Op, Type};
use hourglass_passes::analysis::Interval;
use hourglass_source::limits::with_stack;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::Primitive as P;

use super::Generator;
use crate::code::{Item, Label};

/// The numbers that `JUMPIF(n)` can test for.
const TESTED: std::ops::RangeInclusive<i32> = 0..=255;

/// A comparison that comes down to whether one word equals a small number.
struct Test<'a> {
    word: Expr<'a>,
    /// What is to be subtracted from the word first.
    minus: Option<Expr<'a>>,
    number: i32,
    /// What the comparison gives if they are equal.
    if_equal: bool,
}

impl<'a> Generator<'_, 'a> {
    /// Jumps to `target` if a condition comes out as `when`, and otherwise goes on.
    pub(super) fn branch(&mut self, condition: Expr<'a>, when: bool, target: Label) {
        let height = self.routine.height;
        let outer = self.span;
        self.span = condition.span.or(outer);
        if !self.optimise || with_stack(|| self.special_branch(condition, when, target)).is_none() {
            self.value(condition);
            self.jump_if(when.into(), target);
        }
        self.set_height(height);
        self.span = outer;
    }

    /// `JUMPIF` can jump when a word equals a small number, but not when it does not.
    pub(super) fn jumps_best_when(&self, condition: Expr<'a>) -> bool {
        self.as_test(condition).is_some_and(|test| test.if_equal)
    }

    fn special_branch(&mut self, condition: Expr<'a>, when: bool, target: Label) -> Option<()> {
        let past = self.new_label();
        match (condition.op, condition.operands) {
            (Op::Constant(truth), _) if truth == i32::from(when) => self.jump(target),
            (Op::Constant(_), _) => {}
            (Op::Not, &[inner]) => self.branch(inner, !when, target),
            (Op::If, &[first, then, otherwise]) if then.ty == Type::BOOL && otherwise.ty == Type::BOOL => {
                // With a constant branch this is "and then" or "or else", and the first test may decide.
                let (decides, truth, rest) = match (then.constant(), otherwise.constant()) {
                    (Some(truth), _) => (true, truth, otherwise),
                    (_, Some(truth)) => (false, truth, then),
                    (None, None) => return None,
                };
                self.branch(first, decides, if truth == i32::from(when) { target } else { past });
                self.branch(rest, when, target);
            }
            _ => {
                let Test { word, minus, number, if_equal } = self.as_test(condition)?;
                self.value(word);
                if let Some(other) = minus {
                    self.value(other);
                    self.emit(Primitive(P::Sub));
                }
                if if_equal == when {
                    self.jump_if(number, target);
                } else {
                    self.jump_if(number, past);
                    self.jump(target);
                }
            }
        }
        self.mark(Item::Label(past));
        Some(())
    }

    fn as_test(&self, condition: Expr<'a>) -> Option<Test<'a>> {
        let (Op::Compare(relation), &[word, other]) = (condition.op, condition.operands) else { return None };
        if self.size(word.ty) != 1 {
            return None;
        }
        let if_equal = relation == Comparison::Eq;
        match other.constant() {
            Some(number) if relation.is_equality() && TESTED.contains(&number) => {
                Some(Test { word, minus: None, number, if_equal })
            }
            _ if relation.is_equality() => {
                self.difference_fits(word, other).then_some(Test { word, minus: Some(other), number: 0, if_equal })
            }
            // An order is an equality if only one of the word's values is on one side, as at the end of a count.
            Some(bound) => [true, false].into_iter().find_map(|holds| {
                let side = if holds { relation } else { relation.negated() };
                let number = self.findings.range(word).satisfying(side, Interval::only(bound.into())).single()? as i32;
                TESTED.contains(&number).then_some(Test { word, minus: None, number, if_equal: holds })
            }),
            None => None,
        }
    }

    /// Whether `left − right` cannot overflow.
    fn difference_fits(&self, left: Expr<'a>, right: Expr<'a>) -> bool {
        let is_address = self.program.census(left.ty).managed == 1;
        let difference = self.findings.range(left).apply(Arithmetic::Subtract, self.findings.range(right));
        is_address || left.ty.range().is_some() && difference.within(Interval::of(Type::INT16))
    }
}

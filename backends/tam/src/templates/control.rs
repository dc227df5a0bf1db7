//! Templates for blocks, choices, loops and jumps.

use hourglass_ir::{Claim, Comparison, Expr, Op, Type};
use hourglass_source::limits::with_stack;
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{Primitive as P, Register};

use super::Generator;
use crate::code::{Item, Label};

/// The largest `n` of `JUMPIF(n)`.
const LARGEST_TEST: i32 = 255;

impl<'a> Generator<'_, 'a> {
    fn jump(&mut self, target: Label) {
        self.emit_to(Jump(0, Register::Cb), target);
    }

    fn jump_if(&mut self, value: i32, target: Label) {
        self.emit_to(JumpIf(value as u16, 0, Register::Cb), target);
    }

    pub(super) fn control(&mut self, node: Expr<'a>) {
        let height = self.routine.height;
        match (node.op, node.operands) {
            (Op::Block, _) => self.block(node),
            // evaluate E; JUMPIF(0) g; execute C1; JUMP h; g: execute C2; h:
            (Op::If, &[condition, then, otherwise]) => {
                let (second, end) = (self.new_label(), self.new_label());
                let swapped =
                    self.optimise && (then.is_nothing() || !otherwise.is_nothing() && self.jumps_best_when(condition));
                self.branch(condition, swapped, second);
                self.tail(if swapped { otherwise } else { then }, node.ty);
                self.jump(end);
                self.mark(Item::Label(second));
                self.set_height(height);
                self.tail(if swapped { then } else { otherwise }, node.ty);
                self.mark(Item::Label(end));
            }
            // JUMP h; g: execute C; h: evaluate E; JUMPIF(1) g
            (Op::While, &[condition, body]) => {
                let (again, test) = (self.new_label(), self.new_label());
                if !(self.optimise && condition.constant() == Some(1)) {
                    self.jump(test);
                }
                self.mark(Item::Label(again));
                self.statement(body);
                self.mark(Item::Label(test));
                self.branch(condition, true, again);
            }
            (Op::Label(label), &[body]) => {
                let end = self.new_label();
                self.exits.insert(label, (end, height, self.size(node.ty)));
                self.tail(body, node.ty);
                self.mark(Item::Label(end));
            }
            (Op::Exit(label), value) => {
                let (end, base, size) = self.exits[label];
                value.iter().for_each(|value| self.value(value));
                self.slide(size, height - base, height + size);
                self.jump(end);
            }
            (Op::Return, _) if self.routine.level == 0 => self.emit(Halt),
            (Op::Return, value) => {
                value.iter().for_each(|value| self.value(value));
                self.leave_routine();
            }
            (op, _) => unreachable!("{op:?} has been lowered"),
        }
    }

    /// `elaborate D; execute C; POP(n) s`
    fn block(&mut self, block: Expr<'a>) {
        let base = self.routine.height;
        for statement in block.operands {
            if let Op::Define(function) = statement.op {
                self.levels.insert(function, self.routine.level + 1);
            }
        }
        for (position, &statement) in block.operands.iter().enumerate() {
            let (height, outer) = (self.routine.height, self.span);
            self.span = statement.span.or(outer);
            match (statement.op, statement.operands) {
                (Op::Let(variable), value) => {
                    let size = self.size(self.program.variable(variable).ty);
                    match value {
                        [value] => self.value(value),
                        _ if statement.claims(Claim::Unzeroed) => self.emit(Push(size as i16)),
                        _ => self.zeros(size),
                    }
                    self.declare(variable, height);
                }
                (Op::Define(function), _) if self.optimise => self.postponed.push(function),
                // JUMP g; e: the routine; g:
                (Op::Define(function), _) => {
                    let after = self.new_label();
                    self.jump(after);
                    self.routine(function);
                    self.mark(Item::Routine(self.routine.id));
                    self.mark(Item::Label(after));
                }
                _ if position + 1 == block.operands.len() => self.tail(statement, block.ty),
                _ => self.statement(statement),
            }
            self.span = outer;
        }
        let size = self.size(block.ty);
        self.slide(size, self.routine.height - size - base, self.routine.height);
    }

    /// `JUMPIF` can jump when a word equals a small number, but not when it does not.
    fn jumps_best_when(&self, condition: Expr<'a>) -> bool {
        matches!((condition.op, condition.operands), (Op::Compare(Comparison::Eq), &[left, right]) if self.is_tested_directly(left, right) || self.difference_fits(left, right))
    }

    fn is_tested_directly(&self, left: Expr<'a>, right: Expr<'a>) -> bool {
        self.size(left.ty) == 1 && right.constant().is_some_and(|value| (0..=LARGEST_TEST).contains(&value))
    }

    /// Jumps to `target` if a condition comes out as `when`, and otherwise goes on.
    fn branch(&mut self, condition: Expr<'a>, when: bool, target: Label) {
        let (height, outer) = (self.routine.height, self.span);
        self.span = condition.span.or(outer);
        if !self.optimise || with_stack(|| self.special_branch(condition, when, target)).is_none() {
            self.value(condition);
            self.jump_if(when.into(), target);
        }
        self.set_height(height);
        self.span = outer;
    }

    /// The special cases, which need no truth value on the stack.
    fn special_branch(&mut self, condition: Expr<'a>, when: bool, target: Label) -> Option<()> {
        let past = self.new_label();
        match (condition.op, condition.operands) {
            (Op::Constant(truth), _) if truth == i32::from(when) => self.jump(target),
            (Op::Constant(_), _) => {}
            (Op::Not, &[inner]) => self.branch(inner, !when, target),
            (Op::If, &[first, then, otherwise]) if then.ty == Type::BOOL && otherwise.ty == Type::BOOL => {
                // With a constant branch this is "and then" or "or else", and the first test may decide.
                let (decides, truth, rest) = then
                    .constant()
                    .map(|truth| (true, truth, otherwise))
                    .or(otherwise.constant().map(|truth| (false, truth, then)))?;
                self.branch(first, decides, if truth == i32::from(when) { target } else { past });
                self.branch(rest, when, target);
            }
            (Op::Compare(relation), &[left, right]) if relation.is_equality() => {
                let direct = self.is_tested_directly(left, right);
                if !direct && !self.difference_fits(left, right) {
                    return None;
                }
                self.value(left);
                if !direct {
                    self.value(right);
                    self.emit(Primitive(P::Sub));
                }
                let when_equal = (relation == Comparison::Eq) == when;
                self.jump_if(right.constant().filter(|_| direct).unwrap_or(0), if when_equal { target } else { past });
                if !when_equal {
                    self.jump(target);
                }
            }
            _ => return None,
        }
        self.mark(Item::Label(past));
        Some(())
    }
}

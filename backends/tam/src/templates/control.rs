//! Templates for blocks, choices and jumps.

use hourglass_ir::{Claim, Expr, Op, Type, VariableId};
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{Primitive as P, Register};

use super::Generator;
use crate::code::Item;

impl<'a> Generator<'_, 'a> {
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
            // evaluate E; LOADA t[CB]; CALL add; JUMPI; t: JUMP g0; JUMP g1; …
            (Op::Switch(cases), &[index, ref branches @ .., _]) => {
                let table = self.new_label();
                let starts = branches.iter().map(|_| self.new_label()).collect::<Vec<_>>();
                self.value(index);
                self.emit_to(LoadAddress(0, Register::Cb), table);
                self.emit_all(&[Primitive(P::Add), JumpIndirect]);
                self.set_height(height);
                self.mark(Item::Label(table));
                for case in self.program.cases(cases) {
                    self.mark(Item::TableEntry(starts[case.branch]));
                }
                for (start, exit) in starts.into_iter().zip(branches) {
                    self.mark(Item::Label(start));
                    self.statement(exit);
                }
            }
            (Op::While, &[condition, body]) => self.repetition(node, condition, body),
            (Op::Label(label), &[body]) => {
                let end = self.new_label();
                self.exits.insert(label, (end, height, self.size(node.ty)));
                self.tail(body, node.ty);
                self.mark(Item::Label(end));
            }
            (Op::Exit(label), _) => {
                let (end, base, size) = self.exits[label];
                self.operands(node);
                self.slide(size, height - base, height + size);
                self.jump(end);
            }
            (Op::Return, _) if self.routine.level == 0 => self.emit(Halt),
            (Op::Return, _) => {
                self.operands(node);
                self.leave_routine();
            }
            (op, _) => unreachable!("{op:?} has been lowered"),
        }
    }

    /// `elaborate D; execute C; POP(n) s`
    fn block(&mut self, block: Expr<'a>) {
        let base = self.routine.height;
        let outer_scope = self.routine.scope;
        for statement in block.operands {
            if let Op::Define(function) = statement.op {
                self.levels.insert(function, self.routine.level + 1);
            }
        }
        for (position, &statement) in block.operands.iter().enumerate() {
            let height = self.routine.height;
            let outer = self.span;
            let is_last = position + 1 == block.operands.len();
            self.span = statement.span.or(outer);
            match (statement.op, statement.operands) {
                (Op::Let(copy), &[value]) if self.is_steady_copy(copy, value) => {
                    self.addresses.insert(copy, self.addresses[value.variable().expect("a copy is of a variable")]);
                }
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
                // The block's last variable is about to go, so it need not be loaded to be stored.
                (Op::Assign, &[value, target]) if is_last && self.can_give_up(value, target, base) => {
                    let place = self.place(target);
                    self.store(place, 1);
                    self.set_height(height - 1);
                }
                _ if is_last => self.tail(statement, block.ty),
                _ => self.statement(statement),
            }
            self.span = outer;
            if let Some(&root) = self.roots.get(&statement.id) {
                self.enter_scope(root.variable, self.addresses[root.record].displacement + root.offset);
            }
        }
        self.routine.scope = outer_scope;
        let size = self.size(block.ty);
        self.slide(size, self.routine.height - size - base, self.routine.height);
    }

    /// Whether a variable starts as another, and neither ever changes, so that they can share a place.
    fn is_steady_copy(&self, copy: VariableId, value: Expr<'a>) -> bool {
        let is_steady = |variable| self.uses(variable).is_immutable();
        self.optimise && value.ty != Type::NEVER && value.variable().is_some_and(is_steady) && is_steady(copy)
    }

    /// Whether a value is a one-word variable at the top of a block that starts at `base`, and the target is elsewhere.
    fn can_give_up(&self, value: Expr<'a>, target: Expr<'a>, base: i32) -> bool {
        let is_on_top = |node: Expr| node.variable().map(|variable| self.is_on_top(variable));
        self.optimise
            && self.routine.height > base
            && self.size(value.ty) == 1
            && (is_on_top(value), is_on_top(target)) == (Some(true), Some(false))
    }
}

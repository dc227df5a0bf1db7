//! Templates that fail. TAM has no instruction for that, so they overflow or divide by zero, and the line table says why.

use hourglass_ir::{Expr, failure};
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::{MAXINT, Primitive as P, Register};

use super::Generator;
use crate::code::{Detail, Failure, Item};

impl<'a> Generator<'_, 'a> {
    /// Says that if the last instruction fails, that is `node`'s failure.
    fn fails_as(&mut self, node: Expr<'a>) {
        self.fails_with(&failure::wording(self.program, node), Detail::Nothing);
    }

    /// The same, after a primitive that makes `node`'s check by itself, and has words for it unless `node` does.
    pub(super) fn primitive_fails_as(&mut self, node: Expr<'a>) {
        if node.has_own_message {
            self.fails_as(node);
        }
    }

    fn fails_with(&mut self, message: &str, detail: Detail) {
        let message = self.program.add_text(message);
        self.code.last_mut().expect("an instruction was emitted").failure = Some(Failure { message, detail });
    }

    /// Fails, with any detail on top.
    pub(super) fn fail(&mut self, message: &str, detail: Detail) {
        self.emit_all(&[LoadLiteral(MAXINT as i16), Primitive(P::Succ)]);
        self.fails_with(message, detail);
    }

    /// Makes `node` fail if the object on top is null, by dividing by it.
    pub(super) fn check_not_null(&mut self, node: Expr<'a>) {
        self.emit_all(&[LoadLiteral(0), Load(1, -2, Register::St), Primitive(P::Div)]);
        self.fails_as(node);
        self.emit(Pop(0, 1));
    }

    /// Makes `node` fail unless `value`, which is on top, is from 0 to `length` − 1. Gives what has been left added to it.
    pub(super) fn check_range(&mut self, node: Expr<'a>, value: Expr<'a>, length: i32) -> i32 {
        let range = self.findings.range(value);
        let headroom = MAXINT - (length - 1);
        let may_be_low = range.low < 0;
        let may_be_high = range.high >= length.into() && headroom > 0;
        if may_be_low && may_be_high && self.optimise && (1..=headroom).contains(&length) {
            self.check_both_ends(node, length);
            return 0;
        }
        // Each end is checked by an addition that overflows just when the value is beyond it.
        if may_be_low {
            self.add_constant(-MAXINT);
            self.fails_as(node);
            self.add_constant(MAXINT);
        }
        if may_be_high {
            self.add_constant(headroom);
            self.fails_as(node);
        }
        if may_be_high { headroom } else { 0 }
    }

    /// `(value + length) / length` is 1 just when the value is in range.
    fn check_both_ends(&mut self, node: Expr<'a>, length: i32) {
        let in_range = self.new_label();
        self.emit(Load(1, -1, Register::St));
        self.add_constant(length);
        self.fails_as(node);
        self.literal(length);
        self.emit(Primitive(P::Div));
        self.jump_if(1, in_range);
        self.fail(&failure::wording(self.program, node), Detail::Nothing);
        self.mark(Item::Label(in_range));
    }

    /// Asks for more memory until the machine, whatever its size, has no more.
    pub(super) fn exhaust(&mut self) {
        let again = self.new_label();
        self.mark(Item::Label(again));
        self.emit_all(&[LoadLiteral(MAXINT as i16), Primitive(P::New)]);
        self.jump(again);
    }
}

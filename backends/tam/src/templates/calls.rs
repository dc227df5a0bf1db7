//! Templates that call routines.

use hourglass_ir::{Expr, FunctionId, Op};
use hourglass_tam_machine::Instruction::*;
use hourglass_tam_machine::Register;

use super::{Generator, LINK_DATA, WIDEST};
use crate::code::Item;

impl<'a> Generator<'_, 'a> {
    pub(super) fn room_for_result(&mut self, call: Expr<'a>) {
        let size = self.size(call.ty);
        if size > WIDEST {
            let words = self.word(size);
            self.emit(Push(words));
            self.set_height(self.routine.height + size);
        }
    }

    /// `pass arguments; CALL(r) e`, where `r` is the frame around the routine.
    pub(super) fn call(&mut self, node: Expr<'a>, function: FunctionId) {
        self.room_for_result(node);
        self.operands(node);
        let around = self.level(function) - 1;
        let entry = self.entry(function);
        if let Some(link) = self.display_register(around) {
            return self.emit_to(Call(link, 0, Register::Cb), entry);
        }
        self.closure(function);
        self.emit(CallIndirect);
    }

    /// Pushes a routine's static link and its address.
    pub(super) fn closure(&mut self, function: FunctionId) {
        let height = self.routine.height;
        self.frame_address(self.level(function) - 1, 0);
        self.code_address(function);
        self.set_height(height + 2);
    }

    /// Pushes what `CALLI` takes.
    pub(super) fn arguments_and_closure(&mut self, call: Expr<'a>) {
        match (call.op, call.operands) {
            (Op::Call(function), _) => {
                self.operands(call);
                self.closure(function);
            }
            (Op::CallIndirect, &[ref arguments @ .., code]) => {
                for argument in arguments {
                    self.value(argument);
                }
                self.emit(LoadAddress(0, Register::Sb));
                self.set_height(self.routine.height + 1);
                self.value(code);
            }
            _ => self.operands(call),
        }
    }

    /// TAM has no jump to a routine, but `RETURN` can be made to do it. `RETURN(n) d` moves `n` words down over the
    /// frame, and takes `LB` and `CP` from the link data. So those words are the callee's arguments and its link data,
    /// and this frame's link data are changed to point to them and to the callee.
    ///
    /// ```text
    /// pass arguments; push the closure    arguments, static link, code
    /// LOAD(2) 1[LB]                       …, dynamic link, return address
    /// LOADA base[LB]; LOAD code           …, base, code
    /// POP(4) 1                            arguments, link data, base, code
    /// STORE(2) 1[LB]; RETURN(n) d
    /// ```
    pub(super) fn tail_call(&mut self, call: Expr<'a>) {
        // The program itself has no frame to leave.
        if self.routine.level == 0 {
            self.statement(call);
            return self.emit(Halt);
        }
        let start = self.routine.height;
        self.arguments_and_closure(call);
        let code = self.routine.height - 1;
        let arguments = code - 1 - start;
        let base = self.word(arguments - self.routine.arguments);
        self.emit_all(&[Load(2, 1, Register::Lb), LoadAddress(base, Register::Lb), Load(1, code as i16, Register::Lb)]);
        self.emit(Pop(4, 1));
        self.set_height(start + arguments + LINK_DATA + 2);

        let size = arguments + LINK_DATA;
        if size > WIDEST {
            return self.return_in_pieces(size);
        }
        let own_arguments = self.word(self.routine.arguments);
        self.emit_all(&[Store(2, 1, Register::Lb), Return(size as u16, own_arguments)]);
    }

    /// Ends a tail call with more words than `RETURN` moves. Moving them by hand overwrites the link data, so it first
    /// gets new ones above them, by calling the next instruction.
    fn return_in_pieces(&mut self, size: i32) {
        let next = self.new_label();
        self.emit_to(Call(Register::Sb, 0, Register::Cb), next);
        self.mark(Item::Label(next));
        let first_argument = -(self.routine.height + self.routine.arguments);
        self.set_height(LINK_DATA);
        self.copy_within_frame(-2 - size, first_argument, size);
        let dropped = self.word(-(first_argument + size));
        self.emit_all(&[Load(2, -2, Register::Lb), Store(2, 1, Register::Lb), Return(0, dropped)]);
    }
}

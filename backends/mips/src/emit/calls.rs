//! The calling convention: arguments in registers, the result in `$v0`, and every register the caller's to save.

use hourglass_ir::FunctionId;
use hourglass_library::References;

use super::{Emitter, Safepoint};
use crate::assembly::Mnemonic::*;
use crate::assembly::{ARGUMENTS, Asm, Register};
use crate::colour::Home;
use crate::frame::argument_offset;
use crate::liveness::Live;
use crate::symbol::Symbol;
use crate::tac::{Instruction, Opcode, Operand, Temp};

/// SPIM grows its stack only for an address within 16 MiB of it, so a larger frame is touched at each step down.
const LONGEST_STEP: i32 = 8 << 20;

impl Emitter<'_> {
    pub(super) fn make_frame(&mut self) {
        let mut rest = self.frame.size;
        while rest > LONGEST_STEP {
            self.add_constant(Register::SP, Register::SP, -LONGEST_STEP);
            self.memory(Sw, Register::ZERO, 0, Register::SP);
            rest -= LONGEST_STEP;
        }
        self.add_constant(Register::SP, Register::SP, -rest);
        if self.frame.saves_return_address {
            self.memory(Sw, Register::RA, 0, Register::SP);
        }
        for run in self.frame.resident_references.extents() {
            let again = self.new_label();
            self.add_constant(Register::FIRST, Register::SP, run.start);
            self.add_constant(Register::SECOND, Register::SP, run.end);
            self.put(Asm::Label(again));
            self.memory(Sw, Register::ZERO, 0, Register::FIRST);
            self.add_constant(Register::FIRST, Register::FIRST, 4);
            self.put(Asm::Branch(Bne, Register::FIRST, Register::SECOND, again));
        }
    }

    pub(super) fn leave_frame(&mut self) {
        if self.in_frame {
            self.restore_return_address();
            self.add_constant(Register::SP, Register::SP, self.frame.size);
        }
    }

    fn restore_return_address(&mut self) {
        if self.in_frame && self.frame.saves_return_address {
            self.memory(Lw, Register::RA, 0, Register::SP);
        }
    }

    /// Makes moves between registers as if all at once, breaking each cycle with a spare register.
    fn shuffle(&mut self, mut moves: Vec<(Register, Register)>) {
        moves.retain(|(to, from)| to != from);
        while let Some(&(first, _)) = moves.first() {
            match moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != to)) {
                Some(free) => {
                    let (to, from) = moves.swap_remove(free);
                    self.put(Asm::Two(Move, to, from));
                }
                None => {
                    self.put(Asm::Two(Move, Register::FIRST, first));
                    moves.iter_mut().filter(|(_, from)| *from == first).for_each(|(_, from)| *from = Register::FIRST);
                }
            }
        }
    }

    /// Takes the parameters to their homes: to slots first, while the registers still hold them.
    pub(super) fn receive(&mut self, parameters: &[Instruction]) {
        let (mut moves, mut loads) = (Vec::new(), Vec::new());
        for parameter in parameters {
            let (Opcode::Parameter(position), Some(temp)) = (parameter.opcode, parameter.result) else { continue };
            match (self.homes.of(temp), ARGUMENTS.get(position)) {
                (Home::Register(to), Some(&from)) => moves.push((to, from)),
                (slot, Some(&from)) => self.copy(slot, Operand::Temp(Temp::fixed(from))),
                (_, None) => loads.push((temp, self.frame.size + argument_offset(position))),
            }
        }
        self.shuffle(moves);
        for (temp, offset) in loads {
            self.writing(Some(temp), |this, to| this.memory(Lw, to, offset, Register::SP));
        }
    }

    pub(super) fn pass(&mut self, arguments: &[Operand]) {
        for (position, &argument) in arguments.iter().enumerate().skip(ARGUMENTS.len()) {
            let value = self.read(argument, Register::FIRST);
            self.memory(Sw, value, argument_offset(position), Register::SP);
        }
        let (mut moves, mut loads) = (Vec::new(), Vec::new());
        for (&to, &argument) in ARGUMENTS.iter().zip(arguments) {
            match self.home(argument) {
                Some(Home::Register(from)) => moves.push((to, from)),
                _ => loads.push((to, argument)),
            }
        }
        self.shuffle(moves);
        loads.into_iter().for_each(|(to, argument)| self.copy(Home::Register(to), argument));
    }

    /// Passes the arguments, and gives a register that holds the code if the call is indirect.
    fn prepare(&mut self, operands: &[Operand], function: Option<FunctionId>) -> Result<Symbol, Register> {
        let Some((&code, arguments)) = operands.split_last().filter(|_| function.is_none()) else {
            self.pass(operands);
            return Ok(Symbol::Code(function.expect("a call has a function or an operand for it")));
        };
        let mut register = self.read(code, Register::SECOND);
        if ARGUMENTS.iter().take(arguments.len()).any(|&argument| argument == register) {
            self.put(Asm::Two(Move, Register::SECOND, register));
            register = Register::SECOND;
        }
        self.pass(arguments);
        Err(register)
    }

    pub(super) fn take_result(&mut self, result: Option<Temp>) {
        result
            .into_iter()
            .for_each(|result| self.copy(self.homes.of(result), Operand::Temp(Temp::fixed(Register::V0))));
    }

    /// `live` is what is live afterwards, if the callee may collect.
    pub(super) fn call(&mut self, call: &Instruction, function: Option<FunctionId>, live: Option<Live>) {
        let jump = self
            .prepare(&call.operands, function)
            .map_or_else(|code| Asm::One(Jalr, code), |label| Asm::Jump(Jal, label));
        self.put(jump);
        if let Some(live) = live {
            self.safepoint(call, &live, &[]);
        }
        self.take_result(call.result);
    }

    pub(super) fn tail_call(&mut self, operands: &[Operand], function: Option<FunctionId>) {
        let jump = self.prepare(operands, function).map_or_else(|code| Asm::One(Jr, code), |label| Asm::Jump(J, label));
        self.leave_frame();
        self.put(jump);
    }

    /// Pushes the return address and the live registers, which to the collector are then part of this frame.
    pub(super) fn cold_call(&mut self, call: &Instruction, function: FunctionId, live: &Live) {
        let mut saved = vec![Register::RA];
        for temp in live.iter() {
            match self.homes.of(temp) {
                Home::Register(register) if !saved.contains(&register) => saved.push(register),
                _ => {}
            }
        }
        let size = 4 * saved.len() as i32;
        self.restore_return_address();
        (0..).zip(&saved).for_each(|(at, &register)| self.memory(Sw, register, 4 * at - size, Register::SP));
        self.pass(&call.operands);
        self.add_constant(Register::SP, Register::SP, -size);
        self.put(Asm::Jump(Jal, Symbol::ColdEntry(function)));
        self.safepoint(call, live, &saved);
        (0..).zip(&saved).for_each(|(at, &register)| self.memory(Lw, register, 4 * at, Register::SP));
        self.add_constant(Register::SP, Register::SP, size);
    }

    /// Labels the place that a call returns to, and notes where the references are meanwhile.
    fn safepoint(&mut self, call: &Instruction, live: &Live, pushed: &[Register]) {
        let (resumes_at, below) = (self.new_label(), 4 * pushed.len() as i32);
        let offset = |temp: Temp| match self.homes.of(temp) {
            Home::Slot(slot) => below + self.frame.slot(slot),
            Home::Register(register) => {
                4 * pushed.iter().position(|&other| other == register).expect("no register is live across a call")
                    as i32
            }
        };
        let mut offsets: Vec<_> = live
            .iter()
            .filter(|&temp| self.function.info(temp).is_reference && Some(temp) != call.result)
            .map(offset)
            .collect();
        offsets.sort_unstable();
        offsets.dedup();
        let (mut references, mut frame_size) = (References::default(), below);
        for offset in offsets {
            references.add_run(offset..offset + 4);
        }
        if self.in_frame {
            references.add_all(&self.frame.resident_references, below);
            frame_size += self.frame.size;
        }
        self.out.safepoints.push(Safepoint { resumes_at, frame_size, references });
        self.put(Asm::Label(resumes_at));
    }
}

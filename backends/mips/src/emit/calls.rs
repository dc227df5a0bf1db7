//! The calling convention: arguments in registers, the result in `$v0`, and every register the caller's to save.

use hourglass_ir::FunctionId;
use hourglass_library::References;
use smallvec::SmallVec;

use super::{Emitter, StackMap};
use crate::allocate::Storage;
use crate::assembly::Mnemonic::*;
use crate::assembly::{ARGUMENTS, Asm, Register};
use crate::frame::argument_offset;
use crate::symbol::Symbol;
use crate::tac::{Instruction, Opcode, Operand, Temp, TempSet};

/// SPIM grows its stack only for an address within 16 MiB of it, so a larger frame is touched at each step down.
const LONGEST_STEP: i32 = 8 << 20;

/// Moves between registers, each as where to and where from.
type Moves = SmallVec<[(Register, Register); 8]>;

/// What a call goes to.
enum Callee {
    Label(Symbol),
    Address(Register),
}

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
            self.note_upheaval();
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
    fn shuffle(&mut self, mut moves: Moves) {
        moves.retain(|(to, from)| *to != *from);
        while let Some(&(first, _)) = moves.first() {
            match moves.iter().position(|&(to, _)| moves.iter().all(|&(_, from)| from != to)) {
                Some(free) => {
                    let (to, from) = moves.swap_remove(free);
                    self.put(Asm::Two(Move, to, from));
                }
                None => {
                    self.put(Asm::Two(Move, Register::FIRST, first));
                    for (_, from) in moves.iter_mut().filter(|(_, from)| *from == first) {
                        *from = Register::FIRST;
                    }
                }
            }
        }
    }

    /// Takes the parameters to where they are kept: to slots first, while the registers still hold them.
    pub(super) fn receive(&mut self, parameters: &[Instruction]) {
        let mut moves = Moves::new();
        let mut loads = Vec::new();
        for parameter in parameters {
            let (Opcode::Parameter(position), Some(temp)) = (parameter.opcode, parameter.result) else { continue };
            match (self.allocation.of(temp), ARGUMENTS.get(position as usize)) {
                (Storage::Register(to), Some(&from)) => moves.push((to, from)),
                (slot, Some(&from)) => self.copy(slot, Operand::Temp(Temp::fixed(from))),
                (_, None) => loads.push((temp, self.frame.size + argument_offset(position as usize))),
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
        let mut moves = Moves::new();
        let mut loads = SmallVec::<[_; 8]>::new();
        for (&to, &argument) in ARGUMENTS.iter().zip(arguments) {
            match self.storage(argument) {
                Some(Storage::Register(from)) => moves.push((to, from)),
                _ => loads.push((to, argument)),
            }
        }
        self.shuffle(moves);
        for (to, argument) in loads {
            self.copy(Storage::Register(to), argument);
        }
    }

    /// Passes the arguments. Without a function, the last operand is the code's address.
    fn prepare(&mut self, operands: &[Operand], function: Option<FunctionId>) -> Callee {
        if let Some(function) = function {
            self.pass(operands);
            return Callee::Label(Symbol::Code(function));
        }
        let (&code, arguments) = operands.split_last().expect("an indirect call has an operand for its code");
        let mut register = self.read(code, Register::SECOND);
        if ARGUMENTS.iter().take(arguments.len()).any(|&argument| argument == register) {
            self.put(Asm::Two(Move, Register::SECOND, register));
            register = Register::SECOND;
        }
        self.pass(arguments);
        Callee::Address(register)
    }

    pub(super) fn take_result(&mut self, result: Option<Temp>) {
        if let Some(result) = result {
            self.copy(self.allocation.of(result), Operand::Temp(Temp::fixed(Register::V0)));
        }
    }

    /// `live` is what is live across it, if the callee may collect.
    pub(super) fn call(&mut self, call: &Instruction, function: Option<FunctionId>, live: Option<&TempSet>) {
        match self.prepare(&call.operands, function) {
            Callee::Label(label) => self.put(Asm::Jump(Jal, label)),
            Callee::Address(code) => self.put(Asm::One(Jalr, code)),
        }
        if let Some(live) = live {
            self.stack_map(live, &[]);
        }
        self.take_result(call.result);
    }

    pub(super) fn tail_call(&mut self, operands: &[Operand], function: Option<FunctionId>) {
        let callee = self.prepare(operands, function);
        self.leave_frame();
        if self.in_frame {
            // The arguments that are not in registers lie under the frame, and must move up to where it was.
            for position in ARGUMENTS.len()..operands.len() - usize::from(function.is_none()) {
                self.memory(Lw, Register::FIRST, argument_offset(position) - self.frame.size, Register::SP);
                self.memory(Sw, Register::FIRST, argument_offset(position), Register::SP);
            }
        }
        match callee {
            Callee::Label(label) => self.put(Asm::Jump(J, label)),
            Callee::Address(code) => self.put(Asm::One(Jr, code)),
        }
    }

    /// Pushes the return address and the live registers, which to the collector are then part of this frame.
    pub(super) fn cold_call(&mut self, call: &Instruction, function: FunctionId, live: &TempSet) {
        let mut saved = vec![Register::RA];
        for temp in live.iter() {
            match self.allocation.of(temp) {
                Storage::Register(register) if !saved.contains(&register) => saved.push(register),
                _ => {}
            }
        }
        let size = 4 * saved.len() as i32;
        self.note_upheaval();
        self.restore_return_address();
        for (at, &register) in (0..).zip(&saved) {
            self.memory(Sw, register, 4 * at - size, Register::SP);
        }
        self.pass(&call.operands);
        self.add_constant(Register::SP, Register::SP, -size);
        self.note_pushed(&saved);
        self.put(Asm::Jump(Jal, Symbol::ColdEntry(function)));
        self.stack_map(live, &saved);
        for (at, &register) in (0..).zip(&saved) {
            self.memory(Lw, register, 4 * at, Register::SP);
        }
        self.add_constant(Register::SP, Register::SP, size);
    }

    /// Labels the place that a call returns to, and notes where the references are meanwhile.
    fn stack_map(&mut self, live: &TempSet, pushed: &[Register]) {
        let resumes_at = self.new_label();
        let below = 4 * pushed.len() as i32;
        let offset = |temp: Temp| match self.allocation.of(temp) {
            Storage::Slot(slot) => below + self.frame.slot(slot),
            Storage::Register(register) => {
                4 * pushed.iter().position(|&other| other == register).expect("no register is live across a call")
                    as i32
            }
        };
        let mut offsets: SmallVec<[_; 8]> =
            live.iter().filter(|&temp| self.function.info(temp).is_reference).map(offset).collect();
        offsets.sort_unstable();
        offsets.dedup();
        let mut references = References::default();
        let mut frame_size = below;
        for offset in offsets {
            references.add_run(offset..offset + 4);
        }
        if self.in_frame {
            references.add_all(&self.frame.resident_references, below);
            frame_size += self.frame.size;
        }
        self.out.stack_maps.push(StackMap { resumes_at, frame_size, references });
        self.put(Asm::Label(resumes_at));
    }
}

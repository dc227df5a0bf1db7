//! Instruction selection. MIPS computes only in registers, so an operand that is anywhere else passes through a spare one.

mod far_branches;
mod floats;
mod operations;

use hourglass_codegen::{Code, FloatOperand, InstructionSet, Operation, Register, Value};

use crate::assembly::Asm;
use crate::assembly::Mnemonic::*;
use crate::registers::{FIRST, RA, SCRATCH, SECOND, SP, V0, ZERO};

struct Selector<'s>(&'s mut Code<Asm>);

impl InstructionSet for Asm {
    #[inline]
    fn select(operation: Operation, code: &mut Code<Asm>) {
        Selector(code).operation(operation);
    }

    fn finish(code: &mut Code<Asm>) {
        far_branches::lengthen(code);
    }
}

impl Selector<'_> {
    fn operation(&mut self, operation: Operation) {
        match operation {
            Operation::Label(label) => self.put(Asm::Label(label)),
            Operation::Move { to: Value::Register(to), from } => self.load(to, from),
            Operation::Move { to, from } => {
                let value = self.read(from, FIRST);
                self.store(to, value);
            }
            Operation::Binary { operator, to, left, right } => {
                self.writing(to, |this, d| this.binary(operator, d, left, right))
            }
            Operation::Address { to, label, offset } => {
                self.writing(to, |this, d| this.put(Asm::LoadAddress(d, label, offset)))
            }
            Operation::Load { width, to, base, offset } => {
                let base = self.read(base, FIRST);
                self.writing(to, |this, d| this.memory([Lw, Lbu][width as usize], d, offset, base));
            }
            Operation::Store { width, base, offset, from } => {
                let base = self.read(base, FIRST);
                let value = self.read(from, SECOND);
                self.memory([Sw, Sb][width as usize], value, offset, base);
            }
            Operation::LoadFloat { float, base, offset } => self.float_memory(Lwc1, float, offset, base),
            Operation::StoreFloat { base, offset } => self.float_memory(Swc1, FloatOperand::First, offset, base),
            Operation::Float { operator, integer } => self.float(operator, integer),
            Operation::Branch { test, left, right, target } => self.branch(test, left, right, target),
            Operation::Jump(Value::Address(label)) => self.put(Asm::Jump(J, label)),
            Operation::Jump(Value::Register(code)) => self.put(Asm::One(Jr, code)),
            Operation::Call(Value::Address(label)) => self.put(Asm::Jump(Jal, label)),
            Operation::Call(Value::Register(code)) => self.put(Asm::One(Jalr, code)),
            Operation::Return => self.put(Asm::One(Jr, RA)),
            // Each entry is a jump.
            Operation::JumpTable { index, table } => {
                let index = self.read(index, FIRST);
                self.put(Asm::Immediate(Sll, FIRST, index, 2));
                self.put(Asm::LoadAddress(SECOND, table, 0));
                self.put(Asm::Three(Addu, FIRST, FIRST, SECOND));
                self.put(Asm::One(Jr, FIRST));
            }
            Operation::TableEntry(target) => self.put(Asm::Jump(J, target)),
            Operation::SystemCall(number) => {
                self.constant(V0, number);
                self.put(Asm::Syscall);
            }
            // The only one is `copy_unaligned`.
            Operation::Primitive { operands: [to, from], .. } => {
                let to = self.read(to, FIRST);
                let from = self.read(from, SECOND);
                self.put(Asm::Memory(Ulw, SCRATCH, 0, from));
                self.put(Asm::Memory(Usw, SCRATCH, 0, to));
            }
            _ => unreachable!("MIPS has not asked for {operation:?}"),
        }
    }

    /// Adds an instruction, unless it would load what has just been stored from the same register.
    #[inline]
    fn put(&mut self, instruction: Asm) {
        if let Asm::Memory(Lw, register, offset, base) = instruction
            && self.0.lines.last().is_some_and(|&(last, _)| last == Asm::Memory(Sw, register, offset, base))
        {
            return;
        }
        self.0.put(instruction);
    }

    fn load(&mut self, to: Register, from: Value) {
        match from {
            Value::Register(from) => self.put(Asm::Two(Move, to, from)),
            Value::Stack(offset) => self.memory(Lw, to, offset, SP),
            Value::Constant(value) => self.constant(to, value),
            Value::Address(label) => self.put(Asm::LoadAddress(to, label, 0)),
        }
    }

    fn store(&mut self, to: Value, from: Register) {
        let Value::Stack(offset) = to else { unreachable!("a result that is not in a register is on the stack") };
        self.memory(Sw, from, offset, SP);
    }

    /// An operand in a register: its own, or `spare`.
    #[inline]
    fn read(&mut self, operand: Value, spare: Register) -> Register {
        match operand {
            Value::Constant(0) => ZERO,
            Value::Register(register) => register,
            _ => {
                self.load(spare, operand);
                spare
            }
        }
    }

    /// Computes a result in its own register, or in a spare one on the way to the stack.
    fn writing(&mut self, to: Value, compute: impl FnOnce(&mut Self, Register)) {
        if let Value::Register(register) = to {
            return compute(self, register);
        }
        compute(self, FIRST);
        self.store(to, FIRST);
    }
}

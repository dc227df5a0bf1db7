//! Instruction selection. An instruction has two operands, of which the first is also its result, and only one may be in
//! memory. Where an operation does not have that shape, it goes through the spare register, `ecx`.

mod arithmetic;
mod floats;

use hourglass_codegen::{Code, InstructionSet, Operation, Register, Symbol, Test, Value, Width};

use crate::assembly::Mnemonic::{self, *};
use crate::assembly::{Address, Asm, Number, Operand, Size};
use crate::registers::{BYTE_NAMES, EAX, EBX, ECX, EDX};

const SPARE: Value = Value::Register(ECX);

struct Selector<'s>(&'s mut Code<Asm>);

impl InstructionSet for Asm {
    fn select(operation: Operation, code: &mut Code<Asm>) {
        Selector(code).operation(operation);
    }
}

impl Selector<'_> {
    fn operation(&mut self, operation: Operation) {
        match operation {
            Operation::Label(label) => self.0.put(Asm::Label(label)),
            Operation::Move { to, from } => self.copy(to, from),
            Operation::Binary { operator, to, left, right } => self.binary(operator, to, left, right),
            Operation::Address { to, label, offset } => {
                self.put(Mov, &[to.into(), Operand::Immediate(Number { label: Some(label), offset })])
            }
            Operation::Load { width, to, base, offset } => {
                let memory = self.memory(width.into(), base, offset);
                let mnemonic = if width == Width::Byte { Movzx } else { Mov };
                self.writing(to, |this, register| this.put(mnemonic, &[register.into(), memory]));
            }
            Operation::Store { width, base, offset, from } => self.store(width, base, offset, from),
            Operation::LoadFloat { float, base, offset } => {
                let memory = self.memory(Size::Float, base, offset);
                self.put(Movsd, &[Operand::Float(float as u8), memory]);
            }
            Operation::StoreFloat { base, offset } => {
                let memory = self.memory(Size::Float, base, offset);
                self.put(Movsd, &[memory, Operand::Float(0)]);
            }
            Operation::Float { operator, integer } => self.float(operator, integer),
            Operation::Branch { test, left, right, target } => self.branch(test, left, right, target),
            Operation::Jump(target) => self.put(Jmp, &[target.into()]),
            Operation::Call(target) => self.put(Call, &[target.into()]),
            Operation::Return => self.put(Ret, &[]),
            Operation::JumpTable { index, table } => {
                let index = Some(self.read(index));
                let entry = Address { index, is_scaled: true, ..Address::new(None, Some(table), 0) };
                self.put(Jmp, &[Operand::Memory(Size::Word, entry)]);
            }
            Operation::TableEntry(target) => self.0.put(Asm::Entry(target)),
            // Each has three arguments, which Linux takes in `ebx`, `ecx` and `edx`.
            Operation::SystemCall(number) => {
                for (to, from) in [(ECX, EDX), (EDX, EBX), (EBX, EAX)] {
                    self.copy(to.into(), from.into());
                }
                self.copy(EAX.into(), Value::Constant(number));
                self.put(Int, &[Operand::constant(0x80)]);
            }
            _ => unreachable!("i386 has not asked for {operation:?}"),
        }
    }

    fn put(&mut self, mnemonic: Mnemonic, operands: &[Operand]) {
        self.0.put(Asm::new(mnemonic, operands));
    }

    fn copy(&mut self, to: Value, from: Value) {
        match (to, from) {
            _ if to == from => {}
            (Value::Stack(_), Value::Stack(_)) => {
                self.copy(SPARE, from);
                self.copy(to, SPARE);
            }
            _ => self.put(Mov, &[to.into(), from.into()]),
        }
    }

    /// An operand in a register: its own, or the spare.
    fn read(&mut self, operand: Value) -> Register {
        if let Value::Register(register) = operand {
            return register;
        }
        self.copy(SPARE, operand);
        ECX
    }

    /// Computes a result in its own register, or in the spare on the way to the stack.
    fn writing(&mut self, to: Value, compute: impl FnOnce(&mut Self, Register)) {
        let register = if let Value::Register(own) = to { own } else { ECX };
        compute(self, register);
        self.copy(to, register.into());
    }

    fn memory(&mut self, size: Size, base: Value, offset: i32) -> Operand {
        let address = match base {
            Value::Address(label) => Address::new(None, Some(label), offset),
            _ => Address::new(Some(self.read(base)), None, offset),
        };
        Operand::Memory(size, address)
    }

    fn store(&mut self, width: Width, base: Value, offset: i32, from: Value) {
        let needs_spare = match from {
            Value::Register(register) => width == Width::Byte && usize::from(register.0) >= BYTE_NAMES.len(),
            Value::Stack(_) => true,
            Value::Constant(_) | Value::Address(_) => false,
        };
        if !needs_spare {
            let memory = self.memory(width.into(), base, offset);
            let value = match (width, from) {
                (Width::Byte, Value::Register(register)) => Operand::Byte(register),
                _ => from.into(),
            };
            return self.put(Mov, &[memory, value]);
        }
        self.copy(SPARE, from);
        if let Value::Register(_) | Value::Address(_) = base {
            return self.store(width, base, offset, SPARE);
        }
        // The base needs a register too, so one is borrowed.
        self.put(Push, &[EAX.into()]);
        self.copy(EAX.into(), if let Value::Stack(slot) = base { Value::Stack(slot + 4) } else { base });
        self.store(width, EAX.into(), offset, SPARE);
        self.put(Pop, &[EAX.into()]);
    }

    /// Sets the flags.
    fn compare(&mut self, left: Value, right: Value) {
        let left = match (left, right) {
            (Value::Stack(_), Value::Register(_) | Value::Constant(_) | Value::Address(_)) => left,
            _ => self.read(left).into(),
        };
        self.put(Cmp, &[left.into(), right.into()]);
    }

    fn branch(&mut self, test: Test, left: Value, right: Value, target: Symbol) {
        let jump = match (test, left, right) {
            (Test::Signed(relation), Value::Constant(_), Value::Register(_) | Value::Stack(_)) => {
                return self.branch(Test::Signed(relation.swapped()), right, left, target);
            }
            (Test::Signed(relation), ..) => [Je, Jne, Jl, Jle, Jg, Jge][relation as usize],
            (Test::Below, ..) => Jb,
            (Test::NotBelow, ..) => Jae,
        };
        self.compare(left, right);
        self.jump(jump, target);
    }

    fn jump(&mut self, mnemonic: Mnemonic, target: Symbol) {
        self.put(mnemonic, &[Value::Address(target).into()]);
    }
}

//! The operations that are seldom used, and the common ones when they go wrong.

use hourglass_host::Resource;

use super::exceptions::Fault;
use super::{Machine, Stop, Threaded};
use crate::decode::{Operation, decode};
use crate::image::{KERNEL_TEXT_BASE, SEGMENT_SIZE, TEXT_BASE};
use crate::instructions::Opcode::*;
use crate::instructions::Opcode::{self};
use crate::registers::{RA, SP};

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Self {
        Stop::Fault(fault)
    }
}

impl Machine<'_> {
    /// Executes the next operation, and gives the index of the one after it.
    #[inline(never)]
    pub(super) fn rare(&mut self, code: &mut Threaded) -> Result<usize, Stop> {
        let index = self.next;
        let operation = code.operation(self.next);
        let Operation { opcode, d, s, t, immediate } = operation;
        let a = self.registers[s];
        let b = self.registers[t];
        let signed = i64::from(a) * i64::from(b);
        let unsigned = (u64::from(a as u32) * u64::from(b as u32)) as i64;
        match opcode {
            Float(float) => self.float_operation(float, operation)?,
            Lw | Lh | Lhu | Lb | Lbu | Lwl | Lwr | Ldc1 => self.load(operation)?,
            Sw | Sh | Sb | Swl | Swr | Sdc1 => self.store(operation, code)?,
            Sllv => self.registers[d] = a.wrapping_shl(b as u32),
            Srlv => self.registers[d] = (a as u32).wrapping_shr(b as u32) as i32,
            Srav => self.registers[d] = a.wrapping_shr(b as u32),
            Movn | Movz if (b != 0) == (opcode == Movn) => self.registers[d] = a,
            Clz => self.registers[d] = a.leading_zeros() as i32,
            Clo => self.registers[d] = a.leading_ones() as i32,
            Multu => self.set_product(unsigned),
            Madd => self.set_product(self.product().wrapping_add(signed)),
            Maddu => self.set_product(self.product().wrapping_add(unsigned)),
            Msub => self.set_product(self.product().wrapping_sub(signed)),
            Msubu => self.set_product(self.product().wrapping_sub(unsigned)),
            Div if self.image.version.divides(a, b) => (self.lo, self.hi) = (a / b, a % b),
            Divu if self.image.version.divides(a, b) => {
                (self.lo, self.hi) = ((a as u32 / b as u32) as i32, (a as u32 % b as u32) as i32)
            }
            Mthi => self.hi = a,
            Mtlo => self.lo = a,
            Mfc0 => self.registers[d] = self.coprocessor.get(s),
            Mtc0 => self.coprocessor.set(t, a),
            Cfc0 => self.registers[d] = self.coprocessor.control[usize::from(s)],
            Ctc0 => self.coprocessor.control[usize::from(t)] = a,
            Cfc1 => self.registers[d] = self.float_control(s),
            Ctc1 => self.set_float_control(t, a)?,
            Beql | Bnel | Blezl | Bgtzl | Bltzl | Bgezl | Bltzal | Bgezal | Bltzall | Bgezall => {
                return Ok(self.branch(opcode, a, b, immediate as usize));
            }
            Jal | Jalr | Jr | Eret => return self.jump(operation),
            Teq | Tne | Tge | Tgeu | Tlt | Tltu if holds(opcode, a, b) => return Err(Fault::Trap.into()),
            Teqi | Tnei | Tgei | Tgeiu | Tlti | Tltiu if holds(opcode, a, immediate) => return Err(Fault::Trap.into()),
            Add | Addi | Sub => return Err(Fault::Overflow.into()),
            Break => return Err(Fault::Break.into()),
            Reserved => return Err(Fault::Reserved.into()),
            Coprocessor2 => return Err(Fault::NoCoprocessor.into()),
            Missing => return Err(Fault::PastTheEnd.into()),
            Unresolved => return Err(Stop::Unresolved),
            Syscall => return Err(Stop::Syscall),
            // A hint, a condition that does not hold, or a division that has no answer.
            _ => {}
        }
        Ok(index + 1)
    }

    /// A branch that links, or one that is likely. When a likely one is not taken, the next instruction is passed over.
    fn branch(&mut self, opcode: Opcode, a: i32, b: i32, target: usize) -> usize {
        let is_taken = holds(opcode, a, b);
        if matches!(opcode, Bltzal | Bgezal | Bltzall | Bgezall) {
            self.registers[RA] = self.image.address_of(self.next + 1) as i32;
            if is_taken {
                self.note_call();
            }
        }
        match opcode {
            _ if is_taken => target,
            Bltzal | Bgezal => self.next + 1,
            _ => self.image.index_of(self.image.address_of(self.next + 2)).unwrap_or(self.image.nowhere()),
        }
    }

    fn jump(&mut self, Operation { opcode, d, s, immediate, .. }: Operation) -> Result<usize, Stop> {
        let address = match opcode {
            Jal => self.image.address_of(immediate as usize),
            Eret => self.coprocessor.finish(),
            _ => self.registers[s] as u32,
        };
        if matches!(opcode, Jal | Jalr) {
            self.registers[if opcode == Jal { RA } else { d }] = self.image.address_of(self.next + 1) as i32;
        }
        let target = self.image.index_of(address).ok_or(Fault::NoInstruction(address))?;
        match opcode {
            Jr => self.calls.unwind(target),
            Jal | Jalr => self.note_call(),
            _ => {}
        }
        Ok(target)
    }

    fn note_call(&mut self) {
        self.calls.make_room();
        self.calls.enter(self.next, self.registers[SP]);
    }

    fn load(&mut self, Operation { opcode, d, s, t, immediate }: Operation) -> Result<(), Stop> {
        let address = self.registers[s].wrapping_add(immediate) as u32;
        // A handler that lets the program go on leaves it with a zero.
        let word = self.word_around(address, opcode, false).inspect_err(|_| self.registers[d] = 0)?;
        let shift = 8 * (address & 3);
        self.registers[d] = match opcode {
            Lb => ((word >> shift) as i8).into(),
            Lbu => ((word >> shift) as u8).into(),
            Lh => ((word >> shift) as i16).into(),
            Lhu => ((word >> shift) as u16).into(),
            Lwl => merge(self.registers[t] as u32, !0 << (24 - shift), word << (24 - shift)) as i32,
            Lwr => merge(self.registers[t] as u32, !0 >> shift, word >> shift) as i32,
            _ => word as i32,
        };
        if opcode == Ldc1 {
            self.registers[d + 1] = self.word_around(address.wrapping_add(4), opcode, false)? as i32;
        }
        Ok(())
    }

    fn store(&mut self, operation: Operation, code: &mut Threaded) -> Result<(), Stop> {
        let Operation { opcode, s, t, immediate, .. } = operation;
        let address = self.registers[s].wrapping_add(immediate) as u32;
        let value = self.registers[t] as u32;
        let old = self.word_around(address, opcode, true)?;
        let shift = 8 * (address & 3);
        let word = match opcode {
            Sb => merge(old, 0xFF << shift, value << shift),
            Sh => merge(old, 0xFFFF << shift, value << shift),
            Swl => merge(old, !0 >> (24 - shift), value >> (24 - shift)),
            Swr => merge(old, !0 << shift, value << shift),
            _ => value,
        };
        if let Some(bytes) = self.memory.at(address & !3) {
            *bytes = word.to_le_bytes();
        } else {
            // The operation that ends each text must stay there.
            let is_inside = |&index: &usize| index + 1 != self.image.kernel && index != self.image.nowhere();
            let index = self.image.index_of(address & !3).filter(is_inside).ok_or(Fault::NoData(address))?;
            self.text.to_mut()[index] = word;
            code.replace(index, decode(word, address & !3, self.image));
        }
        match opcode {
            Sdc1 => self.store(Operation { opcode: Sw, t: t + 1, immediate: immediate + 4, ..operation }, code),
            _ => Ok(()),
        }
    }

    /// The word that an access reads or changes a part of. It may be an instruction.
    fn word_around(&mut self, address: u32, opcode: Opcode, is_store: bool) -> Result<u32, Stop> {
        let size = match opcode {
            Lw | Sw | Ldc1 | Sdc1 => 4,
            Lh | Lhu | Sh => 2,
            _ => 1,
        };
        let is_in_text = [TEXT_BASE, KERNEL_TEXT_BASE].iter().any(|&base| address.wrapping_sub(base) < SEGMENT_SIZE);
        if !address.is_multiple_of(size) {
            Err(Fault::Unaligned { address, size, is_store }.into())
        } else if let Some(bytes) = self.memory.at(address & !3) {
            Ok(u32::from_le_bytes(*bytes))
        } else if let Some(index) = self.image.index_of(address & !3) {
            Ok(self.text[index])
        } else if is_in_text {
            Ok(0)
        } else if self.memory.is_stack_overflow(address, self.registers[SP] as u32) {
            Err(Stop::Exhausted(Resource::Stack))
        } else {
            Err(Fault::NoData(address).into())
        }
    }
}

/// `kept`, with the bits under `mask` taken from `new`.
fn merge(kept: u32, mask: u32, new: u32) -> u32 {
    kept & !mask | new & mask
}

/// Whether the condition of a branch or a trap holds.
fn holds(opcode: Opcode, a: i32, b: i32) -> bool {
    match opcode {
        Beql | Teq | Teqi => a == b,
        Bnel | Tne | Tnei => a != b,
        Tge | Tgei => a >= b,
        Tlt | Tlti => a < b,
        Tgeu | Tgeiu => a as u32 >= b as u32,
        Tltu | Tltiu => (a as u32) < b as u32,
        Blezl => a <= 0,
        Bgtzl => a > 0,
        Bltzl | Bltzal | Bltzall => a < 0,
        _ => a >= 0,
    }
}

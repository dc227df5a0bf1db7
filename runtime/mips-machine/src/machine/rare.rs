//! The operations that are seldom used, and the common ones when they go wrong.

use super::{BREAKPOINT, EPC, Machine, OVERFLOW, Stop};
use crate::image::{Opcode, Operation, RA};

impl Machine<'_> {
    /// Executes the operation at `index`, and gives the next one's index.
    #[inline(never)]
    pub(super) fn rare(&mut self, index: usize) -> Result<usize, Stop> {
        use Opcode::*;
        let Operation { opcode, d, s, t, immediate } = self.image.operations[index];
        let (a, b, old) = (self.registers[s], self.registers[t], self.registers[d]);
        let (address, signed, unsigned) = (
            a.wrapping_add(immediate) as u32,
            i64::from(a) * i64::from(b),
            (u64::from(a as u32) * u64::from(b as u32)) as i64,
        );
        let size = match opcode {
            Float(operation) => return self.float_operation(operation, index),
            Ldc1 | Sdc1 => return self.move_double(opcode == Ldc1, t, address).map(|()| index + 1),
            Lw | Sw => 4,
            Lh | Lhu | Sh => 2,
            Lb | Lbu | Sb | Lwl | Lwr | Swl | Swr => 1,
            _ => 0,
        };
        if size > 0 && (!address.is_multiple_of(size) || self.memory.at::<4>(address & !3).is_none()) {
            return Err(self.bad_address(address, size));
        }
        // Each of those reads or changes part of one word.
        let (shift, mut nowhere) = (8 * (address & 3), [0; 4]);
        let bytes = self.memory.at::<4>(address & !3).filter(|_| size > 0).unwrap_or(&mut nowhere);
        let word = u32::from_le_bytes(*bytes);
        let merge = |kept: u32, mask: u32, new: u32| (kept & !mask | new & mask) as i32;
        let mut result = old;
        match opcode {
            Lb => result = ((word >> shift) as i8).into(),
            Lh => result = ((word >> shift) as i16).into(),
            Lhu => result = ((word >> shift) as u16).into(),
            Lwl => result = merge(b as u32, !0 << (24 - shift), word << (24 - shift)),
            Lwr => result = merge(b as u32, !0 >> shift, word >> shift),
            Sh => *bytes = merge(word, 0xFFFF << shift, (b as u32) << shift).to_le_bytes(),
            Swl => *bytes = merge(word, !0 >> (24 - shift), b as u32 >> (24 - shift)).to_le_bytes(),
            Swr => *bytes = merge(word, !0 << shift, (b as u32) << shift).to_le_bytes(),
            Sllv => result = a.wrapping_shl(b as u32),
            Srlv => result = (a as u32).wrapping_shr(b as u32) as i32,
            Srav => result = a.wrapping_shr(b as u32),
            Movn | Movz => result = if (b != 0) == (opcode == Movn) { a } else { old },
            Clz => result = a.leading_zeros() as i32,
            Clo => result = a.leading_ones() as i32,
            Mult => self.set_product(signed),
            Multu => self.set_product(unsigned),
            Madd | Maddu => {
                self.set_product(self.product().wrapping_add(if opcode == Madd { signed } else { unsigned }))
            }
            Msub | Msubu => {
                self.set_product(self.product().wrapping_sub(if opcode == Msub { signed } else { unsigned }))
            }
            Divu if b != 0 => (self.lo, self.hi) = ((a as u32 / b as u32) as i32, (a as u32 % b as u32) as i32),
            Mthi => self.hi = a,
            Mtlo => self.lo = a,
            Mfc0 => result = self.coprocessor[usize::from(s)],
            Mtc0 => self.coprocessor[usize::from(s)] = b,
            Cfc1 => result = self.float_status(),
            Ctc1 => self.set_float_status(a),
            Bltzal | Bgezal => {
                self.registers[RA] = self.image.address_of(index + 1) as i32;
                return Ok(if (a < 0) == (opcode == Bltzal) { immediate as usize } else { index + 1 });
            }
            Add | Addi | Sub => return self.raise(OVERFLOW, index),
            Jr | Jalr => return Err(Stop::Fault(format!("bad address: there is no instruction at {a:#010x}"))),
            Syscall => return Err(Stop::Syscall),
            Break => return self.raise(BREAKPOINT, index),
            Eret => {
                return self
                    .image
                    .index_of(self.coprocessor[EPC] as u32)
                    .ok_or_else(|| Stop::Fault("bad address: `eret` has nowhere to return to".into()));
            }
            End => return Err(Stop::Fault("the program ran past its last instruction".into())),
            Exit => return Err(Stop::Exited(0)),
            // As in SPIM, a division that has no answer leaves both registers as they were.
            _ => {}
        }
        self.registers[d] = result;
        Ok(index + 1)
    }

    fn move_double(&mut self, loads: bool, first: u8, start: u32) -> Result<(), Stop> {
        for (register, address) in [(first, start), (first + 1, start.wrapping_add(4))] {
            match self.memory.at(address) {
                Some(bytes) if loads => self.registers[register] = i32::from_le_bytes(*bytes),
                Some(bytes) => *bytes = self.registers[register].to_le_bytes(),
                None => return Err(self.bad_address(address, 4)),
            }
        }
        Ok(())
    }
}

//! The simulator's loop.

mod syscalls;

use std::io;

use hourglass_ir::Resource;

use crate::image::*;
use crate::memory::{INITIAL_STACK_POINTER, Memory};

// The coprocessor's registers for an exception's cause and place, and the causes that go to a handler.
const CAUSE: usize = 13;
const EPC: usize = 14;
const BREAKPOINT: i32 = 9;
const OVERFLOW: i32 = 12;

/// Why the loop stopped.
pub enum Stop {
    Paused,
    Syscall,
    Exited(i32),
    Exhausted(Resource),
    Fault(String),
    Disconnected(io::Error),
}

pub struct Machine<'i> {
    pub image: &'i Image,
    /// Any `u8` indexes these, so the loop needs no bounds checks for them.
    pub registers: [i32; 256],
    pub memory: Memory,
    /// The index of the next operation; after a fault, of the faulty one.
    pub next: usize,
    pub executed: u64,
    hi: i32,
    lo: i32,
    coprocessor: [i32; 32],
}

impl<'i> Machine<'i> {
    pub fn new(image: &'i Image, memory_limit: u64) -> Self {
        let mut registers = [0; 256];
        for (register, value) in
            [(GP, GLOBAL_POINTER), (SP, INITIAL_STACK_POINTER), (RA, image.address_of(image.kernel.0 - 1))]
        {
            registers[usize::from(register)] = value as i32;
        }
        Machine {
            image,
            registers,
            memory: Memory::new(image, memory_limit),
            next: image.entry,
            executed: 0,
            hi: 0,
            lo: 0,
            coprocessor: [0; 32],
        }
    }

    #[cold]
    fn bad_address(&self, address: u32, size: u32) -> Stop {
        match () {
            () if !address.is_multiple_of(size) => {
                Stop::Fault(format!("bad address: {address:#010x} is not a multiple of {size}"))
            }
            () if self.memory.is_stack_overflow(address, self.registers[usize::from(SP)] as u32) => {
                Stop::Exhausted(Resource::Stack)
            }
            () => Stop::Fault(format!("bad address: there is no data at {address:#010x}")),
        }
    }

    /// Where the exception handler is, if the program has one.
    #[cold]
    fn raise(&mut self, cause: i32, at: usize) -> Result<usize, Stop> {
        let handlers = EXCEPTION_VECTORS
            .into_iter()
            .filter(|&vector| vector >= self.image.kernel.1)
            .filter_map(|vector| self.image.index_of(vector));
        let handler = handlers
            .into_iter()
            .find(|&index| self.image.operations[index].opcode != Opcode::End && at < self.image.kernel.0);
        (self.coprocessor[CAUSE], self.coprocessor[EPC]) = (cause << 2, self.image.address_of(at) as i32);
        handler.ok_or_else(|| {
            Stop::Fault(
                if cause == OVERFLOW {
                    "arithmetic overflow"
                } else {
                    "a break or a trap was reached, as by a division by zero"
                }
                .into(),
            )
        })
    }

    fn product(&self) -> i64 {
        i64::from(self.hi) << 32 | i64::from(self.lo as u32)
    }

    fn set_product(&mut self, product: i64) {
        (self.hi, self.lo) = ((product >> 32) as i32, product as i32);
    }

    /// Runs at most `budget` operations, stopping after a system call for the caller to serve.
    pub fn run(&mut self, budget: u64) -> Stop {
        use Opcode::*;
        let (image, mut index, mut left) = (self.image, self.next, budget);
        let operations = &image.operations[..];
        let stop = loop {
            if left == 0 {
                break Stop::Paused;
            }
            left -= 1;
            let Operation { opcode, d, s, t, immediate } = operations[index];
            let (a, b) = (self.registers[usize::from(s)], self.registers[usize::from(t)]);
            let address = a.wrapping_add(immediate) as u32;
            macro_rules! or_stop {
                ($result:expr) => {
                    match $result {
                        Ok(value) => value,
                        Err(stop) => break stop,
                    }
                };
            }
            macro_rules! go {
                ($target:expr) => {{
                    index = $target;
                    continue;
                }};
            }
            macro_rules! branch {
                ($taken:expr) => {
                    go!(if $taken { immediate as usize } else { index + 1 })
                };
            }
            macro_rules! bytes {
                ($size:literal, $address:expr) => {
                    match self.memory.at::<$size>($address) {
                        Some(bytes) => bytes,
                        None => break self.bad_address($address, $size),
                    }
                };
            }
            macro_rules! checked {
                ($result:expr) => {
                    match $result {
                        Some(value) => value,
                        None => go!(or_stop!(self.raise(OVERFLOW, index))),
                    }
                };
            }
            let link = || image.address_of(index + 1) as i32;
            let jump_register = || {
                image
                    .index_of(a as u32)
                    .ok_or_else(|| Stop::Fault(format!("bad address: there is no instruction at {a:#010x}")))
            };
            self.registers[usize::from(d)] = match opcode {
                Add => checked!(a.checked_add(b)),
                Addi => checked!(a.checked_add(immediate)),
                Sub => checked!(a.checked_sub(b)),
                Addu => a.wrapping_add(b),
                Addiu => address as i32,
                Subu => a.wrapping_sub(b),
                And => a & b,
                Andi => a & immediate,
                Or => a | b,
                Ori => a | immediate,
                Xor => a ^ b,
                Xori => a ^ immediate,
                Nor => !(a | b),
                Slt => (a < b).into(),
                Slti => (a < immediate).into(),
                Sltu => ((a as u32) < b as u32).into(),
                Sltiu => ((a as u32) < immediate as u32).into(),
                Sll => a.wrapping_shl(immediate as u32),
                Srl => (a as u32).wrapping_shr(immediate as u32) as i32,
                Sra => a.wrapping_shr(immediate as u32),
                Mul => {
                    self.set_product(i64::from(a) * i64::from(b));
                    self.lo
                }
                // As in SPIM, a division that has no answer leaves both registers as they were.
                Div => {
                    (self.lo, self.hi) = a.checked_div(b).map_or((self.lo, self.hi), |quotient| (quotient, a % b));
                    0
                }
                Mfhi => self.hi,
                Mflo => self.lo,

                Lw => i32::from_le_bytes(*bytes!(4, address)),
                Lbu => bytes!(1, address)[0].into(),
                Sw => {
                    *bytes!(4, address) = b.to_le_bytes();
                    0
                }
                Sb => {
                    bytes!(1, address)[0] = b as u8;
                    0
                }

                Beq => branch!(a == b),
                Bne => branch!(a != b),
                Blez => branch!(a <= 0),
                Bgtz => branch!(a > 0),
                Bltz => branch!(a < 0),
                Bgez => branch!(a >= 0),
                J => go!(immediate as usize),
                Jr => go!(or_stop!(jump_register())),
                Jal => {
                    self.registers[usize::from(RA)] = link();
                    go!(immediate as usize)
                }
                Jalr => {
                    self.registers[usize::from(d)] = link();
                    go!(or_stop!(jump_register()))
                }
                Syscall => break Stop::Syscall,
                _ => go!(or_stop!(self.rare(operations[index], index))),
            };
            index += 1;
        };
        (self.next, self.executed) = (index, self.executed + budget - left);
        stop
    }

    /// The operations that are seldom used, kept out of the loop. Gives the next one's index.
    #[inline(never)]
    fn rare(&mut self, Operation { opcode, d, s, t, immediate }: Operation, index: usize) -> Result<usize, Stop> {
        use Opcode::*;
        let (a, b, old) =
            (self.registers[usize::from(s)], self.registers[usize::from(t)], self.registers[usize::from(d)]);
        let (address, signed, unsigned) = (
            a.wrapping_add(immediate) as u32,
            i64::from(a) * i64::from(b),
            (u64::from(a as u32) * u64::from(b as u32)) as i64,
        );
        let size = match opcode {
            Lh | Lhu | Sh => 2,
            Lb | Lwl | Lwr | Swl | Swr => 1,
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
            Bltzal | Bgezal => {
                self.registers[usize::from(RA)] = self.image.address_of(index + 1) as i32;
                return Ok(if (a < 0) == (opcode == Bltzal) { immediate as usize } else { index + 1 });
            }
            Break => return self.raise(BREAKPOINT, index),
            Eret => {
                return self
                    .image
                    .index_of(self.coprocessor[EPC] as u32)
                    .ok_or_else(|| Stop::Fault("bad address: `eret` has nowhere to return to".into()));
            }
            End => return Err(Stop::Fault("the program ran past its last instruction".into())),
            Exit => return Err(Stop::Exited(0)),
            _ => {}
        }
        self.registers[usize::from(d)] = result;
        Ok(index + 1)
    }
}

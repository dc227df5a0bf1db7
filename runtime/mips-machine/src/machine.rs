//! The simulator's loop.

mod rare;
mod syscalls;

use std::io;
use std::ops::{Index, IndexMut};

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

/// The general registers. Any `u8` indexes them, so the loop needs no bounds checks.
pub struct Registers([i32; 256]);

impl Index<u8> for Registers {
    type Output = i32;

    fn index(&self, number: u8) -> &i32 {
        &self.0[usize::from(number)]
    }
}

impl IndexMut<u8> for Registers {
    fn index_mut(&mut self, number: u8) -> &mut i32 {
        &mut self.0[usize::from(number)]
    }
}

/// The operations that come next if no jump is taken, as far as the budget goes.
struct Ahead<'i> {
    operations: std::slice::Iter<'i, Operation>,
    end: usize,
}

impl Ahead<'_> {
    fn next_index(&self) -> usize {
        self.end - self.operations.len()
    }
}

pub struct Machine<'i> {
    pub image: &'i Image,
    pub registers: Registers,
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
        let mut registers = Registers([0; 256]);
        for (register, value) in
            [(GP, GLOBAL_POINTER), (SP, INITIAL_STACK_POINTER), (RA, image.address_of(image.kernel.0 - 1))]
        {
            registers[register] = value as i32;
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
            () if self.memory.is_stack_overflow(address, self.registers[SP] as u32) => Stop::Exhausted(Resource::Stack),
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
        let (operations, mut start, mut left) = (&self.image.operations[..], self.next, budget);
        loop {
            // Until a jump is taken, the end of this slice is the only thing to check for.
            let end = start + left.min((operations.len() - start) as u64) as usize;
            let mut ahead = Ahead { operations: operations[start..end].iter(), end };
            let onward = self.run_until_jump(&mut ahead);
            left -= (ahead.next_index() - start) as u64;
            match onward {
                Ok(target) => start = target,
                Err(stop) => {
                    self.next = ahead.next_index() - usize::from(!matches!(stop, Stop::Paused));
                    self.executed += budget - left;
                    return stop;
                }
            }
        }
    }

    /// Executes operations in order, and gives the index that the first jump goes to.
    #[inline(always)]
    fn run_until_jump(&mut self, ahead: &mut Ahead) -> Result<usize, Stop> {
        use Opcode::*;
        while let Some(operation) = ahead.operations.next() {
            let Operation { d, s, t, immediate, .. } = *operation;
            let (r, target) = (&mut self.registers, immediate as usize);
            match operation.opcode {
                Addu => r[d] = r[s].wrapping_add(r[t]),
                Addiu => r[d] = r[s].wrapping_add(immediate),
                Subu => r[d] = r[s].wrapping_sub(r[t]),
                Add => match r[s].checked_add(r[t]) {
                    Some(sum) => r[d] = sum,
                    None => return self.raise(OVERFLOW, ahead.next_index() - 1),
                },
                Addi => match r[s].checked_add(immediate) {
                    Some(sum) => r[d] = sum,
                    None => return self.raise(OVERFLOW, ahead.next_index() - 1),
                },
                Sub => match r[s].checked_sub(r[t]) {
                    Some(difference) => r[d] = difference,
                    None => return self.raise(OVERFLOW, ahead.next_index() - 1),
                },
                And => r[d] = r[s] & r[t],
                Andi => r[d] = r[s] & immediate,
                Or => r[d] = r[s] | r[t],
                Ori => r[d] = r[s] | immediate,
                Xor => r[d] = r[s] ^ r[t],
                Xori => r[d] = r[s] ^ immediate,
                Nor => r[d] = !(r[s] | r[t]),
                Slt => r[d] = (r[s] < r[t]).into(),
                Slti => r[d] = (r[s] < immediate).into(),
                Sltu => r[d] = ((r[s] as u32) < r[t] as u32).into(),
                Sltiu => r[d] = ((r[s] as u32) < immediate as u32).into(),
                Sll => r[d] = r[s].wrapping_shl(immediate as u32),
                Srl => r[d] = (r[s] as u32).wrapping_shr(immediate as u32) as i32,
                Sra => r[d] = r[s].wrapping_shr(immediate as u32),
                Mul => {
                    let product = i64::from(r[s]) * i64::from(r[t]);
                    r[d] = product as i32;
                    self.set_product(product);
                }
                // As in SPIM, a division that has no answer leaves both registers as they were.
                Div => {
                    if let Some(quotient) = r[s].checked_div(r[t]) {
                        (self.lo, self.hi) = (quotient, r[s] % r[t]);
                    }
                }
                Mfhi => r[d] = self.hi,
                Mflo => r[d] = self.lo,

                Lw => self.registers[d] = i32::from_le_bytes(self.load(s, immediate)?),
                Lbu => self.registers[d] = u8::from_le_bytes(self.load(s, immediate)?).into(),
                Sw => self.store(self.registers[t].to_le_bytes(), s, immediate)?,
                Sb => self.store([self.registers[t] as u8], s, immediate)?,

                Beq if r[s] == r[t] => return Ok(target),
                Bne if r[s] != r[t] => return Ok(target),
                Blez if r[s] <= 0 => return Ok(target),
                Bgtz if r[s] > 0 => return Ok(target),
                Bltz if r[s] < 0 => return Ok(target),
                Bgez if r[s] >= 0 => return Ok(target),
                Beq | Bne | Blez | Bgtz | Bltz | Bgez => {}
                J => return Ok(target),
                Jr => return instruction_at(self.image, r[s]),
                Jal => {
                    r[RA] = self.image.address_of(ahead.next_index()) as i32;
                    return Ok(target);
                }
                Jalr => {
                    let address = r[s];
                    r[d] = self.image.address_of(ahead.next_index()) as i32;
                    return instruction_at(self.image, address);
                }
                Syscall => return Err(Stop::Syscall),
                _ => return self.rare(*operation, ahead.next_index() - 1),
            }
        }
        Err(Stop::Paused)
    }

    #[inline(always)]
    fn load<const N: usize>(&mut self, base: u8, offset: i32) -> Result<[u8; N], Stop> {
        let address = self.registers[base].wrapping_add(offset) as u32;
        match self.memory.at(address) {
            Some(bytes) => Ok(*bytes),
            None => Err(self.bad_address(address, N as u32)),
        }
    }

    #[inline(always)]
    fn store<const N: usize>(&mut self, value: [u8; N], base: u8, offset: i32) -> Result<(), Stop> {
        let address = self.registers[base].wrapping_add(offset) as u32;
        match self.memory.at(address) {
            Some(bytes) => *bytes = value,
            None => return Err(self.bad_address(address, N as u32)),
        }
        Ok(())
    }
}

#[inline(always)]
fn instruction_at(image: &Image, address: i32) -> Result<usize, Stop> {
    #[cold]
    fn missing(address: i32) -> Stop {
        Stop::Fault(format!("bad address: there is no instruction at {address:#010x}"))
    }
    image.index_of(address as u32).ok_or_else(|| missing(address))
}

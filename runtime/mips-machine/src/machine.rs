//! The simulator's state and its loop. `common` and `rare` say what each operation does.

mod common;
mod floats;
mod rare;
mod syscalls;
mod threaded;

use std::io;
use std::ops::{Index, IndexMut};

use hourglass_ir::Resource;

use crate::image::*;
use crate::memory::{INITIAL_STACK_POINTER, Memory};
pub use threaded::Threaded;

// The coprocessor's registers for an exception's cause and place, and the causes that go to a handler.
const CAUSE: usize = 13;
const EPC: usize = 14;
const BREAKPOINT: i32 = 9;
const OVERFLOW: i32 = 12;
const FLOATING_POINT: i32 = 15;

/// Why the loop stopped.
pub enum Stop {
    Paused,
    Syscall,
    Exited(i32),
    Exhausted(Resource),
    Fault(String),
    Disconnected(io::Error),
}

/// The general registers, and the floating-point unit's. Any `u8` indexes them, so the loop needs no bounds checks.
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
        let message = match cause {
            OVERFLOW => "arithmetic overflow",
            FLOATING_POINT => "a comparison met a NaN",
            _ => "a break or a trap was reached, as by a division by zero",
        };
        handler.ok_or_else(|| Stop::Fault(message.into()))
    }

    fn product(&self) -> i64 {
        i64::from(self.hi) << 32 | i64::from(self.lo as u32)
    }

    fn set_product(&mut self, product: i64) {
        (self.hi, self.lo) = ((product >> 32) as i32, product as i32);
    }

    /// Runs at most `budget` operations, stopping after a system call for the caller to serve.
    pub fn run(&mut self, code: &Threaded, budget: u64) -> Stop {
        let end = self.executed + budget;
        while self.executed < end {
            if code.run(self, end - self.executed) {
                self.executed += 1;
                match self.rare(self.next) {
                    Ok(next) => self.next = next,
                    Err(stop) => return stop,
                }
            }
        }
        Stop::Paused
    }
}

//! The simulator's state and its loop. `common` and `rare` say what each operation does.

mod calls;
mod common;
mod exceptions;
mod floats;
mod numbers;
mod rare;
mod syscalls;
mod threaded;

use std::borrow::Cow;
use std::io;
use std::ops::{Index, IndexMut};

use hourglass_host::Resource;

use self::calls::Calls;
use self::exceptions::{Coprocessor0, Fault};
use crate::image::{GLOBAL_POINTER, Image};
use crate::memory::Memory;
use crate::registers::{GP, SP};
pub use syscalls::System;
pub use threaded::Threaded;

/// Why the loop stopped.
pub enum Stop {
    Paused,
    Syscall,
    Exited(i32),
    Exhausted(Resource),
    Fault(Fault),
    Unresolved,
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
    pub calls: Calls,
    hi: i32,
    lo: i32,
    coprocessor: Coprocessor0,
    /// The image's words, until the program writes to them.
    text: Cow<'i, [u32]>,
}

impl<'i> Machine<'i> {
    pub fn new(image: &'i Image, memory_limit: u64, arguments: &[Vec<u8>]) -> Self {
        let (memory, stack_pointer) = Memory::new(image, memory_limit, arguments);
        let mut registers = Registers([0; 256]);
        registers[GP] = GLOBAL_POINTER as i32;
        registers[SP] = stack_pointer as i32;
        Machine {
            image,
            registers,
            memory,
            next: image.entry,
            executed: 0,
            calls: Calls::default(),
            hi: 0,
            lo: 0,
            coprocessor: Coprocessor0::new(image.version),
            text: Cow::Borrowed(&image.words),
        }
    }

    /// Runs the start-up code as far as `main`. It is not the program's, so it is not counted.
    pub fn start_up(&mut self, code: &mut Threaded) {
        while self.image.spans[self.next].is_none() && matches!(self.run(code, 1), Stop::Paused) {}
        self.executed = 0;
    }

    fn product(&self) -> i64 {
        i64::from(self.hi) << 32 | i64::from(self.lo as u32)
    }

    fn set_product(&mut self, product: i64) {
        self.hi = (product >> 32) as i32;
        self.lo = product as i32;
    }

    /// Runs at most `budget` operations, stopping after a system call for the caller to serve.
    pub fn run(&mut self, code: &mut Threaded, budget: u64) -> Stop {
        let end = self.executed + budget;
        while self.executed < end {
            if code.run(self, end - self.executed) {
                self.executed += 1;
                let result = match self.rare(code) {
                    Err(Stop::Fault(fault)) => self.raise(fault),
                    result => result,
                };
                match result {
                    Ok(next) => self.next = next,
                    Err(stop) => return stop,
                }
            }
        }
        Stop::Paused
    }
}

//! Trials of the compiler on programs that nobody wrote: generated ones, which every target must agree on, and damaged
//! ones, which nothing may panic on. The tests run a quick batch of each, and the binary a long one.

#![allow(
    clippy::disallowed_macros,
    clippy::disallowed_methods,
    clippy::disallowed_types,
    reason = "tests use files and processes"
)]

pub mod agreement;
pub mod assembler;
mod choices;
mod compat;
mod cool;
mod counts;
mod floats;
pub mod fuzz;
mod ir;
mod mutate;
pub mod slips;
mod spim;
pub mod theory;
mod triangle;
mod variations;

use choices::Choices;
#[expect(deprecated, reason = "this is where it was released")]
pub use compat::Generator;

/// A language that has a generator of well-typed, terminating programs.
#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Language {
    /// Triangle.
    Triangle,
    /// Cool.
    Cool,
    /// IR text.
    Ir,
    /// IR text that tries `float64` at its edges, where the interpreter has Rust's `f64` to go by.
    Floats,
    /// Triangle with `-X extended`.
    ExtendedTriangle,
}

impl Language {
    /// The name that its programs are given.
    pub fn file_name(self) -> &'static str {
        ["generated.tri", "generated.cl", "generated.hir", "floats.hir", "extended.tri"][self as usize]
    }

    /// The `-X` option that its programs need.
    pub fn option(self) -> Option<&'static str> {
        (self == Language::ExtendedTriangle).then_some("extended")
    }

    /// The program for a seed.
    pub fn program(self, seed: u64) -> String {
        self.write(&mut Choices::seeded(seed))
    }

    fn write(self, choices: &mut Choices) -> String {
        match self {
            Language::Triangle => triangle::program(choices, false),
            Language::ExtendedTriangle => triangle::program(choices, true),
            Language::Cool => cool::program(choices),
            Language::Ir => ir::program(choices),
            Language::Floats => floats::program(choices),
        }
    }
}

/// What every trial program is given to read.
pub const INPUT: &[u8] = b"12 -7\r\n300 x\n\n  32767\n-2147483648 rest\n5 6 7 8 9 10 11 12 13 14\nlast";

/// The result of `work`, or the message of its panic.
fn catching<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("panic: {}", message.unwrap_or("without a message")))
    })
}

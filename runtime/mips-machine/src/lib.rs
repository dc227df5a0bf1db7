//! An assembler and a simulator for the MIPS32 instructions, as SPIM has them: little-endian, without delay
//! slots, with its pseudo-instructions, directives and system calls.
//!
//! Text goes through `token` and `syntax` to `assemble`, which has `expand` turn each line into machine words. The table
//! in `instructions` says how those are made; `decode` reads them back by the same table, for `machine` to run.

mod assemble;
mod decode;
mod errors;
mod execute;
mod expand;
mod host;
mod image;
mod instructions;
mod machine;
mod memory;
mod mnemonics;
mod registers;
mod strings;
mod syntax;
mod token;
mod trace;
mod version;

pub use assemble::{assemble, load};
pub use execute::{Run, examine, execute, execute_on};
pub use host::{Access, Files, Host, Stream};
pub use image::{DATA_BASE, GLOBAL_POINTER, Image};
pub use mnemonics::mnemonics;
pub use registers::REGISTER_NAMES;

/// What the names of assembly files end in.
pub const EXTENSIONS: [&str; 4] = ["s", "asm", "mips", "spim"];

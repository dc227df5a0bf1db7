//! An assembler and a simulator for the MIPS32 instructions, as SPIM has them: little-endian, without delay
//! slots, with its pseudo-instructions, directives and console system calls. A program gets no access to files.

mod assemble;
mod execute;
mod expand;
mod image;
mod machine;
mod memory;
mod syntax;

pub use assemble::assemble;
pub use execute::{Run, execute};
pub use image::{DATA_BASE, GLOBAL_POINTER, Image, REGISTER_NAMES};

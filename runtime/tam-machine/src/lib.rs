//! The Triangle Abstract Machine of Watt and Brown's Appendix C: its instructions, the files that hold them, and an
//! emulator. Nothing here is an extension, so what runs here runs on the book's interpreter.

mod dialect;
mod disassemble;
mod execute;
mod instruction;
mod line_table;
pub mod listing;
mod machine;
mod recognise;

pub use dialect::{Dialect, decode, encode};
pub use disassemble::{Disassembly, disassemble};
pub use execute::{Executable, InputRules, Run, examine, execute};
pub use instruction::{CODE_WORDS, DATA_WORDS, Instruction, MAXINT, Primitive, Register};
pub use line_table::{LineTable, Site};
pub use recognise::recognise;

//! An assembled program, and SPIM's map of memory.

use hourglass_source::{Diagnostic, Line, Sources, Span};
use rustc_hash::FxHashMap;

use crate::decode::{Operation, disassemble};
use crate::instructions::Opcode;
use crate::version::Version;

pub const TEXT_BASE: u32 = 0x0040_0000;
/// Where the data segment starts.
pub const DATA_BASE: u32 = 0x1000_0000;
/// What `$gp` starts as.
pub const GLOBAL_POINTER: u32 = 0x1000_8000;
/// Where `.data` starts when no address is given, and where SPIM's heap does.
pub const DEFAULT_DATA: u32 = 0x1001_0000;
pub const INITIAL_BREAK: u32 = 0x1002_0000;
pub const KERNEL_TEXT_BASE: u32 = 0x8000_0000;
pub const KERNEL_DATA_BASE: u32 = 0x9000_0000;
/// How many bytes SPIM has for each of the two kinds of text, and for the kernel's data.
pub const SEGMENT_SIZE: u32 = 64 << 10;

/// A program ready to run. An instruction is known by its index, which counts through the user's text and then the
/// kernel's. Each of those ends with an operation that is `Missing`.
#[derive(Debug, Default)]
pub struct Image {
    pub(crate) words: Vec<u32>,
    pub(crate) operations: Vec<Operation>,
    /// The start-up code has no span. A missing instruction has that of the one before it.
    pub(crate) spans: Vec<Span>,
    /// The index at which the kernel's text starts.
    pub(crate) kernel: usize,
    pub(crate) entry: usize,
    pub(crate) data: Vec<u8>,
    pub(crate) kernel_data: Vec<u8>,
    pub(crate) symbols: FxHashMap<String, u32>,
    /// Why each operation that is `Unresolved` is so.
    pub(crate) unresolved: FxHashMap<usize, Diagnostic>,
    pub(crate) version: Version,
}

impl Image {
    /// How many machine instructions the program has, apart from its exception handler.
    pub fn instruction_count(&self) -> usize {
        (0..self.kernel).filter(|&index| self.is_written(index)).count()
    }

    /// The address of a label.
    pub fn symbol(&self, name: &str) -> Option<u32> {
        self.symbols.get(name).copied()
    }

    /// Each machine instruction with its address and its word, and that address. `sources` are the assembly's.
    pub fn listing(&self, sources: &Sources) -> Vec<(u32, Line)> {
        let line = |index: usize| {
            let address = self.address_of(index);
            let word = self.words[index];
            let span = self.spans[index];
            let text = format!("{address:08x}  {word:08x}  {}", disassemble(word, address));
            (address, Line::new(text, span, sources.is_in_library(span)))
        };
        (0..self.operations.len()).filter(|&index| self.is_written(index)).map(line).collect()
    }

    /// Whether a line of the program made this instruction.
    pub(crate) fn is_written(&self, index: usize) -> bool {
        self.operations[index].opcode != Opcode::Missing && !self.spans[index].is_none()
    }

    /// An index at which there is no instruction.
    pub(crate) fn nowhere(&self) -> usize {
        self.words.len() - 1
    }

    #[inline]
    pub(crate) fn index_of(&self, address: u32) -> Option<usize> {
        let user = address.wrapping_sub(TEXT_BASE) as usize / 4;
        let index =
            if user < self.kernel { user } else { self.kernel + address.checked_sub(KERNEL_TEXT_BASE)? as usize / 4 };
        (address.is_multiple_of(4) && index < self.words.len()).then_some(index)
    }

    #[inline]
    pub(crate) fn address_of(&self, index: usize) -> u32 {
        match index.checked_sub(self.kernel) {
            Some(offset) => KERNEL_TEXT_BASE + 4 * offset as u32,
            None => TEXT_BASE + 4 * index as u32,
        }
    }
}

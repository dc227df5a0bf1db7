//! An assembled program. Instructions are kept decoded, with branch targets as indices, since nothing reads their bits.

use hourglass_source::Span;
use rustc_hash::FxHashMap;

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
/// Where exceptions go on MIPS I, which SPIM 6 simulates, and on MIPS32.
pub const EXCEPTION_VECTORS: [u32; 2] = [0x8000_0080, 0x8000_0180];

/// The registers' names, by number.
pub const REGISTER_NAMES: [&str; 32] = [
    "$zero", "$at", "$v0", "$v1", "$a0", "$a1", "$a2", "$a3", "$t0", "$t1", "$t2", "$t3", "$t4", "$t5", "$t6", "$t7",
    "$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7", "$t8", "$t9", "$k0", "$k1", "$gp", "$sp", "$fp", "$ra",
];

pub const ZERO: u8 = 0;
pub const AT: u8 = 1;
pub const V0: u8 = 2;
pub const A0: u8 = 4;
pub const GP: u8 = 28;
pub const SP: u8 = 29;
pub const RA: u8 = 31;
/// What is written to `$zero` goes here instead.
pub const DISCARD: u8 = 32;
/// `$f0`, and the first of the eight flags that floating-point comparisons set.
pub const F0: u8 = 64;
pub const FIRST_FLAG: u8 = 96;

/// What the floating-point unit takes a register to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Single,
    Double,
    Word,
}

impl Format {
    /// An operation's immediate, which also has the code of a comparison's condition.
    pub fn with_condition(self, condition: usize) -> i32 {
        4 * condition as i32 + self as i32
    }

    pub fn and_condition(immediate: i32) -> (Format, usize) {
        ([Format::Single, Format::Double, Format::Word][immediate as usize % 4], immediate as usize / 4)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum FloatOperation {
    Add, Subtract, Multiply, Divide, Absolute, Negate, SquareRoot,
    Move, MoveIfSet, MoveIfClear,
    ToSingle, ToDouble, Truncate, Round, Ceiling, Floor, Compare,
}

impl FloatOperation {
    /// The format that it writes, given the one that it reads.
    pub fn result(self, operands: Format) -> Format {
        use FloatOperation::*;
        match self {
            ToSingle => Format::Single,
            ToDouble => Format::Double,
            Truncate | Round | Ceiling | Floor | Compare => Format::Word,
            _ => operands,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Opcode {
    // d = s op t
    Add, Addu, Sub, Subu, And, Or, Xor, Nor, Slt, Sltu, Sllv, Srlv, Srav, Mul, Movn, Movz,
    // d = s op immediate
    Addi, Addiu, Andi, Ori, Xori, Slti, Sltiu, Sll, Srl, Sra, Clz, Clo,
    // hi and lo
    Mult, Multu, Div, Divu, Madd, Maddu, Msub, Msubu, Mfhi, Mflo, Mthi, Mtlo,
    // d, or t for a store, and the address s + immediate
    Lw, Lh, Lhu, Lb, Lbu, Lwl, Lwr, Ldc1, Sw, Sh, Sb, Swl, Swr, Sdc1,
    // to the index in the immediate if s op t; the linking ones write d
    Beq, Bne, Blez, Bgtz, Bltz, Bgez, Bltzal, Bgezal, J, Jal, Jr, Jalr,
    Syscall, Break, Mfc0, Mtc0, Cfc1, Ctc1, Eret,
    /// d = s op t, in the format that the immediate gives.
    Float(FloatOperation),
    /// Stands after the last instruction of a segment.
    End,
    /// Where `main` returns to.
    Exit,
}

#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub opcode: Opcode,
    pub d: u8,
    pub s: u8,
    pub t: u8,
    pub immediate: i32,
}

/// A program ready to run.
#[derive(Debug, Default)]
pub struct Image {
    /// The text, `End`, `Exit`, the kernel's text, and `End`.
    pub(crate) operations: Vec<Operation>,
    pub(crate) spans: Vec<Span>,
    /// Where the kernel's text starts, as an index and as an address.
    pub(crate) kernel: (usize, u32),
    pub(crate) entry: usize,
    pub(crate) data: Vec<u8>,
    pub(crate) kernel_data: Vec<u8>,
    pub(crate) symbols: FxHashMap<String, u32>,
}

impl Image {
    /// How many machine instructions the program has, apart from its exception handler.
    pub fn instruction_count(&self) -> usize {
        self.kernel.0 - 2
    }

    /// The address of a label.
    pub fn symbol(&self, name: &str) -> Option<u32> {
        self.symbols.get(name).copied()
    }

    #[inline]
    pub(crate) fn index_of(&self, address: u32) -> Option<usize> {
        let user = address.wrapping_sub(TEXT_BASE) as usize / 4;
        let index =
            if user < self.kernel.0 { user } else { self.kernel.0 + address.checked_sub(self.kernel.1)? as usize / 4 };
        (address.is_multiple_of(4) && index < self.operations.len()).then_some(index)
    }

    #[inline]
    pub(crate) fn address_of(&self, index: usize) -> u32 {
        match index.checked_sub(self.kernel.0) {
            Some(offset) => self.kernel.1.wrapping_add(4 * offset as u32),
            None => TEXT_BASE + 4 * index as u32,
        }
    }
}

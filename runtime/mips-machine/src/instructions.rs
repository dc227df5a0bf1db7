//! The machine's instructions, and how each is laid out in a word. The assembler, the decoder and the listing all read
//! this one table.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum Opcode {
    Add, Addu, Sub, Subu, And, Or, Xor, Nor, Slt, Sltu, Sllv, Srlv, Srav, Mul, Movn, Movz, Movt, Movf,
    Addi, Addiu, Andi, Ori, Xori, Slti, Sltiu, Sll, Srl, Sra, Lui, Clz, Clo,
    Mult, Multu, Div, Divu, Madd, Maddu, Msub, Msubu, Mfhi, Mflo, Mthi, Mtlo,
    Lw, Lh, Lhu, Lb, Lbu, Lwl, Lwr, Ll, Lwc1, Ldc1, Sw, Sh, Sb, Swl, Swr, Sc, Swc1, Sdc1,
    Beq, Bne, Blez, Bgtz, Bltz, Bgez, Bltzal, Bgezal, Bc1t, Bc1f,
    Beql, Bnel, Blezl, Bgtzl, Bltzl, Bgezl, Bltzall, Bgezall, Bc1tl, Bc1fl,
    J, Jal, Jr, Jalr,
    Teq, Tne, Tge, Tgeu, Tlt, Tltu, Teqi, Tnei, Tgei, Tgeiu, Tlti, Tltiu,
    Syscall, Break, Eret, Rfe, Mfc0, Mtc0, Cfc0, Ctc0, Mfc1, Mtc1, Cfc1, Ctc1,
    Float(FloatOperation),
    /// It would only tune a cache or order memory, so here it does nothing.
    Hint,
    /// It needs a part that SPIM does not have: a second coprocessor, or a translation buffer.
    Coprocessor2, Reserved,
    /// Stands where there is no instruction.
    Missing,
    /// Stands for an instruction that needs a label which nothing defines.
    Unresolved,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[rustfmt::skip]
pub enum FloatOperation {
    Add, Subtract, Multiply, Divide, Absolute, Negate, SquareRoot,
    Move, MoveIfSet, MoveIfClear,
    ToSingle, ToDouble, Truncate, Round, Ceiling, Floor, Compare,
}

/// What the floating-point unit takes a register to hold, with its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Single = 16,
    Double = 17,
    Word = 20,
}

impl Format {
    /// The format of a floating-point instruction.
    pub fn of(word: u32) -> Format {
        [Format::Single, Format::Double]
            .into_iter()
            .find(|&format| word >> 21 & 31 == format as u32)
            .unwrap_or(Format::Word)
    }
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

/// A set of registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bank {
    General,
    Float,
    /// The eight results of floating-point comparisons.
    Flag,
    /// Any other of a coprocessor's, by number.
    Special,
}

/// One operand's part of a word. A register's is given by its lowest bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Reads(Bank, u32),
    Writes(Bank, u32),
    /// Five bits that are a plain number.
    Small(u32),
    Signed,
    Unsigned,
    /// A base register and a signed offset.
    Address,
    /// A distance in words. Without delay slots, SPIM counts it from the branch itself.
    Branch,
    /// The low bits of an address, in words.
    Jump,
}

impl Field {
    pub fn mask(self) -> u32 {
        match self {
            Field::Reads(Bank::Flag, at) | Field::Writes(Bank::Flag, at) => 7 << at,
            Field::Reads(_, at) | Field::Writes(_, at) | Field::Small(at) => 31 << at,
            Field::Signed | Field::Unsigned | Field::Branch => 0xFFFF,
            Field::Address => 31 << 21 | 0xFFFF,
            Field::Jump => 0x03FF_FFFF,
        }
    }

    /// The bits of a word that has this value here.
    pub fn put(self, value: u32) -> u32 {
        value << self.mask().trailing_zeros() & self.mask()
    }

    pub fn get(self, word: u32) -> u32 {
        (word & self.mask()) >> self.mask().trailing_zeros()
    }
}

#[derive(Debug)]
pub struct Instruction {
    pub name: String,
    pub opcode: Opcode,
    /// In the order in which assembly writes them.
    pub fields: &'static [Field],
    /// The word when every field is zero.
    pub bits: u32,
    /// The bits that are in no field.
    fixed: u32,
    pub is_in_mips1: bool,
}

impl Instruction {
    /// The instruction that an opcode is usually written as.
    pub fn with(opcode: Opcode) -> &'static Instruction {
        static BY_OPCODE: LazyLock<FxHashMap<Opcode, &Instruction>> =
            LazyLock::new(|| INSTRUCTIONS.iter().rev().map(|row| (row.opcode, row)).collect());
        BY_OPCODE[&opcode]
    }

    /// The instruction that a word is.
    pub fn of(word: u32) -> Option<&'static Instruction> {
        static BY_TOP_BITS: LazyLock<Vec<Vec<&Instruction>>> = LazyLock::new(|| {
            (0..64).map(|top| INSTRUCTIONS.iter().filter(|row| row.bits >> 26 == top).collect()).collect()
        });
        BY_TOP_BITS[word as usize >> 26].iter().copied().find(|row| word & row.fixed == row.bits)
    }

    /// The word that has these values in its first fields.
    pub fn word(&self, values: &[u32]) -> u32 {
        self.fields.iter().zip(values).fold(self.bits, |word, (field, &value)| word | field.put(value))
    }
}

pub static INSTRUCTIONS: LazyLock<Vec<Instruction>> = LazyLock::new(table::rows);

mod table;

//! The rows of the table, with the numbers of the MIPS32 manual.

use super::Bank::{self, Flag, General, Special};
use super::Field::{self, *};
use super::{FloatOperation, Format, Instruction, Opcode};

// The manual's `rs`, `rt` and `rd`, and `fs`, `ft` and `fd`. `TO_…` is one that is written.
const S: Field = Reads(General, 21);
const T: Field = Reads(General, 16);
const TO_T: Field = Writes(General, 16);
const TO_D: Field = Writes(General, 11);
const FS: Field = Reads(Bank::Float, 11);
const FT: Field = Reads(Bank::Float, 16);
const TO_FS: Field = Writes(Bank::Float, 11);
const TO_FT: Field = Writes(Bank::Float, 16);
const TO_FD: Field = Writes(Bank::Float, 6);
const FLAG: Field = Reads(Flag, 18);
const SPECIAL: Field = Reads(Special, 11);

/// Instructions that have the same fields, and whose words differ in one number: that number's lowest bit, and what the
/// other bits are.
struct Family<T: 'static>(&'static [Field], u32, u32, &'static [(&'static str, T, u32)]);

const REGIMM: u32 = 1 << 26;
const SPECIAL2: u32 = 28 << 26;
const COP0: u32 = 16 << 26;
const COP1: u32 = 17 << 26;
const COP2: u32 = 18 << 26;
const OPERATION: u32 = 1 << 25;
const BRANCH: u32 = 8 << 21;

#[rustfmt::skip]
const MIPS1: &[Family<Opcode>] = { use Opcode::*; &[
    Family(&[TO_D, S, T], 0, 0, &[
        ("addu", Addu, 33), ("add", Add, 32), ("sub", Sub, 34), ("subu", Subu, 35), ("and", And, 36), ("or", Or, 37),
        ("xor", Xor, 38), ("nor", Nor, 39), ("slt", Slt, 42), ("sltu", Sltu, 43)]),
    Family(&[TO_D, T, Small(6)], 0, 0, &[("sll", Sll, 0), ("srl", Srl, 2), ("sra", Sra, 3)]),
    Family(&[TO_D, T, S], 0, 0, &[("sllv", Sllv, 4), ("srlv", Srlv, 6), ("srav", Srav, 7)]),
    Family(&[TO_T, S, Signed], 26, 0, &[("addi", Addi, 8), ("addiu", Addiu, 9), ("slti", Slti, 10), ("sltiu", Sltiu, 11)]),
    Family(&[TO_T, S, Unsigned], 26, 0, &[("andi", Andi, 12), ("ori", Ori, 13), ("xori", Xori, 14)]),
    Family(&[TO_T, Unsigned], 26, 0, &[("lui", Lui, 15)]),
    Family(&[S, T], 0, 0, &[("mult", Mult, 24), ("multu", Multu, 25), ("div", Div, 26), ("divu", Divu, 27)]),
    Family(&[TO_D], 0, 0, &[("mfhi", Mfhi, 16), ("mflo", Mflo, 18)]),
    Family(&[S], 0, 0, &[("jr", Jr, 8), ("mthi", Mthi, 17), ("mtlo", Mtlo, 19)]),
    Family(&[TO_D, S], 0, 0, &[("jalr", Jalr, 9)]),
    Family(&[Jump], 26, 0, &[("j", J, 2), ("jal", Jal, 3)]),
    Family(&[S, T, Branch], 26, 0, &[("beq", Beq, 4), ("bne", Bne, 5)]),
    Family(&[S, Branch], 26, 0, &[("blez", Blez, 6), ("bgtz", Bgtz, 7)]),
    Family(&[S, Branch], 16, REGIMM, &[("bltz", Bltz, 0), ("bgez", Bgez, 1), ("bltzal", Bltzal, 16), ("bgezal", Bgezal, 17)]),
    Family(&[TO_T, Address], 26, 0, &[
        ("lb", Lb, 32), ("lh", Lh, 33), ("lwl", Lwl, 34), ("lw", Lw, 35), ("lbu", Lbu, 36), ("lhu", Lhu, 37), ("lwr", Lwr, 38)]),
    Family(&[T, Address], 26, 0, &[("sb", Sb, 40), ("sh", Sh, 41), ("swl", Swl, 42), ("sw", Sw, 43), ("swr", Swr, 46)]),
    Family(&[], 0, 0, &[("syscall", Syscall, 12)]),
    Family(&[Small(11)], 0, 0, &[("break", Break, 13)]),

    Family(&[TO_T, SPECIAL], 21, COP0, &[("mfc0", Mfc0, 0), ("cfc0", Cfc0, 2)]),
    Family(&[T, SPECIAL], 21, COP0, &[("mtc0", Mtc0, 4), ("ctc0", Ctc0, 6)]),
    Family(&[], 0, COP0 | OPERATION, &[("rfe", Rfe, 16)]),

    Family(&[TO_FT, Address], 26, 0, &[("lwc1", Lwc1, 49)]),
    Family(&[FT, Address], 26, 0, &[("swc1", Swc1, 57)]),
    Family(&[TO_T, FS], 21, COP1, &[("mfc1", Mfc1, 0)]),
    Family(&[T, TO_FS], 21, COP1, &[("mtc1", Mtc1, 4)]),
    Family(&[TO_T, SPECIAL], 21, COP1, &[("cfc1", Cfc1, 2)]),
    Family(&[T, SPECIAL], 21, COP1, &[("ctc1", Ctc1, 6)]),
    Family(&[FLAG, Branch], 16, COP1 | BRANCH, &[("bc1f", Bc1f, 0), ("bc1t", Bc1t, 1)]),

    Family(&[T, SPECIAL], 21, COP2, &[
        ("mfc2", Coprocessor2, 0), ("cfc2", Coprocessor2, 2), ("mtc2", Coprocessor2, 4), ("ctc2", Coprocessor2, 6)]),
    Family(&[Reads(Special, 16), Address], 26, 0, &[("lwc2", Coprocessor2, 50), ("swc2", Coprocessor2, 58)]),
    Family(&[FLAG, Branch], 16, COP2 | BRANCH, &[("bc2f", Coprocessor2, 0), ("bc2t", Coprocessor2, 1)]),
]};

#[rustfmt::skip]
const MIPS32: &[Family<Opcode>] = { use Opcode::*; &[
    Family(&[TO_D, S, T], 0, 0, &[("movz", Movz, 10), ("movn", Movn, 11)]),
    Family(&[TO_D, S, FLAG], 16, 1, &[("movf", Movf, 0), ("movt", Movt, 1)]),
    Family(&[TO_D, S, T], 0, SPECIAL2, &[("mul", Mul, 2)]),
    Family(&[S, T], 0, SPECIAL2, &[("madd", Madd, 0), ("maddu", Maddu, 1), ("msub", Msub, 4), ("msubu", Msubu, 5)]),
    // The result's register is named twice.
    Family(&[TO_D, S, Small(16)], 0, SPECIAL2, &[("clz", Clz, 32), ("clo", Clo, 33)]),
    Family(&[S, T, Branch], 26, 0, &[("beql", Beql, 20), ("bnel", Bnel, 21)]),
    Family(&[S, Branch], 26, 0, &[("blezl", Blezl, 22), ("bgtzl", Bgtzl, 23)]),
    Family(&[S, Branch], 16, REGIMM, &[
        ("bltzl", Bltzl, 2), ("bgezl", Bgezl, 3), ("bltzall", Bltzall, 18), ("bgezall", Bgezall, 19)]),
    Family(&[S, T], 0, 0, &[
        ("tge", Tge, 48), ("tgeu", Tgeu, 49), ("tlt", Tlt, 50), ("tltu", Tltu, 51), ("teq", Teq, 52), ("tne", Tne, 54)]),
    Family(&[S, Signed], 16, REGIMM, &[
        ("tgei", Tgei, 8), ("tgeiu", Tgeiu, 9), ("tlti", Tlti, 10), ("tltiu", Tltiu, 11), ("teqi", Teqi, 12), ("tnei", Tnei, 14)]),
    Family(&[TO_T, Address], 26, 0, &[("ll", Ll, 48)]),
    Family(&[T, Address], 26, 0, &[("sc", Sc, 56)]),
    Family(&[Small(6)], 0, 0, &[("sync", Hint, 15)]),
    Family(&[Small(16), Address], 26, 0, &[("cache", Hint, 47), ("pref", Hint, 51)]),
    Family(&[], 0, COP0 | OPERATION, &[
        ("eret", Eret, 24), ("tlbr", Reserved, 1), ("tlbwi", Reserved, 2), ("tlbwr", Reserved, 6), ("tlbp", Reserved, 8)]),

    Family(&[TO_FT, Address], 26, 0, &[("ldc1", Ldc1, 53)]),
    Family(&[FT, Address], 26, 0, &[("sdc1", Sdc1, 61)]),
    Family(&[FLAG, Branch], 16, COP1 | BRANCH, &[("bc1fl", Bc1fl, 2), ("bc1tl", Bc1tl, 3)]),

    Family(&[Small(16)], 0, COP2 | OPERATION, &[("cop2", Coprocessor2, 0)]),
    Family(&[Reads(Special, 16), Address], 26, 0, &[("ldc2", Coprocessor2, 54), ("sdc2", Coprocessor2, 62)]),
    Family(&[FLAG, Branch], 16, COP2 | BRANCH, &[("bc2fl", Coprocessor2, 2), ("bc2tl", Coprocessor2, 3)]),
]};

/// Each of these has a row for each format that it reads.
#[rustfmt::skip]
const MIPS1_FLOATS: &[Family<FloatOperation>] = { use FloatOperation::*; &[
    Family(&[TO_FD, FS, FT], 0, COP1, &[("add", Add, 0), ("sub", Subtract, 1), ("mul", Multiply, 2), ("div", Divide, 3)]),
    Family(&[TO_FD, FS], 0, COP1, &[
        ("abs", Absolute, 5), ("mov", Move, 6), ("neg", Negate, 7),
        ("cvt.s", ToSingle, 32), ("cvt.d", ToDouble, 33), ("cvt.w", Truncate, 36)]),
    // The low bits say: true if unordered, if equal and if less, and an exception if unordered.
    Family(&[Writes(Flag, 8), FS, FT], 0, COP1 | 48, &[
        ("c.f", Compare, 0), ("c.un", Compare, 1), ("c.eq", Compare, 2), ("c.ueq", Compare, 3),
        ("c.olt", Compare, 4), ("c.ult", Compare, 5), ("c.ole", Compare, 6), ("c.ule", Compare, 7),
        ("c.sf", Compare, 8), ("c.ngle", Compare, 9), ("c.seq", Compare, 10), ("c.ngl", Compare, 11),
        ("c.lt", Compare, 12), ("c.nge", Compare, 13), ("c.le", Compare, 14), ("c.ngt", Compare, 15)]),
]};

#[rustfmt::skip]
const MIPS32_FLOATS: &[Family<FloatOperation>] = { use FloatOperation::*; &[
    Family(&[TO_FD, FS], 0, COP1, &[
        ("sqrt", SquareRoot, 4), ("round.w", Round, 12), ("trunc.w", Truncate, 13), ("ceil.w", Ceiling, 14), ("floor.w", Floor, 15)]),
    Family(&[TO_FD, FS, T], 0, COP1, &[("movz", MoveIfClear, 18), ("movn", MoveIfSet, 19)]),
    Family(&[TO_FD, FS, FLAG], 16, COP1 | 17, &[("movf", MoveIfClear, 0), ("movt", MoveIfSet, 1)]),
]};

fn formats(operation: FloatOperation) -> [(&'static str, Format); 2] {
    let single = ("s", Format::Single);
    let double = ("d", Format::Double);
    let word = ("w", Format::Word);
    match operation {
        FloatOperation::ToSingle => [double, word],
        FloatOperation::ToDouble => [single, word],
        _ => [single, double],
    }
}

pub fn rows() -> Vec<Instruction> {
    let mut rows = Vec::new();
    for (families, float_families, is_in_mips1) in [(MIPS1, MIPS1_FLOATS, true), (MIPS32, MIPS32_FLOATS, false)] {
        let mut add = |name: String, opcode, fields: &'static [Field], bits| {
            let fixed = fields.iter().fold(!0, |fixed, field| fixed & !field.mask());
            rows.push(Instruction { name, opcode, fields, bits, fixed, is_in_mips1 });
        };
        for &Family(fields, at, bits, members) in families {
            for &(name, opcode, number) in members {
                add(name.to_owned(), opcode, fields, bits | number << at);
            }
        }
        for &Family(fields, at, bits, members) in float_families {
            for &(stem, operation, number) in members {
                for (suffix, format) in formats(operation) {
                    let bits = bits | number << at | (format as u32) << 21;
                    add(format!("{stem}.{suffix}"), Opcode::Float(operation), fields, bits);
                }
            }
        }
    }
    rows
}

#[test]
fn each_word_is_read_as_the_instruction_that_made_it() {
    for row in super::INSTRUCTIONS.iter() {
        for values in [[0; 3], [!0; 3]] {
            assert_eq!(Instruction::of(row.word(&values)).map(|found| &found.name), Some(&row.name));
        }
    }
}

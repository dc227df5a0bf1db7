//! From a word to what the machine runs, and to what a listing shows.

use crate::image::Image;
use crate::instructions::{Bank, Field, Instruction, Opcode};
use crate::registers::{DISCARD, F0, FIRST_FLAG, REGISTER_NAMES, ZERO};

/// An instruction taken apart. It writes `d`, and reads `s` and `t` in the order in which assembly names them; but an
/// address is always `s` plus the immediate.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub opcode: Opcode,
    pub d: u8,
    pub s: u8,
    pub t: u8,
    /// For a branch or a jump, the index of its target. For a floating-point operation, the whole word.
    pub immediate: i32,
}

impl Operation {
    pub fn bare(opcode: Opcode) -> Operation {
        Operation { opcode, d: DISCARD, s: ZERO, t: ZERO, immediate: 0 }
    }
}

/// Where a branch or a jump at `address` goes.
fn target(field: Field, word: u32, address: u32) -> u32 {
    match field {
        Field::Branch => address.wrapping_add_signed(4 * i32::from(word as i16)),
        _ => address & 0xF000_0000 | field.get(word) << 2,
    }
}

/// The operation for a word that stands at `address`.
pub fn decode(word: u32, address: u32, image: &Image) -> Operation {
    let Some(instruction) = Instruction::of(word) else { return Operation::bare(Opcode::Reserved) };
    let mut operation = Operation::bare(instruction.opcode);
    let mut has_read = false;
    for &field in instruction.fields {
        let register = |bank| match bank {
            Bank::General | Bank::Special => field.get(word) as u8,
            Bank::Float => F0 + field.get(word) as u8,
            Bank::Flag => FIRST_FLAG + field.get(word) as u8,
        };
        match field {
            Field::Reads(bank, _) if std::mem::replace(&mut has_read, true) => operation.t = register(bank),
            Field::Reads(bank, _) => (operation.s, operation.t) = (register(bank), register(bank)),
            Field::Writes(bank, _) if register(bank) == ZERO => {}
            Field::Writes(bank, _) => (operation.d, operation.t) = (register(bank), register(bank)),
            Field::Small(_) | Field::Unsigned => operation.immediate = field.get(word) as i32,
            Field::Signed => operation.immediate = (word as i16).into(),
            Field::Address => (operation.s, operation.immediate) = ((word >> 21 & 31) as u8, (word as i16).into()),
            Field::Branch | Field::Jump => {
                operation.immediate = image.index_of(target(field, word, address)).unwrap_or(image.nowhere()) as i32;
            }
        }
    }
    simplest(operation, word)
}

/// Many instructions do just what another would do with the same registers, and the machine needs only that other.
fn simplest(operation: Operation, word: u32) -> Operation {
    use Opcode::*;
    let (opcode, immediate) = match operation.opcode {
        Lui => (Ori, operation.immediate << 16),
        Mfc1 | Mtc1 => (Ori, 0),
        Ll | Lwc1 => (Lw, operation.immediate),
        Sc | Swc1 => (Sw, operation.immediate),
        Movt => (Movn, 0),
        Movf => (Movz, 0),
        Bc1t => (Bgtz, operation.immediate),
        Bc1f => (Blez, operation.immediate),
        Bc1tl => (Bgtzl, operation.immediate),
        Bc1fl => (Blezl, operation.immediate),
        Float(_) => (operation.opcode, word as i32),
        _ => return operation,
    };
    Operation { opcode, immediate, ..operation }
}

/// A word that stands at `address`, as assembly.
pub fn disassemble(word: u32, address: u32) -> String {
    let Some(instruction) = Instruction::of(word) else { return format!(".word {word:#x}") };
    let operand = |&field: &Field| match field {
        Field::Reads(bank, _) | Field::Writes(bank, _) => match bank {
            Bank::General => REGISTER_NAMES[field.get(word) as usize].to_owned(),
            Bank::Float => format!("$f{}", field.get(word)),
            Bank::Flag => field.get(word).to_string(),
            Bank::Special => format!("${}", field.get(word)),
        },
        Field::Unsigned if field.get(word) > 255 => format!("{:#x}", field.get(word)),
        Field::Small(_) | Field::Unsigned => field.get(word).to_string(),
        Field::Signed => (word as i16).to_string(),
        Field::Address => format!("{}({})", word as i16, REGISTER_NAMES[word as usize >> 21 & 31]),
        Field::Branch | Field::Jump => format!("{:#010x}", target(field, word, address)),
    };
    let fields = if matches!(instruction.opcode, Opcode::Clz | Opcode::Clo) {
        &instruction.fields[..2]
    } else {
        instruction.fields
    };
    let operands: Vec<_> = fields.iter().map(operand).collect();
    if word == 0 { "nop".into() } else { format!("{} {}", instruction.name, operands.join(", ")).trim_end().into() }
}

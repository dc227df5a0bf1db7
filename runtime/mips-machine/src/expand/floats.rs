//! The floating-point unit's instructions. Its registers and flags are numbered after the general ones, so whatever only
//! moves a word or tests a flag is an ordinary operation.

use super::{Expanded, Expander, Fixup, wrong_operands};
use crate::image::Opcode::*;
use crate::image::{AT, FIRST_FLAG, FloatOperation, Format, ZERO};
use crate::syntax::{Operand, Value};

/// In the order of their codes, whose bits say: true if unordered, if equal and if less, and an exception if unordered.
const CONDITIONS: [&str; 16] =
    ["f", "un", "eq", "ueq", "olt", "ult", "ole", "ule", "sf", "ngle", "seq", "ngl", "lt", "nge", "le", "ngt"];

const UNFORMATTED: [&str; 14] =
    ["lwc1", "swc1", "ldc1", "sdc1", "mfc1", "mtc1", "cfc1", "ctc1", "bc1t", "bc1f", "bc1tl", "bc1fl", "movt", "movf"];

fn format(suffix: &str) -> Option<Format> {
    match suffix {
        "s" => Some(Format::Single),
        "d" => Some(Format::Double),
        "w" => Some(Format::Word),
        _ => None,
    }
}

/// The operation that a name has before its last suffix, and how many registers it reads.
fn operation(stem: &str) -> Option<(FloatOperation, usize)> {
    use FloatOperation::*;
    Some(match stem {
        "add" => (Add, 2),
        "sub" => (Subtract, 2),
        "mul" => (Multiply, 2),
        "div" => (Divide, 2),
        "abs" => (Absolute, 1),
        "neg" => (Negate, 1),
        "sqrt" => (SquareRoot, 1),
        "mov" => (Move, 1),
        "cvt.s" => (ToSingle, 1),
        "cvt.d" => (ToDouble, 1),
        "cvt.w" | "trunc.w" => (Truncate, 1),
        "round.w" => (Round, 1),
        "ceil.w" => (Ceiling, 1),
        "floor.w" => (Floor, 1),
        _ => return None,
    })
}

fn condition(stem: &str) -> Option<usize> {
    CONDITIONS.iter().position(|&known| stem.strip_prefix("c.") == Some(known))
}

pub fn is_float_mnemonic(name: &str) -> bool {
    let has_format = name.rsplit_once('.').is_some_and(|(stem, suffix)| {
        let others = ["l", "s", "li", "mfc1", "mtc1", "movt", "movf", "movn", "movz"];
        format(suffix).is_some() && (operation(stem).is_some() || condition(stem).is_some() || others.contains(&stem))
    });
    has_format || UNFORMATTED.contains(&name)
}

/// The flag that an instruction names, which is the first unless it says otherwise.
fn flag(operands: &[Operand]) -> Option<u8> {
    match *operands {
        [] => Some(FIRST_FLAG),
        [Operand::Value(Value { symbol: None, number: number @ 0..8 })] => Some(FIRST_FLAG + number as u8),
        _ => None,
    }
}

/// A `float64` takes an even register and the next.
fn paired(register: u8) -> Result<u8, String> {
    if register.is_multiple_of(2) { Ok(register) } else { Err("a double needs an even register".into()) }
}

impl<'s> Expander<'s> {
    pub(super) fn float_instruction(&mut self, name: &str, operands: &[Operand<'s>]) -> Expanded {
        use Operand::{FloatRegister as F, Register as R, Value as V};
        let wrong = || wrong_operands(name);
        match (name, operands) {
            ("lwc1" | "l.s", &[F(d), address]) => self.memory(Lw, d, address, 0)?,
            ("swc1" | "s.s", &[F(t), address]) => self.memory(Sw, t, address, 0)?,
            ("ldc1" | "l.d", &[F(d), address]) => self.memory(Ldc1, paired(d)?, address, 0)?,
            ("sdc1" | "s.d", &[F(t), address]) => self.memory(Sdc1, paired(t)?, address, 0)?,
            ("mfc1", &[R(d), F(s)]) | ("mtc1", &[R(s), F(d)]) => self.registers(Addu, d, s, ZERO),
            ("mfc1.d", &[R(d @ ..31), F(s)]) | ("mtc1.d", &[R(s @ ..31), F(d)]) => {
                paired(d.max(s))?;
                self.registers(Addu, d, s, ZERO);
                self.registers(Addu, d + 1, s + 1, ZERO);
            }
            ("cfc1", &[R(d), R(31) | F(_)]) => self.registers(Cfc1, d, ZERO, ZERO),
            ("ctc1", &[R(s), R(31) | F(_)]) => self.registers(Ctc1, ZERO, s, ZERO),
            ("li.s", &[F(d), number]) => self.load_bits(d, (number.real().ok_or_else(wrong)? as f32).to_bits())?,
            ("li.d", &[F(d), number]) => {
                let bits = number.real().ok_or_else(wrong)?.to_bits();
                self.load_bits(paired(d)?, bits as u32)?;
                self.load_bits(d + 1, (bits >> 32) as u32)?;
            }
            ("bc1t" | "bc1f" | "bc1tl" | "bc1fl", &[ref which @ .., V(target)]) => {
                let branch = if name.starts_with("bc1t") { Bne } else { Beq };
                self.put(branch, [ZERO, flag(which).ok_or_else(wrong)?, ZERO], 0, Some(Fixup::Target(target)));
            }
            ("movt" | "movf", &[R(d), R(s), ref which @ ..]) => {
                self.registers(if name == "movt" { Movn } else { Movz }, d, s, flag(which).ok_or_else(wrong)?)
            }
            _ => {
                let (stem, suffix) = name.rsplit_once('.').ok_or_else(wrong)?;
                return self.formatted(stem, format(suffix).ok_or_else(wrong)?, operands).ok_or_else(wrong)?;
            }
        }
        Ok(())
    }

    /// An instruction that reads its registers in a format; `None` if these are not its operands.
    fn formatted(&mut self, stem: &str, format: Format, operands: &[Operand<'s>]) -> Option<Expanded> {
        use Operand::{FloatRegister as F, Register as R};
        let (operation, [d, s, t]) = match (operation(stem), stem, operands) {
            (Some((operation, 2)), _, &[F(d), F(s), F(t)]) => (operation, [d, s, t]),
            (Some((operation, 1)), _, &[F(d), F(s)]) => (operation, [d, s, s]),
            (_, "movn", &[F(d), F(s), R(t)]) => (FloatOperation::MoveIfSet, [d, s, t]),
            (_, "movz", &[F(d), F(s), R(t)]) => (FloatOperation::MoveIfClear, [d, s, t]),
            (_, "movt", &[F(d), F(s), ref which @ ..]) => (FloatOperation::MoveIfSet, [d, s, flag(which)?]),
            (_, "movf", &[F(d), F(s), ref which @ ..]) => (FloatOperation::MoveIfClear, [d, s, flag(which)?]),
            (None, _, &[ref which @ .., F(s), F(t)]) if condition(stem).is_some() => {
                (FloatOperation::Compare, [flag(which)?, s, t])
            }
            _ => return None,
        };
        let reads_two = matches!(operands, [.., F(_), F(_)]);
        let doubles = [
            (d, operation.result(format) == Format::Double),
            (s, format == Format::Double),
            (t, format == Format::Double && reads_two),
        ];
        let detail = format.with_condition(condition(stem).unwrap_or(0));
        self.put(Float(operation), [d, s, t], detail, None);
        Some(
            doubles
                .into_iter()
                .filter(|&(_, is_double)| is_double)
                .try_for_each(|(register, _)| paired(register).map(drop)),
        )
    }

    fn load_bits(&mut self, d: u8, bits: u32) -> Expanded {
        self.load(AT, Value { symbol: None, number: bits.into() })?;
        self.registers(Addu, d, AT, ZERO);
        Ok(())
    }
}

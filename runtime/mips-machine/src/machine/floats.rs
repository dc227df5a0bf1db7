//! The floating-point unit. A single's arithmetic is done on doubles and then rounded, which gives the same result.

use super::{FLOATING_POINT, Machine, Stop};
use crate::image::{FIRST_FLAG, FloatOperation, Format, Operation};

/// Where each flag is in the unit's status register.
const FLAG_BITS: [u32; 8] = [23, 25, 26, 27, 28, 29, 30, 31];

impl Machine<'_> {
    pub(super) fn float(&self, register: u8, format: Format) -> f64 {
        let word = |register: u8| self.registers[register] as u32;
        match format {
            Format::Single => f32::from_bits(word(register)).into(),
            Format::Double => f64::from_bits(u64::from(word(register + 1)) << 32 | u64::from(word(register))),
            Format::Word => self.registers[register].into(),
        }
    }

    pub(super) fn set_float(&mut self, register: u8, format: Format, value: f64) {
        self.registers[register] = match format {
            Format::Single => (value as f32).to_bits() as i32,
            Format::Double => {
                self.registers[register + 1] = (value.to_bits() >> 32) as i32;
                value.to_bits() as i32
            }
            // What does not fit gives the least integer, as it does under SPIM on most hosts.
            Format::Word => hourglass_ir::float::truncate(value).unwrap_or(i32::MIN),
        };
    }

    /// Executes the operation at `index`, and gives the next one's index.
    pub(super) fn float_operation(&mut self, operation: FloatOperation, index: usize) -> Result<usize, Stop> {
        use FloatOperation::*;
        let Operation { d, s, t, immediate, .. } = self.image.operations[index];
        let (format, condition) = Format::and_condition(immediate);
        let (a, b) = (self.float(s, format), self.float(t, format));
        let result = match operation {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
            Absolute => a.abs(),
            Negate => -a,
            SquareRoot => a.sqrt(),
            ToSingle | ToDouble | Truncate => a,
            // SPIM adds a half and truncates.
            Round => a + 0.5,
            Ceiling => a.ceil(),
            Floor => a.floor(),
            Move | MoveIfSet | MoveIfClear => {
                if operation == Move || (self.registers[t] != 0) == (operation == MoveIfSet) {
                    for half in 0..if format == Format::Double { 2 } else { 1 } {
                        self.registers[d + half] = self.registers[s + half];
                    }
                }
                return Ok(index + 1);
            }
            Compare => {
                let is_unordered = a.is_nan() || b.is_nan();
                if is_unordered && condition & 8 != 0 {
                    return self.raise(FLOATING_POINT, index);
                }
                let found = usize::from(is_unordered) | usize::from(a == b) << 1 | usize::from(a < b) << 2;
                (found & condition != 0).into()
            }
        };
        self.set_float(d, operation.result(format), result);
        Ok(index + 1)
    }

    /// The status register, of which only the flags are kept.
    pub(super) fn float_status(&self) -> i32 {
        (FIRST_FLAG..).zip(FLAG_BITS).map(|(flag, bit)| self.registers[flag] << bit).sum()
    }

    pub(super) fn set_float_status(&mut self, status: i32) {
        for (flag, bit) in (FIRST_FLAG..).zip(FLAG_BITS) {
            self.registers[flag] = status >> bit & 1;
        }
    }
}

/// A single as SPIM prints it, which is C's `%.8f`.
pub(super) fn print_single(value: f64) -> String {
    special(value).unwrap_or_else(|| format!("{value:.8}"))
}

/// A double as SPIM prints it, which is C's `%.18g`.
pub(super) fn print_double(value: f64) -> String {
    const DIGITS: i32 = 18;
    let trimmed = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    special(value).unwrap_or_else(|| {
        let scientific = format!("{value:.*e}", DIGITS as usize - 1);
        let (digits, exponent) = scientific.split_once('e').expect("that format has an exponent");
        match exponent.parse().expect("an exponent is a number") {
            exponent @ -4..DIGITS => trimmed(&format!("{value:.*}", (DIGITS - 1 - exponent) as usize)),
            exponent => format!("{}e{exponent:+03}", trimmed(digits)),
        }
    })
}

fn special(value: f64) -> Option<String> {
    let sign = if value.is_sign_negative() { "-" } else { "" };
    (!value.is_finite()).then(|| format!("{sign}{}", if value.is_nan() { "nan" } else { "inf" }))
}

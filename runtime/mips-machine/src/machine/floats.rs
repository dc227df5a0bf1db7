//! The floating-point unit. A single's arithmetic is done on doubles and then rounded, which gives the same result.

use super::Machine;
use super::exceptions::Fault;
use crate::decode::Operation;
use crate::instructions::{FloatOperation, Format};
use crate::registers::FIRST_FLAG;
use crate::version::Version;

// The unit's control registers: what it can do, its flags alone, and its whole status.
const IMPLEMENTATION: u8 = 0;
const FLAGS: u8 = 25;
const STATUS: u8 = 31;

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

    pub(super) fn float_operation(&mut self, operation: FloatOperation, fields: Operation) -> Result<(), Fault> {
        use FloatOperation::*;
        let Operation { d, s, t, immediate: word, .. } = fields;
        let format = Format::of(word as u32);
        let condition = word as usize & 15;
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
                return Ok(());
            }
            Compare => {
                let is_unordered = a.is_nan() || b.is_nan();
                if is_unordered && condition & 8 != 0 {
                    return Err(Fault::Unordered);
                }
                let found = usize::from(is_unordered) | usize::from(a == b) << 1 | usize::from(a < b) << 2;
                (found & condition != 0).into()
            }
        };
        self.set_float(d, operation.result(format), result);
        Ok(())
    }

    /// A control register. Of the status, only the flags are kept.
    pub(super) fn float_control(&self, number: u8) -> i32 {
        let flags_at = |bits: [u32; 8]| (FIRST_FLAG..).zip(bits).map(|(flag, bit)| self.registers[flag] << bit).sum();
        match number {
            IMPLEMENTATION => 0x9800,
            FLAGS => flags_at([0, 1, 2, 3, 4, 5, 6, 7]),
            STATUS => flags_at(FLAG_BITS),
            _ => 0,
        }
    }

    pub(super) fn set_float_control(&mut self, number: u8, value: i32) -> Result<(), Fault> {
        let bits = match number {
            FLAGS => [0, 1, 2, 3, 4, 5, 6, 7],
            STATUS => FLAG_BITS,
            _ => return Ok(()),
        };
        for (flag, bit) in (FIRST_FLAG..).zip(bits) {
            self.registers[flag] = value >> bit & 1;
        }
        let is_refused =
            self.image.version == Version::Spim8 && number == STATUS && self.float_control(STATUS) != value;
        if is_refused { Err(Fault::FloatControl) } else { Ok(()) }
    }
}

/// A single as SPIM prints it, which is C's `%.8f`, or `%.18f` in the older one.
pub(super) fn print_single(value: f64, version: Version) -> String {
    let digits = if version == Version::Spim8 { 8 } else { 18 };
    special(value).unwrap_or_else(|| format!("{value:.digits$}"))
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

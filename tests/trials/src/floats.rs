//! Generates IR text that holds a target's floats to Rust's `f64`: arithmetic, order, conversion, printing and parsing,
//! on the numbers where those go wrong. Each operand goes through a global, so that nothing is folded.

use std::fmt::Write;

use hourglass::ir::Arithmetic::{Add, Divide, Multiply, Subtract};
use hourglass::ir::float::truncate;

use crate::Choices;

/// Printing is dear, so a result is printed only if it is not the one expected, or is a zero, which has a sign.
const PRELUDE: &str = "(hir 2) (entry main) (global a float64) (global b float64) (global n int32)
(function expect ((found float64) (expected float64)) unit
  (if (and (eq found expected) (ne found 0.0)) (write '.') (block (write found) (write ' '))))
(function order () unit
  (block (write (if (lt a b) 'y' 'n')) (write (if (le a b) 'y' 'n')) (write (if (eq a b) 'y' 'n'))
         (write (if (ne a b) 'y' 'n')) (write (if (ge a b) 'y' 'n')) (write (if (gt a b) 'y' 'n'))))";

const SIGNIFICAND: u64 = (1 << 52) - 1;

pub fn program(c: &mut Choices) -> String {
    let mut out = String::new();
    for _ in 0..12 {
        let start = c.begin();
        let a = number(c, None);
        out += &operations(a, number(c, Some(a)));
        out += &conversions(c);
        c.end(start);
    }
    for _ in 0..2 {
        let start = c.begin();
        let text = decimal(c);
        let expected = literal(text.parse().expect("it is a number"));
        writeln!(out, "(write {}) (call expect (parse_float \"{text}\") {expected})", literal(number(c, None)))
            .unwrap();
        c.end(start);
    }
    format!("{PRELUDE}\n(function main () unit (block\n{out}))\n")
}

fn literal(value: f64) -> String {
    match value {
        _ if value.is_nan() => "(nan)".into(),
        _ if value.is_infinite() => format!("{}e999", value.signum()),
        _ => format!("{value:e}"),
    }
}

/// A number with few bits makes ties, and one near `other` in size makes sums that round or cancel.
fn number(c: &mut Choices, other: Option<f64>) -> f64 {
    let random = (c.below(1 << 26) as u64) << 26 | c.below(1 << 26) as u64;
    let fraction = match c.below(6) {
        0 => 0,
        1 => random << c.below(52) & SIGNIFICAND,
        2 => random >> c.below(52),
        3 => SIGNIFICAND - c.below(3) as u64,
        4 => other.map_or(1, |other| other.to_bits().wrapping_add(c.below(3) as u64) & SIGNIFICAND),
        _ => random,
    };
    let exponent = match (c.below(12), other) {
        (0..5, Some(other)) => {
            (other.to_bits() >> 52 & 0x7FF) as usize + c.pick(&[0, 0, 0, 1, 2, 27, 52, 53, 54, 55, 57])
        }
        (0..8, _) => 950 + c.below(150),
        (8, _) => c.pick(&[0, 0, 1, 2, 2045, 2046, 2047]),
        (9, _) => c.pick(&[1022, 1023, 1024, 970, 1076]),
        _ => c.below(2047),
    };
    f64::from_bits((c.below(2) as u64) << 63 | (exponent.min(2047) as u64) << 52 | fraction)
}

fn operations(a: f64, b: f64) -> String {
    let mut out = format!("(assign {} a) (assign {} b) (call order)", literal(a), literal(b));
    for (name, operation) in [("add", Add), ("subtract", Subtract), ("multiply", Multiply), ("divide", Divide)] {
        write!(out, " (call expect ({name} a b) {})", literal(operation.of_floats(a, b))).unwrap();
    }
    if truncate(a).is_some() {
        out += " (write (convert : int32 a))";
    }
    out + "\n"
}

fn conversions(c: &mut Choices) -> String {
    let integer = (c.below(1 << 31) as i32).wrapping_mul(2).wrapping_add(c.below(2) as i32) >> c.below(32);
    let integer = c.pick(&[integer, integer, integer, i32::MIN, i32::MAX]);
    // Read from a string, it is not a constant to the optimiser.
    let expected = literal(integer.into());
    format!("(assign (parse_integer \"{integer}\") n) (call expect (convert : float64 n) {expected})\n")
}

/// A number's text: short, exact, or halfway between two floats and perhaps a little more.
fn decimal(c: &mut Choices) -> String {
    let value = Some(number(c, None).abs()).filter(|value| value.next_up().is_finite()).unwrap_or(f64::MAX.next_down());
    match c.below(6) {
        0 => format!("{value:e}"),
        1 => format!("-{value:.*e}", c.below(25)),
        2 => format!("{}e{}", c.below(1000), c.below(700) as i32 - 350),
        3 => format!("{}.", value.trunc()),
        4 => halfway(value, value.next_up()),
        _ => format!("{}{}1", halfway(value, value.next_up()), "0".repeat(c.below(900))),
    }
}

/// The exact mean of two numbers that are not negative.
fn halfway(low: f64, high: f64) -> String {
    const PLACES: usize = 1075;
    let digits = |value: f64| format!("{value:01400.PLACES$}").replace('.', "").into_bytes();
    let mut sum: Vec<u8> = digits(low).iter().zip(digits(high)).map(|(one, other)| one + other - 2 * b'0').collect();
    for at in (1..sum.len()).rev() {
        (sum[at - 1], sum[at]) = (sum[at - 1] + sum[at] / 10, sum[at] % 10);
    }
    let mut half = String::new();
    let mut rest = 0;
    for digit in sum {
        half.push((b'0' + (10 * rest + digit) / 2).into());
        rest = digit % 2;
    }
    let (whole, fraction) = half.split_at(half.len() - PLACES);
    format!("0{}.{}0", whole.trim_start_matches('0'), fraction.trim_end_matches('0'))
}

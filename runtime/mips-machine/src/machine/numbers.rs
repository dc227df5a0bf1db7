//! Numbers in the input, read as SPIM has the C library read them.

use crate::token::integer;

/// A line after its leading white space, which in C includes the vertical tab.
fn trimmed(line: &[u8]) -> String {
    String::from_utf8_lossy(line).trim_start_matches([' ', '\t', '\n', '\x0B', '\x0C', '\r']).to_owned()
}

/// As C's `atol`.
pub fn parse_integer(line: &[u8]) -> i64 {
    leading_integer(&trimmed(line))
}

fn leading_integer(text: &str) -> i64 {
    let sign = usize::from(text.starts_with(['+', '-']));
    let digits = text[sign..].bytes().take_while(u8::is_ascii_digit).count();
    if digits == 0 { 0 } else { integer(&text[..sign + digits], 10) }
}

/// As C's `atof`: the longest start of the line that is a number.
pub fn parse_real(line: &[u8]) -> f64 {
    let text = trimmed(line).to_ascii_lowercase();
    match text.strip_prefix(['+', '-']).unwrap_or(&text).strip_prefix("0x") {
        Some(digits) if text.starts_with('-') => -hexadecimal(digits),
        Some(digits) => hexadecimal(digits),
        None => (1..=text.len()).rev().find_map(|length| text.get(..length)?.parse().ok()).unwrap_or(0.0),
    }
}

/// The likes of `1f`, `1.8` and `1.8p-3`, where `p` gives a power of two.
fn hexadecimal(text: &str) -> f64 {
    let mut significand = 0u128;
    let mut exponent = 0i64;
    let mut has_point = false;
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        match next.to_digit(16) {
            Some(digit) if significand < 1 << 120 => {
                significand = significand << 4 | u128::from(digit);
                exponent -= if has_point { 4 } else { 0 };
            }
            // A digit so far down matters only to the rounding.
            Some(digit) => {
                significand |= u128::from(digit != 0);
                exponent += if has_point { 0 } else { 4 };
            }
            None if next == '.' && !has_point => has_point = true,
            None => break,
        }
        rest = &rest[1..];
    }
    let exponent = exponent.saturating_add(rest.strip_prefix('p').map_or(0, leading_integer)).clamp(-2000, 2000) as i32;
    // In two steps, since the power alone may be out of range where the product is not.
    significand as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2)
}

#[test]
fn reals_are_read_as_c_reads_them() {
    let lines =
        [("0x1F\n", 31.0), ("-0x.8p1", -1.0), ("\x0B0X1p-2z", 0.25), ("0x1p", 1.0), ("0xg", 0.0), ("1e+2x", 100.0)];
    for (line, value) in lines.into_iter().chain([("0x1p99999", f64::INFINITY), ("0x0p99999", 0.0)]) {
        assert_eq!(parse_real(line.as_bytes()), value, "{line}");
    }
}

//! SPIM's escapes in strings: `\n`, `\t`, `\"`, `\X` and two capital hexadecimal digits, and three octal digits.
//! A backslash before anything else stays.

use crate::errors::Caution;
use crate::version::Version;

/// The bytes that a string stands for. `caution` hears of each escape that would mean something else in C.
pub fn unescape(mut rest: &[u8], version: Version, mut caution: impl FnMut(Caution<'static>)) -> Vec<u8> {
    let mut bytes = Vec::new();
    let has_octal = version == Version::Spim8;
    let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
    while let Some(&first) = rest.first() {
        let (byte, length) = match *rest {
            [b'\\', b'n', ..] => (b'\n', 2),
            [b'\\', b't', ..] => (b'\t', 2),
            [b'\\', b'"', ..] => (b'"', 2),
            [b'\\', b'X', high @ (b'0'..=b'9' | b'A'..=b'F'), low @ (b'0'..=b'9' | b'A'..=b'F'), ..] => {
                (digit(high) << 4 | digit(low), 4)
            }
            [b'\\', lost @ b'0'..=b'3', high @ b'0'..=b'7', low @ b'0'..=b'7', ..] if has_octal => {
                if lost != b'0' {
                    caution(Caution::OctalDigitLost);
                }
                (digit(high) << 3 | digit(low), 4)
            }
            [b'\\', b'0', ..] if has_octal => {
                caution(Caution::ShortOctal);
                (0, 2)
            }
            [b'\\', escaped @ (b'\\' | b'\'' | b'0'..=b'7' | b'a' | b'b' | b'f' | b'r' | b'v' | b'x' | b'X'), ..] => {
                caution(Caution::NoSuchEscape(escaped.into()));
                (first, 1)
            }
            _ => (first, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    bytes
}

//! The tokens of assembly. As in SPIM, a comma is only a space, and a minus sign is part of the number after it.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\f,]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Lexeme {
    /// A mnemonic, a directive, a label or a register.
    #[regex(r"[A-Za-z_.$][A-Za-z0-9_.$]*")]
    Word,
    #[regex(r"-?[0-9]+")]
    Decimal,
    #[regex(r"-?0[xX][0-9A-Fa-f]+")]
    Hexadecimal,
    #[regex(r"'([^\\\n]|\\[^\n])'")]
    Character,
    #[regex(r"[-+]?[0-9]+\.[0-9]*([eE][-+]?[0-9]+)?")]
    Real,
    #[token("\"", rest_of_string)]
    Text,
    #[regex(r"[-+():=>]")]
    Mark,
    #[token("\u{A0}")]
    NoBreakSpace,
    #[regex(r"[\n;]")]
    End,
}

/// A string may run over several lines. SPIM has no `\\`, so a quotation mark after any backslash is part of the string.
/// Where that would plainly be a mistake, since the mark follows `\\` and ends its line, the string ends there.
fn rest_of_string(lexer: &mut Lexer<Lexeme>) -> bool {
    let rest = lexer.remainder();
    let ends_line =
        |after: &str| matches!(after.trim_start_matches([' ', '\t']).bytes().next(), None | Some(b'\n' | b'#'));
    let closes = |&at: &usize| !rest[..at].ends_with('\\') || rest[..at].ends_with(r"\\") && ends_line(&rest[at + 1..]);
    let end = rest.match_indices('"').map(|(at, _)| at).find(closes);
    lexer.bump(end.map_or(rest.len(), |at| at + 1));
    end.is_some()
}

/// What the parser sees: a lexeme with its value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'s> {
    Word(&'s str),
    Register(u8),
    FloatRegister(u8),
    /// A number, a character or a constant.
    Number(i32),
    Real(f64),
    /// Without its quotation marks.
    Text(&'s str),
    Mark(u8),
}

/// The digits of a number, with their sign. One that is too large even for 64 bits is the nearest that fits, as in C's `strtol`.
pub fn integer(text: &str, radix: u32) -> i64 {
    let digits = text.trim_start_matches(['+', '-']);
    let digits = if radix == 16 { &digits[2..] } else { digits };
    let is_negative = text.starts_with('-');
    match i64::from_str_radix(digits, radix) {
        Ok(magnitude) if is_negative => -magnitude,
        Ok(magnitude) => magnitude,
        Err(_) if is_negative => i64::MIN,
        Err(_) => i64::MAX,
    }
}

/// The value of what stands between a character's quotes.
pub fn character(text: &str) -> i32 {
    match text.as_bytes() {
        br"\n" => 10,
        br"\t" => 9,
        br"\r" => 13,
        br"\0" => 0,
        &[b'\\', quoted @ (b'\'' | b'"')] => quoted.into(),
        other => other[0].into(),
    }
}

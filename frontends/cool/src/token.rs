//! Cool's lexicon. Nested comments and strings are beyond regular expressions, so callbacks scan them.

use hourglass_kit::{Habit, nested_comment};
use hourglass_source::{Diagnostic, Span};
use logos::{Filter, Lexer, Logos};

use crate::errors;

/// The most characters in a string literal.
pub const LONGEST_STRING: usize = 1024;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f\x0B]+")]
#[logos(skip(r"--[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[regex("[0-9]+")] Integer,
    #[token("\"", string)] String,
    #[regex("t[rR][uU][eE]|f[aA][lL][sS][eE]")] Boolean,
    #[regex("[A-Z][A-Za-z0-9_]*", priority = 1)] TypeName,
    #[regex("[a-z][A-Za-z0-9_]*", priority = 1)] ObjectName,

    #[regex("(?i-u)case")] Case,
    #[regex("(?i-u)class")] Class,
    #[regex("(?i-u)else")] Else,
    #[regex("(?i-u)esac")] Esac,
    #[regex("(?i-u)fi")] Fi,
    #[regex("(?i-u)if")] If,
    #[regex("(?i-u)in")] In,
    #[regex("(?i-u)inherits")] Inherits,
    #[regex("(?i-u)isvoid")] IsVoid,
    #[regex("(?i-u)let")] Let,
    #[regex("(?i-u)loop")] Loop,
    #[regex("(?i-u)new")] New,
    #[regex("(?i-u)not")] Not,
    #[regex("(?i-u)of")] Of,
    #[regex("(?i-u)pool")] Pool,
    #[regex("(?i-u)then")] Then,
    #[regex("(?i-u)while")] While,

    #[token("<-")] Assign,
    #[token("=>")] Arrow,
    #[token("<=")] LessOrEqual,
    #[token("<")] Less,
    #[token("=")] Equal,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Times,
    #[token("/")] Divide,
    #[token("~")] Tilde,
    #[token("@")] At,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token("(")] LeftParenthesis,
    #[token(")")] RightParenthesis,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,

    /// A comment that is closed is skipped instead. The course's lexer has a token for one that is not.
    #[token("(*", comment)] UnclosedComment,
    #[token("*)")] UnopenedComment,
}

impl hourglass_kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] =
        &[("(", ")"), ("{", "}"), ("let", "in"), ("if", "fi"), ("while", "pool"), ("case", "esac")];

    const HABITS: &'static [Habit] = errors::HABITS;

    fn fault(self, text: &str, span: Span) -> Option<Diagnostic> {
        match self {
            Token::String => string_value(text).err().map(|fault| errors::bad_string(fault, span)),
            Token::UnclosedComment | Token::UnopenedComment => Some(errors::bad_comment(self, span)),
            _ => None,
        }
    }
}

fn comment(lexer: &mut Lexer<Token>) -> Filter<()> {
    let length = nested_comment(lexer.remainder(), "(*", "*)");
    lexer.bump(length.unwrap_or(lexer.remainder().len()));
    if length.is_some() { Filter::Skip } else { Filter::Emit(()) }
}

/// Takes everything through the closing quotation mark, or else through the end of the line.
fn string(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    while at < rest.len() && !matches!(rest[at], b'"' | b'\n') {
        at += if rest[at] == b'\\' { 2 } else { 1 };
    }
    lexer.bump(rest.len().min(at + 1));
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StringFault {
    EndOfLine,
    EndOfFile,
    Null,
    EscapedNull,
    TooLong,
}

/// What a byte stands for after a backslash.
pub fn escaped(byte: u8) -> u8 {
    match byte {
        b'b' => 8,
        b't' => b'\t',
        b'n' => b'\n',
        b'f' => 12,
        other => other,
    }
}

/// The bytes that a string token stands for.
pub fn string_value(token: &str) -> Result<Vec<u8>, StringFault> {
    let mut rest = token.bytes().skip(1);
    let mut value = Vec::with_capacity(token.len());
    loop {
        let byte = match rest.next().ok_or(StringFault::EndOfFile)? {
            // The limit counts characters, and the later bytes of one all start with the bits 10.
            b'"' if value.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() > LONGEST_STRING => {
                return Err(StringFault::TooLong);
            }
            b'"' => return Ok(value),
            b'\n' => return Err(StringFault::EndOfLine),
            0 => return Err(StringFault::Null),
            b'\\' => match rest.next().ok_or(StringFault::EndOfFile)? {
                0 => return Err(StringFault::EscapedNull),
                other => escaped(other),
            },
            other => other,
        };
        value.push(byte);
    }
}

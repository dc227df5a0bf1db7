//! The dump of tokens, as `lexer` prints it.

use hourglass_source::Sources;
use logos::Logos;

use super::quoting::quoted;
use crate::token::{StringFault, Token, string_value};

/// How the files were made into text.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// As every source is.
    Decoded,
    /// With a character for each byte, since the course's lexer knows of no encoding.
    ByteForByte,
}

impl Reading {
    /// The bytes that the dump has for a piece of the text.
    fn bytes(self, utf8: &[u8]) -> Vec<u8> {
        match self {
            Reading::Decoded => utf8.to_vec(),
            Reading::ByteForByte => String::from_utf8_lossy(utf8).chars().map(|character| character as u8).collect(),
        }
    }
}

/// A token's line is the one that it ends on, but a string with a NUL is reported where that is.
pub fn tokens(sources: &Sources, reading: Reading) -> Vec<u8> {
    let mut out = String::new();
    for file in sources.files() {
        out += &format!("#name {}\n", quoted(file.name().as_bytes()));
        for (token, range) in Token::lexer(file.text()).spanned() {
            let text = &file.text()[range.clone()];
            let null = text.find('\0').filter(|_| token == Ok(Token::String));
            let end = null.map_or(range.end, |at| range.start + at);
            let line = sources.locate(file.span(end..end)).map_or(0, |location| location.line);
            let described = match token {
                Ok(token) => vec![describe(token, text, reading)],
                Err(()) if text == "\u{A0}" && reading == Reading::Decoded => Vec::new(),
                Err(()) => reading
                    .bytes(text.as_bytes())
                    .into_iter()
                    .map(|byte| format!("ERROR {}", quoted(&[byte])))
                    .collect(),
            };
            out.extend(described.into_iter().map(|token| format!("#{line} {token}\n")));
        }
    }
    out.into()
}

pub fn describe(token: Token, text: &str, reading: Reading) -> String {
    let error = |message| format!("ERROR \"{message}\"");
    match token {
        Token::Integer => format!("INT_CONST {text}"),
        Token::Boolean => format!("BOOL_CONST {}", text.to_lowercase()),
        Token::TypeName => format!("TYPEID {text}"),
        Token::ObjectName => format!("OBJECTID {text}"),
        Token::String => match string_value(text) {
            Ok(value) => format!("STR_CONST {}", quoted(&reading.bytes(&value))),
            Err(StringFault::EndOfLine) => error("Unterminated string constant"),
            Err(StringFault::EndOfFile) => error("EOF in string constant"),
            Err(StringFault::Null) => error("String contains null character."),
            Err(StringFault::EscapedNull) => error("String contains escaped null character."),
            Err(StringFault::TooLong) => error("String constant too long"),
        },
        Token::UnclosedComment => error("EOF in comment"),
        Token::UnopenedComment => error("Unmatched *)"),
        Token::Assign => "ASSIGN".into(),
        Token::Arrow => "DARROW".into(),
        Token::LessOrEqual => "LE".into(),
        _ if text.len() == 1 => format!("'{text}'"),
        _ => text.to_uppercase(),
    }
}

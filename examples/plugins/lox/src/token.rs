//! The words and marks.

use hourglass::prelude::*;

#[words("and class else false for fun if nil or print return super this true var while")]
#[words("( ) { } , . - + ; / * ! != = == > >= < <=")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Number,
    /// It has no escapes, and may run over several lines.
    #[regex(r#""[^"]*"?"#)]
    String,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
}

impl hourglass::kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")"), ("{", "}")];

    fn fault(self, text: &str, span: Span) -> Option<Diagnostic> {
        let is_unclosed = self == Token::String && !text[1..].ends_with('"');
        is_unclosed
            .then(|| Diagnostic::error("X0001", "this string is never closed", Span { end: span.start + 1, ..span }))
    }

    fn advice(character: char) -> Option<&'static str> {
        match character {
            '&' | '|' => Some("write `and` or `or`"),
            '\'' => Some("a string is written in double quotation marks"),
            '#' => Some("a comment starts with `//`"),
            _ => None,
        }
    }
}

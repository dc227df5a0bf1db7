//! The words and marks. The end of a line is a token too.

use hourglass::prelude::*;

#[words(r"read write go if stop = \= < =< >= > + - * / ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[regex(r"[0-9]+(\.[0-9]+)?")]
    Numeral,
    #[regex("[a-z]")]
    Variable,
    LineEnd,
}

impl hourglass::kit::Token for Token {
    const LAYOUT: Option<Layout<Self>> = Some(Layout::lines(Token::LineEnd).joined_within(&[]));
}

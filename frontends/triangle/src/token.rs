//! Triangle's lexicon.

use hourglass_kit::words;
use hourglass_source::{Diagnostic, Span};
use logos::Logos;

#[words("array begin const do else end func if in let of proc record then type var while")]
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r"![^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[regex("[0-9]+")] Integer,
    #[regex(r"'[\t -~]'", priority = 10)] Character,
    #[regex("[A-Za-z][A-Za-z0-9]*")] Identifier,
    #[regex(r"[-+*/=<>\\&@%^?]+")] Operator,

    #[token(".")] Dot,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token(",")] Comma,
    #[token(":=")] Becomes,
    #[token("~")] Is,
    #[token("(")] LeftParenthesis,
    #[token(")")] RightParenthesis,
    #[token("[")] LeftBracket,
    #[token("]")] RightBracket,
    #[token("{")] LeftBrace,
    #[token("}")] RightBrace,

    /// Something in quotes that is not one graphic character.
    #[regex(r#"'([^'\n]*')?|"([^"\n]*")?"#, priority = 1, allow_greedy = true)] BadCharacter,
}

impl hourglass_kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] =
        &[("(", ")"), ("[", "]"), ("{", "}"), ("begin", "end"), ("record", "end"), ("let", "in")];

    fn fault(self, _: &str, span: Span) -> Option<Diagnostic> {
        (self == Token::BadCharacter).then(|| crate::errors::bad_character(span))
    }
}

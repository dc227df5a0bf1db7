//! Triangle's lexicon.

use hourglass_kit::{Habit, words};
use hourglass_source::{Diagnostic, Span};
use logos::Logos;

use crate::extensions::is_on;

#[words("array begin const do else end func if in let of proc record then type var while")]
#[words("case enum for from nil out package pred rec repeat string succ to until where")]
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

    /// `Package$name`
    #[regex(r"[A-Za-z][A-Za-z0-9]*(\$[A-Za-z][A-Za-z0-9]*)+")] QualifiedName,
    #[regex(r#""[^"\n]*""#, priority = 5)] StringLiteral,

    /// Something in quotes that is not one graphic character.
    #[regex(r#"'([^'\n]*')?|"([^"\n]*")?"#, priority = 1, allow_greedy = true)] BadCharacter,
}

impl hourglass_kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
        ("begin", "end"),
        ("record", "end"),
        ("let", "in"),
        ("repeat", "until"),
        ("package", "end"),
    ];

    const HABITS: &'static [Habit] = crate::HABITS;

    /// Without its option, an extension's keyword is an ordinary name.
    fn under_options(self, options: &[String]) -> Self {
        let (extension, otherwise) = match self {
            Token::Repeat | Token::Until | Token::For | Token::From | Token::To => ("loops", Token::Identifier),
            Token::Case => ("case", Token::Identifier),
            Token::Out => ("modes", Token::Identifier),
            Token::Enum | Token::Succ | Token::Pred => ("enums", Token::Identifier),
            Token::String => ("fixed-strings", Token::Identifier),
            Token::Rec | Token::Nil => ("recursive-types", Token::Identifier),
            Token::Package | Token::Where => ("packages", Token::Identifier),
            Token::StringLiteral if !is_on("fixed-strings", options) => ("strings", Token::BadCharacter),
            Token::QualifiedName if is_on("packages", options) => return Token::Identifier,
            _ => return self,
        };
        if is_on(extension, options) { self } else { otherwise }
    }

    fn fault(self, _: &str, span: Span) -> Option<Diagnostic> {
        (self == Token::BadCharacter).then(|| crate::errors::bad_character(span))
    }
}

//! Triangle's lexicon.

use hourglass_source::{Diagnostic, Span};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r"![^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[regex("[0-9]+")] Integer,
    #[regex(r"'[\t -~]'", priority = 10)] Character,
    #[regex("[A-Za-z][A-Za-z0-9]*")] Identifier,
    #[regex(r"[-+*/=<>\\&@%^?]+")] Operator,

    #[token("array")] Array,
    #[token("begin")] Begin,
    #[token("const")] Const,
    #[token("do")] Do,
    #[token("else")] Else,
    #[token("end")] End,
    #[token("func")] Func,
    #[token("if")] If,
    #[token("in")] In,
    #[token("let")] Let,
    #[token("of")] Of,
    #[token("proc")] Proc,
    #[token("record")] Record,
    #[token("then")] Then,
    #[token("type")] Type,
    #[token("var")] Var,
    #[token("while")] While,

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

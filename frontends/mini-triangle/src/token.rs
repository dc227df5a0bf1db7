//! Mini-Triangle's lexicon.

use hourglass_kit::{Habit, words};
use logos::Logos;

#[words("begin const do else end if in let then var while")]
#[derive(Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r"![^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[regex("[0-9]+")] Integer,
    #[regex("[A-Za-z][A-Za-z0-9]*")] Identifier,
    /// Triangle's longer operators are recognised too, so that the checker can say whose they are.
    #[regex(r"[-+*/<>=\\]|<=|>=|//|/\\|\\/|\\=")] Operator,

    #[token(";")] Semicolon,
    #[token(":")] Colon,
    #[token(":=")] Becomes,
    #[token("~")] Is,
    #[token("(")] LeftParenthesis,
    #[token(")")] RightParenthesis,
}

impl hourglass_kit::Token for Token {
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")"), ("begin", "end"), ("let", "in")];

    const HABITS: &'static [Habit] = hourglass_triangle::HABITS;
}

//! The words and marks.

#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[rustfmt::skip]
pub enum Token {
    #[regex("[0-9]+")] Integer,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Identifier,
    #[token("def")] Def,    #[token("if")] If,     #[token("then")] Then,  #[token("else")] Else,
    #[token("=")] Equals,   #[token("+")] Plus,    #[token("-")] Minus,
    #[token(",")] Comma,    #[token(";")] Semicolon,
    #[token("(")] Open,     #[token(")")] Close,
}

impl hourglass::kit::Token for Token {}

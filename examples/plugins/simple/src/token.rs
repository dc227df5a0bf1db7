//! The words and marks.

#[hourglass::kit::words("def if then else = + - , ; ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token {
    #[regex("[0-9]+")]
    Integer,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
}

impl hourglass::kit::Token for Token {}

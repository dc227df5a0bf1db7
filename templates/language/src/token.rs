//! The words and marks. The grammar names them by their spelling.

#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
#[rustfmt::skip]
pub enum Token {
    #[regex("[0-9]+")] Integer,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")] Identifier,
    #[token("let")] Let,
    #[token("print")] Print,
    #[token("=")] Equals,
    #[token("+")] Plus,
    #[token("-")] Minus,
    #[token("*")] Times,
    #[token("/")] Divide,
    #[token(";")] Semicolon,
    #[token("(")] Open,
    #[token(")")] Close,
}

impl hourglass::kit::Token for Token {
    /// Each pair that `between` is used with belongs here, so that recovery can skip a whole group.
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")")];
}

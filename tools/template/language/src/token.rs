//! The words and marks. The grammar names them by their spelling.

#[hourglass::kit::words("let print = + - * / ; ( )")]
#[derive(logos::Logos, Clone, Copy, Debug, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
#[logos(skip(r"#[^\n]*", allow_greedy = true))]
pub enum Token {
    #[regex("[0-9]+")]
    Integer,
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Identifier,
}

impl hourglass::kit::Token for Token {
    /// Each pair that `between` is used with belongs here, so that recovery can skip a whole group.
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")")];
}

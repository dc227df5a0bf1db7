//! The operators.

use hourglass_kit::{Name, Part};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prefix {
    Negate,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Infix {
    Times,
    Divide,
    Remainder,
    Plus,
    Minus,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    /// `&`, which evaluates both its operands.
    And,
    /// `|`, likewise.
    Or,
    /// `&&`.
    AndThen,
    /// `||`.
    OrElse,
}

/// An operator, and the mark that it was written as. That is where its phrase fails.
#[derive(Clone, Copy, Debug)]
pub struct Operator<'a, Kind> {
    pub kind: Kind,
    pub mark: Name<'a>,
}

impl<'a, P: 'a, Kind: Copy> Part<'a, P> for Operator<'a, Kind> {
    fn name(self) -> Option<Name<'a>> {
        Some(self.mark)
    }

    fn words(self, label: &mut Vec<String>) {
        label.push(self.mark.text.to_owned());
    }
}

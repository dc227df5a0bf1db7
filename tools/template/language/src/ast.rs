//! The syntax tree.

use hourglass::prelude::*;

/// `tokens` also declares the types `Node`, `Nodes`, `Grammar` and `Rule` here.
#[derive(Clone, Copy, Debug, Default, Phrase)]
#[phrase(tokens = crate::token::Token)]
pub enum Phrase<'a> {
    Block(Nodes<'a>),
    Let(Name<'a>, Node<'a>),
    Print(Node<'a>),
    Integer(i32),
    Variable(Name<'a>),
    Negate(Node<'a>),
    Binary(Node<'a>, Arithmetic, Node<'a>),
    /// Stands in for what failed to parse.
    #[default]
    Error,
}

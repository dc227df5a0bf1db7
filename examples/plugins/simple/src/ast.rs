//! The syntax tree.

use hourglass::prelude::*;

#[derive(Clone, Copy, Debug, Default, Phrase)]
#[phrase(tokens = crate::token::Token)]
pub enum Phrase<'a> {
    Definitions(Nodes<'a>),
    /// `def name(parameters) = body`
    Definition(Name<'a>, Nodes<'a>, Node<'a>),
    Parameter(Name<'a>),
    Integer(i32),
    Variable(Name<'a>),
    Call(Name<'a>, Nodes<'a>),
    Binary(Node<'a>, Arithmetic, Node<'a>),
    /// `if a = b then c else d`
    If(Node<'a>, Node<'a>, Node<'a>, Node<'a>),
    #[default]
    Error,
}

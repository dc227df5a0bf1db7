//! The syntax tree.

use hourglass::prelude::*;

pub type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
pub enum Phrase<'a> {
    Block(&'a [Node<'a>]),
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

//! The syntax tree.

use hourglass::prelude::*;

pub type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
pub enum Phrase<'a> {
    Program(&'a [Node<'a>]),
    Assign(Node<'a>, Node<'a>),
    Read(Node<'a>),
    Write(Node<'a>),
    /// `go label`, with the condition of an `if` before it or without.
    Go(Option<Node<'a>>, Name<'a>),
    Stop,
    Compare(Node<'a>, Comparison, Node<'a>),
    Binary(Node<'a>, Arithmetic, Node<'a>),
    Numeral(f64),
    Variable(Name<'a>),
    #[default]
    Error,
}

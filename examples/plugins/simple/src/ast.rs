//! The syntax tree.

use hourglass::prelude::*;

pub type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default, Phrase)]
pub enum Phrase<'a> {
    Definitions(&'a [Node<'a>]),
    /// `def name(parameters) = body`
    Definition(Name<'a>, &'a [Node<'a>], Node<'a>),
    Parameter(Name<'a>),
    Integer(i32),
    Variable(Name<'a>),
    Call(Name<'a>, &'a [Node<'a>]),
    Binary(Node<'a>, Arithmetic, Node<'a>),
    /// `if a = b then c else d`
    If([Node<'a>; 4]),
    #[default]
    Error,
}

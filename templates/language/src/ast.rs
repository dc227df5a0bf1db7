//! The syntax tree.

use hourglass::prelude::*;

pub type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default)]
pub enum Phrase<'a> {
    Block(&'a [Node<'a>]),
    Let(Name<'a>, Node<'a>),
    Print(Node<'a>),
    Integer(&'a str),
    Variable(Name<'a>),
    Binary(Arithmetic, Node<'a>, Node<'a>),
    /// Stands in for what failed to parse.
    #[default]
    Error,
}

impl<'a> hourglass::kit::Phrase<'a> for Phrase<'a> {
    fn children(self, mut visit: impl FnMut(Node<'a>)) {
        match self {
            Phrase::Block(statements) => statements.iter().copied().for_each(visit),
            Phrase::Let(_, value) | Phrase::Print(value) => visit(value),
            Phrase::Binary(_, left, right) => [left, right].into_iter().for_each(visit),
            Phrase::Integer(_) | Phrase::Variable(_) | Phrase::Error => {}
        }
    }

    fn name(self) -> Option<Name<'a>> {
        match self {
            Phrase::Let(name, _) | Phrase::Variable(name) => Some(name),
            _ => None,
        }
    }
}

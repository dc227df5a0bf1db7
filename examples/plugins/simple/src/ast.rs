//! The syntax tree.

use hourglass::prelude::*;

pub type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;

#[derive(Clone, Copy, Debug, Default)]
#[rustfmt::skip]
pub enum Phrase<'a> {
    Program(&'a [Node<'a>]),
    Definition { name: Name<'a>, parameters: &'a [Node<'a>], body: Node<'a> },
    Parameter(Name<'a>),
    Integer(&'a str),
    Variable(Name<'a>),
    Call(Name<'a>, &'a [Node<'a>]),
    Binary(Arithmetic, [Node<'a>; 2]),
    /// `if a = b then c else d`
    If([Node<'a>; 4]),
    #[default]
    Error,
}

impl<'a> hourglass::kit::Phrase<'a> for Phrase<'a> {
    fn children(self, visit: impl FnMut(Node<'a>)) {
        match self {
            Phrase::Program(nodes) | Phrase::Call(_, nodes) => nodes.iter().copied().for_each(visit),
            Phrase::Definition { parameters, body, .. } => parameters.iter().copied().chain([body]).for_each(visit),
            Phrase::Binary(_, operands) => operands.into_iter().for_each(visit),
            Phrase::If(parts) => parts.into_iter().for_each(visit),
            Phrase::Parameter(_) | Phrase::Integer(_) | Phrase::Variable(_) | Phrase::Error => {}
        }
    }

    fn name(self) -> Option<Name<'a>> {
        match self {
            Self::Definition { name, .. } | Self::Parameter(name) => Some(name),
            Self::Variable(name) | Self::Call(name, _) => Some(name),
            _ => None,
        }
    }
}

//! The syntax tree.

use hourglass::prelude::*;

pub type Node<'a> = &'a hourglass::kit::Node<Phrase<'a>>;
pub type Nodes<'a> = &'a [Node<'a>];

#[derive(Clone, Copy, Debug, Default, Phrase)]
pub enum Phrase<'a> {
    Program(Nodes<'a>),
    /// `class name < superclass { methods }`
    Class(Name<'a>, Option<Node<'a>>, Nodes<'a>),
    /// `name(parameters) { statements }`, after `fun` or in a class.
    Function(Name<'a>, Nodes<'a>, Nodes<'a>),
    Parameter(Name<'a>),
    Var(Name<'a>, Option<Node<'a>>),

    Block(Nodes<'a>),
    /// An expression whose value is not used.
    Discard(Node<'a>),
    Print(Node<'a>),
    Return(Option<Node<'a>>),
    If(Node<'a>, Node<'a>, Option<Node<'a>>),
    While(Node<'a>, Node<'a>),
    /// `for (start; condition; step) body`
    For([Option<Node<'a>>; 3], Node<'a>),

    Assign(Node<'a>, Node<'a>),
    Binary(Node<'a>, Name<'a>, Node<'a>),
    Unary(Name<'a>, Node<'a>),
    /// `callee(arguments)`, with the place of the `)`.
    Call(Node<'a>, Nodes<'a>, Span),
    /// `object.name`
    Property(Node<'a>, Name<'a>),
    /// `super.name`
    Super(Name<'a>),
    This,
    Variable(Name<'a>),
    Parenthesised(Node<'a>),
    Number(f64),
    /// With its quotation marks.
    String(&'a str),
    Boolean(bool),
    Nil,

    #[default]
    Error,
}

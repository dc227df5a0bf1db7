//! The syntax tree.

use hourglass_kit::Name;
use hourglass_source::Span;

pub type Node<'a> = &'a hourglass_kit::Node<Phrase<'a>>;
pub type Nodes<'a> = &'a [Node<'a>];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Divide,
    Less,
    LessOrEqual,
    Equal,
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        match self {
            Operator::Plus => "+",
            Operator::Minus => "-",
            Operator::Times => "*",
            Operator::Divide => "/",
            Operator::Less => "<",
            Operator::LessOrEqual => "<=",
            Operator::Equal => "=",
        }
    }
}

#[derive(Clone, Copy, Debug, Default, hourglass_kit::Phrase)]
#[phrase(kind = Phrase::kind)]
#[rustfmt::skip]
pub enum Phrase<'a> {
    Program(Nodes<'a>),
    Class { name: Name<'a>, parent: Option<Node<'a>>, features: Nodes<'a> },
    Method { name: Name<'a>, formals: Nodes<'a>, result: Node<'a>, body: Node<'a> },
    Attribute { name: Name<'a>, declared: Node<'a>, value: Option<Node<'a>> },
    Formal { name: Name<'a>, declared: Node<'a> },
    /// One variable of a `let`.
    Binding { name: Name<'a>, declared: Node<'a>, value: Option<Node<'a>> },
    /// One branch of a `case`.
    Branch { name: Name<'a>, declared: Node<'a>, body: Node<'a> },
    /// A use of a class's name, or of `SELF_TYPE`.
    TypeName(&'a str),

    Assign { target: Node<'a>, value: Node<'a> },
    /// `receiver@class.method(arguments)`. Without a receiver it is `self`.
    Dispatch { receiver: Option<Node<'a>>, class: Option<Node<'a>>, method: Name<'a>, arguments: Nodes<'a> },
    If { condition: Node<'a>, then: Node<'a>, otherwise: Node<'a> },
    While { condition: Node<'a>, body: Node<'a> },
    Block(Nodes<'a>),
    Let { bindings: Nodes<'a>, body: Node<'a> },
    Case { subject: Node<'a>, branches: Nodes<'a> },
    New(Node<'a>),
    IsVoid(Node<'a>),
    Negate(Node<'a>),
    Not(Node<'a>),
    Binary { left: Node<'a>, #[phrase(show = Operator::symbol)] operator: Operator, at: Span, right: Node<'a> },
    Identifier(&'a str),
    Integer(&'a str),
    /// A string literal as it is written.
    String(&'a str),
    Boolean(bool),

    #[default]
    Error,
}

/// The part of a phrase that says what it is. For a class or a feature, that is what others rely on.
pub fn heading(node: Node) -> Span {
    match node.phrase {
        Phrase::Program(_) => Span::NONE,
        Phrase::Class { name, parent, .. } => {
            Span { end: parent.map_or(name.span, |parent| parent.span).end, ..node.span }
        }
        Phrase::Method { name, result: last, .. } | Phrase::Attribute { name, declared: last, .. } => {
            name.span.to(last.span)
        }
        _ => node.span,
    }
}

impl<'a> Phrase<'a> {
    /// The type that a declaration is written with; a method's result type.
    pub fn declared(self) -> Option<Node<'a>> {
        use Phrase::*;
        match self {
            Attribute { declared, .. }
            | Formal { declared, .. }
            | Binding { declared, .. }
            | Branch { declared, .. } => Some(declared),
            Method { result, .. } => Some(result),
            _ => None,
        }
    }

    /// A class's features, a method's formals, or a program's classes.
    pub fn members(self) -> Nodes<'a> {
        match self {
            Phrase::Program(members)
            | Phrase::Class { features: members, .. }
            | Phrase::Method { formals: members, .. } => members,
            _ => &[],
        }
    }

    /// The word of an identifier or a type name.
    pub fn word(self) -> &'a str {
        if let Phrase::Identifier(word) | Phrase::TypeName(word) = self { word } else { "" }
    }

    /// What the manual calls a phrase, where that is not its variant's name.
    fn kind(self) -> Option<&'static str> {
        matches!(self, Phrase::Dispatch { class: Some(_), .. }).then_some("StaticDispatch")
    }
}

//! The syntax tree.

use hourglass_kit::Name;
use hourglass_source::Span;

use crate::operators::{Infix, Operator, Prefix};
use crate::types::Primitive;

pub type Node<'a> = &'a hourglass_kit::Node<Phrase<'a>>;
pub type Nodes<'a> = &'a [Node<'a>];
/// Modifiers, or the parts of a qualified name.
pub type Words<'a> = &'a [Name<'a>];

#[derive(Clone, Copy, Debug, Default, hourglass_kit::Phrase)]
#[rustfmt::skip]
pub enum Phrase<'a> {
    Program(Nodes<'a>),
    /// One file.
    Unit { package: Words<'a>, imports: Nodes<'a>, declaration: Node<'a> },
    /// A file that declares nothing, as Java allows.
    UnitWithoutType { imports: Nodes<'a> },
    /// `import a.b.C;`
    Import(Words<'a>),
    /// `import a.b.*;`
    ImportOnDemand(Words<'a>),

    Class { modifiers: Words<'a>, name: Name<'a>, superclass: Option<Node<'a>>, interfaces: Nodes<'a>, members: Nodes<'a> },
    Interface { modifiers: Words<'a>, name: Name<'a>, interfaces: Nodes<'a>, members: Nodes<'a> },
    Field { modifiers: Words<'a>, ty: Node<'a>, name: Name<'a>, value: Option<Node<'a>> },
    Method { modifiers: Words<'a>, ty: Node<'a>, name: Name<'a>, formals: Nodes<'a>, body: Option<Node<'a>> },
    Constructor { modifiers: Words<'a>, name: Name<'a>, formals: Nodes<'a>, body: Option<Node<'a>> },
    Formal { ty: Node<'a>, name: Name<'a> },

    Void,
    Primitive(#[phrase(show = Primitive::keyword)] Primitive),
    TypeName(Words<'a>),
    ArrayType(Node<'a>),

    Local { ty: Node<'a>, name: Name<'a>, value: Option<Node<'a>> },
    Block(Nodes<'a>),
    Empty,
    /// An expression as a statement.
    Evaluate(Node<'a>),
    If { condition: Node<'a>, then: Node<'a>, otherwise: Option<Node<'a>> },
    While { condition: Node<'a>, body: Node<'a> },
    For { start: Option<Node<'a>>, condition: Option<Node<'a>>, step: Option<Node<'a>>, body: Node<'a> },
    Return(Option<Node<'a>>),

    Integer(&'a str),
    /// A literal as it is written.
    Character(&'a str),
    String(&'a str),
    Boolean(bool),
    Null,
    This,
    /// A variable or a field; or, before a dot, perhaps a type or a package.
    Identifier(Name<'a>),
    /// `object.name`, where the object may turn out to be a type or a package.
    Select { object: Node<'a>, name: Name<'a> },
    Call { receiver: Option<Node<'a>>, name: Name<'a>, arguments: Nodes<'a> },
    Index { array: Node<'a>, index: Node<'a> },
    New { class: Node<'a>, arguments: Nodes<'a> },
    NewArray { element: Node<'a>, length: Node<'a> },
    Cast { ty: Node<'a>, operand: Node<'a> },
    InstanceOf { operand: Node<'a>, ty: Node<'a> },
    Parenthesised(Node<'a>),
    Unary { operator: Operator<'a, Prefix>, operand: Node<'a> },
    Binary { left: Node<'a>, operator: Operator<'a, Infix>, right: Node<'a> },
    Assign { target: Node<'a>, value: Node<'a> },

    #[default]
    Error,
}

impl<'a> Phrase<'a> {
    pub fn modifiers(self) -> Words<'a> {
        match self {
            Phrase::Class { modifiers, .. }
            | Phrase::Interface { modifiers, .. }
            | Phrase::Field { modifiers, .. }
            | Phrase::Method { modifiers, .. }
            | Phrase::Constructor { modifiers, .. } => modifiers,
            _ => &[],
        }
    }

    /// Whether a declaration is written with a modifier.
    pub fn is(self, modifier: &str) -> bool {
        self.modifiers().iter().any(|word| word.text == modifier)
    }

    /// The parameters of a method or a constructor.
    pub fn formals(self) -> Nodes<'a> {
        if let Phrase::Method { formals, .. } | Phrase::Constructor { formals, .. } = self { formals } else { &[] }
    }

    pub fn is_statement(self) -> bool {
        use Phrase::*;
        matches!(
            self,
            Local { .. } | Block(_) | Empty | Evaluate(_) | If { .. } | While { .. } | For { .. } | Return(_)
        )
    }
}

/// A qualified name as it is written.
pub fn dotted(path: Words) -> String {
    path.iter().map(|part| part.text).collect::<Vec<_>>().join(".")
}

pub fn span_of(path: Words) -> Span {
    path.first().zip(path.last()).map_or(Span::NONE, |(first, last)| first.span.to(last.span))
}

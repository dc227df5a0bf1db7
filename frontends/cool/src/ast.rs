//! The syntax tree.

use hourglass_kit::Name;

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

#[derive(Clone, Copy, Debug, Default)]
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
    Binary { left: Node<'a>, operator: Operator, at: hourglass_source::Span, right: Node<'a> },
    Identifier(&'a str),
    Integer(&'a str),
    /// A string literal as it is written.
    String(&'a str),
    Boolean(bool),

    #[default]
    Error,
}

impl<'a> Phrase<'a> {
    /// The name that a declaration introduces.
    pub fn name(self) -> Name<'a> {
        use Phrase::*;
        match self {
            Class { name, .. } | Method { name, .. } | Attribute { name, .. } => name,
            Formal { name, .. } | Binding { name, .. } | Branch { name, .. } => name,
            _ => Name::default(),
        }
    }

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
}

impl<'a> hourglass_kit::Phrase<'a> for Phrase<'a> {
    fn children(self, mut visit: impl FnMut(Node<'a>)) {
        use Phrase::*;
        let mut all = |nodes: &[Node<'a>]| nodes.iter().for_each(|&node| visit(node));
        match self {
            TypeName(_) | Identifier(_) | Integer(_) | String(_) | Boolean(_) | Error => {}
            Formal { declared: only, .. } | New(only) | IsVoid(only) | Negate(only) | Not(only) => all(&[only]),
            Program(items) | Block(items) => all(items),
            Class { parent, features, .. } => [parent.as_slice(), features].into_iter().for_each(all),
            Method { formals, result, body, .. } => [formals, &[result, body]].into_iter().for_each(all),
            Attribute { declared, value, .. } | Binding { declared, value, .. } => {
                [&[declared], value.as_slice()].into_iter().for_each(all)
            }
            Branch { declared, body, .. } => all(&[declared, body]),
            Assign { target, value } => all(&[target, value]),
            Dispatch { receiver, class, arguments, .. } => {
                [receiver.as_slice(), class.as_slice(), arguments].into_iter().for_each(all)
            }
            If { condition, then, otherwise } => all(&[condition, then, otherwise]),
            While { condition, body } => all(&[condition, body]),
            Let { bindings, body } => [bindings, &[body]].into_iter().for_each(all),
            Case { subject, branches } => [&[subject], branches].into_iter().for_each(all),
            Binary { left, right, .. } => all(&[left, right]),
        }
    }

    fn label(self) -> String {
        use Phrase::*;
        let (kind, word) = match self {
            Program(_) => ("Program", ""),
            Class { name, .. } => ("Class", name.text),
            Method { name, .. } => ("Method", name.text),
            Attribute { name, .. } => ("Attribute", name.text),
            Formal { name, .. } => ("Formal", name.text),
            Binding { name, .. } => ("Binding", name.text),
            Branch { name, .. } => ("Branch", name.text),
            TypeName(word) => ("TypeName", word),
            Assign { .. } => ("Assign", ""),
            Dispatch { method, class: None, .. } => ("Dispatch", method.text),
            Dispatch { method, .. } => ("StaticDispatch", method.text),
            If { .. } => ("If", ""),
            While { .. } => ("While", ""),
            Block(_) => ("Block", ""),
            Let { .. } => ("Let", ""),
            Case { .. } => ("Case", ""),
            New(_) => ("New", ""),
            IsVoid(_) => ("IsVoid", ""),
            Negate(_) => ("Negate", ""),
            Not(_) => ("Not", ""),
            Binary { operator, .. } => ("Binary", operator.symbol()),
            Identifier(word) => ("Identifier", word),
            Integer(digits) => ("Integer", digits),
            String(literal) => ("String", literal),
            Boolean(value) => ("Boolean", if value { "true" } else { "false" }),
            Error => ("Error", ""),
        };
        format!("{kind} {word}").trim_end().to_owned()
    }
}

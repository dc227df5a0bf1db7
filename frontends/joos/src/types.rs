//! Joos's types. An array's elements are never arrays, so a type is a small value and needs no table.

use std::fmt;
use std::hash::{Hash, Hasher};

use hourglass_kit::{Name, Show};

use crate::ast::{Node, Nodes, Phrase};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    Boolean,
    Byte,
    Short,
    Char,
    Int,
}

impl Primitive {
    pub const ALL: [Primitive; 5] =
        [Primitive::Boolean, Primitive::Byte, Primitive::Short, Primitive::Char, Primitive::Int];

    pub fn keyword(self) -> &'static str {
        ["boolean", "byte", "short", "char", "int"][self as usize]
    }

    /// Whether every value of `other` is one of this type.
    pub fn includes(self, other: Primitive) -> bool {
        use Primitive::*;
        self == other || matches!((self, other), (Int, Byte | Short | Char) | (Short, Byte))
    }

    /// The least value and the number of values, for a type that is narrower than `int`.
    pub fn range(self) -> Option<(i32, i32)> {
        match self {
            Primitive::Byte => Some((-128, 256)),
            Primitive::Short => Some((-32768, 65536)),
            Primitive::Char => Some((0, 65536)),
            Primitive::Boolean | Primitive::Int => None,
        }
    }
}

/// A class or an interface, as its declaration.
#[derive(Clone, Copy)]
pub struct Class<'a>(pub Node<'a>);

impl PartialEq for Class<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.0.id == other.0.id
    }
}

impl Eq for Class<'_> {}

impl Hash for Class<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.id.hash(state);
    }
}

impl<'a> Class<'a> {
    pub fn name(self) -> Name<'a> {
        self.0.name()
    }

    pub fn is_interface(self) -> bool {
        matches!(self.0.phrase, Phrase::Interface { .. })
    }

    pub fn is_abstract(self) -> bool {
        self.is_interface() || self.0.phrase.is("abstract")
    }

    /// The name after a class's `extends`.
    pub fn written_superclass(self) -> Option<Node<'a>> {
        if let Phrase::Class { superclass, .. } = self.0.phrase { superclass } else { None }
    }

    /// The names after a class's `implements`, or an interface's `extends`.
    pub fn written_interfaces(self) -> Nodes<'a> {
        if let Phrase::Class { interfaces, .. } | Phrase::Interface { interfaces, .. } = self.0.phrase {
            interfaces
        } else {
            &[]
        }
    }

    pub fn fields(self) -> impl Iterator<Item = Node<'a>> {
        self.members().filter(|member| matches!(member.phrase, Phrase::Field { .. }))
    }

    pub fn methods(self) -> impl Iterator<Item = Node<'a>> {
        self.members().filter(|member| matches!(member.phrase, Phrase::Method { .. }))
    }

    pub fn constructors(self) -> impl Iterator<Item = Node<'a>> {
        self.members().filter(|member| matches!(member.phrase, Phrase::Constructor { .. }))
    }

    fn members(self) -> impl Iterator<Item = Node<'a>> {
        let members: Nodes<'a> = match self.0.phrase {
            Phrase::Class { members, .. } | Phrase::Interface { members, .. } => members,
            _ => &[],
        };
        members.iter().copied()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element<'a> {
    Primitive(Primitive),
    Class(Class<'a>),
}

impl<'a> Element<'a> {
    pub fn ty(self) -> Type<'a> {
        match self {
            Element::Primitive(primitive) => Type::Primitive(primitive),
            Element::Class(class) => Type::Class(class),
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Type<'a> {
    /// The type of a phrase with an error in it. It fits everywhere, so that one error makes no more.
    #[default]
    Unknown,
    Void,
    Null,
    Primitive(Primitive),
    Class(Class<'a>),
    Array(Element<'a>),
}

impl<'a> Type<'a> {
    pub const BOOLEAN: Self = Type::Primitive(Primitive::Boolean);
    pub const INT: Self = Type::Primitive(Primitive::Int);
    pub const CHAR: Self = Type::Primitive(Primitive::Char);
    pub const CHARS: Self = Type::Array(Element::Primitive(Primitive::Char));

    pub fn is_numeric(self) -> bool {
        matches!(self, Type::Primitive(primitive) if primitive != Primitive::Boolean)
    }

    pub fn is_reference(self) -> bool {
        matches!(self, Type::Null | Type::Class(_) | Type::Array(_))
    }

    pub fn class(self) -> Option<Class<'a>> {
        if let Type::Class(class) = self { Some(class) } else { None }
    }

    /// The type of an array of these.
    pub fn array(self) -> Self {
        match self {
            Type::Primitive(primitive) => Type::Array(Element::Primitive(primitive)),
            Type::Class(class) => Type::Array(Element::Class(class)),
            _ => Type::Unknown,
        }
    }
}

impl fmt::Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Unknown => f.write_str("?"),
            Type::Void => f.write_str("void"),
            Type::Null => f.write_str("null"),
            Type::Primitive(primitive) => f.write_str(primitive.keyword()),
            Type::Class(class) => f.write_str(class.name().text),
            Type::Array(element) => write!(f, "{}[]", element.ty()),
        }
    }
}

impl Show for Type<'_> {
    fn show(&self) -> String {
        if *self == Type::Unknown { String::new() } else { self.to_string() }
    }
}

impl Show for Class<'_> {
    fn show(&self) -> String {
        self.name().to_string()
    }
}

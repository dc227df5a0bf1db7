//! The inheritance graph, and the types that it orders. The kit's table has the graph, and this adds `SELF_TYPE`.

use hourglass_kit::{ClassRef, ClassTable, Heading, Name};

use crate::ast::{Node, Phrase};
use crate::basic;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Type {
    /// The type of a phrase with an error in it. It conforms both ways, so that one error makes no more.
    #[default]
    Unknown,
    Class(ClassRef),
    /// `SELF_TYPE` as written in a class: the manual's SELF_TYPE with the subscript C.
    SelfOf(ClassRef),
}

impl Type {
    pub const OBJECT: Type = Type::Class(basic::OBJECT);
    pub const INT: Type = Type::Class(basic::INT);
    pub const BOOL: Type = Type::Class(basic::BOOL);
    pub const STRING: Type = Type::Class(basic::STRING);

    /// The class whose methods a value of this type is known to have.
    pub fn class(self) -> Option<ClassRef> {
        if let Type::Class(class) | Type::SelfOf(class) = self { Some(class) } else { None }
    }
}

pub struct Classes<'a>(ClassTable<'a, Phrase<'a>>);

impl<'a> std::ops::Deref for Classes<'a> {
    type Target = ClassTable<'a, Phrase<'a>>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<'a> Classes<'a> {
    /// `is_sound` says whether a class's heading was parsed without trouble.
    pub fn new(program: Node<'a>, is_sound: impl Fn(Node<'a>) -> bool) -> Self {
        let [object, others @ ..] =
            basic::CLASSES.map(|(class, name)| Heading::standard(name).final_if(basic::is_value(class)));
        let written = program.phrase.members().iter().map(|&class| {
            let parent = match class.phrase {
                Phrase::Class { parent: Some(parent), .. } => {
                    Some(Name { text: parent.phrase.word(), span: parent.span })
                }
                _ => None,
            };
            let is_reserved = class.name().text == "SELF_TYPE";
            Heading::written(class).inheriting(parent).doubtful_if(is_reserved || !is_sound(class))
        });
        Classes(ClassTable::new(object, others.into_iter().chain(written)).without_name("SELF_TYPE"))
    }

    /// The manual's ≤.
    pub fn conforms(&self, lower: Type, upper: Type) -> bool {
        match (lower, upper) {
            (Type::Unknown, _) | (_, Type::Unknown) | (Type::SelfOf(_), Type::SelfOf(_)) => true,
            (Type::Class(_), Type::SelfOf(_)) => false,
            (Type::Class(lower) | Type::SelfOf(lower), Type::Class(upper)) => self.0.conforms(lower, upper),
        }
    }

    /// The manual's join, ⊔.
    pub fn least_upper_bound(&self, one: Type, other: Type) -> Type {
        match (one.class(), other.class()) {
            _ if one == other => one,
            (Some(one), Some(other)) => self.0.least_upper_bound(one, other).map_or(Type::Unknown, Type::Class),
            _ => Type::Unknown,
        }
    }

    pub fn describe(&self, ty: Type) -> &'a str {
        match ty {
            Type::Unknown => "",
            Type::Class(class) => self[class].name,
            Type::SelfOf(_) => "SELF_TYPE",
        }
    }
}

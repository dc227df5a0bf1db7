//! The five basic classes and their methods.

use crate::classes::ClassId;

/// The basic classes, in the order of their ids.
pub const CLASSES: [&str; 5] = ["Object", "IO", "Int", "Bool", "String"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Basic {
    Abort,
    TypeName,
    Copy,
    OutString,
    OutInt,
    InString,
    InInt,
    Length,
    Concat,
    Substr,
}

#[derive(Debug)]
pub struct BasicMethod {
    pub which: Basic,
    pub class: ClassId,
    pub name: &'static str,
    pub formals: &'static [ClassId],
    /// `None` is `SELF_TYPE`.
    pub result: Option<ClassId>,
}

const fn method(
    which: Basic,
    class: ClassId,
    name: &'static str,
    formals: &'static [ClassId],
    result: Option<ClassId>,
) -> BasicMethod {
    BasicMethod { which, class, name, formals, result }
}

pub static METHODS: [BasicMethod; 10] = [
    method(Basic::Abort, ClassId::OBJECT, "abort", &[], Some(ClassId::OBJECT)),
    method(Basic::TypeName, ClassId::OBJECT, "type_name", &[], Some(ClassId::STRING)),
    method(Basic::Copy, ClassId::OBJECT, "copy", &[], None),
    method(Basic::OutString, ClassId::IO, "out_string", &[ClassId::STRING], None),
    method(Basic::OutInt, ClassId::IO, "out_int", &[ClassId::INT], None),
    method(Basic::InString, ClassId::IO, "in_string", &[], Some(ClassId::STRING)),
    method(Basic::InInt, ClassId::IO, "in_int", &[], Some(ClassId::INT)),
    method(Basic::Length, ClassId::STRING, "length", &[], Some(ClassId::INT)),
    method(Basic::Concat, ClassId::STRING, "concat", &[ClassId::STRING], Some(ClassId::STRING)),
    method(Basic::Substr, ClassId::STRING, "substr", &[ClassId::INT, ClassId::INT], Some(ClassId::STRING)),
];

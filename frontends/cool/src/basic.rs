//! The five basic classes and their methods.

use hourglass_kit::ClassRef;

pub const OBJECT: ClassRef = ClassRef::ROOT;
pub const IO: ClassRef = ClassRef(1);
pub const INT: ClassRef = ClassRef(2);
pub const BOOL: ClassRef = ClassRef(3);
pub const STRING: ClassRef = ClassRef(4);

/// The basic classes, which come first in the table.
pub const CLASSES: [(ClassRef, &str); 5] =
    [(OBJECT, "Object"), (IO, "IO"), (INT, "Int"), (BOOL, "Bool"), (STRING, "String")];

/// Whether a class is `Int`, `Bool` or `String`, whose objects are plain values and which have no descendants.
pub fn is_value(class: ClassRef) -> bool {
    matches!(class, INT | BOOL | STRING)
}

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
    pub class: ClassRef,
    pub name: &'static str,
    pub formals: &'static [ClassRef],
    /// `None` is `SELF_TYPE`.
    pub result: Option<ClassRef>,
}

const fn method(
    which: Basic,
    class: ClassRef,
    name: &'static str,
    formals: &'static [ClassRef],
    result: Option<ClassRef>,
) -> BasicMethod {
    BasicMethod { which, class, name, formals, result }
}

pub static METHODS: [BasicMethod; 10] = [
    method(Basic::Abort, OBJECT, "abort", &[], Some(OBJECT)),
    method(Basic::TypeName, OBJECT, "type_name", &[], Some(STRING)),
    method(Basic::Copy, OBJECT, "copy", &[], None),
    method(Basic::OutString, IO, "out_string", &[STRING], None),
    method(Basic::OutInt, IO, "out_int", &[INT], None),
    method(Basic::InString, IO, "in_string", &[], Some(STRING)),
    method(Basic::InInt, IO, "in_int", &[], Some(INT)),
    method(Basic::Length, STRING, "length", &[], Some(INT)),
    method(Basic::Concat, STRING, "concat", &[STRING], Some(STRING)),
    method(Basic::Substr, STRING, "substr", &[INT, INT], Some(STRING)),
];

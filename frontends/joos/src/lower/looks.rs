//! How a failure's report and the page show Joos's values, where the IR keeps them differently.

use hourglass_ir::{ClassId, Look, Seen};

use super::Lowering;
use crate::ast::Node;
use crate::types::Type;

/// A `char` is kept as an integer.
fn character(value: Seen) -> Option<char> {
    Some(char::from_u32(value.integer()? as u32).unwrap_or(char::REPLACEMENT_CHARACTER))
}

fn look_of_character(value: Seen) -> Option<Look> {
    Some(Look::Text(format!("{:?}", character(value)?)))
}

fn look_of_array<'s>(array: Seen<'s>, look_of_element: fn(Seen<'s>) -> Option<Look<'s>>) -> Option<Look<'s>> {
    Some(Look::List(array.field("elements")?.elements().filter_map(look_of_element).collect()))
}

/// A string is an object around an array, which is an object around a vector.
fn look_of_string(string: Seen) -> Option<Look> {
    let mut characters: Vec<_> = string.field("chars")?.field("elements")?.elements().filter_map(character).collect();
    if let Some(last) = characters.get_mut(Seen::MOST_ELEMENTS - 1) {
        *last = '…';
    }
    Some(Look::Text(format!("{:?}", String::from_iter(characters))))
}

impl<'a> Lowering<'_, 'a> {
    /// For a variable, a static field or a method.
    pub(super) fn show_declared(&self, declaration: Node<'a>) {
        if self.analysis.ty(declaration) == Type::CHAR {
            self.program.show_declared(declaration.name().span, look_of_character);
        }
    }

    pub(super) fn show_field(&self, declaration: Node<'a>) {
        if self.analysis.ty(declaration) == Type::CHAR {
            self.program.show_field(self.declarations.field(declaration), look_of_character);
        }
    }

    /// For the objects of a class or an array type.
    pub(super) fn show_objects(&self, ty: Type<'a>, class: ClassId) {
        let program = self.program;
        match ty {
            Type::CHARS => program.show_objects(class, |array| look_of_array(array, look_of_character)),
            Type::Array(_) => program.show_objects(class, |array| look_of_array(array, |any| Some(Look::Like(any)))),
            _ if ty == self.analysis.string() => program.show_objects(class, look_of_string),
            _ => {}
        }
    }
}

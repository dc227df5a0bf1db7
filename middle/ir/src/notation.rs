//! How a language's values are shown, in a failure's report and on the page.
//!
//! By default they are shown as the IR has them. A front end that keeps a list as a count and a vector can do better:
//!
//! ```
//! use hourglass_ir_core::{Arena, Look, Program};
//!
//! let arena = Arena::new();
//! let program = Program::new(&arena);
//! let list = program.add_class("List", None);
//! program.show_objects(list, |list| {
//!     let count = list.field("count")?.integer()?;
//!     Some(Look::List(list.field("items")?.elements().take(count as usize).map(Look::Like).collect()))
//! });
//! ```

use std::cell::RefCell;
use std::rc::Rc;

use hourglass_source::Span;
use rustc_hash::FxHashMap;

use crate::{ClassId, FieldId, Program, Type};

/// How the source language writes values, for failure reports.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Notation {
    /// The null reference.
    pub null: &'static str,
    /// What stands between a field's name and its value.
    pub binds: &'static str,
}

/// How a value is to be shown.
#[derive(Clone)]
#[non_exhaustive]
pub enum Look<'s> {
    /// As this text.
    Text(String),
    /// As another value is, such as the one in a box.
    Like(Seen<'s>),
    /// As a name and some named parts.
    Object(String, Vec<(String, Look<'s>)>),
    /// As a list.
    List(Vec<Look<'s>>),
}

/// A value in a program that has stopped. It may be only half made, so each question may have no answer.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Seen<'s> {
    machine: &'s dyn Inspect,
    /// Its type.
    pub ty: Type,
    /// A scalar as the machine keeps it, or where an aggregate is.
    pub bits: i64,
}

/// Answers the questions of [`Seen`], for one machine.
pub trait Inspect {
    /// A part of an object or a record.
    fn field(&self, value: Seen, name: &str) -> Option<Seen<'_>>;

    /// An element of a vector or an array.
    fn element(&self, value: Seen, index: i64) -> Option<Seen<'_>>;

    /// An object's class.
    fn class(&self, value: Seen) -> Option<ClassId>;

    /// The start of a string.
    fn text(&self, value: Seen) -> Option<String>;

    /// A value as a report would write it.
    fn written(&self, value: Seen) -> String;
}

impl<'s> Seen<'s> {
    /// More elements than any display shows.
    pub const MOST_ELEMENTS: usize = 64;

    /// A value of a machine's.
    pub fn new(machine: &'s dyn Inspect, ty: Type, bits: i64) -> Self {
        Seen { machine, ty, bits }
    }

    /// A part of an object or a record. Null has none.
    pub fn field(self, name: &str) -> Option<Seen<'s>> {
        self.machine.field(self, name)
    }

    /// The first [`MOST_ELEMENTS`](Self::MOST_ELEMENTS) of a vector or an array.
    pub fn elements(self) -> impl Iterator<Item = Seen<'s>> {
        (0..Self::MOST_ELEMENTS as i64).map_while(move |index| self.machine.element(self, index))
    }

    /// An object's class, unless it is null.
    pub fn class(self) -> Option<ClassId> {
        self.machine.class(self)
    }

    /// An integer or a byte; or a truth value, as 0 or 1.
    pub fn integer(self) -> Option<i32> {
        self.ty.range().map(|_| self.bits as i32)
    }

    /// A string, or the start of a long one.
    pub fn text(self) -> Option<String> {
        self.machine.text(self)
    }

    /// The value as a report would write it, to be part of a [`Look::Text`]. What lies deep inside is left out.
    pub fn written(self) -> String {
        self.machine.written(self)
    }
}

/// Gives a value's look, or `None` for the default.
type Rule = Rc<dyn for<'s> Fn(Seen<'s>) -> Option<Look<'s>>>;

#[derive(Clone, Default)]
pub(crate) struct Looks {
    by_class: RefCell<FxHashMap<ClassId, Rule>>,
    by_field: RefCell<FxHashMap<FieldId, Rule>>,
    /// Passes make new variables, but keep their declarations.
    by_declaration: RefCell<FxHashMap<Span, Rule>>,
}

impl Program<'_> {
    /// Says how the objects of a class are shown, and those of each descendant that has no rule of its own.
    pub fn show_objects(&self, class: ClassId, rule: impl for<'s> Fn(Seen<'s>) -> Option<Look<'s>> + 'static) {
        self.looks.by_class.borrow_mut().insert(class, Rc::new(rule));
    }

    /// Says how the variable or the function's result that is declared at a span is shown. This is for a type that the IR
    /// does not tell apart, such as a character that is kept as an integer.
    pub fn show_declared(&self, declaration: Span, rule: impl for<'s> Fn(Seen<'s>) -> Option<Look<'s>> + 'static) {
        if !declaration.is_none() {
            self.looks.by_declaration.borrow_mut().insert(declaration, Rc::new(rule));
        }
    }

    /// The same, for a field of a class.
    pub fn show_field(&self, field: FieldId, rule: impl for<'s> Fn(Seen<'s>) -> Option<Look<'s>> + 'static) {
        self.looks.by_field.borrow_mut().insert(field, Rc::new(rule));
    }

    /// How the front end shows a field's value, if it has said.
    pub fn look_of_field<'s>(&self, field: FieldId, value: Seen<'s>) -> Option<Look<'s>> {
        let rule = self.looks.by_field.borrow().get(&field).cloned();
        rule?(value)
    }

    /// How the front end shows a value, if it has said. `declaration` is its variable's, or [`Span::NONE`].
    pub fn look<'s>(&self, value: Seen<'s>, declaration: Span) -> Option<Look<'s>> {
        let declared = self.looks.by_declaration.borrow().get(&declaration).cloned();
        let of_class =
            || self.ancestry(value.class()?).find_map(|class| self.looks.by_class.borrow().get(&class).cloned());
        declared.or_else(of_class)?(value)
    }
}

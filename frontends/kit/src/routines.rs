//! A language's support routines, written as IR text.

use std::cell::RefCell;

use hourglass_ir::text::Reader;
use hourglass_ir::{Builder, ClassId, Expr, FieldId, FunctionId, MethodId, Program, Type, VariableId};

/// IR text that has been added to a program: its functions, classes, types and globals, by name.
///
/// The text has no place in the user's file, so a function that may fail should be declared `(inline name)`. Each
/// [`call`](Self::call) then becomes a copy of its body, which fails at the caller's line.
///
/// Malformed text and unknown names are mistakes in the front end that show on any input, so they panic.
///
/// ```
/// use hourglass_ir::{Arena, Program, Type, text};
/// use hourglass_kit::Routines;
/// use hourglass_source::Span;
///
/// let arena = Arena::new();
/// let program = Program::new(&arena);
/// let routines = Routines::link(&program, "twice.hir", "(hir 2) (function twice ((n int32)) int32 (add n n))");
/// let b = program.at(Span::NONE);
/// program.set_body(program.entry(), b.write(routines.call(b, "twice", &[b.int(Type::INT32, 21)])));
/// assert!(text::print(&program).contains("(write (call twice 21))"));
/// ```
pub struct Routines<'p, 'a> {
    reader: RefCell<Reader<'p, 'a>>,
    file: &'static str,
}

impl<'p, 'a> Routines<'p, 'a> {
    /// Adds the declarations in `text` to a program. `file` names the text in messages.
    pub fn link(program: &'p Program<'a>, file: &'static str, text: &'static str) -> Self {
        Routines::link_seeing(program, &[], file, text)
    }

    /// As [`link`](Self::link), for text that uses some of the program's types by the names given. It can also refer to
    /// the class of each that is an object type. Linking one text with different types makes it generic.
    pub fn link_seeing(
        program: &'p Program<'a>,
        types: &[(&str, Type)],
        file: &'static str,
        text: &'static str,
    ) -> Self {
        let mut reader = Reader::new(program);
        for &(name, ty) in types {
            reader.define_type(name, ty);
        }
        if let Err(message) = reader.read_built_in(&[(file, text)]) {
            panic!("{message}");
        }
        Routines { reader: RefCell::new(reader), file }
    }

    /// A call of a function, or a copy of its body if it is `inline`.
    pub fn call(&self, b: Builder<'_, 'a>, name: &str, arguments: &[Expr<'a>]) -> Expr<'a> {
        let function = self.function(name);
        let call = self.reader.borrow_mut().call(function, arguments, b.span());
        call.unwrap_or_else(|fault| panic!("{}: {}", self.file, fault.message))
    }

    /// A function.
    pub fn function(&self, name: &str) -> FunctionId {
        self.found("function", name, self.reader.borrow().function(name))
    }

    /// A global variable.
    pub fn global(&self, name: &str) -> VariableId {
        self.found("global", name, self.reader.borrow().global(name))
    }

    /// A type that `(type name …)` declares.
    pub fn ty(&self, name: &str) -> Type {
        self.found("type", name, self.reader.borrow().named_type(name))
    }

    /// A class.
    pub fn class(&self, name: &str) -> ClassId {
        self.found("class", name, self.reader.borrow().named_class(name))
    }

    /// A field of a class or of an ancestor.
    pub fn field(&self, class: &str, name: &str) -> FieldId {
        self.found("field", name, self.reader.borrow().named_field(self.class(class), name))
    }

    /// A method of a class or of an ancestor, for a virtual call.
    pub fn method(&self, class: &str, name: &str) -> MethodId {
        self.found("method", name, self.reader.borrow().named_method(self.class(class), name))
    }

    fn found<T>(&self, what: &str, name: &str, item: Option<T>) -> T {
        item.unwrap_or_else(|| panic!("{} has no {what} `{name}`", self.file))
    }
}

//! What an editor is told of a program's names. Like the other [views](crate::view), it is plain data.

use hourglass_source::Span;

/// A question from an editor, with room for its answer.
///
/// A front end that is asked one goes on through syntax errors as far as it can, and its diagnostics are not shown.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Editing {
    /// A place in the sources. With one, only the phrases around it are wanted, with their attributes and `visible`.
    /// Without, it is the tokens, `references`, `declarations` and `fixed`.
    pub cursor: Option<u32>,
    /// Each use of a name that the program declares.
    pub references: Vec<Reference>,
    /// Each before those that it holds.
    pub declarations: Vec<Declared>,
    /// The declared names whose spelling means something to the language, as `main` does, each with what it means.
    pub fixed: Vec<(Span, String)>,
    /// The names that could be written at the cursor, each with the kind of phrase that declares it, if any does.
    pub visible: Vec<(String, String)>,
}

/// A name, and the name in a declaration that it must be spelt like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reference {
    /// Where it is used.
    pub used: Span,
    /// Where it is declared.
    pub declared: Span,
}

impl Reference {
    /// A reference.
    pub fn new(used: Span, declared: Span) -> Self {
        Reference { used, declared }
    }
}

/// A phrase that declares a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Declared {
    /// The kind of phrase, such as `Method`.
    pub kind: String,
    /// The name.
    pub name: Span,
    /// All of it.
    pub span: Span,
}

impl Declared {
    /// A declaration.
    pub fn new(kind: String, name: Span, span: Span) -> Self {
        Declared { kind, name, span }
    }
}

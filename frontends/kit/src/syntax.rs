//! Syntax trees. A language supplies one enum of phrases, and the kit adds ids and spans.

use std::fmt;

use hourglass_attributes::NodeId;
use hourglass_source::Span;

/// A word of the source with its place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Name<'a> {
    /// The word.
    pub text: &'a str,
    /// Its place.
    pub span: Span,
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

/// A node of a syntax tree, in the arena.
#[derive(Debug)]
#[non_exhaustive]
pub struct Node<P> {
    /// The key for attributes.
    pub id: NodeId,
    /// The source that it covers.
    pub span: Span,
    /// What it is, with its children.
    pub phrase: P,
}

/// The kinds of node in one language. The default stands in for a phrase that failed to parse.
///
/// Phrases are `Copy` because the arena runs no destructors. [Derive this trait](macro@crate::Phrase):
///
/// ```
/// use hourglass_kit::{Name, Phrase};
///
/// type Node<'a> = &'a hourglass_kit::Node<Statement<'a>>;
///
/// #[derive(Clone, Copy, Debug, Default, Phrase)]
/// enum Statement<'a> {
///     Repeat(u32, &'a [Node<'a>]),
///     Call(Name<'a>),
///     #[default]
///     Error,
/// }
///
/// assert_eq!(Statement::Repeat(3, &[]).label(), "Repeat 3");
/// ```
#[diagnostic::on_unimplemented(note = "write `#[derive(Clone, Copy, Debug, Default, Phrase)]` above `{Self}`")]
pub trait Phrase<'a>: Copy + Default + fmt::Debug + 'a {
    /// Visits the children, left to right.
    fn children(self, visit: impl FnMut(&'a Node<Self>));

    /// The name that it declares or uses, if any.
    fn name(self) -> Option<Name<'a>> {
        None
    }

    /// The kind of phrase and any words that it holds, for display. Unless it is overridden, this is the variant's
    /// name, and then [`name`](Self::name) or else a first field that is a word, a number or a string.
    fn label(self) -> String {
        /// Takes the start of a `Debug` form and then stops it, so that a whole subtree is never formatted.
        struct Start(String);
        impl fmt::Write for Start {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push_str(text);
                if self.0.len() < 80 { Ok(()) } else { Err(fmt::Error) }
            }
        }
        let mut start = Start(String::new());
        _ = fmt::write(&mut start, format_args!("{self:?}"));
        let (kind, fields) = start.0.split_at(start.0.find(['(', ' ']).unwrap_or(start.0.len()));
        let first = fields
            .strip_prefix('(')
            .and_then(|fields| fields.split([',', ')']).next())
            .filter(|field| !field.contains(['{', '[', '(']));
        let word = self.name().map(|name| name.text).or(first.map(|field| field.trim_matches('"')));
        word.map_or(kind.to_owned(), |word| format!("{kind} {word}"))
    }
}

impl<'a, P: Phrase<'a>> Node<P> {
    /// A node of a tree that no [`Grammar`](crate::Grammar) is making. A tree's ids count from 0 without gaps.
    pub fn new(id: NodeId, span: Span, phrase: P) -> Self {
        Node { id, span, phrase }
    }

    /// Its phrase's [`name`](Phrase::name), or an empty one.
    pub fn name(&self) -> Name<'a> {
        self.phrase.name().unwrap_or_default()
    }

    /// Its phrase's [`label`](Phrase::label).
    pub fn label(&self) -> String {
        self.phrase.label()
    }
}

impl<'a, P: Phrase<'a>> hourglass_attributes::Node for &'a Node<P> {
    fn id(self) -> NodeId {
        self.id
    }

    fn for_each_child(self, visit: impl FnMut(Self)) {
        self.phrase.children(visit);
    }
}

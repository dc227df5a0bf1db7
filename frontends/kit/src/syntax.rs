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
/// Phrases are `Copy` because the arena runs no destructors.
pub trait Phrase<'a>: Copy + Default + 'a {
    /// Visits the children, left to right.
    fn children(self, visit: impl FnMut(&'a Node<Self>));

    /// The kind of phrase and any words that it holds, for display.
    fn label(self) -> String;
}

impl<'a, P: Phrase<'a>> hourglass_attributes::Node for &'a Node<P> {
    fn id(self) -> NodeId {
        self.id
    }

    fn for_each_child(self, visit: impl FnMut(Self)) {
        self.phrase.children(visit);
    }
}

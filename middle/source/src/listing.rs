//! Text that a compiler has written, with the map back to the source.

use crate::Span;

/// One line of a listing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Line {
    /// The line.
    pub text: String,
    /// The source that it came from.
    pub span: Span,
    /// Whether it belongs to the runtime library.
    pub library: bool,
    /// Where parts of it come from different places: from each byte offset on, the source of the text.
    pub parts: Vec<(usize, Span)>,
}

impl Line {
    /// A line.
    pub fn new(text: impl Into<String>, span: Span, library: bool) -> Self {
        Line { text: text.into(), span, library, parts: Vec::new() }
    }
}

//! A span is a range in one space of offsets that all files share, so it needs no file id and fits in eight bytes.

/// A stretch of source text. [`Sources`](crate::Sources) turns it into a file, a line and a column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just after the last byte.
    pub end: u32,
}

impl Span {
    /// The span of something that no source text wrote.
    pub const NONE: Span = Span { start: 0, end: 0 };

    /// Whether this is [`Span::NONE`].
    pub fn is_none(self) -> bool {
        self.start == 0
    }

    /// From the start of this span to the end of a later one.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.end) }
    }

    /// The empty span just after this one.
    pub fn after(self) -> Span {
        Span { start: self.end, end: self.end }
    }

    /// This span, or `fallback` if it is [`Span::NONE`].
    pub fn or(self, fallback: Span) -> Span {
        if self.is_none() { fallback } else { self }
    }
}

//! The files of one compilation, and the way from a span back to a line and a column.

use std::fmt;
use std::ops::Range;

use crate::decode::SavedForm;
use crate::{Diagnostic, Span, decode, limits};

/// Characters are counted ahead in runs of this many bytes, so that a column in a very long line is quick to find.
const RUN: usize = 256;

/// One decoded file.
#[derive(Clone, Debug)]
pub struct SourceFile {
    name: String,
    text: String,
    base: u32,
    line_starts: Vec<u32>,
    characters_before_run: Vec<u32>,
    is_library: bool,
    saved: SavedForm,
}

fn count_characters(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() as u32
}

impl SourceFile {
    fn new(name: String, text: String, base: u32) -> Self {
        let breaks = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        let mut characters_before_run = vec![0];
        for (index, run) in text.as_bytes().chunks(RUN).enumerate() {
            characters_before_run.push(characters_before_run[index] + count_characters(run));
        }
        SourceFile {
            name,
            text,
            base,
            line_starts,
            characters_before_run,
            is_library: false,
            saved: SavedForm::default(),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is part of the language's library, and not one of the user's.
    pub fn is_library(&self) -> bool {
        self.is_library
    }

    /// The text, with every line ending in a line feed alone.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// A piece of [`text`](Self::text) with the line ends and the eight-bit characters that the file was saved with, for
    /// standing in for a tool that decodes nothing.
    pub fn as_saved(&self, piece: &str) -> Vec<u8> {
        self.saved.encode(piece)
    }

    /// Whether it has a byte-order mark, is UTF-16, or ends its lines with CR alone, which such a tool cannot read.
    pub fn is_saved_unusually(&self) -> bool {
        self.saved.is_unusual
    }

    /// The span of a range of bytes in [`text`](Self::text).
    pub fn span(&self, bytes: Range<usize>) -> Span {
        Span { start: self.base + bytes.start as u32, end: self.base + bytes.end as u32 }
    }

    /// The range of bytes in [`text`](Self::text) that a span covers, cut to this file and to whole characters.
    pub fn range(&self, span: Span) -> Range<usize> {
        let offset = |at: u32| {
            let at = (at.saturating_sub(self.base) as usize).min(self.text.len());
            (0..=at).rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
        };
        offset(span.start)..offset(span.end.max(span.start))
    }

    /// The bytes of a line, counted from 1, without its line feed.
    pub fn line_range(&self, line: u32) -> Option<Range<usize>> {
        let start = *self.line_starts.get(line.checked_sub(1)? as usize)? as usize;
        Some(start..self.line_starts.get(line as usize).map_or(self.text.len(), |next| *next as usize - 1))
    }

    /// The span of `length` bytes at a line and a column, both counted from 1.
    pub fn span_at(&self, line: u32, column: u32, length: u32) -> Option<Span> {
        let bytes = self.line_range(line)?;
        let wanted = self.characters_before(bytes.start).checked_add(column.checked_sub(1)?)?;
        let run = self.characters_before_run.partition_point(|&count| count <= wanted) - 1;
        let start = (bytes.start.max(run * RUN).min(bytes.end)..=bytes.end)
            .find(|&at| self.text.is_char_boundary(at) && self.characters_before(at) == wanted)?;
        Some(self.span(start..(start + length as usize).min(self.text.len())))
    }

    fn characters_before(&self, offset: usize) -> u32 {
        let run = offset / RUN;
        // Where a whole run is ASCII, its bytes are its characters.
        if self.characters_before_run.get(run + 1) == Some(&(self.characters_before_run[run] + RUN as u32)) {
            return self.characters_before_run[run] + (offset % RUN) as u32;
        }
        self.characters_before_run[run] + count_characters(&self.text.as_bytes()[run * RUN..offset])
    }
}

/// Where a span starts, as people count. It displays as `file:line:column`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Location<'s> {
    /// The file.
    pub file: &'s SourceFile,
    /// The file's position among the sources, from 0.
    pub file_index: usize,
    /// The line, from 1.
    pub line: u32,
    /// The column in characters, from 1.
    pub column: u32,
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", crate::printable(self.file.name()), self.line, self.column)
    }
}

/// The files of one compilation.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<SourceFile>,
}

impl Sources {
    /// Decodes a file as [`decode`] does and adds it.
    ///
    /// # Errors
    /// If the file, or all files together, are over the size limit.
    pub fn add(&mut self, name: impl Into<String>, bytes: impl AsRef<[u8]>) -> Result<&SourceFile, Diagnostic> {
        let name = name.into();
        let bytes = bytes.as_ref();
        let base = self.next_base();
        let too_large = bytes.len() > limits::SOURCE_BYTES || base as usize > 16 * limits::SOURCE_BYTES;
        let text = if too_large { String::new() } else { decode(bytes) };
        self.files.push(SourceFile { saved: SavedForm::of(bytes), ..SourceFile::new(name, text, base) });
        let file = &self.files[self.files.len() - 1];
        if too_large {
            let message = format!("the source is too large: the limit is {} MiB", limits::SOURCE_BYTES >> 20);
            return Err(Diagnostic::error("S0001", message, file.span(0..0)));
        }
        Ok(file)
    }

    /// Adds text that a program wrote, which needs no decoding and may be larger than a source file.
    ///
    /// # Errors
    /// If spans could not address it.
    pub fn add_generated(&mut self, name: impl Into<String>, text: String) -> Result<&SourceFile, Diagnostic> {
        if text.len() > 16 * limits::SOURCE_BYTES {
            return Err(Diagnostic::error("S0001", "the text is too large", Span::NONE));
        }
        self.files.push(SourceFile::new(name.into(), text, self.next_base()));
        Ok(&self.files[self.files.len() - 1])
    }

    /// Adds a file of a language's library.
    pub fn add_library(&mut self, name: &str, text: &str) {
        let file = SourceFile::new(name.to_owned(), text.to_owned(), self.next_base());
        self.files.push(SourceFile { is_library: true, ..file });
    }

    /// Whether a span starts in a file of the library.
    pub fn is_in_library(&self, span: Span) -> bool {
        self.file_index(span).is_some_and(|index| self.files[index].is_library)
    }

    /// The position of the file that a span starts in, unless it is [`Span::NONE`].
    fn file_index(&self, span: Span) -> Option<usize> {
        self.files.partition_point(|file| file.base <= span.start).checked_sub(1)
    }

    fn next_base(&self) -> u32 {
        self.files.last().map_or(1, |last| last.base + last.text.len() as u32 + 1)
    }

    /// The files, in the order they were added.
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// Where a span starts, unless it is [`Span::NONE`].
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        let file_index = self.file_index(span)?;
        let file = &self.files[file_index];
        let offset = file.range(span).start;
        let line = file.line_starts.partition_point(|&start| start as usize <= offset);
        let column = file.characters_before(offset) - file.characters_before(file.line_starts[line - 1] as usize) + 1;
        Some(Location { file, file_index, line: line as u32, column })
    }

    /// A way to quote source lines in the comments of a listing.
    pub fn quoter(&self) -> Quoter<'_> {
        Quoter { sources: self, quoted: Span::NONE }
    }

    /// The text under a span.
    pub fn text(&self, span: Span) -> &str {
        let Some(index) = self.file_index(span) else { return "" };
        let file = &self.files[index];
        &file.text[file.range(span)]
    }
}

/// Quotes each source line once, as the code that came from it begins.
#[derive(Debug)]
pub struct Quoter<'s> {
    sources: &'s Sources,
    /// The line quoted last.
    quoted: Span,
}

impl Quoter<'_> {
    /// The line that a span starts on, as `12: text` in printable ASCII, unless it is the one quoted last.
    pub fn quote(&mut self, span: Span) -> Option<String> {
        let mut quoted = String::new();
        self.append("", span, &mut quoted).then_some(quoted)
    }

    /// Appends what [`quote`](Self::quote) would give, after a prefix, and says whether there was anything.
    #[inline]
    pub fn append(&mut self, prefix: &str, span: Span, out: &mut String) -> bool {
        !(self.quoted.start..=self.quoted.end).contains(&span.start) && self.append_line(prefix, span, out).is_some()
    }

    fn append_line(&mut self, prefix: &str, span: Span, out: &mut String) -> Option<()> {
        const LONGEST: usize = 90;
        let Location { file, line, .. } = self.sources.locate(span)?;
        let bytes = file.line_range(line)?;
        self.quoted = file.span(bytes.clone());
        out.extend([prefix, itoa::Buffer::new().format(line), ": "]);
        let text = file.text[bytes].trim();
        if text.len() <= LONGEST && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            out.push_str(text);
        } else {
            let plain = |c: char| match c {
                _ if c.is_ascii_graphic() => c,
                _ if c.is_whitespace() => ' ',
                _ => '?',
            };
            out.extend(text.chars().take(LONGEST).map(plain));
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_in_any_file_and_any_length_of_line() {
        let mut sources = Sources::default();
        sources.add("a", "first").unwrap();
        let file = sources.add("b", format!("x\n{}here", "é".repeat(1000))).unwrap();
        let span = file.span_at(2, 1001, 4).unwrap();
        assert_eq!(file.span_at(1, 3, 0), None);
        assert_eq!(sources.text(span), "here");
        assert_eq!(sources.locate(span).unwrap().to_string(), "b:2:1001");
        assert!(sources.locate(Span::NONE).is_none());
    }
}

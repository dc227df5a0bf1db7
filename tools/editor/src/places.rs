//! Places as editors have them: lines and UTF-16 columns that count from 0.

use std::path::PathBuf;

use hourglass_source::{SourceFile, Sources, Span};
use serde::{Deserialize, Serialize};

/// A place between two characters of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Deserialize, Serialize)]
pub struct Position {
    /// How many lines stand before it.
    pub line: u32,
    /// How many UTF-16 units stand before it in its line.
    pub character: u32,
}

/// A piece of a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
pub struct Range {
    /// Where it starts.
    pub start: Position,
    /// Where it ends.
    pub end: Position,
}

/// A piece of a named file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Location {
    /// The file.
    pub path: PathBuf,
    /// The piece.
    pub range: Range,
}

/// Whether a character may be part of a word.
pub fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn units(text: &str) -> u32 {
    if text.is_ascii() { text.len() as u32 } else { text.encode_utf16().count() as u32 }
}

impl Position {
    pub(crate) fn of(sources: &Sources, offset: u32) -> Position {
        let span = Span { start: offset, end: offset };
        let Some(place) = sources.locate(span) else { return Position::default() };
        let start = place.file.line_range(place.line).map_or(0, |line| line.start);
        Position { line: place.line - 1, character: units(&place.file.text()[start..place.file.range(span).start]) }
    }

    /// How many bytes of a file stand before it. A position past the end of its line is at that end.
    pub(crate) fn index_in(self, file: &SourceFile) -> usize {
        let Some(line) = file.line_range(self.line.saturating_add(1)) else { return file.text().len() };
        let mut column = 0;
        for (at, character) in file.text()[line.clone()].char_indices() {
            if column >= self.character {
                return line.start + at;
            }
            column += character.len_utf16() as u32;
        }
        line.end
    }
}

impl Range {
    pub(crate) fn of(sources: &Sources, span: Span) -> Range {
        Range { start: Position::of(sources, span.start), end: Position::of(sources, span.end) }
    }
}

//! Places as the protocol has them: URIs, and lines and UTF-16 columns that count from 0.

use std::path::{Path, PathBuf};

use hourglass_source::{SourceFile, Sources, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

/// Whether a character may be part of a word.
pub fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub fn units(text: &str) -> u32 {
    if text.is_ascii() { text.len() as u32 } else { text.encode_utf16().count() as u32 }
}

impl Position {
    pub fn of(sources: &Sources, offset: u32) -> Position {
        let span = Span { start: offset, end: offset };
        let Some(place) = sources.locate(span) else { return Position::default() };
        let start = place.file.line_range(place.line).map_or(0, |line| line.start);
        Position { line: place.line - 1, character: units(&place.file.text()[start..place.file.range(span).start]) }
    }

    /// How many bytes of a file stand before it. A position past the end of its line is at that end.
    pub fn index_in(self, file: &SourceFile) -> usize {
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

pub fn range(sources: &Sources, span: Span) -> Value {
    json!({ "start": Position::of(sources, span.start), "end": Position::of(sources, span.end) })
}

pub fn path_of(uri: &str) -> Option<PathBuf> {
    let path = percent_decode_str(uri.strip_prefix("file://")?).decode_utf8().ok()?;
    // On Windows the path in `file:///C:/x` starts after the slash.
    Some(PathBuf::from(if cfg!(windows) { path.trim_start_matches('/') } else { &path }))
}

pub fn uri_of(path: &Path) -> String {
    let path = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED))
}

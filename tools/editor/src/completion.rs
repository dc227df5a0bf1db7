//! The names that could be written at the cursor.
//!
//! What is in scope depends on how the phrase there parses, and it is only half written. So it is first finished, in a
//! copy, in whichever of a few likely ways leaves the fewest syntax errors.

use std::collections::BTreeMap;

use hourglass_source::Sources;

use crate::colours::Sort;
use crate::places::{Position, is_letter};
use crate::program::Program;

/// At the end of a line a statement is likeliest, and without its end it could run on into the next line.
const LINE_ENDINGS: &[&str] = &["();", ";", "()", "", " := 0;", "())", ")", " { 0 };"];
const INNER_ENDINGS: &[&str] = &["()", "", "();", ";", "())", ")", " { 0 };"];
/// For a word that has not been begun. Some languages spell types apart.
const STAND_INS: &[&str] = &["x", "X"];

/// A name that could be written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Completion {
    /// Its spelling.
    pub name: String,
    /// What its language calls its declaration.
    pub kind: String,
    /// What that is likely to be.
    pub sort: Sort,
}

pub fn completions(program: &Program, position: Position) -> Option<Vec<Completion>> {
    let mut sources = Sources::default();
    let file = sources.add("", &*program.files[program.current].text).ok()?;
    let (before, after) = file.text().split_at(position.index_in(file));
    let stem = before.trim_end_matches(is_letter);
    let rest = after.trim_start_matches(is_letter);
    let word = &file.text()[stem.len()..file.text().len() - rest.len()];
    let words = if word.is_empty() { STAND_INS } else { &[word] };
    // In a comment or a string, no token starts with the word.
    if !program.with_text(format!("{stem}{}{rest}", words[0])).has_token_at(stem.len()) {
        return Some(Vec::new());
    }

    let ends_line = rest.lines().next().is_none_or(|line| line.trim().is_empty());
    let endings = if ends_line { LINE_ENDINGS } else { INNER_ENDINGS };
    let texts = words.iter().flat_map(|word| endings.iter().map(move |ending| format!("{stem}{word}{ending}{rest}")));
    let finished = program.with_text(soundest(program, texts));

    let is_at_start = before.len() == stem.len();
    let inside = Position { character: position.character.saturating_add(is_at_start.into()), ..position };
    let mut names = BTreeMap::new();
    for (name, kind) in finished.compile_at(inside).editing.visible {
        names.entry(name).or_insert(kind);
    }
    Some(names.into_iter().map(|(name, kind)| Completion { name, sort: Sort::of(&kind), kind }).collect())
}

/// The first of some texts for the current file that has the fewest syntax errors, and has them latest.
fn soundest(program: &Program, texts: impl Iterator<Item = String>) -> String {
    let mut tried = Vec::new();
    for text in texts {
        let errors = program.with_text(text.clone()).syntax_errors();
        if errors.is_empty() {
            return text;
        }
        let from_the_end = errors.iter().map(|&at| text.len().saturating_sub(at)).max();
        tried.push(((errors.len(), from_the_end), text));
    }
    tried.into_iter().min_by_key(|(faults, _)| *faults).map(|(_, text)| text).unwrap_or_default()
}

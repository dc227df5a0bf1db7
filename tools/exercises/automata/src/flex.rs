//! Reads a flex file: its definitions, its start conditions and its rules. Its C is passed over, but for what changes
//! the matching: `BEGIN`, `REJECT`, and the calls that [steer](Rule::steers) a scanner.
//!
//! It reads as flex 2.6 does, even where that differs from flex's manual. A slip whose meaning is plain gets a warning
//! that flex would refuse it.

mod actions;
mod definitions;
mod options;
mod rules;

use std::ops::Range;

use hourglass_source::{Diagnostic, Diagnostics, SourceFile, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Pattern;
use crate::pattern::parser::Flags;

/// A start condition's position in its file. `INITIAL` is 0.
pub type ConditionId = usize;

/// A scanner as it is written.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Specification {
    /// The start conditions.
    pub conditions: Vec<Condition>,
    /// The rules, but for those of `<<EOF>>`.
    pub rules: Vec<Rule>,
    /// Whether `%option nodefault` makes the scanner stop where no rule matches.
    pub stops_if_unmatched: bool,
    /// Warnings of what flex would refuse, or would read otherwise than it looks.
    pub doubts: Vec<Diagnostic>,
}

/// A start condition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// Its name.
    pub name: String,
    /// Where it is declared.
    pub span: Span,
    /// Whether a rule that names no condition is left out of it.
    pub is_exclusive: bool,
}

/// A pattern, and when it applies.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Rule {
    /// The pattern as it is written.
    pub span: Span,
    /// The start conditions that it applies in.
    pub conditions: Vec<ConditionId>,
    /// Whether it applies only at the start of a line.
    pub is_anchored: bool,
    /// What it takes.
    pub pattern: Pattern,
    /// What must follow that, and is left for the next token.
    pub context: Option<Pattern>,
    /// The start condition that its action goes to, if it always does.
    pub begins: Option<ConditionId>,
    /// Whether its action may hand the text on to another rule.
    pub rejects: bool,
    /// Whether its action may change what is scanned next in a way that only running its C would show.
    pub steers: bool,
}

/// Reads a file.
///
/// # Errors
/// Each line that cannot be read.
pub fn read(file: &SourceFile) -> Result<Specification, Diagnostics> {
    let initial = Condition { name: "INITIAL".into(), span: Span::NONE, is_exclusive: false };
    let specification = Specification { conditions: vec![initial], ..Specification::default() };
    let (definitions, flags, doubted) = Default::default();
    let mut reader = Reader { file, at: 0, definitions, flags, specification, doubted };
    let mut errors = Diagnostics::default();
    match reader.definitions() {
        Ok(()) => reader.rules(&mut errors),
        Err(error) => errors.push(error),
    }
    if errors.has_errors() { Err(errors) } else { Ok(reader.specification) }
}

struct Reader<'f> {
    file: &'f SourceFile,
    at: usize,
    definitions: FxHashMap<&'f str, Range<usize>>,
    /// What the options say of every pattern.
    flags: Flags,
    specification: Specification,
    /// The places that have a warning. A definition is read again at each use.
    doubted: FxHashSet<Span>,
}

impl<'f> Reader<'f> {
    fn rest(&self) -> &'f str {
        &self.file.text()[self.at..]
    }

    /// What is left of this line.
    fn line(&self) -> &'f str {
        self.rest().lines().next().unwrap_or_default()
    }

    fn next_line(&mut self) {
        self.at += self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
    }

    /// Where a piece of the file's text is.
    fn range_of(&self, piece: &str) -> Range<usize> {
        let start = piece.as_ptr().addr() - self.file.text().as_ptr().addr();
        start..start + piece.len()
    }

    fn error(&self, piece: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("G0003", message, self.file.span(self.range_of(piece)))
    }

    fn doubt(&mut self, warning: Diagnostic) {
        if self.doubted.insert(warning.span) {
            self.specification.doubts.push(warning);
        }
    }

    fn warn(&mut self, piece: &str, message: impl Into<String>, help: &str) {
        self.doubt(Diagnostic::warning("G0006", message, self.file.span(self.range_of(piece))).help(help));
    }

    /// Passes over a comment, or C between `%{` and `%}`, if that comes next.
    fn skips_code(&mut self) -> Result<bool, Diagnostic> {
        let start = self.rest().trim_start_matches([' ', '\t']);
        let end = match start.get(..2) {
            Some("/*") => start[2..].find("*/").map(|at| at + 4),
            Some("%{") => self.end_of_block(start),
            _ => return Ok(false),
        };
        let end = end.ok_or_else(|| self.error(&start[..2], format!("this `{}` is never closed", &start[..2])))?;
        self.at = self.range_of(start).start + end;
        self.next_line();
        Ok(true)
    }

    /// A block ends at a line that starts with `%}`. One in the middle of a line serves only if there is no other.
    fn end_of_block(&mut self, block: &str) -> Option<usize> {
        let mut in_a_line = None;
        for (at, _) in block.match_indices('%').skip(1) {
            let starts_line = block[..at].ends_with('\n');
            match block.as_bytes().get(at + 1) {
                Some(b'}') if starts_line => return Some(at + 2),
                Some(b'}') => in_a_line = in_a_line.or(Some(at)),
                Some(b'{' | b'%') if starts_line && in_a_line.is_some() => break,
                _ => {}
            }
        }
        let at = in_a_line?;
        self.warn(&block[at..at + 2], "flex would not see this `%}`", "write it at the very start of a line");
        Some(at + 2)
    }
}

//! What a stage has to say about a program, apart from how it is shown.

use crate::{Span, limits};

/// Whether a diagnostic stops the compilation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is rejected, or has failed.
    Error,
    /// The program is accepted, but probably not what was meant.
    Warning,
}

impl Severity {
    /// The word that messages use.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

/// A remark attached to a place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// The place.
    pub span: Span,
    /// The remark.
    pub text: String,
}

/// A place in a file that has not been read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    /// The file's name.
    pub file: String,
    /// The line, from 1.
    pub line: u32,
    /// The column, from 1.
    pub column: u32,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// The stable code, such as `T0102`.
    pub code: Box<str>,
    /// One sentence, in the language's own terms.
    pub message: Box<str>,
    /// The place at fault.
    pub span: Span,
    /// Where it is, if that is known only as numbers because the source is not at hand.
    pub position: Option<Box<Position>>,
    /// Remarks on that place and on related ones.
    pub labels: Vec<Label>,
    /// The evident fix, if there is one.
    pub help: Option<Box<str>>,
    /// Further lines, such as a call stack. The `short` format leaves them out.
    pub notes: Vec<String>,
}

impl Diagnostic {
    /// What to write instead, if its help asks "did you mean".
    pub fn meant(&self) -> Option<&str> {
        self.help.as_deref()?.split_once("did you mean `")?.1.strip_suffix("`?")
    }

    /// An error at a place.
    pub fn error(code: &str, message: impl Into<String>, span: Span) -> Self {
        let severity = Severity::Error;
        let code = code.into();
        let message = message.into().into();
        Diagnostic { severity, code, message, span, position: None, labels: Vec::new(), help: None, notes: Vec::new() }
    }

    /// A warning at a place.
    pub fn warning(code: &str, message: impl Into<String>, span: Span) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(code, message, span) }
    }

    /// Adds a remark on a place. One on [`Span::NONE`] is dropped, so built-in names need no special case.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        if !span.is_none() {
            self.labels.push(Label { span, text: text.into() });
        }
        self
    }

    /// Adds a remark on the place at fault.
    pub fn here(self, text: impl Into<String>) -> Self {
        let span = self.span;
        self.label(span, text)
    }

    /// Sets the help.
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.help = Some(text.into().into());
        self
    }

    /// Adds a further line.
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Helps with "did you mean", if one of the candidates is close to what was written.
    pub fn suggest<'c>(self, written: &str, candidates: impl IntoIterator<Item = &'c str>) -> Self {
        match crate::closest(written, candidates) {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

/// The entry for one code in `hourglass error`.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ErrorCode {
    /// The code.
    pub code: &'static str,
    /// The rule that was broken.
    pub explanation: &'static str,
    /// A whole program that gets this code.
    pub example: &'static str,
    /// The `-X` option that the example needs.
    pub option: Option<&'static str>,
}

impl ErrorCode {
    /// An entry.
    pub const fn new(code: &'static str, explanation: &'static str, example: &'static str) -> Self {
        ErrorCode { code, explanation, example, option: None }
    }

    /// The same, for an example that needs a `-X` option.
    pub const fn with_option(self, option: &'static str) -> Self {
        ErrorCode { option: Some(option), ..self }
    }
}

/// The diagnostics of one compilation. Past [`limits::DIAGNOSTICS`] of a severity, the rest are only counted.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    errors: usize,
    warnings: usize,
}

impl Diagnostics {
    /// Adds a diagnostic, keeping the list in source order.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        let count = if diagnostic.severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= limits::DIAGNOSTICS {
            let position = self.kept.partition_point(|kept| kept.span.start <= diagnostic.span.start);
            self.kept.insert(position, diagnostic);
        }
    }

    /// Adds an error that is worded only if it will be shown. Looking for a similar name takes time.
    pub fn error_with(&mut self, word: impl FnOnce() -> Diagnostic) {
        if self.errors < limits::DIAGNOSTICS { self.push(word()) } else { self.errors += 1 }
    }

    /// Whether the program is rejected.
    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The diagnostics to show, in source order.
    pub fn shown(&self) -> &[Diagnostic] {
        &self.kept
    }

    /// How many of a severity were counted but not kept.
    pub fn omitted(&self, severity: Severity) -> usize {
        (if severity == Severity::Error { self.errors } else { self.warnings }).saturating_sub(limits::DIAGNOSTICS)
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Self {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(diagnostic);
        diagnostics
    }
}

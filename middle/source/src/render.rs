//! The three ways to show a diagnostic: for people, on one line, and as JSON.

use std::borrow::Cow;

use serde_json::{Value, json};

use crate::{Diagnostic, Sources, Span};

/// How diagnostics are shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With the source lines and labels.
    Human {
        /// Whether to use terminal colours.
        color: bool,
    },
    /// One line each, help included.
    Short,
    /// One JSON object on each line.
    Json,
}

/// Whether a character could move the cursor, break the line or reorder the text on a terminal.
pub(crate) fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}')
}

/// The text with its control characters spelt as escapes, so that it is safe on a terminal and in a comment.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let spell = |c: char| if is_unprintable(c) { c.escape_default().to_string() } else { c.to_string() };
    text.chars().map(spell).collect::<String>().into()
}

/// A sentence made printable, with its middle left out if a huge name has made it unreadably long.
pub(crate) fn sentence(text: &str) -> String {
    const KEPT_AT_EACH_END: usize = 200;
    let head = text.char_indices().nth(KEPT_AT_EACH_END).map(|(at, _)| at);
    match (head, text.char_indices().nth_back(KEPT_AT_EACH_END)) {
        (Some(head), Some((tail, _))) if head < tail => {
            printable(&format!("{}…{}", &text[..head], &text[tail..])).into()
        }
        _ => printable(text).into(),
    }
}

/// The `short` form of a diagnostic, without a line feed.
pub fn short_message(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = sources.locate(diagnostic.span).map(|location| format!("{location}: "));
    let position =
        || diagnostic.position.as_ref().map(|at| format!("{}:{}:{}: ", printable(&at.file), at.line, at.column));
    let place = place.or_else(position).unwrap_or_default();
    let help = diagnostic.help.as_ref().map_or(String::new(), |help| format!("; {}", sentence(help)));
    let severity = diagnostic.severity.name();
    let code = sentence(&diagnostic.code);
    format!("{place}{severity}[{code}]: {}{help}", sentence(&diagnostic.message))
}

/// A diagnostic as text that ends in a line feed.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, format: MessageFormat) -> String {
    match format {
        MessageFormat::Human { color } => crate::excerpt::render(diagnostic, sources, color),
        MessageFormat::Short => short_message(diagnostic, sources) + "\n",
        MessageFormat::Json => format!("{}\n", to_json(diagnostic, sources)),
    }
}

/// A span as `{file, line, column, end_line, end_column}`, or null.
pub fn span_as_json(span: Span, sources: &Sources) -> Value {
    let Some((start, end)) = sources.locate(span).zip(sources.locate(span.after())) else { return Value::Null };
    json!({ "file": start.file.name(), "line": start.line, "column": start.column, "end_line": end.line, "end_column": end.column })
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let place = |span| span_as_json(span, sources);
    let labels = diagnostic.labels.iter().map(|label| json!({ "span": place(label.span), "text": label.text }));
    let span = match &diagnostic.position {
        Some(at) if diagnostic.span.is_none() => json!({ "file": at.file, "line": at.line, "column": at.column }),
        _ => place(diagnostic.span),
    };
    json!({
        "severity": diagnostic.severity.name(),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "span": span,
        "labels": labels.collect::<Vec<_>>(),
        "help": diagnostic.help,
        "notes": diagnostic.notes,
    })
}

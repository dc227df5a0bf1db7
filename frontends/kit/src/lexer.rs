//! Runs a logos lexer over the sources, reporting what is not a token.

use hourglass_plugin::{Job, Stage};
use hourglass_source::{Diagnostic, SourceFile, Span, stray_character};
use logos::Logos;

use crate::habits::{Habit, Habits};
use crate::layout::{DEDENT, INDENT, LINE_END, Layout};

pub(crate) const FILE_START: &str = "the start of a file";
pub(crate) const FILE_END: &str = "the end of the file";

/// A language's kinds of token. They carry no data: the parser takes the text from the source.
pub trait Token:
    for<'s> Logos<'s, Source = str, Extras = (), Error = ()> + Copy + PartialEq + std::fmt::Debug + 'static
{
    /// The words that open and close groups. Recovery uses them to skip a whole group at once.
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")")];

    /// What line ends and indentation mean, if anything.
    const LAYOUT: Option<Layout<Self>> = None;

    /// The marks around comments that may hold other comments, which no pattern of logos can skip.
    const NESTED_COMMENTS: &'static [(&'static str, &'static str)] = &[];

    /// What to tell people who write as they would in another language.
    const HABITS: &'static [Habit] = &[];

    /// Two variants without a pattern, to stand before and after each file, so that [`Grammar::file`](crate::Grammar::file)
    /// can keep a phrase and its errors within one.
    const FILE_BOUNDS: Option<(Self, Self)> = None;

    /// The kind of token that this is under these `-X` options. A keyword of an extension may be only a name.
    fn under_options(self, _options: &[String]) -> Self {
        self
    }

    /// What is wrong with a token that was recognised but is malformed, such as an unclosed string.
    fn fault(self, _text: &str, _span: Span) -> Option<Diagnostic> {
        None
    }

    /// Help for a character that is no part of this language, but that people bring from others.
    fn advice(_character: char) -> Option<&'static str> {
        None
    }
}

/// The tokens of all the files, in order.
pub(crate) struct Tokens<T> {
    pub(crate) kinds: Vec<T>,
    pub(crate) spans: Vec<Span>,
    /// Where lexical errors were reported, as the index of the token at or after each.
    pub(crate) damaged: Vec<usize>,
}

pub(crate) fn lex<T: Token>(job: &mut Job) -> Tokens<T> {
    let mut kinds: Vec<T> = Vec::new();
    let mut spans: Vec<Span> = Vec::new();
    let mut faults = Vec::new();
    let habits = Habits::new(T::HABITS);
    for file in job.sources.files() {
        let mut tokens = lex_file(file, job, &habits, &mut faults);
        if let Some(layout) = T::LAYOUT {
            let errors;
            (tokens, errors) = layout.apply(file, &tokens);
            for error in errors {
                faults.push(error.span);
                job.diagnostics.push(error);
            }
        }
        if let Some((start, end)) = T::FILE_BOUNDS {
            let before = tokens.first().map_or(file.span(0..0), |(_, first)| Span { end: first.start, ..*first });
            let after = tokens.last().map_or(before, |(_, last)| last.after());
            tokens.insert(0, (start, before));
            tokens.push((end, after));
        }
        kinds.extend(tokens.iter().map(|&(kind, _)| kind));
        spans.extend(tokens.iter().map(|&(_, span)| span));
    }
    let token_at = |fault: &Span| {
        let before = &spans[..spans.partition_point(|token| token.start < fault.start)];
        // The end of a line is placed at its last token, and so before any stray character that follows that.
        before.iter().rposition(|token| token.start < token.end).map_or(0, |written| written + 1)
    };
    let mut damaged: Vec<_> = faults.iter().map(token_at).collect();
    damaged.sort_unstable();
    Tokens { kinds, spans, damaged }
}

/// The tokens of one file. The place of each lexical error is added to `faults`.
fn lex_file<T: Token>(file: &SourceFile, job: &mut Job, habits: &Habits, faults: &mut Vec<Span>) -> Vec<(T, Span)> {
    let text = file.text();
    let mut tokens = Vec::<(T, Span)>::new();
    // To a lexer alone, another language's comment is only more tokens.
    let foreign_starts = if job.goal == Stage::Tokens { Vec::new() } else { habits.comment_starts() };
    let Job { options, diagnostics, sources, .. } = job;
    // One complaint covers a run of stray characters, and a word between a pair of them.
    let mut last_stray: Option<(usize, usize)> = None;
    let mut lexer = T::lexer(text);
    while let Some(result) = lexer.next() {
        let range = lexer.span();
        let (span, rest) = (file.span(range.clone()), || &text[range.start..]);
        if let Some(&(open, close)) = T::NESTED_COMMENTS.iter().find(|(open, _)| rest().starts_with(open)) {
            let length = nested_comment(&rest()[open.len()..], open, close);
            if length.is_none() {
                diagnostics.push(unclosed_comment(file.span(range.start..range.start + open.len()), open, close));
                faults.push(span);
            }
            lexer = T::lexer(text);
            lexer.bump(length.map_or(text.len(), |length| range.start + open.len() + length));
            continue;
        }
        if foreign_starts.contains(&text.as_bytes()[range.start]) {
            let last = tokens.last().map_or("", |&(_, last)| &text[file.range(last)]);
            if let Some((open, end, [message, help])) = habits.comment(text, last, range.start) {
                let opening = file.span(range.start..range.start + open.len());
                diagnostics.error_with(|| Diagnostic::error("S0003", message, opening).help(help));
                lexer = T::lexer(text);
                lexer.bump(end);
                continue;
            }
        }
        if let Ok(kind) = result.map(|kind| kind.under_options(options)) {
            if let Some(fault) = kind.fault(lexer.slice(), span) {
                diagnostics.push(fault);
                faults.push(span);
            }
            tokens.push((kind, span));
            continue;
        }
        let character = text[file.range(span).start..].chars().next().unwrap_or(' ');
        if matches!(character, '\u{A0}' | '\u{202F}') {
            continue;
        }
        let close = |(token, end): (usize, usize)| tokens.len() <= token + 1 && !text[end..range.start].contains('\n');
        if !last_stray.is_some_and(close) {
            diagnostics.error_with(|| {
                let error = T::advice(character).into_iter().fold(stray_character(character, span), Diagnostic::help);
                habits.reword(error, "", sources)
            });
        }
        // Stray characters between the same two tokens are one fault.
        if last_stray.is_none_or(|(token, _)| token < tokens.len()) {
            faults.push(span);
        }
        last_stray = Some((tokens.len(), range.end));
    }
    tokens
}

/// How many bytes of `rest` a comment takes, if its `open` has just been read and it is ever closed.
pub fn nested_comment(rest: &str, open: &str, close: &str) -> Option<usize> {
    let mut length = 0;
    let mut depth = 1;
    while depth > 0 {
        (length, depth) = match &rest.as_bytes()[length..] {
            [] => return None,
            next if next.starts_with(close.as_bytes()) => (length + close.len(), depth - 1),
            next if next.starts_with(open.as_bytes()) => (length + open.len(), depth + 1),
            _ => (length + 1, depth),
        };
    }
    Some(length)
}

fn unclosed_comment(opening: Span, open: &str, close: &str) -> Diagnostic {
    Diagnostic::error("S0003", "this comment is never closed", opening)
        .help(format!("comments nest, so each `{open}` needs its own `{close}`"))
}

/// The pairs that open and close groups: the language's brackets, and the ends of an indented block and of a file.
pub(crate) fn brackets<T: Token>() -> impl Iterator<Item = (&'static str, &'static str)> {
    let is_used = |&(open, _): &(&str, _)| layout_tokens::<T>().any(|(word, _)| word == open);
    T::BRACKETS.iter().copied().chain([(INDENT, DEDENT), (FILE_START, FILE_END)].into_iter().filter(is_used))
}

/// The tokens that have no text, with their spellings.
pub(crate) fn layout_tokens<T: Token>() -> impl Iterator<Item = (&'static str, T)> {
    let bounds = T::FILE_BOUNDS.into_iter().flat_map(|(start, end)| [(FILE_START, start), (FILE_END, end)]);
    T::LAYOUT.into_iter().flat_map(Layout::spellings).chain(bounds)
}

fn is_layout(word: &str) -> bool {
    [LINE_END, INDENT, DEDENT, FILE_START, FILE_END].contains(&word)
}

/// A word as a message has it.
pub(crate) fn quoted(word: &str) -> String {
    if is_layout(word) { word.to_owned() } else { format!("`{word}`") }
}

/// The token that a word spells.
///
/// # Panics
/// If it spells none, which is a mistake in the grammar and shows on any input.
#[track_caller]
pub(crate) fn spelt<T: Token>(word: &str) -> T {
    if is_layout(word) {
        let token = layout_tokens().find(|(spelling, _)| *spelling == word);
        return token
            .unwrap_or_else(|| panic!("the grammar looks for {word}; give it a token in `LAYOUT` or `FILE_BOUNDS`"))
            .1;
    }
    let whole = |text: &str| {
        let mut lexer = T::lexer(text);
        lexer.next()?.ok().filter(|_| lexer.remainder().is_empty())
    };
    // A keyword that was never declared would be read as a name, and so would a longer word.
    let is_name = |token| word.ends_with(char::is_alphabetic) && whole(&format!("{word}qzq")) == Some(token);
    match whole(word) {
        Some(token) if !is_name(token) => token,
        _ => panic!(
            "the grammar uses `{word}`, which is not a token of its own; correct its spelling, or declare it with #[token({word:?})] or in #[words]"
        ),
    }
}

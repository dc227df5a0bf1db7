//! Runs a logos lexer over the sources, reporting what is not a token.

use hourglass_ir::Job;
use hourglass_source::{Diagnostic, Span, stray_character};
use logos::Logos;

/// A language's kinds of token. They carry no data: the parser takes the text from the source.
pub trait Token:
    for<'s> Logos<'s, Source = str, Extras = (), Error = ()> + Copy + PartialEq + std::fmt::Debug + 'static
{
    /// The words that open and close groups. Recovery uses them to skip a whole group at once.
    const BRACKETS: &'static [(&'static str, &'static str)] = &[("(", ")")];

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
    let mut tokens = Tokens { kinds: Vec::new(), spans: Vec::new(), damaged: Vec::new() };
    for file in job.sources.files() {
        // One complaint covers a run of stray characters, and a word between a pair of them.
        let mut last_stray: Option<(usize, usize)> = None;
        let mut lexer = T::lexer(file.text());
        while let Some(result) = lexer.next() {
            let (range, index) = (lexer.span(), tokens.kinds.len());
            let span = file.span(range.clone());
            if let Ok(kind) = result {
                if let Some(fault) = kind.fault(lexer.slice(), span) {
                    job.diagnostics.push(fault);
                    tokens.damaged.push(index);
                }
                tokens.kinds.push(kind);
                tokens.spans.push(span);
                continue;
            }
            let character = file.text()[file.range(span).start..].chars().next().unwrap_or(' ');
            if matches!(character, '\u{A0}' | '\u{202F}') {
                continue;
            }
            let close =
                |(token, end): (usize, usize)| index <= token + 1 && !file.text()[end..range.start].contains('\n');
            if !last_stray.is_some_and(close) {
                job.diagnostics.error_with(|| {
                    T::advice(character).into_iter().fold(stray_character(character, span), Diagnostic::help)
                });
            }
            last_stray = Some((index, range.end));
            if tokens.damaged.last() != Some(&index) {
                tokens.damaged.push(index);
            }
        }
    }
    tokens
}

/// The token that a word spells.
///
/// # Panics
/// If it spells none, which is a mistake in the grammar and shows on any input.
pub(crate) fn spelt<T: Token>(word: &str) -> T {
    let whole = |text: &str| {
        let mut lexer = T::lexer(text);
        lexer.next()?.ok().filter(|_| lexer.remainder().is_empty())
    };
    // A keyword that was never declared would be read as a name, and so would a longer word.
    let is_name = |token| word.ends_with(char::is_alphabetic) && whole(&format!("{word}qzq")) == Some(token);
    match whole(word) {
        Some(token) if !is_name(token) => token,
        _ => panic!("the grammar uses `{word}`, which is not a token of its own; declare it with #[token({word:?})]"),
    }
}

//! Error recovery: after a syntax error the parser goes on, so that one run finds the later errors too.
//!
//! It is panic mode. Each list of statements or declarations skips to where its next item starts, which is `skipping`.
//! Until the parser is *synchronised* again, a further error most likely follows from the first, and is withheld.
//!
//! ```text
//! x := 1 + * ) ;      `*` is reported, and `)` is not
//! y := ;              the first `;` has synchronised the parser, so this is reported
//! ```
//!
//! It is synchronised by the mark between two items, or by reaching a later line without another error.

mod brackets;
mod skipping;
mod wording;

use std::cell::{Cell, OnceCell, RefCell};

use chumsky::Parser;
use hourglass_source::{Diagnostic, Span, limits};

use crate::damage::DamageLog;
use crate::grammar::{Cursor, attempt, position};
use crate::lexer::quoted;
use crate::mistake::Wording;
use crate::{Extra, Grammar, Mistake, Token};

/// How many tokens must go by without an error before one on a later line is reported.
const TOKENS_TO_SYNCHRONISE: usize = 4;

#[derive(Clone, Copy)]
struct LastError {
    token: usize,
    /// Whether the parser has since passed the mark between two items.
    has_passed_mark: bool,
}

/// A bracketed group that is being parsed.
#[derive(Clone, Copy)]
pub(crate) struct Group<T> {
    /// The index of its first token.
    pub(crate) opener: usize,
    pub(crate) closer: T,
    /// How the closer is written.
    pub(crate) spelling: &'static str,
}

pub(crate) struct Recovery<'a, T> {
    /// The innermost open group.
    pub(crate) group: Cell<Option<Group<T>>>,
    pub(crate) diagnostics: RefCell<Vec<Diagnostic>>,
    /// The tokens at lexical errors, in order.
    pub(crate) lexical_errors: &'a [usize],
    pub(crate) damage_log: DamageLog,
    last_error: Cell<Option<LastError>>,
    /// For each token, its partner if it opens or closes a group. Computed at the first error.
    partners: OnceCell<&'a [Option<u32>]>,
}

impl<'a, T> Recovery<'a, T> {
    pub(crate) fn new(lexical_errors: &'a [usize]) -> Self {
        Recovery {
            group: Cell::new(None),
            diagnostics: RefCell::default(),
            lexical_errors,
            damage_log: DamageLog::default(),
            last_error: Cell::new(None),
            partners: OnceCell::new(),
        }
    }
}

impl<'a, T: Token> Grammar<'a, T> {
    fn line(&self, token: usize) -> Option<(usize, u32)> {
        self.sources.locate(*self.spans.get(token)?).map(|location| (location.file_index, location.line))
    }

    pub(crate) fn starts_line(&self, token: usize) -> bool {
        token == 0 || self.line(token) != self.line(token - 1)
    }

    /// The last lexical error at a token or before it.
    fn last_lexical_error(&self, at: usize) -> Option<usize> {
        let errors = self.recovery.lexical_errors;
        errors[..errors.partition_point(|&token| token <= at)].last().copied()
    }

    /// Whether an error at this token would be a new one.
    pub(crate) fn is_synchronised(&self, at: usize) -> bool {
        let is_well_past = |error: usize| at >= error + TOKENS_TO_SYNCHRONISE && self.line(at) != self.line(error);
        let is_over = |last: LastError| last.has_passed_mark && at > last.token || is_well_past(last.token);
        self.last_lexical_error(at).is_none_or(is_well_past) && self.recovery.last_error.get().is_none_or(is_over)
    }

    /// Notes that the parser is at the start of an item.
    pub(crate) fn synchronise(&self) {
        if let Some(last) = self.recovery.last_error.get() {
            self.recovery.last_error.set(Some(LastError { has_passed_mark: true, ..last }));
        }
    }

    pub(crate) fn last_error_was_at(&self, token: usize) -> bool {
        self.recovery.last_error.get().is_some_and(|last| last.token == token)
    }

    fn note_error(&self, token: usize) {
        self.recovery.last_error.set(Some(LastError { token, has_passed_mark: false }));
        self.recovery.damage_log.note_error(token);
    }

    /// Reports an error, unless it follows from the last. `word` is called only if it is to be shown.
    pub(crate) fn report(&self, input: &mut Cursor<'a, '_, T>, at: usize, word: impl FnOnce() -> Diagnostic) {
        if self.is_synchronised(at) {
            self.emit(input, at, word);
            self.note_error(at);
        } else {
            self.withhold(input, at);
        }
    }

    fn withhold(&self, input: &mut Cursor<'a, '_, T>, at: usize) {
        input.emit(Mistake { at: at as u32, wording: Wording::Withheld });
        self.note_error(at);
    }

    /// Tries the item of a list. If it reports an error and then fails, that error stands, although chumsky has
    /// taken it back, since nothing else will be tried.
    pub(crate) fn attempt_item<O>(
        &self,
        input: &mut Cursor<'a, '_, T>,
        item: &impl Parser<'a, &'a [T], O, Extra>,
    ) -> Option<O> {
        let first_new = self.recovery.diagnostics.borrow().len();
        let found = attempt(input, item).ok();
        if found.is_none() && first_new < self.recovery.diagnostics.borrow().len() {
            input.emit(Mistake { at: position(input) as u32, wording: Wording::Given(first_new as u32) });
        }
        found
    }

    fn emit(&self, input: &mut Cursor<'a, '_, T>, at: usize, word: impl FnOnce() -> Diagnostic) {
        let mut diagnostics = self.recovery.diagnostics.borrow_mut();
        if diagnostics.len() < 4 * limits::DIAGNOSTICS {
            diagnostics.push(word());
        }
        input.emit(Mistake { at: at as u32, wording: Wording::Given(diagnostics.len() as u32 - 1) });
    }

    /// Reports that something should have come next.
    pub(crate) fn missing(&self, input: &mut Cursor<'a, '_, T>, what: impl FnOnce() -> String) {
        let at = position(input);
        self.report(input, at, || self.expected(at, &what()));
    }

    /// Reports that the innermost group should have gone on or ended, and shows where it began.
    pub(crate) fn unclosed(&self, input: &mut Cursor<'a, '_, T>, what: impl FnOnce() -> String) {
        let at = position(input);
        let group = self.recovery.group.get();
        let open = group.map(|group| group.opener).filter(|&opener| self.partners()[opener].is_none());
        // An error inside the group has probably taken its closing word.
        let last_error = self.recovery.last_error.get().map(|last| last.token).max(self.last_lexical_error(at));
        if open.is_some_and(|opener| last_error > Some(opener)) {
            return self.withhold(input, at);
        }
        self.report(input, at, || match open {
            Some(opener) => self.expected(at, &what()).label(self.spans[opener], "this is never closed"),
            None => self.expected(at, &what()),
        });
    }

    /// `what`, or the word that would close the innermost group.
    pub(crate) fn or_closer(&self, what: &str) -> String {
        self.recovery.group.get().map_or(what.to_owned(), |group| format!("{what} or {}", quoted(group.spelling)))
    }

    /// Gives up on the rest of a program that nests too deeply.
    pub(crate) fn abandon(&self, input: &mut Cursor<'a, '_, T>) -> Span {
        let at = position(input);
        let span = self.spans.get(at).copied().unwrap_or(self.span((at..at).into()));
        if self.recovery.last_error.get().is_none_or(|last| last.token < self.kinds.len()) {
            let message = format!("phrases are nested too deeply: the limit is {} levels", limits::NESTING);
            self.emit(input, at, || Diagnostic::error("S0004", message, span));
        }
        self.skip_to(input, self.kinds.len());
        span
    }
}

//! Wording a syntax error, and deciding what to skip after it.
//!
//! After an error the parser is likely to stumble again before it is back in step. So further errors are dropped until
//! it passes the mark between two items of a list, or reaches a later line without trouble.

use std::cell::{Cell, OnceCell, RefCell};

use chumsky::Parser;
use hourglass_source::{Diagnostic, Span, limits};

use crate::damage::Troubles;
use crate::grammar::{Cursor, attempt, position};
use crate::layout::{INDENT, LINE_END};
use crate::lexer::{brackets, layout_tokens, quoted, spelt};
use crate::mistake::Wording;
use crate::{Extra, Grammar, Mistake, Token};

/// How many tokens must go by without trouble before an error on a later line is believed.
const SETTLING: usize = 4;
/// How far along its line a missing word is looked for.
const NEARBY: usize = 8;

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
    pub(crate) damaged: &'a [usize],
    pub(crate) troubles: Troubles,
    /// Where the parser last stumbled, and whether it has since passed a mark.
    last_stumble: Cell<Option<(usize, bool)>>,
    /// For each token, its partner if it opens or closes a group. Computed at the first error.
    partners: OnceCell<&'a [Option<u32>]>,
}

impl<'a, T> Recovery<'a, T> {
    pub(crate) fn new(damaged: &'a [usize]) -> Self {
        Recovery {
            group: Cell::new(None),
            diagnostics: RefCell::default(),
            damaged,
            troubles: Troubles::default(),
            last_stumble: Cell::new(None),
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

    /// Whether an error at this token would be news.
    pub(crate) fn is_calm(&self, at: usize) -> bool {
        let settled = |since: usize| at >= since + SETTLING && self.line(at) != self.line(since);
        let damaged = self.recovery.damaged;
        let lexical = damaged[..damaged.partition_point(|&token| token <= at)].last();
        lexical.is_none_or(|&since| settled(since))
            && self
                .recovery
                .last_stumble
                .get()
                .is_none_or(|(since, passed_mark)| passed_mark && at > since || settled(since))
    }

    pub(crate) fn calm_down(&self) {
        self.recovery.last_stumble.set(self.recovery.last_stumble.get().map(|(since, _)| (since, true)));
    }

    pub(crate) fn last_stumbled_at(&self, token: usize) -> bool {
        self.recovery.last_stumble.get().is_some_and(|(since, _)| since == token)
    }

    fn stumble(&self, at: usize) {
        self.recovery.last_stumble.set(Some((at, false)));
        self.recovery.troubles.stumble(at);
    }

    pub(crate) fn report(&self, input: &mut Cursor<'a, '_, T>, at: usize, word: impl FnOnce() -> Diagnostic) {
        if self.is_calm(at) {
            self.emit(input, at, word);
            self.stumble(at);
        } else {
            self.withhold(input, at);
        }
    }

    fn withhold(&self, input: &mut Cursor<'a, '_, T>, at: usize) {
        input.emit(Mistake { at: at as u32, wording: Wording::Withheld });
        self.stumble(at);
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

    /// An error as the language's habits would word it.
    pub(crate) fn reworded(&self, error: Diagnostic, expected: &str) -> Diagnostic {
        match &*self.habits.borrow() {
            Some(habits) => habits.reword(error, expected, self.sources),
            None => error,
        }
    }

    /// The error for finding a token where `what` should be.
    pub(crate) fn expected(&self, at: usize, what: &str) -> Diagnostic {
        self.reworded(self.plainly_expected(at, what), what)
    }

    /// "expected …, found …"
    fn plainly_expected(&self, at: usize, what: &str) -> Diagnostic {
        let before = self.span((at..at).into());
        let Some(&span) = self.spans.get(at) else {
            return Diagnostic::error("S0003", format!("expected {what}, but the file ends"), before);
        };
        let found = match layout_tokens::<T>().find(|&(_, kind)| kind == self.kinds[at]) {
            Some((spelling, _)) => spelling.to_owned(),
            None => format!("`{}`", self.sources.text(span).lines().next().unwrap_or_default()),
        };
        let error = Diagnostic::error("S0003", format!("expected {what}, found {found}"), span);
        if at > 0 && self.starts_line(at) {
            error.here("found this").label(self.spans[at - 1], format!("expected {what} after this"))
        } else {
            error.here(format!("expected {what}"))
        }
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
        let lexical = self.recovery.damaged[..self.recovery.damaged.partition_point(|&token| token <= at)].last();
        let last_error = self.recovery.last_stumble.get().map(|(since, _)| since).max(lexical.copied());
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
        if self.recovery.last_stumble.get().is_none_or(|(since, _)| since < self.kinds.len()) {
            let message = format!("phrases are nested too deeply: the limit is {} levels", limits::NESTING);
            self.emit(input, at, || Diagnostic::error("S0004", message, span));
        }
        self.skip_to(input, self.kinds.len());
        span
    }

    /// Pairs the brackets. A closing word takes the nearest opening one of its kind, and any between stay unpaired.
    pub(crate) fn partners(&self) -> &'a [Option<u32>] {
        self.recovery.partners.get_or_init(|| {
            let pairs: Vec<(T, T)> = brackets::<T>().map(|(open, close)| (spelt(open), spelt(close))).collect();
            let closer_of = |open: T| pairs.iter().find(|pair| pair.0 == open).map(|pair| pair.1);
            let class = |close: T| pairs.iter().position(|pair| pair.1 == close);
            let partners = self.arena.alloc_slice_fill_copy(self.kinds.len(), None);
            let mut open = Vec::new();
            let mut waiting = vec![0; pairs.len()];
            for (index, &kind) in self.kinds.iter().enumerate() {
                if let Some(wanted) = closer_of(kind).and_then(class) {
                    open.push((index, wanted));
                    waiting[wanted] += 1;
                } else if let Some(found) = class(kind).filter(|&found| waiting[found] > 0) {
                    while let Some((opener, wanted)) = open.pop() {
                        waiting[wanted] -= 1;
                        if wanted == found {
                            (partners[opener], partners[index]) = (Some(index as u32), Some(opener as u32));
                            break;
                        }
                    }
                }
            }
            partners
        })
    }

    /// Whether the innermost group's closing word, or the end of the file, comes next.
    pub(crate) fn at_group_end(&self, input: &Cursor<'a, '_, T>) -> bool {
        match (self.kinds.get(position(input)), self.recovery.group.get()) {
            (Some(&next), Some(group)) => next == group.closer,
            (next, _) => next.is_none(),
        }
    }

    /// The tokens from `start` on that are directly in the current group, passing over inner groups.
    fn siblings(&self, start: usize) -> impl Iterator<Item = usize> {
        let partners = self.partners();
        let inside =
            move |&token: &usize| token < partners.len() && partners[token].is_none_or(|other| other as usize > token);
        let after =
            move |&token: &usize| Some(partners[token].map_or(token, |closer| closer as usize) + 1).filter(inside);
        std::iter::successors(Some(start).filter(inside), after)
    }

    fn skip_to(&self, input: &mut Cursor<'a, '_, T>, target: usize) {
        self.recovery.troubles.skip(position(input)..target);
        (position(input)..target).for_each(|_| input.skip());
        self.stumble(position(input));
    }

    /// Skips to `wanted` if it is the token after next, or a little further along the line.
    pub(crate) fn skip_to_nearby(&self, input: &mut Cursor<'a, '_, T>, wanted: T) {
        let at = position(input);
        let near = |&token: &usize| token <= at + 1 || self.line(token) == self.line(at) && !self.starts_line(at);
        if let Some(found) = self.siblings(at).take(NEARBY).take_while(near).find(|&token| self.kinds[token] == wanted)
        {
            self.skip_to(input, found);
        }
    }

    /// Skips to the innermost group's closing word, if it has one.
    pub(crate) fn skip_group(&self, input: &mut Cursor<'a, '_, T>) {
        if let Some(closer) = self.recovery.group.get().and_then(|group| self.partners()[group.opener]) {
            self.skip_to(input, closer as usize);
        }
    }

    /// After an error at `since` or later, skips an indented block that comes next or after this line's end, and says
    /// whether there was one. It is likely to belong to the faulty line.
    pub(crate) fn skip_indented_block(&self, input: &mut Cursor<'a, '_, T>, since: usize) -> bool {
        if T::LAYOUT.is_none() || self.recovery.last_stumble.get().is_none_or(|(stumble, _)| stumble < since) {
            return false;
        }
        let is = |token, word| {
            layout_tokens::<T>().any(|layout| Some(layout) == self.kinds.get(token).map(|&kind| (word, kind)))
        };
        let next = position(input) + usize::from(is(position(input), LINE_END));
        let dedent = if is(next, INDENT) { self.partners()[next] } else { None };
        if let Some(dedent) = dedent {
            self.skip_to(input, dedent as usize + 1);
        }
        dedent.is_some()
    }

    /// Skips to the next wanted token in the current group, and says whether there was one. In a group that is never
    /// closed, what follows more likely belongs to the phrase outside, so nothing is skipped. At the top level, a
    /// keyword is trusted more than the brackets are.
    pub(crate) fn skip_within_group(
        &self,
        input: &mut Cursor<'a, '_, T>,
        start: usize,
        is_wanted: impl Fn(usize) -> bool,
        is_keyword: bool,
    ) -> bool {
        let is_wanted = |&token: &usize| is_wanted(token);
        let (sibling, any) = (|| self.siblings(start).find(is_wanted), || (start..self.kinds.len()).find(is_wanted));
        let found = match self.recovery.group.get() {
            Some(group) if self.partners()[group.opener].is_none() => return false,
            Some(_) => sibling(),
            None if is_keyword => any(),
            None => sibling().or_else(any),
        };
        match (found, self.recovery.group.get()) {
            (Some(token), _) => self.skip_to(input, token),
            (None, Some(_)) => self.skip_group(input),
            (None, None) => self.skip_to(input, self.kinds.len()),
        }
        found.is_some()
    }
}

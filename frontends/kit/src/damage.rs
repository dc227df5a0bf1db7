//! Which parts of a tree cannot be trusted after syntax errors, so that the rest can still be analysed.
//!
//! A parser may go some way astray before it finds an error, and synchronises again at the end of a list's item. So what is
//! in doubt runs from the last landmark before an error to the end of the innermost item around it. A landmark is the
//! edge of an item, or a word that the grammar insisted on. Lists with commas do not count, since they lie within one
//! statement.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use hourglass_source::Span;
use rustc_hash::FxHashSet;

use crate::lexer::spelt;
use crate::{Grammar, Token};

/// What syntax errors have done to a tree. It is empty if there were none.
///
/// An analysis reports nothing that merely follows from them if it keeps three rules. A phrase that the damage
/// [`touches`](Self::touches) has an unknown type, asks for none, and has no errors. A name that the damage
/// [`mentions`](Self::mentions) is not reported as undeclared. One that it [`hides`](Self::hides) may not mean what an
/// outer declaration says.
#[derive(Debug, Default)]
pub struct Damage<'a> {
    /// In order, and apart from each other.
    spans: Vec<Span>,
    mentioned: FxHashSet<&'a str>,
    skipped: FxHashSet<&'a str>,
}

impl Damage<'_> {
    /// Whether the whole tree can be trusted.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// Whether any of a span is in doubt.
    #[inline]
    pub fn touches(&self, span: Span) -> bool {
        let next = self.spans.partition_point(|damaged| damaged.end < span.start);
        self.spans.get(next).is_some_and(|damaged| damaged.start < span.end || damaged.start <= span.start)
    }

    /// Whether a word is in a faulty item, which may have been meant to declare it.
    pub fn mentions(&self, word: &str) -> bool {
        self.mentioned.contains(word)
    }

    /// Whether the parser skipped a word, so that not even a faulty phrase has it.
    pub fn hides(&self, word: &str) -> bool {
        !self.skipped.is_empty() && self.skipped.contains(word)
    }
}

/// What the parser notes as it goes. Everything here is a token's index.
#[derive(Default)]
pub(crate) struct DamageLog {
    landmark: Cell<usize>,
    /// For each error that no item has yet ended around, where the doubt starts.
    open: RefCell<Vec<usize>>,
    /// Each faulty item, with where the doubt starts.
    items: RefCell<Vec<(Range<usize>, usize)>>,
    skipped: RefCell<Vec<Range<usize>>>,
    /// How many of the lexical errors have been passed.
    lexical: Cell<usize>,
}

impl DamageLog {
    pub(crate) fn note_error(&self, at: usize) {
        self.open.borrow_mut().push(at.saturating_sub(1).min(self.landmark.get()));
    }

    /// Notes that all before a token was as the grammar would have it.
    #[inline]
    pub(crate) fn landmark(&self, token: usize) {
        self.landmark.set(token);
    }

    pub(crate) fn skip(&self, tokens: Range<usize>) {
        self.skipped.borrow_mut().push(tokens);
    }

    /// Frees what has been noted, which the arena would not.
    pub(crate) fn forget(&self) {
        _ = (self.open.take(), self.items.take(), self.skipped.take());
    }

    /// Counts the lexical errors before a token as syntax errors, and says how many errors are open.
    #[inline]
    pub(crate) fn reach(&self, token: usize, lexical: &[usize]) -> usize {
        while let Some(&at) = lexical.get(self.lexical.get()).filter(|&&at| at < token) {
            self.note_error(at);
            self.lexical.set(self.lexical.get() + 1);
        }
        self.open.borrow().len()
    }

    /// Ends an item, at whose start `earlier` errors were open.
    #[inline]
    pub(crate) fn end_item(&self, item: Range<usize>, earlier: usize) {
        if let Some(first) = self.open.borrow_mut().drain(earlier..).min() {
            self.items.borrow_mut().push((item, first));
        }
    }
}

impl<'a, T: Token> Grammar<'a, T> {
    /// The damage, once the parse is over.
    pub(crate) fn damage(&self) -> Damage<'a> {
        let damage_log = &self.recovery.damage_log;
        let count = self.kinds.len();
        damage_log.reach(usize::MAX, self.recovery.lexical_errors);
        damage_log.end_item(0..count, 0);
        let mut items = damage_log.items.take();
        damage_log.open.take();
        items.extend(self.unbalanced().into_iter().map(|tokens| (tokens.clone(), tokens.start)));

        let doubted = items.iter().map(|(item, first)| *first.max(&item.start)..item.end.max(item.start + 1));
        let words = |ranges: Vec<Range<usize>>| {
            let tokens = merged(ranges).into_iter().flatten().filter(|&token| token < count);
            tokens.map(|token| self.sources.text(self.spans[token])).collect()
        };
        let span = |tokens: Range<usize>| self.span((tokens.start.min(count)..tokens.end.min(count)).into());
        Damage {
            spans: merged(doubted.collect()).into_iter().map(span).collect(),
            mentioned: words(items.into_iter().map(|(item, _)| item).collect()),
            skipped: words(damage_log.skipped.take()),
        }
    }

    /// Where a bracket is missing, the phrases around it have the wrong parents long before the parser can tell. The
    /// gap may be anywhere between the bracket that is left over and the edge of the group that holds it. Parentheses
    /// are too short to matter.
    fn unbalanced(&self) -> Vec<Range<usize>> {
        let pairs = T::BRACKETS.iter().filter(|(open, _)| !is_parenthesis(open));
        let (openers, closers): (Vec<T>, Vec<T>) =
            pairs.map(|(open, close)| (spelt::<T>(open), spelt::<T>(close))).unzip();
        let mut found = Vec::new();
        let mut groups = Vec::<Range<usize>>::new();
        for (token, (kind, partner)) in self.kinds.iter().zip(self.partners()).enumerate() {
            let group = groups.last().cloned().unwrap_or(0..self.kinds.len());
            match partner.map(|partner| partner as usize) {
                Some(closer) if closer > token => groups.push(token + 1..closer),
                Some(_) => _ = groups.pop(),
                None if openers.contains(kind) => found.push(token..group.end),
                None if closers.contains(kind) => found.push(group.start..token + 1),
                None => {}
            }
        }
        found
    }
}

/// Whether a bracket is one of those that stay within an expression.
pub(crate) fn is_parenthesis(open: &str) -> bool {
    ["(", "["].contains(&open)
}

/// The same tokens, in order and without overlaps.
fn merged(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    let mut all: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match all.last_mut() {
            Some(last) if range.start <= last.end => last.end = last.end.max(range.end),
            _ => all.push(range),
        }
    }
    all
}

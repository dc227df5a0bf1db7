//! Lists, which are where a parser finds its feet again after an error.

use std::ops::ControlFlow::{self, Break, Continue};

use chumsky::prelude::*;
use smallvec::SmallVec;

use crate::grammar::{Cursor, position};
use crate::layout::{DEDENT, INDENT, LINE_END};
use crate::lexer::{layout_tokens, quoted, spelt};
use crate::{Extra, Grammar, Rule, Token};

/// The shape of a list. A list runs to the end of the enclosing group or of the file, or [`until`](Self::until) a word.
#[derive(Clone, Copy, Debug)]
pub struct List {
    what: &'static str,
    mark: Option<&'static str>,
    terminated: bool,
    may_be_terminated: bool,
    may_be_empty: bool,
    resumes_at: Option<&'static str>,
    optional_after: Option<&'static str>,
    until: &'static [&'static str],
}

impl List {
    /// One or more of `what` ("a statement"), with nothing between them.
    pub fn unseparated(what: &'static str) -> Self {
        List {
            what,
            mark: None,
            terminated: false,
            may_be_terminated: false,
            may_be_empty: false,
            resumes_at: None,
            optional_after: None,
            until: &[],
        }
    }

    /// One or more of `what` ("an argument"), with `mark` between them.
    pub fn separated(what: &'static str, mark: &'static str) -> Self {
        List { mark: Some(mark), ..List::unseparated(what) }
    }

    /// One or more of `what`, with `mark` after each.
    pub fn terminated(what: &'static str, mark: &'static str) -> Self {
        List { terminated: true, may_be_terminated: true, ..List::separated(what, mark) }
    }

    /// The same, with or without a mark after the last item.
    pub fn or_terminated(self) -> Self {
        List { terminated: false, may_be_terminated: true, ..self }
    }

    /// The same, or none at all.
    pub fn or_empty(self) -> Self {
        List { may_be_empty: true, ..self }
    }

    /// The same, where an item that ends with `word`, such as `}`, needs no mark after it.
    pub fn optional_after(self, word: &'static str) -> Self {
        List { optional_after: Some(word), ..self }
    }

    /// The same, where every item starts with `keyword`, so that recovery skips to that and not to a mark.
    pub fn resuming_at(self, keyword: &'static str) -> Self {
        List { resumes_at: Some(keyword), ..self }
    }

    /// The same, ending before any of these words, such as `else`.
    pub fn until(self, words: &'static [&'static str]) -> Self {
        List { until: words, ..self }
    }
}

type Items<O> = SmallVec<[O; 8]>;

/// A list's shape with its words as tokens, and the parser of its items.
struct ListParser<'a, T, I> {
    g: &'a Grammar<'a, T>,
    item: I,
    shape: List,
    keyword: Option<T>,
    closing: Option<T>,
    until: Vec<T>,
}

impl<'a, T: Token> Grammar<'a, T> {
    /// A list of items. After an error it skips to the next item, so it never fails.
    pub fn list<O: Copy + 'a>(
        &'a self,
        item: impl Parser<'a, &'a [T], O, Extra> + 'a,
        shape: List,
    ) -> Rule<'a, T, &'a [O]> {
        let (keyword, closing) = (shape.resumes_at.map(spelt), shape.optional_after.map(spelt));
        let until = shape.until.iter().copied().map(spelt).collect();
        let mark = shape.mark.map(spelt);
        let list = ListParser { g: self, item, shape, keyword, closing, until };
        custom(move |input: &mut Cursor<'a, '_, T>| {
            let items = match mark {
                Some(mark) => list.marked(input, mark),
                None => list.unmarked(input),
            };
            Ok(self.slice(&items))
        })
        .boxed()
    }

    /// Any number of `what`, each on a line of its own or ending with an indented block. It needs a
    /// [`LAYOUT`](Token::LAYOUT).
    pub fn lines<O: Copy + 'a>(
        &'a self,
        item: impl Parser<'a, &'a [T], O, Extra> + 'a,
        what: &'static str,
    ) -> Rule<'a, T, &'a [O]> {
        let optional_after = layout_tokens::<T>().map(|(word, _)| word).find(|&word| word == DEDENT);
        self.list(item, List { optional_after, ..List::terminated(what, LINE_END).or_empty() })
    }

    /// The end of a line and then an indented block of [`lines`](Self::lines), which must come next.
    pub fn indented<O: Copy + 'a>(
        &'a self,
        item: impl Parser<'a, &'a [T], O, Extra> + 'a,
        what: &'static str,
    ) -> Rule<'a, T, &'a [O]> {
        let item = item.boxed();
        let line_end = spelt::<T>(LINE_END);
        let block = self.between(INDENT, self.lines(item.clone(), what), DEDENT);
        // The likeliest mistake is one line that should have been indented.
        let unindented = self.absent(INDENT).ignore_then(self.last_on_line(item).or_not());
        let rest = block.or(unindented.map(Option::unwrap_or_default));
        custom(move |input: &mut Cursor<'a, '_, T>| {
            if input.peek() != Some(line_end) {
                self.missing(input, || LINE_END.to_owned());
                self.skip_within_group(input, position(input), |token| self.kinds[token] == line_end, false);
            }
            if input.peek() == Some(line_end) {
                input.skip();
            }
            input.parse(&rest)
        })
        .boxed()
    }

    /// An [`indented`](Self::indented) block, or else one item on this line, as in `if done: return`.
    pub fn indented_or_one<O: Copy + 'a>(
        &'a self,
        item: impl Parser<'a, &'a [T], O, Extra> + 'a,
        what: &'static str,
    ) -> Rule<'a, T, &'a [O]> {
        let item = item.boxed();
        self.last_on_line(item.clone()).or(self.indented(item, what)).boxed()
    }

    /// One item as a list, with the end of its line unless the item has taken that.
    fn last_on_line<O: Copy + 'a>(&'a self, item: Rule<'a, T, O>) -> Rule<'a, T, &'a [O]> {
        let line_end = self.expect(LINE_END);
        custom(move |input: &mut Cursor<'a, '_, T>| {
            let only = input.parse(&item)?;
            if !layout_tokens::<T>().any(|(_, kind)| self.kinds[..position(input)].ends_with(&[kind])) {
                input.parse(&line_end)?;
            }
            Ok(self.slice(&[only]))
        })
        .boxed()
    }
}

impl<'a, T: Token, I> ListParser<'a, T, I> {
    fn is_at_end(&self, input: &mut Cursor<'a, '_, T>) -> bool {
        self.g.at_group_end(input) || input.peek().is_some_and(|next| self.until.contains(&next))
    }

    /// `what`, or a word that would end the list.
    fn or_end(&self, what: &str) -> String {
        let words: Vec<_> = self.shape.until.iter().copied().map(quoted).collect();
        match words.split_last() {
            Some((last, others)) => format!("{} or {last}", [&[what.to_owned()], others].concat().join(", ")),
            None => self.g.or_closer(what),
        }
    }

    /// Adds the item that comes next, or reports that none does.
    fn item<O>(&self, input: &mut Cursor<'a, '_, T>, items: &mut Items<O>, may_end: bool)
    where
        I: Parser<'a, &'a [T], O, Extra>,
    {
        match self.g.attempt_item(input, &self.item) {
            Some(found) => items.push(found),
            None if may_end => self.g.unclosed(input, || self.or_end(self.shape.what)),
            None => self.g.missing(input, || self.shape.what.to_owned()),
        }
    }

    /// Runs `step`, which reads an item and recovers from its errors, until that says that the list has ended. A faulty
    /// item is noted as [damage](crate::Damage).
    fn repeat(&self, input: &mut Cursor<'a, '_, T>, mut step: impl FnMut(&mut Cursor<'a, '_, T>) -> ControlFlow<()>) {
        let damage_log = &self.g.recovery.damage_log;
        let lexical = self.g.recovery.lexical_errors;
        loop {
            let start = position(input);
            let earlier = damage_log.reach(start, lexical);
            let is_statement = self.shape.mark != Some(",");
            if is_statement {
                damage_log.landmark(start);
            }
            let has_ended = step(input).is_break();
            if is_statement {
                damage_log.reach(position(input) + usize::from(has_ended), lexical);
                damage_log.end_item(start..position(input), earlier);
                damage_log.landmark(position(input));
            }
            if has_ended {
                return;
            }
        }
    }

    /// Items with nothing between them. After an error, the next item is looked for at the start of a line.
    fn unmarked<O>(&self, input: &mut Cursor<'a, '_, T>) -> Items<O>
    where
        I: Parser<'a, &'a [T], O, Extra>,
    {
        let g = self.g;
        let mut items = Items::new();
        let list_start = position(input);
        self.repeat(input, |input| {
            let start = position(input);
            let may_end = start > list_start || self.shape.may_be_empty;
            if may_end && self.is_at_end(input) {
                return Break(());
            }
            self.item(input, &mut items, may_end);
            if position(input) > start {
                if g.starts_line(position(input)) {
                    g.synchronise();
                }
                return Continue(());
            }
            let resumes = |token: usize| match self.keyword {
                Some(keyword) => g.kinds[token] == keyword,
                None => g.starts_line(token),
            };
            let is_wanted = |token| token > start && resumes(token) || self.until.contains(&g.kinds[token]);
            if self.is_at_end(input) || !g.skip_within_group(input, start, is_wanted, self.keyword.is_some()) {
                return Break(());
            }
            g.synchronise();
            Continue(())
        });
        items
    }

    /// Items with a mark between or after them. After an error, the next item is looked for after the next mark.
    fn marked<O>(&self, input: &mut Cursor<'a, '_, T>, mark: T) -> Items<O>
    where
        I: Parser<'a, &'a [T], O, Extra>,
    {
        let g = self.g;
        let shape = self.shape;
        let mut items = Items::new();
        let list_start = position(input);
        let mut forgotten_at = None;
        self.repeat(input, |input| {
            let start = position(input);
            let may_end = if start == list_start { shape.may_be_empty } else { shape.may_be_terminated };
            if may_end && self.is_at_end(input) {
                return Break(());
            }
            self.item(input, &mut items, may_end);
            if g.skip_indented_block(input, start) {
                g.synchronise();
                return Continue(());
            }
            let last = (position(input) > start).then(|| g.kinds[position(input) - 1]);
            let ends_itself =
                last.is_some() && last == self.closing || last == Some(mark) && shape.mark == Some(LINE_END);
            if ends_itself && self.is_at_end(input) {
                return Break(());
            }
            if input.peek() != Some(mark) && !ends_itself {
                let at_end = self.is_at_end(input);
                if at_end && !shape.terminated {
                    return Break(());
                }
                // A sound item after a forgotten mark shows that the parser is in step.
                let ends_line = position(input) > start && g.starts_line(position(input));
                if ends_line && forgotten_at == Some(start) && g.last_error_was_at(start) {
                    g.synchronise();
                }
                let was_synchronised = g.is_synchronised(position(input));
                let spelling = quoted(shape.mark.unwrap_or_default());
                if shape.terminated && position(input) > start {
                    g.missing(input, || spelling);
                } else {
                    g.unclosed(input, || self.or_end(&spelling));
                }
                // A new line after a sound item most likely means that only the mark was forgotten.
                if was_synchronised && ends_line && at_end {
                    g.synchronise();
                    return Break(());
                } else if was_synchronised && ends_line {
                    forgotten_at = Some(position(input));
                    return Continue(());
                }
                if !self.skip_to_next(input, start, mark) {
                    return Break(());
                }
            }
            if input.peek() == Some(mark) {
                input.skip();
            }
            g.synchronise();
            Continue(())
        });
        items
    }

    /// Skips the rest of a faulty item that began at `start`, and says whether the list goes on.
    fn skip_to_next(&self, input: &mut Cursor<'a, '_, T>, start: usize, mark: T) -> bool {
        let from = position(input) + usize::from(position(input) == start && self.keyword.is_some());
        let wanted = self.keyword.unwrap_or(mark);
        let is_wanted = |token: usize| self.g.kinds[token] == wanted || self.until.contains(&self.g.kinds[token]);
        let goes_on =
            self.g.skip_within_group(input, from, is_wanted, self.keyword.is_some()) && input.peek() == Some(wanted);
        self.g.skip_indented_block(input, start);
        goes_on
    }
}

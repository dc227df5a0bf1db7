//! Lists, which are where a parser finds its feet again after an error.

use chumsky::prelude::*;
use smallvec::SmallVec;

use crate::grammar::{Cursor, attempt, position};
use crate::lexer::spelt;
use crate::{Extra, Grammar, Rule, Token};

/// The shape of a list. A list runs to the end of the enclosing group, or of the file.
#[derive(Clone, Copy, Debug)]
pub struct List {
    what: &'static str,
    mark: &'static str,
    terminated: bool,
    may_be_terminated: bool,
    may_be_empty: bool,
    resumes_at: Option<&'static str>,
    optional_after: Option<&'static str>,
}

impl List {
    /// One or more of `what` ("an argument"), with `mark` between them.
    pub fn separated(what: &'static str, mark: &'static str) -> Self {
        List {
            what,
            mark,
            terminated: false,
            may_be_terminated: false,
            may_be_empty: false,
            resumes_at: None,
            optional_after: None,
        }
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
}

impl<'a, T: Token> Grammar<'a, T> {
    /// A list of items. After an error it skips to the next item, so it never fails.
    pub fn list<O: Copy + 'a>(
        &'a self,
        item: impl Parser<'a, &'a [T], O, Extra> + 'a,
        shape: List,
    ) -> Rule<'a, T, &'a [O]> {
        let (mark, keyword) = (spelt::<T>(shape.mark), shape.resumes_at.map(spelt::<T>));
        let closing = shape.optional_after.map(spelt::<T>);
        custom(move |input: &mut Cursor<'a, '_, T>| {
            let mut items = SmallVec::<[O; 8]>::new();
            let (list_start, mut forgotten_at) = (position(input), None);
            loop {
                let start = position(input);
                let may_end = if start == list_start { shape.may_be_empty } else { shape.may_be_terminated };
                if may_end && self.at_group_end(input) {
                    break;
                }
                match attempt(input, &item) {
                    Ok(found) => items.push(found),
                    Err(_) if may_end => self.unclosed(input, || self.or_closer(shape.what)),
                    Err(_) => self.missing(input, || shape.what.to_owned()),
                }
                let ends_itself = position(input) > start && Some(self.kinds[position(input) - 1]) == closing;
                if ends_itself && self.at_group_end(input) {
                    break;
                }
                if input.peek() != Some(mark) && !ends_itself {
                    let at_end = self.at_group_end(input);
                    if at_end && !shape.terminated {
                        break;
                    }
                    // A sound item after a forgotten mark shows that the parser is in step.
                    let ends_line = position(input) > start && self.starts_line(position(input));
                    if ends_line && forgotten_at == Some(start) && self.last_stumbled_at(start) {
                        self.calm_down();
                    }
                    let (was_calm, spelling) = (self.is_calm(position(input)), format!("`{}`", shape.mark));
                    if shape.terminated && position(input) > start {
                        self.missing(input, || spelling);
                    } else {
                        self.unclosed(input, || self.or_closer(&spelling));
                    }
                    // A new line after a sound item most likely means that only the mark was forgotten.
                    if was_calm && ends_line && at_end {
                        self.calm_down();
                        break;
                    } else if was_calm && ends_line {
                        forgotten_at = Some(position(input));
                        continue;
                    }
                    let from = position(input) + usize::from(position(input) == start && keyword.is_some());
                    if !self.skip_within_group(input, from, keyword.unwrap_or(mark), keyword.is_some()) {
                        break;
                    }
                }
                if input.peek() == Some(mark) {
                    input.skip();
                }
                self.calm_down();
            }
            Ok(&*self.arena.alloc_slice_copy(&items))
        })
        .boxed()
    }
}

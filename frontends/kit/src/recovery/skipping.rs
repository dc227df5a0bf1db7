//! Panic mode: which tokens to skip after an error. Skipping never leaves the innermost bracketed group.

use crate::grammar::{Cursor, position};
use crate::layout::{INDENT, LINE_END};
use crate::lexer::layout_tokens;
use crate::{Grammar, Token};

/// How far along its line a missing word is looked for.
const NEARBY: usize = 8;

impl<'a, T: Token> Grammar<'a, T> {
    /// Whether the innermost group's closing word, or the end of the file, comes next.
    pub(crate) fn at_group_end(&self, input: &Cursor<'a, '_, T>) -> bool {
        match (self.kinds.get(position(input)), self.recovery.group.get()) {
            (Some(&next), Some(group)) => next == group.closer,
            (next, _) => next.is_none(),
        }
    }

    pub(super) fn skip_to(&self, input: &mut Cursor<'a, '_, T>, target: usize) {
        self.recovery.damage_log.skip(position(input)..target);
        for _ in position(input)..target {
            input.skip();
        }
        self.note_error(position(input));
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
        if T::LAYOUT.is_none() || self.recovery.last_error.get().is_none_or(|last| last.token < since) {
            return false;
        }
        let is = |token: usize, word: &str| {
            let kind = self.kinds.get(token);
            layout_tokens::<T>().any(|(spelling, layout)| spelling == word && kind == Some(&layout))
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

//! What flex adds to patterns: `"text"`, `{name}`, comments, and the marks `^` and `$`. Its patterns are over bytes, and
//! end at a space.

use std::ops::Range;

use hourglass_source::Diagnostic;

use super::parser::{DEEPEST, MOST_NODES, Parsed, Parser};
use super::{Node, NodeId};
use crate::Characters;

impl Parser<'_> {
    /// Warns of what has been read since `start`, unless the pattern has a warning already or is not flex's.
    pub(super) fn warn_of_flex(&mut self, start: usize, message: &str, help: &str) {
        if self.is_flex() && self.doubt.is_none() {
            let span = self.file.span(start..self.rest.start.max(start));
            self.doubt = Some(Diagnostic::warning("G0006", message, span).help(help));
        }
    }

    pub(super) fn refused_by_flex(&mut self, start: usize, what: &str, help: &str) {
        self.warn_of_flex(start, &format!("flex would refuse {what}"), help);
    }

    /// Passes over comments and the spaces that do not count, and goes into and out of pasted definitions.
    pub(super) fn find_next_mark(&mut self) -> Parsed<()> {
        loop {
            self.leave_definitions();
            let start = self.rest.start;
            let text = self.text();
            let close = if self.is_flex() && text.starts_with("(?#") {
                ")"
            } else if self.flags.ignores_spaces && text.starts_with("/*") {
                "*/"
            } else if self.flags.ignores_spaces && text.starts_with(|next: char| next.is_ascii_whitespace()) {
                self.rest.start += 1;
                continue;
            } else if self.pastes_definition()? {
                continue;
            } else {
                return Ok(());
            };
            let length = text[2..].find(close).ok_or_else(|| self.error(start, "this comment is never closed"))?;
            self.rest.start += 2 + length + close.len();
        }
    }

    /// Goes on after each pasted definition that has been read to its end.
    pub fn leave_definitions(&mut self) {
        while self.rest.is_empty()
            && let Some(after) = self.after.pop()
        {
            self.rest = after;
        }
    }

    /// Whether the pattern of a rule may end here.
    pub fn is_at_end_of_rule(&self) -> bool {
        self.after.is_empty() && !self.text().starts_with(|next: char| !next.is_ascii_whitespace())
    }

    /// Whether the `$` that comes next ends the rule. Anywhere else it is a plain character.
    pub(super) fn is_at_final_dollar(&self) -> bool {
        let later_parts = self.after.iter().rev().map(|part| &self.file.text()[part.clone()]);
        let next = [&self.text()[1..]].into_iter().chain(later_parts).find_map(|part| part.bytes().next());
        self.depth == 0 && next.is_none_or(|next| next.is_ascii_whitespace())
    }

    /// A definition that starts with `^` or ends with `$` gets no parentheses, so it is read as if its text stood here.
    fn pastes_definition(&mut self) -> Parsed<bool> {
        let (start, Some(definitions)) = (self.rest.start, self.definitions) else { return Ok(false) };
        let Some(rest) = self.text().strip_prefix('{') else { return Ok(false) };
        let name = rest.split(['}', ' ', '\t', '\n']).next().filter(|name| rest[name.len()..].starts_with('}'));
        let Some((name, definition)) = name.and_then(|name| definitions.get_key_value(name)) else { return Ok(false) };
        let text = &self.file.text()[definition.clone()];
        if !(self.flags.pastes_definitions || text.starts_with('^') || text.ends_with('$')) {
            return Ok(false);
        }
        self.rest.start += name.len() + 2;
        self.made += 1;
        if self.after.len() == DEEPEST {
            return Err(self.error(start, "this is defined by way of itself"));
        } else if self.made > 10 * MOST_NODES {
            return Err(self.too_large());
        }
        if text.starts_with('^') && (!self.nodes.is_empty() || self.depth > 0) {
            self.refused_by_flex(start, "the `^` that this brings in", "`^` can only start a rule");
        }
        self.after.push(std::mem::replace(&mut self.rest, definition.clone()));
        self.has_borrowed_caret |= self.takes("^");
        Ok(true)
    }

    /// `{name}`, which stands for its definition as if that were in parentheses.
    pub(super) fn named(&mut self, start: usize) -> Parsed<NodeId> {
        let definition = self.definition(start)?;
        let rest = std::mem::replace(&mut self.rest, definition);
        let after = std::mem::take(&mut self.after);
        let node = self.either()?;
        if self.text().trim_start().starts_with("/*") {
            let help = "a definition runs to the end of its line, so put the comment on another";
            return Err(self.unopened().help(help));
        } else if !self.rest.is_empty() {
            return Err(self.unopened());
        }
        self.rest = rest;
        self.after = after;
        Ok(node)
    }

    /// Reads `name}`, and gives the place of that name's pattern.
    fn definition(&mut self, start: usize) -> Parsed<Range<usize>> {
        let name = self.text().split(['}', ' ', '\t', '\n']).next().unwrap_or_default();
        self.rest.start += name.len();
        if !self.takes("}") {
            return Err(self.error(start, "this `{` is never closed").help(r#"write `"{"` for the character itself"#));
        }
        let definitions = self.definitions.expect("only flex has names");
        let undefined =
            || self.error(start, format!("`{name}` is not defined")).suggest(name, definitions.keys().copied());
        definitions.get(name).cloned().ok_or_else(undefined)
    }

    pub(super) fn quoted(&mut self, start: usize) -> Parsed<NodeId> {
        let mut sequence = None;
        while !self.bytes.is_empty() || !self.takes("\"") {
            let at = self.rest.start;
            let set = match self.next_byte() {
                None | Some(b'\n') => return Err(self.error(start, "this string is not closed on its line")),
                Some(b'\\') if self.text().starts_with(|next: char| !next.is_ascii()) => continue,
                Some(b'\\') => self.escape(at)?,
                Some(byte) => Characters::one(byte.into()),
            };
            let next = self.leaf(set)?;
            sequence = self.append(sequence, next)?;
        }
        sequence.map_or_else(|| self.add(Node::Empty), Ok)
    }

    /// The next byte of the file as it was saved.
    pub(super) fn next_byte(&mut self) -> Option<u8> {
        if self.bytes.is_empty() {
            let character = self.next()?;
            self.keep_bytes_of(character);
        }
        self.bytes.pop()
    }

    fn keep_bytes_of(&mut self, character: char) {
        self.bytes = match u8::try_from(character).ok().filter(u8::is_ascii) {
            Some(byte) => vec![byte],
            None => self.file.as_saved(&character.to_string()).into_iter().rev().collect(),
        };
    }

    /// A plain character that has just been read. Any later bytes of it are atoms of their own.
    pub(super) fn first_byte_of(&mut self, start: usize, character: char) -> Parsed<NodeId> {
        self.keep_bytes_of(character);
        let first = self.bytes.pop().expect("a character has a byte");
        if character == '}' {
            self.refused_by_flex(start, "this `}`", r#"write `"}"` for the character itself"#);
        } else if !self.bytes.is_empty() && self.text().starts_with(['*', '+', '?']) {
            let message = format!("flex reads bytes, so only the last byte of `{character}` is repeated");
            self.warn_of_flex(start, &message, "put the character in parentheses");
        }
        self.leaf(Characters::one(first.into()))
    }
}

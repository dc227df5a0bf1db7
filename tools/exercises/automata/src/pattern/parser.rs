//! Reads a pattern by recursive descent, with one function for each rule.
//!
//! ```text
//! either   ::= sequence ("|" sequence)*
//! sequence ::= repeated*
//! repeated ::= atom ("*" | "+" | "?" | "{" count "}")*
//! atom     ::= character | "." | "ε" | class | "(" either ")"
//! ```
//!
//! The same parser reads flex's patterns, with the additions in [`flex`](super::flex).

use std::ops::Range;

use hourglass_source::limits::with_stack;
use hourglass_source::{Diagnostic, SourceFile};
use rustc_hash::FxHashMap;

use super::{Node, NodeId, Pattern};
use crate::Characters;

pub(super) const MOST_NODES: usize = 20_000;
pub(super) const DEEPEST: usize = 1_000;

pub type Parsed<T> = Result<T, Diagnostic>;

/// What flex's options and its `(?isx:…)` turn on.
#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub ignores_case: bool,
    dot_takes_all: bool,
    pub(super) ignores_spaces: bool,
    /// As in lex, `ab{2}` is `(ab){2}`.
    pub count_takes_sequence: bool,
    /// As in lex, a definition gets no parentheses.
    pub pastes_definitions: bool,
}

pub struct Parser<'p> {
    pub(super) file: &'p SourceFile,
    /// What is still to be read, as a part of the file.
    pub rest: Range<usize>,
    /// What follows that, if it is a definition which has been pasted in. The next part is last.
    pub(super) after: Vec<Range<usize>>,
    /// The later bytes of a character that flex takes as several. The next is last.
    pub(super) bytes: Vec<u8>,
    /// Where each name's pattern is, if this is flex's notation.
    pub(super) definitions: Option<&'p FxHashMap<&'p str, Range<usize>>>,
    pub flags: Flags,
    pub(super) depth: usize,
    pub(super) nodes: Vec<Node>,
    /// How many nodes there have been, with those that a count of 0 has taken away.
    pub(super) made: usize,
    pub(super) doubt: Option<Diagnostic>,
    /// Whether a definition has brought in a `^`, which flex takes as the rule's own.
    pub has_borrowed_caret: bool,
}

pub fn whole_file(file: &SourceFile) -> Parsed<Pattern> {
    let mut parser = Parser::new(file, 0..file.text().len(), None);
    let pattern = parser.pattern()?;
    if parser.rest.is_empty() { Ok(pattern) } else { Err(parser.unopened()) }
}

impl<'p> Parser<'p> {
    pub fn new(
        file: &'p SourceFile,
        rest: Range<usize>,
        definitions: Option<&'p FxHashMap<&'p str, Range<usize>>>,
    ) -> Self {
        Parser {
            file,
            rest,
            after: Vec::new(),
            bytes: Vec::new(),
            definitions,
            flags: Flags::default(),
            depth: 0,
            nodes: Vec::new(),
            made: 0,
            doubt: None,
            has_borrowed_caret: false,
        }
    }

    /// As much as makes one pattern.
    pub fn pattern(&mut self) -> Parsed<Pattern> {
        self.either()?;
        Ok(Pattern { nodes: std::mem::take(&mut self.nodes), doubt: self.doubt.take() })
    }

    pub(super) fn is_flex(&self) -> bool {
        self.definitions.is_some()
    }

    pub fn text(&self) -> &'p str {
        &self.file.text()[self.rest.clone()]
    }

    pub(super) fn next(&mut self) -> Option<char> {
        let next = self.text().chars().next()?;
        self.rest.start += next.len_utf8();
        Some(next)
    }

    /// Passes over a mark if it comes next.
    pub fn takes(&mut self, mark: &str) -> bool {
        let is_next = self.text().starts_with(mark);
        self.rest.start += if is_next { mark.len() } else { 0 };
        is_next
    }

    /// An error about what has been read since `start`.
    pub fn error(&self, start: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("G0001", message, self.file.span(start..self.rest.start.max(start)))
    }

    pub fn unopened(&mut self) -> Diagnostic {
        let start = self.rest.start;
        let mark = self.next().unwrap_or(' ');
        match mark {
            ')' => self.error(start, "this `)` closes nothing").help(r"write `\)` for the character itself"),
            _ => self
                .error(start, format!("`{mark}` cannot stand here"))
                .help(format!(r"write `\{mark}` for the character itself")),
        }
    }

    pub(super) fn too_large(&self) -> Diagnostic {
        let message = format!("this pattern is too large: written out, it has over {MOST_NODES} parts");
        Diagnostic::error("G0002", message, self.file.span(self.rest.start..self.rest.start))
    }

    pub(super) fn add(&mut self, node: Node) -> Parsed<NodeId> {
        self.nodes.push(node);
        self.made += 1;
        if self.nodes.len() > MOST_NODES || self.made > 10 * MOST_NODES {
            Err(self.too_large())
        } else {
            Ok(self.nodes.len() - 1)
        }
    }

    /// Puts a node after another, if there is one.
    pub(super) fn append(&mut self, first: Option<NodeId>, second: NodeId) -> Parsed<Option<NodeId>> {
        first.map_or(Ok(second), |first| self.add(Node::Sequence(first, second))).map(Some)
    }

    pub(super) fn either(&mut self) -> Parsed<NodeId> {
        let mut node = self.sequence()?;
        while self.takes("|") {
            let other = self.sequence()?;
            node = self.add(Node::Either(node, other))?;
        }
        Ok(node)
    }

    fn sequence(&mut self) -> Parsed<NodeId> {
        let first = self.nodes.len();
        let mut sequence = None;
        while !self.is_at_end_of_sequence()? {
            if sequence.is_some()
                && self.bytes.is_empty()
                && let Some((least, most)) = self.count()?
            {
                sequence = Some(self.multiply(first, least, most)?);
                continue;
            }
            let next = self.repeated()?;
            sequence = self.append(sequence, next)?;
        }
        if sequence.is_none() {
            self.refused_by_flex(self.rest.start, "an empty alternative", "write `?` after what may be left out");
        }
        sequence.map_or_else(|| self.add(Node::Empty), Ok)
    }

    fn is_at_end_of_sequence(&mut self) -> Parsed<bool> {
        if !self.bytes.is_empty() {
            return Ok(false);
        }
        self.find_next_mark()?;
        Ok(match *self.text().as_bytes() {
            [] | [b'|' | b')', ..] => true,
            [b' ' | b'\t' | b'\n' | b'/', ..] => self.is_flex(),
            [b'$', ..] => self.is_flex() && self.is_at_final_dollar(),
            _ => false,
        })
    }

    fn repeated(&mut self) -> Parsed<NodeId> {
        let first = self.nodes.len();
        let mut node = self.atom()?;
        while self.bytes.is_empty() {
            self.find_next_mark()?;
            node = if self.takes("*") {
                self.add(Node::Star(node))?
            } else if self.takes("+") {
                self.add(Node::Plus(node))?
            } else if self.takes("?") {
                self.add(Node::Optional(node))?
            } else if !self.flags.count_takes_sequence
                && let Some((least, most)) = self.count()?
            {
                self.multiply(first, least, most)?
            } else {
                break;
            };
        }
        Ok(node)
    }

    /// `{2}`, `{2,}` or `{2,5}`
    fn count(&mut self) -> Parsed<Option<(usize, Option<usize>)>> {
        let start = self.rest.start;
        let text = self.text();
        if !matches!(text.as_bytes(), [b'{', b'0'..=b'9', ..]) {
            return Ok(None);
        }
        let inside = text[1..].split_once('}').map(|(inside, _)| inside);
        self.rest.start += inside.map_or(1, |inside| inside.len() + 2);
        let number = |digits: &str| digits.parse::<usize>().ok();
        let bounds = inside.and_then(|inside| match inside.split_once(',') {
            None => Some((number(inside)?, number(inside))),
            Some((least, "")) => Some((number(least)?, None)),
            Some((least, most)) => Some((number(least)?, Some(number(most)?))),
        });
        let bounds = bounds.filter(|&(least, most)| most.is_none_or(|most| least <= most));
        if let Some((0, None | Some(0))) = bounds {
            self.refused_by_flex(start, "this count", "write `*` for any number");
        }
        bounds.map(Some).ok_or_else(|| self.error(start, "a count is written `{2}`, `{2,}` or `{2,5}`"))
    }

    /// Replaces the nodes from `first` on, which are one expression, by copies of it.
    fn multiply(&mut self, first: NodeId, least: usize, most: Option<usize>) -> Parsed<NodeId> {
        let original = self.nodes.split_off(first);
        let mut sequence = None;
        for copy in 0..most.unwrap_or(least.saturating_add(1)) {
            let shift = self.nodes.len() - first;
            let mut last = first;
            for node in &original {
                last = self.add(match *node {
                    Node::Sequence(one, other) => Node::Sequence(one + shift, other + shift),
                    Node::Either(one, other) => Node::Either(one + shift, other + shift),
                    Node::Star(inner) => Node::Star(inner + shift),
                    Node::Plus(inner) => Node::Plus(inner + shift),
                    Node::Optional(inner) => Node::Optional(inner + shift),
                    ref leaf => leaf.clone(),
                })?;
            }
            if copy >= least {
                last = self.add(if most.is_some() { Node::Optional(last) } else { Node::Star(last) })?;
            }
            sequence = self.append(sequence, last)?;
        }
        sequence.map_or_else(|| self.add(Node::Empty), Ok)
    }

    fn atom(&mut self) -> Parsed<NodeId> {
        if let Some(byte) = self.bytes.pop() {
            return self.leaf(Characters::one(byte.into()));
        }
        let start = self.rest.start;
        match self.next().unwrap_or_default() {
            '(' => self.nested(start, |parser| parser.group(start)),
            '[' => self.classes(start).and_then(|set| self.add(Node::OneOf(set))),
            '.' if self.flags.dot_takes_all => self.add(Node::OneOf(self.universe())),
            '.' => self.add(Node::OneOf(self.universe().without(&Characters::one('\n'.into())))),
            // A backslash changes nothing about a character that is several bytes to flex.
            '\\' if self.text().starts_with(|next: char| !next.is_ascii()) && self.is_flex() => self.atom(),
            '\\' => self.escape(start).and_then(|set| self.leaf(set)),
            mark @ ('*' | '+' | '?') => {
                let help = format!(r"write `\{mark}` for the character itself");
                Err(self.error(start, format!("this `{mark}` has nothing before it to repeat")).help(help))
            }
            '"' if self.is_flex() => self.quoted(start),
            '{' if self.is_flex() => self.nested(start, |parser| parser.named(start)),
            character if self.is_flex() => self.first_byte_of(start, character),
            'ε' | 'ϵ' => self.add(Node::Empty),
            character => {
                if let Some(help) = self.other_meaning(start, character).filter(|_| self.doubt.is_none()) {
                    let message = format!("this `{character}` stands for itself");
                    let span = self.file.span(start..self.rest.start);
                    self.doubt = Some(Diagnostic::warning("G0001", message, span).help(help));
                }
                self.leaf(Characters::one(character.into()))
            }
        }
    }

    /// What to write instead of a character that has just been read, if another notation gives it a meaning there.
    fn other_meaning(&self, start: usize, character: char) -> Option<&'static str> {
        Some(match character {
            '^' if start == 0 => "leave it out: a pattern always matches a whole text",
            '$' if self.rest.is_empty() && start > 0 => "leave it out: a pattern always matches a whole text",
            ' ' if self.text().starts_with('|') => "leave out the spaces, or write `\\ ` for one that is meant",
            '{' => "a count is written `{2}`, `{2,}` or `{2,5}`, and there are no names",
            '∪' => "write `|` for a union",
            '∗' | '⋆' => "write `*` for a repetition",
            '·' | '∘' => "leave it out: one part follows another with nothing between",
            'λ' | 'Λ' => "write `ε` for the empty text",
            _ => return None,
        })
    }

    fn nested(&mut self, start: usize, parse: impl FnOnce(&mut Self) -> Parsed<NodeId>) -> Parsed<NodeId> {
        if self.depth == DEEPEST {
            return Err(self.error(start, "this is nested too deeply, or is defined by way of itself"));
        }
        let flags = self.flags;
        self.depth += 1;
        let node = with_stack(|| parse(self));
        self.depth -= 1;
        self.flags = flags;
        node
    }

    fn group(&mut self, start: usize) -> Parsed<NodeId> {
        if self.takes("?") {
            let mut is_on = true;
            while !self.takes(":") {
                match self.next() {
                    Some('-') => is_on = false,
                    Some('i') => self.flags.ignores_case = is_on,
                    Some('s') => self.flags.dot_takes_all = is_on,
                    Some('x') => self.flags.ignores_spaces = is_on,
                    _ => return Err(self.error(start, "after `(?` come the flags `i`, `s` or `x`, and then `:`")),
                }
            }
        }
        let node = self.either()?;
        match self.text().chars().next() {
            _ if self.takes(")") => Ok(node),
            Some('/') => Err(self.unopened()),
            next => {
                let error = Diagnostic::error("G0001", "this `(` is never closed", self.file.span(start..start + 1));
                Err(if next == Some(' ') {
                    error.help(r#"a space ends a pattern; write `" "` for one"#)
                } else {
                    error
                })
            }
        }
    }

    pub(super) fn leaf(&mut self, set: Characters) -> Parsed<NodeId> {
        self.add(Node::OneOf(self.in_any_case_allowed(set)))
    }
}

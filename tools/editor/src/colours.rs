//! Semantic colouring, from the tokens and the names. What is not blank between two tokens is a comment.

use hourglass_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::places::{Position, units};
use crate::program::Compiled;

/// What a piece of text is, as far as its colour or its icon goes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is what its name says")]
pub enum Sort {
    Keyword,
    Comment,
    String,
    Number,
    Operator,
    Type,
    Function,
    Method,
    Parameter,
    Property,
    Variable,
}

/// A piece of one line that has a colour.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Coloured {
    /// Where it starts.
    pub start: Position,
    /// Its length, in UTF-16 units.
    pub length: u32,
    /// What it is.
    pub sort: Sort,
    /// Whether it is a name where that is declared.
    pub is_declaration: bool,
}

impl Sort {
    /// What a kind of phrase or token is likely to name, going by what its language calls it.
    pub(crate) fn of(kind: &str) -> Sort {
        const CLUES: [(&[&str], Sort); 5] = [
            (&["formal", "param"], Sort::Parameter),
            (&["class", "interface", "type", "struct", "record", "package"], Sort::Type),
            (&["method", "constructor"], Sort::Method),
            (&["fun", "proc", "routine", "def"], Sort::Function),
            (&["field", "attribute"], Sort::Property),
        ];
        let kind = kind.to_lowercase();
        CLUES
            .iter()
            .find(|(clues, _)| clues.iter().any(|clue| kind.contains(clue)))
            .map_or(Sort::Variable, |clue| clue.1)
    }
}

/// `is_fixed` says whether every token of the kind is spelt alike.
fn of_token(kind: &str, text: &str, is_fixed: bool) -> Option<Sort> {
    let is_word = |first: char| first.is_alphabetic() || first == '_';
    Some(match text.chars().next()? {
        '"' | '\'' => Sort::String,
        '0'..='9' => Sort::Number,
        first
            if is_word(first)
                && (is_fixed && kind.eq_ignore_ascii_case(text)
                    || kind.contains("Keyword")
                    || kind.starts_with("Bool")) =>
        {
            Sort::Keyword
        }
        first if is_word(first) => Sort::of(kind),
        first if "()[]{},;.:".contains(first) && text.len() == 1 || first.is_whitespace() => return None,
        _ => Sort::Operator,
    })
}

/// A name that the program does not declare, such as the library's, is judged by its looks.
fn of_outside_name(text: &str, after: &str) -> Sort {
    if text.starts_with(char::is_uppercase) && text.contains(char::is_lowercase) {
        Sort::Type
    } else if after.starts_with('(') {
        Sort::Function
    } else {
        Sort::Variable
    }
}

pub fn of(compiled: &Compiled) -> Vec<Coloured> {
    let file = compiled.file();
    let editing = &compiled.editing;
    let declared: FxHashMap<Span, Sort> =
        editing.declarations.iter().map(|each| (each.name, Sort::of(&each.kind))).collect();
    let used: FxHashMap<Span, Span> = editing.references.iter().map(|each| (each.used, each.declared)).collect();
    let tokens: Vec<_> = compiled.views.tokens.iter().filter(|(_, span)| compiled.is_here(*span)).collect();
    let mut spellings = FxHashMap::default();
    let mut varied = FxHashSet::default();
    for (kind, span) in &tokens {
        let text = &file.text()[file.range(*span)];
        if !spellings.entry(kind).or_insert(text).eq_ignore_ascii_case(text) {
            varied.insert(kind);
        }
    }

    let mut painter = Painter { text: file.text(), ..Painter::default() };
    for (kind, span) in &tokens {
        let range = file.range(*span);
        let named = declared.get(span).or_else(|| declared.get(used.get(span)?)).copied();
        let text = &file.text()[range.clone()];
        let after = &file.text()[range.end..];
        let sort = named.or_else(|| match of_token(kind, text, !varied.contains(kind))? {
            Sort::Variable => Some(of_outside_name(text, after)),
            sort => Some(sort),
        });
        painter.paint(range.start, Some(Sort::Comment), false);
        painter.paint(range.end, sort, declared.contains_key(span));
    }
    if !tokens.is_empty() {
        painter.paint(file.text().len(), Some(Sort::Comment), false);
    }
    painter.pieces
}

/// Goes through a text, and cuts what it colours into pieces of one line.
#[derive(Default)]
struct Painter<'p> {
    text: &'p str,
    /// How far it has come, in bytes and as a position.
    done: usize,
    position: Position,
    pieces: Vec<Coloured>,
}

impl Painter<'_> {
    fn paint(&mut self, end: usize, sort: Option<Sort>, is_declaration: bool) {
        let start = self.done;
        self.done = end.max(start);
        for (index, line) in self.text[start..self.done].split('\n').enumerate() {
            if index > 0 {
                self.position = Position { line: self.position.line + 1, character: 0 };
            }
            let piece = line.trim_start();
            self.position.character += units(line) - units(piece);
            if let Some(sort) = sort.filter(|_| !piece.is_empty()) {
                self.pieces.push(Coloured {
                    start: self.position,
                    length: units(piece.trim_end()),
                    sort,
                    is_declaration,
                });
            }
            self.position.character += units(piece);
        }
    }
}

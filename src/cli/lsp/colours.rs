//! Semantic colouring, from the tokens and the names. What is not blank between two tokens is a comment.

use hourglass_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::places::units;
use super::survey::Survey;

/// The protocol's token types, in the order of the legend.
#[derive(Clone, Copy, Debug, PartialEq)]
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

pub fn legend() -> Value {
    let types = "keyword comment string number operator type function method parameter property variable";
    json!({ "tokenTypes": types.split(' ').collect::<Value>(), "tokenModifiers": ["declaration"] })
}

impl Sort {
    /// What a kind of phrase or token is likely to name, going by what its language calls it.
    pub fn of(kind: &str) -> Sort {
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

    /// Its numbers in the protocol, as a `SymbolKind` and as a `CompletionItemKind`.
    pub fn numbers(self) -> [u8; 2] {
        match self {
            Sort::Type => [5, 7],
            Sort::Method => [6, 2],
            Sort::Function => [12, 3],
            Sort::Property => [8, 5],
            _ => [13, 6],
        }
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

pub fn of(survey: &Survey) -> Value {
    let (file, editing) = (survey.file(), &survey.editing);
    let declared: FxHashMap<Span, Sort> =
        editing.declarations.iter().map(|each| (each.name, Sort::of(&each.kind))).collect();
    let used: FxHashMap<Span, Span> = editing.references.iter().map(|each| (each.used, each.declared)).collect();
    let tokens: Vec<_> = survey.views.tokens.iter().filter(|(_, span)| survey.is_here(*span)).collect();
    let (mut spellings, mut varied) = (FxHashMap::default(), FxHashSet::default());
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
        let (text, after) = (&file.text()[range.clone()], &file.text()[range.end..]);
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
    json!({ "data": painter.data })
}

/// Goes through a text and writes five numbers for each coloured piece of a line, each placed from the one before.
#[derive(Default)]
struct Painter<'p> {
    text: &'p str,
    done: usize,
    /// How far it is from the start of the last piece, in lines and then in columns.
    lines: u32,
    columns: u32,
    data: Vec<u32>,
}

impl Painter<'_> {
    fn paint(&mut self, end: usize, sort: Option<Sort>, is_declaration: bool) {
        let start = self.done;
        self.done = end.max(start);
        for (index, line) in self.text[start..self.done].split('\n').enumerate() {
            if index > 0 {
                (self.lines, self.columns) = (self.lines + 1, 0);
            }
            let piece = line.trim_start();
            self.columns += units(line) - units(piece);
            if let Some(sort) = sort.filter(|_| !piece.is_empty()) {
                self.data.extend([
                    self.lines,
                    self.columns,
                    units(piece.trim_end()),
                    sort as u32,
                    is_declaration.into(),
                ]);
                (self.lines, self.columns) = (0, 0);
            }
            self.columns += units(piece);
        }
    }
}

//! The workspace's answers, in the protocol's JSON.

use hourglass_editor::{Coloured, Completion, Hover, Location, Position, Problem, Range, Renamed, Sort, Symbol};
use hourglass_source::Severity;
use serde_json::{Value, json};

use crate::uris::Uris;

/// Each sort, with the protocol's name for it. A colour is sent as its index here.
const TOKEN_TYPES: [(Sort, &str); 11] = [
    (Sort::Keyword, "keyword"),
    (Sort::Comment, "comment"),
    (Sort::String, "string"),
    (Sort::Number, "number"),
    (Sort::Operator, "operator"),
    (Sort::Type, "type"),
    (Sort::Function, "function"),
    (Sort::Method, "method"),
    (Sort::Parameter, "parameter"),
    (Sort::Property, "property"),
    (Sort::Variable, "variable"),
];

pub fn legend() -> Value {
    json!({ "tokenTypes": TOKEN_TYPES.map(|(_, name)| name), "tokenModifiers": ["declaration"] })
}

/// Five numbers for each piece, which is placed from the one before.
pub fn colours(pieces: Vec<Coloured>) -> Value {
    let mut data = Vec::new();
    let mut last = Position::default();
    for Coloured { start, length, sort, is_declaration, .. } in pieces {
        let Some(index) = TOKEN_TYPES.iter().position(|&(known, _)| known == sort) else { continue };
        let columns = if start.line == last.line { start.character - last.character } else { start.character };
        data.extend([start.line - last.line, columns, length, index as u32, is_declaration.into()]);
        last = start;
    }
    json!({ "data": data })
}

/// The protocol's `SymbolKind`.
fn symbol_kind(sort: Sort) -> u8 {
    match sort {
        Sort::Type => 5,
        Sort::Method => 6,
        Sort::Property => 8,
        Sort::Function => 12,
        _ => 13,
    }
}

/// The protocol's `CompletionItemKind`.
fn completion_kind(sort: Sort) -> u8 {
    match sort {
        Sort::Method => 2,
        Sort::Function => 3,
        Sort::Property => 5,
        Sort::Type => 7,
        _ => 6,
    }
}

pub fn completions(names: Vec<Completion>) -> Value {
    let item =
        |each: Completion| json!({ "label": each.name, "kind": completion_kind(each.sort), "detail": each.kind });
    names.into_iter().map(item).collect()
}

pub fn hover(hover: Hover, as_markdown: bool) -> Value {
    // Indented lines are code in Markdown, whatever they hold.
    let (kind, indent) = if as_markdown { ("markdown", "    ") } else { ("plaintext", "") };
    let text: String = hover.lines.iter().map(|line| format!("{indent}{line}\n")).collect();
    json!({ "contents": { "kind": kind, "value": text }, "range": hover.range })
}

fn location(place: &Location, uris: &Uris) -> Value {
    json!({ "uri": uris.of(&place.path), "range": place.range })
}

pub fn locations(places: Vec<Location>, uris: &Uris) -> Value {
    places.iter().map(|place| location(place, uris)).collect()
}

pub fn highlights(ranges: Vec<Range>) -> Value {
    ranges.iter().map(|range| json!({ "range": range })).collect()
}

pub fn diagnostic(problem: &Problem, uris: &Uris) -> Value {
    let related =
        problem.related.iter().map(|(place, text)| json!({ "location": location(place, uris), "message": text }));
    json!({
        "range": problem.range,
        "severity": if problem.severity == Severity::Error { 1 } else { 2 },
        "code": problem.code,
        "source": "hourglass",
        "message": problem.message,
        "relatedInformation": related.collect::<Value>(),
        "data": { "meant": problem.meant },
    })
}

/// The quick fix that a "did you mean" is, for each diagnostic that the editor has sent back.
pub fn fixes(uri: &str, context: &Value) -> Value {
    let fix = |diagnostic: &Value| {
        let meant = diagnostic["data"]["meant"].as_str()?;
        Some(json!({
            "title": format!("Write `{meant}`"),
            "kind": "quickfix",
            "isPreferred": true,
            "diagnostics": [diagnostic],
            "edit": { "changes": { uri: [{ "range": diagnostic["range"], "newText": meant }] } },
        }))
    };
    context["diagnostics"].as_array().into_iter().flatten().filter_map(fix).collect()
}

/// The declarations as a list, for an editor that takes no tree.
pub fn flat_outline(symbols: Vec<Symbol>, uri: &str) -> Value {
    let listed = symbols.iter().map(|symbol| {
        let location = json!({ "uri": uri, "range": symbol.range });
        let mut listed = json!({ "name": symbol.name, "kind": symbol_kind(symbol.sort), "location": location });
        if let Some(parent) = symbol.parent {
            listed["containerName"] = symbols[parent].name.clone().into();
        }
        listed
    });
    listed.collect()
}

/// The declarations as a tree.
pub fn outline(symbols: Vec<Symbol>) -> Value {
    /// Editors read JSON only so deep. What is deeper stands beside its parent.
    const DEEPEST: usize = 30;

    /// Takes the symbols from `next` on that are inside `holder`.
    fn level(symbols: &[Symbol], next: &mut usize, holder: Option<usize>, depth: usize) -> Vec<Value> {
        let mut taken = Vec::new();
        while let Some(symbol) = symbols.get(*next).filter(|symbol| symbol.parent >= holder) {
            let index = *next;
            *next += 1;
            let children = if depth < DEEPEST { level(symbols, next, Some(index), depth + 1) } else { Vec::new() };
            taken.push(json!({
                "name": symbol.name, "detail": symbol.kind, "kind": symbol_kind(symbol.sort),
                "range": symbol.range, "selectionRange": symbol.name_range, "children": children,
            }));
        }
        taken
    }
    level(&symbols, &mut 0, None, 0).into()
}

pub fn renaming(renamed: Renamed, new: &str, uris: &Uris) -> Value {
    let edit = |range: &Range| json!({ "range": range, "newText": new });
    let edits = renamed.edits.iter().map(|(path, ranges)| (uris.of(path), ranges.iter().map(edit).collect::<Value>()));
    if renamed.moves.is_empty() {
        return json!({ "changes": edits.collect::<Value>() });
    }
    let edits = edits.map(|(uri, edits)| json!({ "textDocument": { "uri": uri, "version": null }, "edits": edits }));
    let moves = renamed.moves.iter();
    let moves = moves.map(|(old, new)| json!({ "kind": "rename", "oldUri": uris.of(old), "newUri": uris.of(new) }));
    json!({ "documentChanges": edits.chain(moves).collect::<Value>() })
}

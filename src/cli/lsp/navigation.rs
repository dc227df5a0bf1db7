//! Definitions, references and the outline.

use std::collections::BTreeSet;
use std::rc::Rc;

use hourglass_plugin::editing::Declared;
use hourglass_source::Span;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::colours::Sort;
use super::places::Position;
use super::survey::Survey;

/// The name that a position is in, or just after.
pub fn name_at(survey: &Survey, position: Position) -> Option<Span> {
    let (offset, editing) = (survey.offset(position), &survey.editing);
    let names =
        editing.references.iter().map(|each| each.used).chain(editing.declarations.iter().map(|each| each.name));
    names.filter(|name| name.start <= offset && offset <= name.end).max_by_key(|name| name.start)
}

/// Every name that must be spelt as these are. Besides a declaration's uses, those are the methods that override
/// each other, and theirs.
pub fn namesakes(survey: &Survey, names: impl IntoIterator<Item = Span>) -> BTreeSet<Span> {
    let mut links = FxHashMap::<Span, Vec<Span>>::default();
    for reference in &survey.editing.references {
        links.entry(reference.used).or_default().push(reference.declared);
        links.entry(reference.declared).or_default().push(reference.used);
    }
    let (mut found, mut pending) = (BTreeSet::new(), Vec::from_iter(names));
    while let Some(next) = pending.pop() {
        found.insert(next);
        pending.extend(links.remove(&next).unwrap_or_default());
    }
    found
}

/// The namesakes of a name of the first program, in it and in each other that they reach through a shared file.
pub fn shared_namesakes(surveys: &[Rc<Survey>], name: Span) -> Vec<(&Survey, BTreeSet<Span>)> {
    let mut found: Vec<_> = surveys.iter().map(|survey| (&**survey, BTreeSet::new())).collect();
    found[0].1 = namesakes(&surveys[0], [name]);
    let mut grown = vec![0];
    while let Some(from) = grown.pop() {
        let (source, names) = found[from].clone();
        for (index, (survey, known)) in found.iter_mut().enumerate() {
            let shared: Vec<_> = names.iter().filter_map(|&name| survey.same_as(source, name)).collect();
            if shared.iter().any(|name| !known.contains(name)) {
                known.extend(namesakes(survey, shared));
                grown.push(index);
            }
        }
    }
    found.retain(|(_, names)| !names.is_empty());
    found
}

pub fn definition(survey: &Survey, position: Position) -> Value {
    let Some(name) = name_at(survey, position) else { return Value::Null };
    let references = survey.editing.references.iter().filter(|reference| reference.used == name);
    let declared: Vec<_> = references.map(|reference| reference.declared).collect();
    if declared.is_empty() { vec![name] } else { declared }
        .into_iter()
        .filter_map(|span| survey.location(span))
        .collect()
}

/// `surveys` are of the current file's program, and then of those that share files with it.
pub fn references(surveys: &[Rc<Survey>], position: Position, with_declarations: bool) -> Value {
    let Some(name) = name_at(&surveys[0], position) else { return json!([]) };
    let mut places = IndexSet::new();
    for (survey, names) in shared_namesakes(surveys, name) {
        let declared: BTreeSet<_> = survey.editing.declarations.iter().map(|declared| declared.name).collect();
        let wanted = names.into_iter().filter(|name| with_declarations || !declared.contains(name));
        places.extend(wanted.filter_map(|name| survey.location(name)));
    }
    places.into_iter().collect()
}

pub fn highlights(survey: &Survey, position: Position) -> Value {
    let here = namesakes(survey, name_at(survey, position)).into_iter().filter(|&name| survey.is_here(name));
    here.map(|name| json!({ "range": survey.range(name) })).collect()
}

/// The current file's declarations, without parameters, each before those that it holds.
fn symbols(survey: &Survey) -> Vec<&Declared> {
    let is_shown = |declared: &&Declared| survey.is_here(declared.span) && Sort::of(&declared.kind) != Sort::Parameter;
    let mut declarations: Vec<_> = survey.editing.declarations.iter().filter(is_shown).collect();
    declarations.sort_by_key(|declared| declared.span.start);
    declarations
}

/// The declarations as a list, for an editor that takes no tree.
pub fn flat_outline(survey: &Survey) -> Value {
    let (mut listed, mut around) = (Vec::new(), Vec::<&Declared>::new());
    for declared in symbols(survey) {
        while around.pop_if(|outer| outer.span.end <= declared.span.start).is_some() {}
        let mut symbol = json!({
            "name": survey.sources.text(declared.name), "kind": Sort::of(&declared.kind).numbers()[0],
            "location": survey.location(declared.span),
        });
        if let Some(outer) = around.last() {
            symbol["containerName"] = survey.sources.text(outer.name).into();
        }
        listed.push(symbol);
        around.push(declared);
    }
    listed.into()
}

/// The declarations as a tree.
pub fn outline(survey: &Survey) -> Value {
    /// Editors read JSON only so deep.
    const DEEPEST: usize = 30;
    fn level(survey: &Survey, rest: &mut &[&Declared], end: u32, depth: usize) -> Vec<Value> {
        let mut symbols = Vec::new();
        while let [first, later @ ..] = *rest
            && first.span.start < end
        {
            *rest = later;
            let children = if depth < DEEPEST { level(survey, rest, first.span.end, depth + 1) } else { Vec::new() };
            symbols.push(json!({
                "name": survey.sources.text(first.name), "detail": first.kind, "kind": Sort::of(&first.kind).numbers()[0],
                "range": survey.range(first.span), "selectionRange": survey.range(first.name), "children": children,
            }));
        }
        symbols
    }
    level(survey, &mut &symbols(survey)[..], u32::MAX, 0).into()
}

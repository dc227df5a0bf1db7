//! Definitions, references and the outline.

use std::collections::BTreeSet;
use std::rc::Rc;

use hourglass_plugin::editing::Declared;
use hourglass_source::Span;
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::colours::Sort;
use crate::places::{Location, Position, Range};
use crate::program::Compiled;

/// The name that a position is in, or just after.
pub fn name_at(compiled: &Compiled, position: Position) -> Option<Span> {
    let offset = compiled.offset(position);
    let editing = &compiled.editing;
    let names =
        editing.references.iter().map(|each| each.used).chain(editing.declarations.iter().map(|each| each.name));
    names.filter(|name| name.start <= offset && offset <= name.end).max_by_key(|name| name.start)
}

/// Every name that must be spelt as these are. Besides a declaration's uses, those are the methods that override
/// each other, and theirs.
pub fn namesakes(compiled: &Compiled, names: impl IntoIterator<Item = Span>) -> BTreeSet<Span> {
    let mut links = FxHashMap::<Span, Vec<Span>>::default();
    for reference in &compiled.editing.references {
        links.entry(reference.used).or_default().push(reference.declared);
        links.entry(reference.declared).or_default().push(reference.used);
    }
    let mut found = BTreeSet::new();
    let mut pending = Vec::from_iter(names);
    while let Some(next) = pending.pop() {
        found.insert(next);
        pending.extend(links.remove(&next).unwrap_or_default());
    }
    found
}

/// The namesakes of a name of the first program, in it and in each other that they reach through a shared file.
pub fn shared_namesakes(compilations: &[Rc<Compiled>], name: Span) -> Vec<(&Compiled, BTreeSet<Span>)> {
    let mut found: Vec<_> = compilations.iter().map(|compiled| (&**compiled, BTreeSet::new())).collect();
    found[0].1 = namesakes(&compilations[0], [name]);
    let mut grown = vec![0];
    while let Some(from) = grown.pop() {
        let (source, names) = found[from].clone();
        for (index, (compiled, known)) in found.iter_mut().enumerate() {
            let shared: Vec<_> = names.iter().filter_map(|&name| compiled.same_as(source, name)).collect();
            if shared.iter().any(|name| !known.contains(name)) {
                known.extend(namesakes(compiled, shared));
                grown.push(index);
            }
        }
    }
    found.retain(|(_, names)| !names.is_empty());
    found
}

pub fn definition(compiled: &Compiled, position: Position) -> Option<Vec<Location>> {
    let name = name_at(compiled, position)?;
    let references = compiled.editing.references.iter().filter(|reference| reference.used == name);
    let mut declared: Vec<_> = references.map(|reference| reference.declared).collect();
    if declared.is_empty() {
        declared.push(name);
    }
    Some(declared.into_iter().filter_map(|span| compiled.location(span)).collect())
}

/// `compilations` are of the current file's program, and then of those that share files with it.
pub fn references(compilations: &[Rc<Compiled>], position: Position, with_declarations: bool) -> Vec<Location> {
    let Some(name) = name_at(&compilations[0], position) else { return Vec::new() };
    let mut places = IndexSet::new();
    for (compiled, names) in shared_namesakes(compilations, name) {
        let declared: BTreeSet<_> = compiled.editing.declarations.iter().map(|declared| declared.name).collect();
        let wanted = names.into_iter().filter(|name| with_declarations || !declared.contains(name));
        places.extend(wanted.filter_map(|name| compiled.location(name)));
    }
    places.into_iter().collect()
}

pub fn highlights(compiled: &Compiled, position: Position) -> Vec<Range> {
    let here = namesakes(compiled, name_at(compiled, position)).into_iter().filter(|&name| compiled.is_here(name));
    here.map(|name| compiled.range(name)).collect()
}

/// A declaration, in an outline.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// The name that it declares.
    pub name: String,
    /// What its language calls it.
    pub kind: String,
    /// What that is likely to be.
    pub sort: Sort,
    /// The whole declaration.
    pub range: Range,
    /// The name in it.
    pub name_range: Range,
    /// The index in the outline of the declaration that holds it.
    pub parent: Option<usize>,
}

/// The current file's declarations, without parameters, each before those that it holds.
pub fn outline(compiled: &Compiled) -> Vec<Symbol> {
    let is_shown =
        |declared: &&Declared| compiled.is_here(declared.span) && Sort::of(&declared.kind) != Sort::Parameter;
    let mut declarations: Vec<_> = compiled.editing.declarations.iter().filter(is_shown).collect();
    declarations.sort_by_key(|declared| declared.span.start);

    let mut symbols = Vec::new();
    let mut around = Vec::<usize>::new();
    for (index, declared) in declarations.iter().enumerate() {
        while around.pop_if(|outer| declarations[*outer].span.end <= declared.span.start).is_some() {}
        symbols.push(Symbol {
            name: compiled.sources.text(declared.name).to_owned(),
            kind: declared.kind.to_string(),
            sort: Sort::of(&declared.kind),
            range: compiled.range(declared.span),
            name_range: compiled.range(declared.name),
            parent: around.last().copied(),
        });
        around.push(index);
    }
    symbols
}

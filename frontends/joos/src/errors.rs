//! Joos's errors. Each module holds one stage's rules against the attributes.

mod codes;
mod flow;
mod hierarchy;
mod names;
mod typing;
mod weeding;

use hourglass_kit::Phrase as _;
use hourglass_source::{Diagnostic, Diagnostics, Span};

pub use self::codes::CODES;
pub use self::hierarchy::cyclic;
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::types::Type;

/// The error for something that is Java, but is not Joos.
pub fn not_joos(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error("J0001", format!("Joos has no {what}"), span)
}

/// Reports every error in the program. What a class contains is in doubt until every supertype is known, so an error in
/// those ends the search.
pub fn collect(analysis: &Analysis, errors: &mut Diagnostics) {
    let classes = &analysis.packages.classes;
    let mut is_sound = true;
    for &class in classes {
        names::check_file(analysis, class, errors);
        hierarchy::check_parents(analysis, class, errors);
        is_sound &= analysis.depth(class).is_some();
    }
    analysis.tree.root().phrase.children(|unit| {
        let Phrase::UnitWithoutType { imports } = unit.phrase else { return };
        for error in imports.iter().filter_map(|import| names::check_import(analysis, import)) {
            errors.push(error);
        }
    });
    if is_sound && !errors.has_errors() {
        names::check_library(analysis, errors);
    }
    if !is_sound || errors.has_errors() {
        return;
    }
    for &class in classes {
        hierarchy::check_members(analysis, class, errors);
        if !analysis.sources.is_in_library(class.0.span) {
            check_phrases(analysis, class.0, errors);
        }
    }
    if !errors.has_errors() {
        flow::warn_of_dead_assignments(analysis, errors);
    }
}

/// The library relies on itself, and the user may have replaced part of it by a stub. That matters only to a program
/// which runs such a member, so the library's members are checked one by one, as they are lowered.
pub fn in_library_member<'a>(analysis: &Analysis<'a>, member: Node<'a>) -> Option<String> {
    let mut errors = Diagnostics::default();
    if analysis.sources.is_in_library(member.span) {
        check_phrases(analysis, member, &mut errors);
    }
    let class = analysis.class(member);
    let error = errors.shown().first()?;
    Some(format!(
        "the library's `{}.{}` does not fit the types that replace its own: {}",
        class.name(),
        member.name(),
        error.message
    ))
}

/// Checks a phrase and all within it.
fn check_phrases<'a>(analysis: &Analysis<'a>, phrase: Node<'a>, errors: &mut Diagnostics) {
    let mut pending = vec![phrase];
    while let Some(node) = pending.pop() {
        let rules = [weeding::check, names::check, typing::check, flow::check];
        if let Some(error) = rules.iter().find_map(|rule| rule(analysis, node)) {
            errors.push(error);
        }
        let first_child = pending.len();
        node.phrase.children(|child| pending.push(child));
        pending[first_child..].reverse();
    }
}

/// `name(int, String)`
fn signature<'a>(name: &str, types: impl Iterator<Item = Type<'a>>) -> String {
    format!("{name}({})", types.map(|ty| ty.to_string()).collect::<Vec<_>>().join(", "))
}

fn signature_of<'a>(analysis: &Analysis<'a>, routine: Node<'a>) -> String {
    signature(routine.name().text, analysis.types_of(routine.phrase.formals()))
}

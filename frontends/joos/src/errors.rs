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
use crate::ast::Node;
use crate::attributes::Analysis;
use crate::types::Type;

/// The error for something that is Java, but is not Joos.
pub fn not_joos(what: &str, span: Span) -> Diagnostic {
    Diagnostic::error("J0001", format!("Joos has no {what}"), span)
}

/// Reports every error in the program. What a class contains is in doubt until every supertype is known, so an error in
/// those ends the search.
pub fn collect(analysis: &Analysis, errors: &mut Diagnostics) {
    let (classes, mut is_sound) = (&analysis.packages.classes, true);
    for &class in classes {
        names::check_file(analysis, class, errors);
        hierarchy::check_parents(analysis, class, errors);
        is_sound &= analysis.depth(class).is_some();
    }
    if is_sound && !errors.has_errors() {
        names::check_library(analysis, errors);
    }
    if !is_sound || errors.has_errors() {
        return;
    }
    for &class in classes {
        hierarchy::check_members(analysis, class, errors);
        let mut pending = vec![class.0];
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
}

/// `name(int, String)`
fn signature<'a>(name: &str, types: impl Iterator<Item = Type<'a>>) -> String {
    format!("{name}({})", types.map(|ty| ty.to_string()).collect::<Vec<_>>().join(", "))
}

fn signature_of<'a>(analysis: &Analysis<'a>, routine: Node<'a>) -> String {
    signature(routine.name().text, analysis.types_of(routine.phrase.formals()))
}

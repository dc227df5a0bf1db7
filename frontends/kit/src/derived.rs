//! What the code that `#[derive(Attributes)]` writes refers to.

use hourglass_attributes::{Attribute, Tree};
pub use hourglass_attributes::{Cycle, Described, Direction, Evaluator};
pub use hourglass_plugin::editing::Editing;
pub use hourglass_source::{Diagnostic, Sources};

pub use crate::editing::{note_fixed, survey};
use crate::{Node, Phrase, Show};

/// An attribute's values, each as its [`Show`] has it.
pub fn shown<V: Clone + Default + Show>(attribute: &Attribute<V>) -> Described {
    attribute.describe(V::show)
}

/// The phrases at which a cycle passes through the attribute `name`, each before the one that it needs.
pub fn phrases_in<'a, P: Phrase<'a>>(cycle: &Cycle, name: &str, tree: &Tree<&'a Node<P>>) -> Vec<&'a Node<P>> {
    // The last step is the first again.
    let steps = cycle.0.split_last().map_or(&[][..], |(_, steps)| steps);
    steps.iter().filter(|step| step.0 == name).filter_map(|step| tree.node(step.1)).collect()
}

/// The error for a cycle that no attribute words.
pub fn unworded<'a, P: Phrase<'a>>(cycle: &Cycle, tree: &Tree<&'a Node<P>>) -> Diagnostic {
    const MOST_LABELS: usize = 8;
    let name = cycle.0[0].0;
    let phrases = phrases_in(cycle, name, tree);
    let first = phrases.first().copied().unwrap_or(tree.root());
    let mut error = Diagnostic::error("I0003", format!("the `{name}` of this phrase depends on itself"), first.span);
    for phrase in phrases.iter().skip(1).take(MOST_LABELS) {
        error = error.label(phrase.span, format!("by way of the `{name}` of this"));
    }
    error.note(format!("the front end can word this error, with `cycle = function` in the mark on `{name}`"))
}

//! What an editor is told, beyond the `declaration` attribute.

use hourglass_kit::{Binding, Visible};

use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::types::Shape;

/// What could be named in a phrase's place: after a dot, a record's fields.
pub fn environment<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Vec<Binding<'a, Phrase<'a>>> {
    let Phrase::Select { record, .. } = node.phrase else {
        let mut bindings = analysis.environment(node).bindings();
        bindings.retain(|(name, _)| name.starts_with(char::is_alphabetic));
        return bindings;
    };
    match analysis.types.shape(analysis.ty(record)) {
        Shape::Record(fields) => fields.iter().map(|&(name, _)| (name, None)).collect(),
        _ => Vec::new(),
    }
}

/// A field is no declaration, since any two records with like fields are of one type.
pub fn declares(_: &Analysis, node: Node) -> bool {
    node.phrase.name().is_some() && !matches!(node.phrase, Phrase::Field { .. })
}

//! What an editor is told. Which class an object has is known only at run time, so all the methods and properties of one
//! spelling are taken as one name.

use hourglass::prelude::*;

use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;

/// What a phrase names. To declare a global or a method again is to name the first.
pub fn declaration<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Node<'a>> {
    let first_in = |scope: Scope<'a, Node<'a>>| scope.get(node.name().text).filter(|first| first.id != node.id);
    match node.phrase {
        Phrase::Variable(_) => analysis.declaration(node).or_else(|| first_in(analysis.globals())),
        Phrase::Property(..) | Phrase::Super(_) => first_in(analysis.methods()),
        _ if analysis.is_method(node) => first_in(analysis.methods()),
        _ if analysis.declares(node) && !analysis.is_local(node) => first_in(analysis.globals()),
        _ => None,
    }
}

/// What could be named in a phrase's place.
pub fn environment<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Scope<'a, Node<'a>> {
    match node.phrase {
        Phrase::Property(..) | Phrase::Super(_) => analysis.methods(),
        _ => analysis.globals().bind_all(analysis.environment(node).iter().map(|(name, &local)| (name, local))),
    }
}

/// `init` is the language's name, and not the program's.
pub fn declares<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> bool {
    analysis.declares(node) && !analysis.is_initialiser(node)
}

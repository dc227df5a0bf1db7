//! What an editor is told. Cool has three kinds of name, with an attribute for each: objects, methods and classes.

use hourglass_kit::{Binding, Visible};

use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Method};
use crate::classes::ClassId;

fn written(method: Method) -> Option<Node> {
    if let Method::Written(node) = method { Some(node) } else { None }
}

/// What a phrase names. A method names the one that it overrides.
pub fn declaration<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Node<'a>> {
    match node.phrase {
        Phrase::Identifier(_) => analysis.declaration(node),
        Phrase::TypeName(name) => analysis.classes[analysis.classes.named(name)?].node,
        Phrase::Dispatch { .. } => written(analysis.method(node)?),
        Phrase::Method { name, .. } => {
            written(analysis.methods(analysis.classes[analysis.current_class(node)].parent?).get(name.text)?)
        }
        _ => None,
    }
}

/// What could be named in a phrase's place.
pub fn environment<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Vec<Binding<'a, Phrase<'a>>> {
    let classes = &analysis.classes;
    let methods =
        |class: ClassId| analysis.methods(class).iter().map(|(name, &method)| (name, written(method))).collect();
    match node.phrase {
        Phrase::TypeName(_) => {
            let named = classes.names().map(|name| (name, classes.named(name).and_then(|class| classes[class].node)));
            named.chain([("SELF_TYPE", None)]).collect()
        }
        Phrase::Dispatch { receiver: Some(_), .. } => analysis.dispatch_class(node).map(methods).unwrap_or_default(),
        _ => [analysis.environment(node).bindings(), vec![("self", None)], methods(analysis.current_class(node))]
            .concat(),
    }
}

pub fn declares(_: &Analysis, node: Node) -> bool {
    matches!(node.phrase, Phrase::Class { .. }) || node.phrase.declared().is_some()
}

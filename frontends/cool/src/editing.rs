//! What an editor is told. Cool has three kinds of name, with an attribute for each: objects, methods and classes.

use std::collections::HashSet;

use hourglass_kit::{Binding, ClassRef, Visible};

use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Method};

/// What a phrase names. A method names the one that it overrides.
pub fn declaration<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Node<'a>> {
    match node.phrase {
        Phrase::Identifier(_) => analysis.declaration(node),
        Phrase::TypeName(name) => analysis.classes[analysis.classes.named(name)?].node,
        Phrase::Dispatch { .. } => analysis.method(node)?.written(),
        Phrase::Method { .. } => analysis.overridden(node)?.written(),
        _ => None,
    }
}

/// What could be named in a phrase's place.
pub fn environment<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Vec<Binding<'a, Phrase<'a>>> {
    let classes = &analysis.classes;
    let methods =
        |class: ClassRef| analysis.methods(class).iter().map(|(name, &method)| (name, method.written())).collect();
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

/// The declarations whose names mean something to Cool itself.
pub fn fixed<'a>(analysis: &Analysis<'a>) -> Vec<(Node<'a>, &'static str)> {
    let phrases = || analysis.tree.nodes().iter().map(|node| node.phrase);
    let asks_names =
        phrases().any(|phrase| matches!(phrase, Phrase::Dispatch { method, .. } if method.text == "type_name"));
    let strings: HashSet<_> = phrases()
        .filter_map(|phrase| if let Phrase::String(text) = phrase { Some(text.trim_matches('"')) } else { None })
        .collect();
    let is_in_main = |node| analysis.classes.named("Main") == Some(analysis.current_class(node));
    let reason = |node: Node<'a>| match node.phrase {
        Phrase::Class { name, .. } if name.text == "Main" => Some("a program starts in the class of that name"),
        Phrase::Class { name, .. } if asks_names && strings.contains(name.text) => {
            Some("the program has a string of that spelling, which it may compare with what `type_name` gives")
        }
        Phrase::Method { name, .. } if name.text == "main" && is_in_main(node) => {
            Some("a program starts in the method of that name")
        }
        Phrase::Method { .. } if matches!(analysis.overridden(node), Some(Method::Basic(_))) => {
            Some("a method of that name overrides one of a basic class")
        }
        _ => None,
    };
    analysis.tree.nodes().iter().filter_map(|&node| Some((node, reason(node)?))).collect()
}

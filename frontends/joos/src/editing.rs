//! What an editor is told.

use hourglass_kit::{Binding, Visible};

use crate::ast::{Node, Phrase, dotted};
use crate::attributes::{Analysis, Meaning};
use crate::types::Class;

/// What a phrase names. A method names those that it replaces, and a constructor its class.
pub fn declaration<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Vec<Node<'a>> {
    Vec::from_iter(match node.phrase {
        Phrase::Method { .. } => return analysis.replaced_by(node),
        Phrase::Constructor { .. } => Some(analysis.class(node).0),
        Phrase::Import(path) => analysis.packages.class(&dotted(path)).map(|class| class.0),
        Phrase::TypeName(_) => analysis.ty(node).class().map(|class| class.0),
        Phrase::Call { .. } => analysis.callee(node),
        Phrase::Identifier(_) | Phrase::Select { .. } => match analysis.meaning(node) {
            Meaning::Local(declaration) | Meaning::Field(declaration) | Meaning::Type(Class(declaration)) => {
                Some(declaration)
            }
            _ => None,
        },
        _ => None,
    })
}

/// What could be named in a phrase's place.
pub fn environment<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Vec<Binding<'a, Phrase<'a>>> {
    let members = |class: Class<'a>, is_static: bool| {
        let methods = analysis.all_methods(class).into_iter().map(|method| (method.name().text, Some(method)));
        let all = methods.chain(analysis.fields(class).bindings());
        all.filter(|(_, member)| member.is_some_and(|member| member.phrase.is("static") == is_static))
            .collect::<Vec<_>>()
    };
    let types = || {
        let is_visible =
            |other: &&Class<'a>| analysis.types_named(analysis.class(node), other.name().text) == [**other];
        analysis.packages.classes.iter().filter(is_visible).map(|class| (class.name().text, Some(class.0))).collect()
    };
    match node.phrase {
        Phrase::Program(_) | Phrase::UnitWithoutType { .. } => Vec::new(),
        _ if matches!(analysis.context(node), Phrase::UnitWithoutType { .. }) => Vec::new(),
        Phrase::TypeName(_) => types(),
        Phrase::Select { object, .. } | Phrase::Call { receiver: Some(object), .. } => {
            match (analysis.meaning(object), analysis.ty(object).class()) {
                (Meaning::Type(class), _) => members(class, true),
                (_, Some(class)) => members(class, false),
                _ if analysis.ty(object).is_reference() => vec![("length", None)],
                _ => Vec::new(),
            }
        }
        _ => [analysis.locals(node).bindings(), members(analysis.class(node), false), types()].concat(),
    }
}

pub fn declares(_: &Analysis, node: Node) -> bool {
    use Phrase::*;
    matches!(
        node.phrase,
        Class { .. }
            | Interface { .. }
            | Field { .. }
            | Method { .. }
            | Constructor { .. }
            | Formal { .. }
            | Local { .. }
    )
}

/// The methods that something outside the program knows by name. Any of its files may be the first on the command line.
pub fn fixed<'a>(analysis: &Analysis<'a>) -> Vec<(Node<'a>, &'static str)> {
    let reason = |method: Node<'a>| match (method.name().text, method.phrase.formals().len()) {
        _ if method.phrase.is("native") => Some("the code of a native method is found by its name"),
        ("test", 0) if method.phrase.is("static") => Some("a program starts in the static method of that name"),
        ("main", 1) if method.phrase.is("static") => Some("Java starts a program in the static method of that name"),
        _ => None,
    };
    let methods = analysis.tree.nodes().iter().filter(|node| matches!(node.phrase, Phrase::Method { .. }));
    methods.filter_map(|&method| Some((method, reason(method)?))).collect()
}

//! The weeder: rules of form that are simpler to check on the tree than to build into the grammar.

use hourglass_kit::{Name, duplicates};
use hourglass_source::Diagnostic;

use super::not_joos;
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::types::{Class, Type};

pub fn check<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let name = node.name();
    let context = analysis.context(node);
    let malformed = |message: &str| Diagnostic::error("J0003", message, name.span.or(node.span));
    let in_interface = matches!(context, Phrase::Interface { .. });
    let bad_modifier = if node.phrase.modifiers().is_empty() { None } else { modifiers(node, in_interface) };
    Some(match node.phrase {
        Phrase::Field { .. } if in_interface => not_joos("fields in an interface", name.span),
        Phrase::Constructor { .. } if in_interface => malformed("an interface has no constructors"),
        _ if bad_modifier.is_some() => return bad_modifier,
        Phrase::Class { .. } | Phrase::Interface { .. } if !node.phrase.is("public") => {
            not_joos("types that are not `public`", name.span)
        }
        Phrase::Field { .. } | Phrase::Method { .. } | Phrase::Constructor { .. }
            if !in_interface && !node.phrase.is("public") && !node.phrase.is("protected") =>
        {
            not_joos("members that are neither `public` nor `protected`", name.span)
        }
        Phrase::Class { .. } if Class(node).constructors().next().is_none() => {
            not_joos("default constructors", name.span).help(format!("add `public {name}() {{}}`"))
        }
        Phrase::Constructor { .. } if name.text != analysis.class(node).name().text => {
            malformed("a constructor bears its class's name, and a method needs a result type")
        }
        Phrase::Constructor { body: None, .. } => malformed("a constructor needs a body"),
        Phrase::Method { body, formals, .. } => {
            let is_native = node.phrase.is("native");
            let is_int_function = analysis.ty(node) == Type::INT && analysis.types_of(formals).eq([Type::INT]);
            match (body, analysis.is_abstract(node) || is_native) {
                (Some(_), true) => malformed("an abstract or native method has no body"),
                (None, false) => malformed("this method needs a body, or `abstract`"),
                _ if is_native
                    && !(node.phrase.is("static") && is_int_function)
                    && !analysis.sources.is_in_library(node.span) =>
                {
                    not_joos("native methods but `static native int m(int)`", name.span)
                }
                _ => return None,
            }
        }
        Phrase::Void if !matches!(context, Phrase::Method { .. }) => malformed("only a method's result can be `void`"),
        Phrase::Evaluate(expression)
            if !matches!(expression.phrase, Phrase::Assign { .. } | Phrase::Call { .. } | Phrase::New { .. }) =>
        {
            malformed("only an assignment, a call or a new object can be a statement")
        }
        Phrase::Assign { target, .. }
            if !matches!(target.phrase, Phrase::Identifier(_) | Phrase::Select { .. } | Phrase::Index { .. }) =>
        {
            Diagnostic::error("J0003", "only a variable, a field or an element can be assigned", target.span)
        }
        Phrase::Integer(digits) if digits.parse::<i32>().is_err() => {
            let is_least = digits == "2147483648" && matches!(context, Phrase::Unary { .. });
            (!is_least).then(|| malformed("an `int` is between -2147483648 and 2147483647"))?
        }
        _ => return None,
    })
}

fn modifiers(declaration: Node, in_interface: bool) -> Option<Diagnostic> {
    const CLASHES: [(&str, &str); 5] = [
        ("public", "protected"),
        ("abstract", "final"),
        ("abstract", "static"),
        ("abstract", "native"),
        ("static", "final"),
    ];
    let (what, allowed): (_, &[_]) = match declaration.phrase {
        Phrase::Class { .. } => ("a class", &["public", "abstract", "final"]),
        Phrase::Interface { .. } => ("an interface", &["public", "abstract"]),
        Phrase::Method { .. } if in_interface => ("an interface's method", &["public", "abstract"]),
        Phrase::Method { .. } => ("a method", &["public", "protected", "static", "abstract", "final", "native"]),
        Phrase::Field { .. } => ("a field in Joos", &["public", "protected", "static"]),
        _ => ("a constructor", &["public", "protected"]),
    };
    let written = declaration.phrase.modifiers();
    let error = |word: Name, message| Diagnostic::error("J0003", message, word.span);
    let find = |modifier| written.iter().copied().find(|word| word.text == modifier);
    if let Some(&word) = written.iter().find(|word| !allowed.contains(&word.text)) {
        return Some(error(word, format!("{what} cannot be `{word}`")));
    }
    if let Some((again, _)) = duplicates(written.iter().copied()).next() {
        return Some(error(again, format!("`{again}` is written twice")));
    }
    let (one, other) = CLASHES.into_iter().find_map(|(one, other)| find(one).zip(find(other)))?;
    Some(error(other, format!("{what} cannot be both `{one}` and `{other}`")))
}

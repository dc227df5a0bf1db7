//! The rules of the class hierarchy. The numbers are those of the list in the course's notes.

use hourglass_kit::duplicates;
use hourglass_source::{Diagnostic, Diagnostics};
use rustc_hash::FxHashMap;

use super::names::unresolved_type;
use super::signature_of;
use crate::ast::{Node, Phrase};
use crate::attributes::Analysis;
use crate::types::{Class, Type};

/// 1. No type is its own supertype.
pub fn cyclic(_: &Analysis, classes: &[Node]) -> Diagnostic {
    let name = classes[0].name();
    let error = Diagnostic::error("J0201", format!("`{name}` inherits from itself"), name.span);
    classes[1..].iter().take(8).fold(error, |error, class| error.label(class.name().span, "by way of this"))
}

/// What may stand after `extends` and `implements`.
pub fn check_parents<'a>(analysis: &Analysis<'a>, class: Class<'a>, errors: &mut Diagnostics) {
    let mut seen = Vec::new();
    let interfaces = class.written_interfaces().iter().map(|&name| (name, true));
    for (written, must_be_interface) in
        class.written_superclass().map(|name| (name, false)).into_iter().chain(interfaces)
    {
        let Type::Class(parent) = analysis.ty(written) else {
            if let Phrase::TypeName(path) = written.phrase {
                errors.error_with(|| unresolved_type(analysis, written, path));
            }
            continue;
        };
        let fault = match (parent.is_interface(), must_be_interface) {
            (true, false) => "is an interface, so a class implements it and cannot extend it",
            (false, true) => "is a class, but an interface is needed here",
            _ if parent.0.phrase.is("final") => "is final, so it cannot be extended",
            _ if seen.contains(&parent) => "is named twice",
            _ => "",
        };
        if !fault.is_empty() {
            let error = Diagnostic::error("J0201", format!("`{}` {fault}", parent.name()), written.span);
            errors.push(error.label(parent.name().span, "declared here"));
        }
        seen.push(parent);
    }
}

pub fn check_members<'a>(analysis: &Analysis<'a>, class: Class<'a>, errors: &mut Diagnostics) {
    let twice = |what: String, again: hourglass_kit::Name, first: hourglass_kit::Name| {
        Diagnostic::error("J0202", format!("`{what}` is declared twice"), again.span).label(first.span, "first here")
    };
    // 10. Fields have distinct names.
    for (again, first) in duplicates(class.fields().map(|field| field.name())) {
        errors.push(twice(again.to_string(), again, first));
    }
    // 2. Methods have distinct signatures, and so do constructors.
    for routines in [class.methods().collect::<Vec<_>>(), class.constructors().collect()] {
        let mut seen = FxHashMap::default();
        for routine in routines {
            let formals: Vec<_> = analysis.types_of(routine.phrase.formals()).collect();
            if !formals.contains(&Type::Unknown)
                && let Some(first) = seen.insert((routine.name().text, formals), routine)
            {
                errors.push(twice(signature_of(analysis, routine), routine.name(), first.name()));
            }
        }
    }
    for method in class.methods() {
        if let Some(error) = analysis.replaced_by(method).into_iter().find_map(|old| replacement(analysis, method, old))
        {
            errors.push(error);
        }
    }
    // An inherited method replaces those of the interfaces, or if it is abstract must agree with them.
    let contained = analysis.methods(class);
    let inherited = analysis.superclass(class).map(|parent| analysis.methods(parent));
    for required in analysis.interface_methods(class) {
        let kept = analysis.find(&contained, required).filter(|&kept| analysis.class(kept) != class);
        let from_superclass =
            inherited.as_ref().filter(|_| kept.is_some()).and_then(|methods| analysis.find(methods, required));
        let conflicts = |&one: &Node<'a>| !analysis.is_abstract(one) || analysis.ty(one) != analysis.ty(required);
        if let Some(error) =
            from_superclass.or(kept).filter(conflicts).and_then(|one| replacement(analysis, one, required))
        {
            errors.push(error.label(class.name().span, "this inherits both"));
        }
    }
    if let Some(error) = unimplemented(analysis, class).or_else(|| no_super_constructor(analysis, class)) {
        errors.push(error);
    }
}

/// What must hold of (new, old) ∈ replace.
fn replacement<'a>(analysis: &Analysis<'a>, new: Node<'a>, old: Node<'a>) -> Option<Diagnostic> {
    let results = [new, old].map(|method| analysis.ty(method));
    let fault = match (new.phrase.is("static"), old.phrase.is("static")) {
        // 5.
        (true, false) => "is static, so it cannot replace a method that is not".to_owned(),
        (false, true) => "is not static, so it cannot replace a method that is".to_owned(),
        // 3 and 6.
        _ if results[0] != results[1] && !results.contains(&Type::Unknown) => {
            format!("gives `{}`, but the method that it replaces gives `{}`", results[0], results[1])
        }
        // 7.
        _ if analysis.is_public(old) && !analysis.is_public(new) => {
            "is protected, so it cannot replace a public method".to_owned()
        }
        // 9.
        _ if old.phrase.is("final") => "cannot replace a final method".to_owned(),
        _ => return None,
    };
    let error = Diagnostic::error("J0203", format!("`{}` {fault}", signature_of(analysis, new)), new.name().span);
    Some(error.label(old.name().span, format!("it replaces this method of `{}`", analysis.class(old).name())))
}

/// 4. A class that contains an abstract method is abstract.
fn unimplemented<'a>(analysis: &Analysis<'a>, class: Class<'a>) -> Option<Diagnostic> {
    if class.is_abstract() {
        return None;
    }
    let inherited =
        analysis.parents(class).filter(|parent| parent.is_abstract()).flat_map(|parent| analysis.all_methods(parent));
    let contained = analysis.methods(class);
    let mut kept = class.methods().chain(inherited).filter_map(|method| analysis.find(&contained, method));
    let method = kept.find(|method| analysis.is_abstract(method))?;
    let message =
        format!("`{}` is not abstract, so it needs a body for `{}`", class.name(), signature_of(analysis, method));
    Some(Diagnostic::error("J0204", message, class.name().span).label(method.name().span, "declared here"))
}

/// Every constructor starts by calling the superclass's that has no parameters.
fn no_super_constructor<'a>(analysis: &Analysis<'a>, class: Class<'a>) -> Option<Diagnostic> {
    let parent = analysis.superclass(class)?;
    // A class with no constructor at all has an error of its own.
    let has_some = parent.constructors().next().is_some();
    let has_only_others = has_some && parent.constructors().all(|one| !one.phrase.formals().is_empty());
    has_only_others.then(|| {
        let message = format!("`{}` needs `{}` to have a constructor with no parameters", class.name(), parent.name());
        Diagnostic::error("J0204", message, class.name().span).label(parent.name().span, "declared here")
    })
}

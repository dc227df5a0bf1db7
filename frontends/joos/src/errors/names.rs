//! The rules of packages, imports and names.

use hourglass_kit::Name;
use hourglass_source::{Diagnostic, Diagnostics, Span};

use crate::ast::{Node, Phrase, Words, dotted, span_of};
use crate::attributes::{Analysis, Meaning};
use crate::types::{Class, Type};

/// A file's name, package and imports.
pub fn check_file<'a>(analysis: &Analysis<'a>, class: Class<'a>, errors: &mut Diagnostics) {
    let Phrase::Unit { package, imports, .. } = analysis.context(class.0) else { return };
    let packages = &analysis.packages;
    let name = class.name();
    let file = analysis.sources.locate(name.span).map_or("", |place| place.file.name());
    let stem = file.rsplit(['/', '\\']).next().and_then(|base| base.strip_suffix(".java"));
    if stem.is_some_and(|stem| stem != name.text) {
        errors.push(Diagnostic::error("J0003", format!("`{name}` must be in a file named `{name}.java`"), name.span));
    }
    let clash = |message, span, other: Class| {
        Diagnostic::error("J0102", message, span).label(other.name().span, "declared here")
    };
    let qualified = packages.name_of(class);
    if let Some(first) = packages.class(qualified).filter(|&first| first != class) {
        errors.push(clash(format!("`{qualified}` is declared twice"), name.span, first));
    }
    if !package.is_empty() && packages.package(qualified).is_some() {
        let is_within = |other: &&Class<'a>| packages.name_of(**other).starts_with(&format!("{qualified}."));
        let within = packages.classes.iter().find(is_within).map_or(Span::NONE, |other| other.name().span);
        let error = Diagnostic::error("J0102", format!("`{qualified}` is both a type and a package"), name.span);
        errors.push(error.label(within, "this is in that package"));
    }
    for import in imports {
        if let Some(error) = check_import(analysis, import) {
            errors.push(error);
        } else if let Phrase::Import(path @ [.., last]) = import.phrase
            && let Some(&other) = analysis.types_named(class, last.text).first()
            && packages.class(&dotted(path)) != Some(other)
        {
            let message = format!("`{last}` already means `{}` in this file", packages.name_of(other));
            errors.push(clash(message, span_of(path), other));
        }
    }
}

/// What an import names must exist.
pub fn check_import(analysis: &Analysis, import: Node) -> Option<Diagnostic> {
    let (what, path) = match import.phrase {
        Phrase::ImportOnDemand(path) if analysis.packages.package(&dotted(path)).is_none() => ("package", path),
        Phrase::Import(path) if analysis.packages.class(&dotted(path)).is_none() => ("type", path),
        _ => return None,
    };
    Some(Diagnostic::error("J0101", format!("there is no {what} `{}`", dotted(path)), span_of(path)))
}

/// Arrays and literals make objects of `Object` and `String`, which the user may have replaced.
pub fn check_library(analysis: &Analysis, errors: &mut Diagnostics) {
    let (Type::Class(string), Type::Class(object)) = (analysis.string(), analysis.object()) else {
        let start = analysis.sources.files()[0].span(0..0);
        return errors.push(Diagnostic::error("J0101", "the library's `Object` or `String` is missing", start));
    };
    for class in [object, string].into_iter().filter(|class| class.is_abstract()) {
        let message = format!("`{}` must be a class that is not abstract", class.name());
        errors.push(Diagnostic::error("J0201", message, class.name().span));
    }
}

pub fn check<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let name = node.name();
    match node.phrase {
        Phrase::TypeName(path) if analysis.ty(node) == Type::Unknown => Some(unresolved_type(analysis, node, path)),
        Phrase::Local { .. } | Phrase::Formal { .. } => {
            let earlier = analysis.locals_before(node).get(name.text)?;
            Some(
                Diagnostic::error("J0102", format!("`{name}` is already a variable here"), name.span)
                    .label(earlier.name().span, "declared here"),
            )
        }
        Phrase::Identifier(_) | Phrase::Select { .. } => match analysis.meaning(node) {
            Meaning::Unknown => unresolved_name(analysis, node),
            Meaning::Package(_) | Meaning::Type(_) if !analysis.is_qualifier(node) => {
                Some(Diagnostic::error("J0101", format!("`{name}` is not a variable or a field"), name.span))
            }
            Meaning::Field(field) if matches!(node.phrase, Phrase::Identifier(_)) => {
                forward_reference(analysis, node, field)
            }
            _ => None,
        },
        _ => None,
    }
}

pub fn unresolved_type<'a>(analysis: &Analysis<'a>, node: Node<'a>, path: Words<'a>) -> Diagnostic {
    let first = path[0];
    let packages = &analysis.packages;
    let error = Diagnostic::error("J0101", format!("there is no type `{}`", dotted(path)), span_of(path));
    match analysis.types_named(analysis.class(node), first.text)[..] {
        [one, other, ..] => ambiguous(analysis, first, [one, other]),
        [hiding] => error.label(hiding.name().span, format!("`{first}` means this type, so it cannot mean a package")),
        [] => match packages
            .classes
            .iter()
            .find(|class| class.name().text == first.text && !packages.package_of(**class).is_empty())
        {
            Some(&elsewhere) => error.help(format!("add `import {};`", packages.name_of(elsewhere))),
            None => error.suggest(first.text, packages.classes.iter().map(|class| class.name().text)),
        },
    }
}

fn ambiguous<'a>(analysis: &Analysis<'a>, name: Name, candidates: [Class<'a>; 2]) -> Diagnostic {
    let [one, other] = candidates.map(|class| analysis.packages.name_of(class));
    Diagnostic::error("J0102", format!("`{name}` could be `{one}` or `{other}`"), name.span)
        .label(candidates[0].name().span, "this one")
        .label(candidates[1].name().span, "or this one")
        .help(format!("choose with `import {other};`"))
}

fn unresolved_name<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let name = node.name();
    let missing = |message: String| Diagnostic::error("J0101", message, name.span);
    let Phrase::Select { object, .. } = node.phrase else {
        if let [one, other, ..] = analysis.types_named(analysis.class(node), name.text)[..] {
            return Some(ambiguous(analysis, name, [one, other]));
        }
        let locals = analysis.locals(node);
        let fields = analysis.fields(analysis.class(node));
        return Some(
            missing(format!("`{name}` is not declared"))
                .suggest(name.text, locals.names().chain(fields.names()).take(1000)),
        );
    };
    Some(match (analysis.meaning(object), analysis.ty(object)) {
        (Meaning::Package(package), _) => missing(format!("the package `{package}` has no `{name}`")),
        (Meaning::Type(class), _) | (_, Type::Class(class)) => {
            missing(format!("`{}` has no field `{name}`", class.name()))
                .suggest(name.text, analysis.fields(class).names().take(1000))
        }
        (_, Type::Unknown) => return None,
        (_, ty) => missing(format!("`{ty}` has no field `{name}`")),
    })
}

/// A field's initialiser cannot read, by its simple name, that field or a later one of its class (JLS 8.3.2.3).
fn forward_reference<'a>(analysis: &Analysis<'a>, node: Node<'a>, field: Node<'a>) -> Option<Diagnostic> {
    let user = analysis.member(node).filter(|member| matches!(member.phrase, Phrase::Field { .. }))?;
    let is_assigned = matches!(analysis.context(node), Phrase::Assign { target, .. } if target.id == node.id);
    let is_later = analysis.class(field) == analysis.class(user) && field.span.start >= user.span.start;
    (is_later && !is_assigned && field.phrase.is("static") == user.phrase.is("static")).then(|| {
        Diagnostic::error("J0103", format!("`{}` is read before it is initialised", node.name()), node.span)
            .label(field.name().span, "declared here")
    })
}

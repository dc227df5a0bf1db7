//! Triangle's errors: one table of cases over the attributes.

mod codes;
mod habits;
mod options;
mod wording;

use hourglass_kit::{Name, duplicates};
use hourglass_source::Diagnostics;
use hourglass_source::limits::VALUE_WORDS;

pub use self::codes::CODES;
pub use self::habits::HABITS;
pub use self::options::blame_extensions;
pub use self::wording::{bad_character, bare_name, never_assigned};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration, actual_sort, literal_value, sort_of, whole_variable};
use crate::types::{Sort, Type};

enum Error<'a> {
    DeclaredTwice { again: Name<'a>, first: Name<'a> },
    Undeclared { identifier: Node<'a>, name: &'a str },
    WrongSort { identifier: Node<'a>, name: &'a str, declaration: Declaration<'a> },
    NotAVariable { identifier: Node<'a>, declaration: Declaration<'a> },
    WrongType { node: Node<'a> },
    WrongCount { callee: Node<'a>, wanted: usize, given: usize },
    WrongActual { actual: Node<'a>, wanted: Sort },
    NoSuchField { record: Node<'a>, field: Name<'a> },
    NotAnArray { array: Node<'a> },
    LiteralTooLarge { literal: Node<'a> },
    EmptyArray { length: Node<'a> },
    ValueTooLarge { node: Node<'a> },
}

/// Reports every error in the program.
pub fn collect(analysis: &Analysis, diagnostics: &mut Diagnostics) {
    // A `let` has only its names to answer for, and each of those is sound or not by itself.
    let is_let = |node: Node| matches!(node.phrase, Phrase::LetCommand { .. } | Phrase::LetExpression { .. });
    for &node in analysis.tree.nodes().iter().filter(|node| analysis.is_sound(node) || is_let(node)) {
        errors(analysis, node, &mut |error| diagnostics.error_with(|| error.diagnostic(analysis)));
        if let Some(error) = analysis.extensions.ask(|extension| extension.error(analysis, node)) {
            diagnostics.push(error);
        }
    }
    if !diagnostics.has_errors() {
        analysis.warn_of_unassigned(diagnostics);
    }
}

/// The errors at one node.
fn errors<'a>(analysis: &Analysis<'a>, node: Node<'a>, report: &mut impl FnMut(Error<'a>)) {
    match node.phrase {
        Phrase::Identifier(name) => match analysis.declaration(node) {
            None if analysis.damage.mentions(name) || analysis.environment(node).get(name).is_some() => {}
            // Any part of the way to a package's member may have been lost.
            None if name.contains('$') && !analysis.damage.is_empty() => {}
            None => report(Error::Undeclared { identifier: node, name }),
            // An argument without its `proc` or `func` is reported as that.
            Some(declaration) if analysis.formal(node).is_some_and(|(sort, _)| sort == sort_of(declaration)) => {}
            Some(declaration) if analysis.fitting_declaration(node).is_none() => {
                report(Error::WrongSort { identifier: node, name, declaration });
            }
            Some(_) => {}
        },
        Phrase::Integer(_) if literal_value(node).is_none() => report(Error::LiteralTooLarge { literal: node }),
        Phrase::Assign { target: v_name, .. } | Phrase::VarActual(v_name) => {
            let identifier = whole_variable(v_name);
            if let Some(declaration) =
                analysis.fitting_declaration(identifier).filter(|&found| sort_of(found) != Sort::Variable)
            {
                report(Error::NotAVariable { identifier, declaration });
            }
        }
        Phrase::CallCommand { callee, arguments } | Phrase::CallExpression { callee, arguments } => {
            count(analysis, callee, arguments.len(), report);
            for &actual in arguments {
                if let Some((wanted, _)) = analysis.formal(actual).filter(|&(sort, _)| sort != actual_sort(actual)) {
                    report(Error::WrongActual { actual, wanted });
                }
            }
        }
        Phrase::Unary { operator, .. } => count(analysis, operator, 1, report),
        Phrase::Binary { operator, .. } => count(analysis, operator, 2, report),
        Phrase::Select { record: whole, .. } | Phrase::Subscript { array: whole, .. }
            if analysis.ty(whole) == Type::UNKNOWN => {}
        Phrase::Select { record, field } if analysis.types.field(analysis.ty(record), field.text).is_none() => {
            report(Error::NoSuchField { record, field })
        }
        Phrase::Subscript { array, .. } if analysis.types.element(analysis.ty(array)).is_none() => {
            report(Error::NotAnArray { array })
        }
        Phrase::ArrayType { length, .. } if literal_value(length) == Some(0) => report(Error::EmptyArray { length }),
        Phrase::LetCommand { declarations: list, .. }
        | Phrase::LetExpression { declarations: list, .. }
        | Phrase::Routine { formals: list, .. }
        | Phrase::RoutineFormal { formals: list, .. }
        | Phrase::RecordAggregate(list)
        | Phrase::RecordType(list) => {
            let sound_names = analysis.declared_names(list).filter(|name| !analysis.damage.touches(name.span));
            for (again, first) in duplicates(sound_names) {
                report(Error::DeclaredTwice { again, first });
            }
        }
        _ => {}
    }
    if analysis.ty(node) == Type::UNKNOWN && analysis.types.size(analysis.composite(node)) > VALUE_WORDS {
        report(Error::ValueTooLarge { node });
    }
    if analysis.ty(node) != Type::UNKNOWN && !analysis.is_well_typed(node) {
        report(Error::WrongType { node });
    }
}

fn count<'a>(analysis: &Analysis<'a>, callee: Node<'a>, given: usize, report: &mut impl FnMut(Error<'a>)) {
    if let Some(formals) = analysis.all_formals(callee).filter(|formals| formals.len() != given) {
        report(Error::WrongCount { callee, wanted: formals.len(), given });
    }
}

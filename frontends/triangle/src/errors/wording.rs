//! The words for each error.

use hourglass_kit::{Habit, Name};
use hourglass_source::{Diagnostic, Span};

use super::options::advice;
use super::{Error, HABITS};
use crate::ast::{Node, Phrase};
use crate::attributes::{Analysis, Declaration, actual_sort, names, sort_of, whole_variable};
use crate::standard::{Dialect, MAXINT};
use crate::types::{Shape, Sort};

pub fn bad_character(span: Span) -> Diagnostic {
    Diagnostic::error("T0001", "a character literal is one ASCII character between single quotation marks", span)
        .help("write `'a'`, `'''` for the mark itself, or `chr(n)`; strings need `-X strings`")
}

pub fn never_assigned(read: Span, variable: Name) -> Diagnostic {
    Diagnostic::warning("T0301", format!("`{variable}` may be read before it is assigned"), read)
        .here("it reads as zero here if so")
        .label(variable.span, "declared here")
}

fn text(identifier: Node<'_>) -> &str {
    if let Phrase::Identifier(name) = identifier.phrase { name } else { "" }
}

fn is_operator(name: &str) -> bool {
    !name.starts_with(|c: char| c.is_ascii_alphabetic())
}

impl<'a> Error<'a> {
    pub(super) fn diagnostic(self, analysis: &Analysis<'a>) -> Diagnostic {
        let type_of = |node| analysis.types.describe(analysis.ty(node));
        let declared = |identifier| analysis.declaration(identifier).map_or(Span::NONE, Declaration::span);
        match self {
            Error::DeclaredTwice { again, first } => {
                Diagnostic::error("T0101", format!("`{again}` is declared twice"), again.span)
                    .here("declared again here")
                    .label(first.span, "first declared here")
            }
            Error::Undeclared { identifier, name } => undeclared(analysis, identifier, name),
            Error::WrongSort { identifier, name, declaration } => {
                let wanted = Some(analysis.expected_sort(identifier))
                    .filter(|&sort| sort != Sort::Constant)
                    .map_or("a value", Sort::noun);
                let message = format!("`{name}` is {}, but {wanted} is needed here", sort_of(declaration).noun());
                let error =
                    Diagnostic::error("T0103", message, identifier.span).label(declaration.span(), "declared here");
                if (sort_of(declaration), wanted) == (Sort::Function, "a value") {
                    error.help(format!("call it: `{name}(…)`"))
                } else {
                    error
                }
            }
            Error::NotAVariable { identifier, declaration } => Diagnostic::error(
                "T0104",
                format!("`{}` is a constant, so it cannot be changed", text(identifier)),
                identifier.span,
            )
            .label(declaration.span(), "declared here without `var`"),
            Error::WrongType { node } => wrong_type(analysis, node),
            Error::WrongCount { callee, wanted, given } => {
                let name = text(callee);
                let plural = if wanted == 1 { "" } else { "s" };
                let noun = if is_operator(name) { "operand" } else { "argument" };
                let message = format!("`{name}` takes {wanted} {noun}{plural}, but is given {given}");
                let error = Diagnostic::error("T0202", message, callee.span).label(declared(callee), "declared here");
                if name == "-" { error.help("to negate a number, write `(0 - n)`") } else { error }
            }
            Error::WrongActual { actual, wanted } => {
                let error = match wanted {
                    Sort::Constant => Diagnostic::error("T0203", "this parameter takes a plain value", actual.span)
                        .help(format!("leave out `{}`", actual_sort(actual).keyword().trim())),
                    _ => Diagnostic::error("T0203", format!("this parameter takes {}", wanted.noun()), actual.span)
                        .help(format!("write `{}` before its name", wanted.keyword().trim())),
                };
                error.label(formal_span(analysis, actual), "the parameter")
            }
            Error::NoSuchField { record, field } => {
                let error =
                    Diagnostic::error("T0204", format!("`{}` has no field `{field}`", type_of(record)), field.span)
                        .label(declared(whole_variable(record)), "declared here");
                match analysis.types.shape(analysis.ty(record)) {
                    Shape::Record(fields) => error.suggest(field.text, fields.iter().map(|&(name, _)| name)),
                    _ => error.help("only a record has fields"),
                }
            }
            Error::NotAnArray { array } => Diagnostic::error(
                "T0205",
                format!("only an array can be indexed, and this is `{}`", type_of(array)),
                array.span,
            )
            .label(declared(whole_variable(array)), "declared here"),
            Error::LiteralTooLarge { literal } => Diagnostic::error(
                "T0206",
                format!("this number is larger than `maxint`, which is {MAXINT}"),
                literal.span,
            ),
            Error::EmptyArray { length } => {
                Diagnostic::error("T0207", "an array needs at least one element", length.span)
            }
            Error::ValueTooLarge { node } => {
                Diagnostic::error("T0208", "this type is too large: one value may take 16 Mi words", node.span)
            }
        }
    }
}

fn undeclared<'a>(analysis: &Analysis<'a>, identifier: Node<'a>, name: &'a str) -> Diagnostic {
    if analysis.dialect != Dialect::Triangle && Dialect::Triangle.environment().any(|(standard, _)| standard == name) {
        return Diagnostic::error(
            "T0102",
            format!("`{name}` is part of Triangle, but not of Mini-Triangle"),
            identifier.span,
        );
    }
    let chosen: Vec<_> = analysis.extensions.iter().map(|extension| extension.name().to_owned()).collect();
    if let Some(advice) = advice(name, &chosen).filter(|_| analysis.dialect == Dialect::Triangle) {
        return Diagnostic::error("T0102", format!("`{name}` is not declared"), identifier.span).help(advice);
    }
    let environment = analysis.environment(identifier);
    if is_operator(name) {
        let error = Diagnostic::error("T0102", format!("there is no operator `{name}`"), identifier.span);
        let split = (1..name.len().min(3))
            .map(|at| name.split_at(at))
            .find(|(a, b)| environment.get(a).and(environment.get(b)).is_some());
        return match (Habit::help_for(HABITS, name), split) {
            (Some(help), _) => error.help(help),
            (_, Some((_, "-"))) => error.help("to negate a number, write `(0 - n)`"),
            (_, Some((first, second))) => error.help(format!("put a space between `{first}` and `{second}`")),
            _ => error,
        };
    }
    let error = Diagnostic::error("T0102", format!("`{name}` is not declared"), identifier.span);
    if let Some((package, member)) = name.rsplit_once('$') {
        return error.help(format!("`{package}` must be a package that declares `{member}` before any `where`"));
    }
    let ancestors = || std::iter::successors(Some(identifier), |&node| analysis.tree.parent(node));
    if let Some(declared) = ancestors().find_map(|node| left_behind(analysis, node, name)) {
        return error
            .label(declared, "declared here, for only the one command after `in`")
            .help("group several commands with `begin … end`");
    }
    let later = ancestors().find_map(|node| match node.phrase {
        Phrase::LetCommand { declarations, .. } | Phrase::LetExpression { declarations, .. } => {
            names(declarations).find(|declared| declared.text == name)
        }
        _ => None,
    });
    match later {
        Some(declared) => error
            .label(declared.span, "declared here, which is too late")
            .help("a name can be used only after its declaration"),
        None => {
            Habit::help_for(HABITS, name).into_iter().fold(error.suggest(name, environment.names()), Diagnostic::help)
        }
    }
}

/// Where a name is declared by a `let` that ends shortly before a command, and whose own command has no `begin`.
fn left_behind<'a>(analysis: &Analysis<'a>, command: Node<'a>, name: &str) -> Option<Span> {
    const NEAR: usize = 30;
    let earlier = std::iter::successors(analysis.tree.previous(command), |&node| analysis.tree.previous(node));
    earlier.take(NEAR).find_map(|node| match node.phrase {
        Phrase::LetCommand { declarations, body } if !matches!(body.phrase, Phrase::Sequence(_)) => {
            Some(names(declarations).find(|declared| declared.text == name)?.span)
        }
        _ => None,
    })
}

/// The declaration of the parameter that an argument is for, if the program has one.
fn formal_span<'a>(analysis: &Analysis<'a>, actual: Node<'a>) -> Span {
    let formal = || {
        let (Phrase::CallCommand { callee, .. } | Phrase::CallExpression { callee, .. }) =
            analysis.tree.parent(actual)?.phrase
        else {
            return None;
        };
        let Declaration::Written(routine) = analysis.declaration(callee)? else { return None };
        let (Phrase::Routine { formals, .. } | Phrase::RoutineFormal { formals, .. }) = routine.phrase else {
            return None;
        };
        Some(formals.get(analysis.tree.position(actual) - 1)?.span)
    };
    formal().unwrap_or_default()
}

fn wrong_type<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Diagnostic {
    let [wanted, found] = [analysis.expected_type(node), analysis.ty(node)].map(|ty| analysis.types.describe(ty));
    let parent = analysis.tree.parent(node).unwrap_or(node);
    let (role, reason) = match parent.phrase {
        Phrase::Assign { target, .. } => ("the value assigned".into(), target.span),
        Phrase::IfExpression { then, otherwise, .. } if otherwise.id == node.id => {
            ("like the other branch, this one".into(), then.span)
        }
        Phrase::Subscript { .. } => ("an index".into(), Span::NONE),
        Phrase::ArrayAggregate(elements) => ("like the first element, this one".into(), elements[0].span),
        Phrase::Routine { name, result: Some(result), .. } => (format!("the body of `{name}`"), result.span),
        Phrase::CallCommand { callee, .. } | Phrase::CallExpression { callee, .. } => {
            (format!("this argument of `{}`", text(callee)), formal_span(analysis, node))
        }
        Phrase::Binary { left, operator, .. } if matches!(text(operator), "=" | "\\=") => {
            (format!("like the other operand of `{}`, this one", text(operator)), left.span)
        }
        Phrase::Unary { operator, .. } | Phrase::Binary { operator, .. } => {
            (format!("an operand of `{}`", text(operator)), Span::NONE)
        }
        Phrase::For { .. } => ("a bound of `for`".into(), Span::NONE),
        Phrase::Case { .. } => ("the subject of `case`".into(), Span::NONE),
        Phrase::Substring { .. } => ("this part of a substring".into(), Span::NONE),
        _ => ("a condition".to_owned(), Span::NONE),
    };
    let error = Diagnostic::error("T0201", format!("{role} must be `{wanted}`, but it is `{found}`"), node.span)
        .here(format!("this is `{found}`"))
        .label(reason, format!("this is `{wanted}`"));
    let outer = analysis.tree.parent(parent);
    let is_left_operand =
        outer.is_some_and(|outer| matches!(outer.phrase, Phrase::Binary { left, .. } if left.id == parent.id));
    if matches!(parent.phrase, Phrase::Unary { .. }) && is_left_operand {
        return error.help("a prefix operator applies only to the operand next to it, so add parentheses after it");
    }
    if expects_precedence(analysis, parent) || outer.is_some_and(|outer| expects_precedence(analysis, outer)) {
        return error.help("operators have no precedence in this language and group to the left, so add parentheses");
    }
    error
}

/// Whether this is `a op b op c`, where most languages would do the second operation first.
fn expects_precedence<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> bool {
    let precedence = |node: Node<'a>| match node.phrase {
        Phrase::Binary { left, operator, .. } => match analysis.declaration(operator)? {
            Declaration::Standard((standard, _)) => Some((left, standard.customary_precedence())),
            Declaration::Written(_) => None,
        },
        _ => None,
    };
    precedence(node).is_some_and(|(left, second)| precedence(left).is_some_and(|(_, first)| first < second))
}

pub fn bare_name(name: Name) -> Diagnostic {
    Diagnostic::error("S0003", format!("expected `(` or `:=` after `{name}`"), name.span)
        .help(format!("a call always has parentheses: `{name}()`"))
}

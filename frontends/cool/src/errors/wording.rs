//! The words for each error.

use hourglass_kit::{ClassRef, Habit, Name, Phrase as _};
use hourglass_source::{Diagnostic, Span};

use super::{Error, HABITS};
use crate::ast::{Node, Operator, Phrase};
use crate::attributes::Analysis;
use crate::basic;
use crate::classes::Type;
use crate::token::{LONGEST_STRING, StringFault, Token};

pub fn bad_string(fault: StringFault, span: Span) -> Diagnostic {
    let error = |message: &str| Diagnostic::error("C0001", message, span);
    match fault {
        StringFault::EndOfLine => error("this string is not closed on its line")
            .help("write `\\n` for a line break, or end the line with `\\`"),
        StringFault::EndOfFile => error("this string is never closed"),
        StringFault::Null | StringFault::EscapedNull => error("a string cannot hold the null character"),
        StringFault::TooLong => {
            error(&format!("this string is too long: a literal has at most {LONGEST_STRING} characters"))
        }
    }
}

pub fn bad_comment(token: Token, span: Span) -> Diagnostic {
    let opening = Span { start: span.start, end: span.start + 2 };
    match token {
        Token::UnclosedComment => Diagnostic::error("C0002", "this comment is never closed", opening)
            .help("comments nest, so each `(*` needs its own `*)`"),
        _ => Diagnostic::error("C0002", "this `*)` closes no comment", span),
    }
}

pub fn chained_comparison(operator: Name) -> Diagnostic {
    Diagnostic::error("C0003", format!("`{operator}` cannot follow another comparison"), operator.span)
        .help("add parentheses")
}

pub fn discarded_comparison(operator: Span) -> Diagnostic {
    Diagnostic::warning("C0301", "`=` compares, and nothing uses the result", operator).help("to assign, write `<-`")
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// An error about a name, with the advice for it if it is another language's.
fn habitual(error: Diagnostic, name: &str) -> Diagnostic {
    Habit::help_for(HABITS, name).into_iter().fold(error, Diagnostic::help)
}

fn class_span(analysis: &Analysis, class: ClassRef) -> Span {
    analysis.classes[class].node.map_or(Span::NONE, |node| node.name().span)
}

impl<'a> Error<'a> {
    pub(super) fn diagnostic(self, analysis: &Analysis<'a>) -> Diagnostic {
        let classes = &analysis.classes;
        let type_of = |node| classes.describe(analysis.ty(node));
        match self {
            Error::RedefinedClass { name } => match classes.named(name.text).map(|first| class_span(analysis, first)) {
                Some(first) if !first.is_none() => {
                    Diagnostic::error("C0101", format!("class `{name}` is defined twice"), name.span)
                        .label(first, "first defined here")
                }
                _ => Diagnostic::error("C0101", format!("`{name}` is built in, and cannot be redefined"), name.span),
            },
            Error::BadParent { parent } => {
                Diagnostic::error("C0102", format!("no class can inherit from `{}`", parent.phrase.word()), parent.span)
            }
            Error::Cycle { classes: cycle } => {
                const NAMED: usize = 40;
                let name = |class: ClassRef| classes[class].name;
                let mut chain: Vec<_> = cycle.iter().take(NAMED).map(|&class| name(class)).collect();
                chain.extend((cycle.len() > NAMED).then_some("…").into_iter().chain([name(cycle[0])]));
                let error = Diagnostic::error(
                    "C0103",
                    format!("inheritance forms a cycle: {}", chain.join(" inherits ")),
                    class_span(analysis, cycle[0]),
                );
                let links = cycle.iter().zip(cycle.iter().cycle().skip(1)).take(NAMED);
                links.fold(error, |error, (&class, &parent)| {
                    error.label(class_span(analysis, class), format!("inherits `{}`", name(parent)))
                })
            }
            Error::NoMain { program } => Diagnostic::error(
                "C0104",
                "the program has no class `Main`",
                Span { end: program.span.start, ..program.span },
            )
            .help("add `class Main { main() : Object { … }; };`"),
            Error::BadMain { method: Some(method), .. } => {
                Diagnostic::error("C0104", "`main` cannot take parameters", method.name().span)
            }
            Error::BadMain { class, .. } => {
                Diagnostic::error("C0104", "class `Main` does not itself define `main()`", class.name().span)
            }
            Error::DeclaredTwice { again, first } => {
                Diagnostic::error("C0105", format!("`{again}` is declared twice"), again.span)
                    .here("declared again here")
                    .label(first.span, "first declared here")
            }
            Error::RedefinedAttribute { again, inherited } => {
                let owner = classes[analysis.current_class(inherited)].name;
                Diagnostic::error(
                    "C0106",
                    format!("attribute `{again}` is inherited from `{owner}`, and cannot be redefined"),
                    again.span,
                )
                .label(inherited.name().span, "the inherited attribute")
            }
            Error::OverrideArity { method, original } => {
                let name = method.name();
                let own = plural(method.phrase.members().len(), "parameter");
                Diagnostic::error(
                    "C0107",
                    format!("`{name}` takes {own}, but the method that it overrides takes {}", original.arity()),
                    name.span,
                )
                .label(original.span(|method| Some(method.name()?.span)), "the original")
            }
            Error::OverrideType { declared, wanted, original } => {
                let message = format!(
                    "an override must keep its types: this is `{}`, but the original has `{}`",
                    type_of(declared),
                    classes.describe(wanted)
                );
                Diagnostic::error("C0107", message, declared.span).label(original, "the original")
            }
            Error::SelfChanged { name } => {
                Diagnostic::error("C0108", "`self` cannot be declared or assigned", name.span)
            }
            Error::SelfTypeMisplaced { type_name } => {
                Diagnostic::error("C0109", "`SELF_TYPE` cannot be used here", type_name.span)
                    .help("it may be the type of an attribute, a `let` variable or a method's result, or follow `new`")
            }
            Error::UndeclaredClass { type_name } => {
                let name = type_name.phrase.word();
                let error = Diagnostic::error("C0201", format!("there is no class `{name}`"), type_name.span);
                habitual(error.suggest(name, classes.names().chain(["SELF_TYPE"])), name)
            }
            Error::UndeclaredObject { identifier } => {
                let name = identifier.phrase.word();
                let error = Diagnostic::error("C0202", format!("`{name}` is not declared"), identifier.span);
                match analysis.methods(analysis.current_class(identifier)).get(name) {
                    Some(_) => error.help(format!("to call the method, write `{name}(…)`")),
                    None => {
                        habitual(error.suggest(name, analysis.environment(identifier).names().chain(["self"])), name)
                    }
                }
            }
            Error::NoSuchMethod { dispatch, class, name } => {
                let error = Diagnostic::error(
                    "C0203",
                    format!("class `{}` has no method `{name}`", classes[class].name),
                    name.span,
                )
                .label(class_span(analysis, class), "the class")
                .suggest(name.text, analysis.methods(class).names());
                match dispatch.phrase {
                    Phrase::Dispatch { receiver: None, .. }
                        if error.help.is_none() && analysis.methods(basic::IO).get(name.text).is_some() =>
                    {
                        error.help(format!("inherit from `IO`, or write `(new IO).{name}(…)`"))
                    }
                    _ => habitual(error, name.text),
                }
            }
            Error::WrongCount { name, method, given } => Diagnostic::error(
                "C0204",
                format!("`{name}` takes {}, but is given {given}", plural(method.arity(), "argument")),
                name.span,
            )
            .label(method.span(|method| Some(method.name()?.span)), "declared here"),
            Error::WrongType { node } => wrong_type(analysis, node),
            Error::Incomparable { left, right } => {
                let message = format!("`{}` cannot be compared with `{}`", type_of(left), type_of(right));
                Diagnostic::error("C0206", message, right.span)
                    .here(format!("this is `{}`", type_of(right)))
                    .label(left.span, format!("this is `{}`", type_of(left)))
                    .help("`Int`, `Bool` and `String` compare only with their own type")
            }
            Error::DuplicateBranch { again, first } => {
                Diagnostic::error("C0207", format!("this `case` has two branches for `{again}`"), again.span)
                    .label(first.span, "the first")
            }
            Error::LiteralTooLarge { literal } => {
                Diagnostic::error("C0208", "this number is larger than 2147483647, the largest `Int`", literal.span)
            }
        }
    }
}

fn wrong_type<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Diagnostic {
    let expected = analysis.expected_type(node);
    let [wanted, found] = [expected, analysis.ty(node)].map(|ty| analysis.classes.describe(ty));
    let parent = analysis.tree.parent(node).unwrap_or(node);
    let declared = |declaration: Node| declaration.phrase.declared().map_or(Span::NONE, |ty| ty.span);
    let (role, reason) = match parent.phrase {
        Phrase::Assign { target, .. } => (
            format!("the value assigned to `{}`", target.phrase.word()),
            analysis.declaration(target).map_or(Span::NONE, declared),
        ),
        Phrase::Dispatch { class, method, .. } => match (analysis.argument_position(node), analysis.method(parent)) {
            (Some(position), Some(callee)) => {
                (format!("this argument of `{method}`"), callee.span(|callee| Some(callee.members()[position].span)))
            }
            _ => ("the receiver".into(), class.map_or(Span::NONE, |class| class.span)),
        },
        Phrase::Binding { name, .. } | Phrase::Attribute { name, .. } => {
            (format!("the initial value of `{name}`"), declared(parent))
        }
        Phrase::Method { name, .. } => (format!("the body of `{name}`"), declared(parent)),
        Phrase::Binary { operator, .. } => (format!("an operand of `{}`", operator.symbol()), Span::NONE),
        Phrase::Negate(_) => ("the operand of `~`".into(), Span::NONE),
        Phrase::Not(_) => ("the operand of `not`".into(), Span::NONE),
        _ => ("a condition".to_owned(), Span::NONE),
    };
    // A block or a `let` has the type of its last expression, so that is the place to look.
    let mut culprit = node;
    while let Phrase::Block(&[.., last]) | Phrase::Let { body: last, .. } = culprit.phrase {
        culprit = last;
    }
    let relation = if expected.class().is_some_and(basic::is_value) { "be" } else { "conform to" };
    let error =
        Diagnostic::error("C0205", format!("{role} must {relation} `{wanted}`, but it is `{found}`"), culprit.span)
            .here(format!("this is `{found}`"))
            .label(reason, format!("`{wanted}` is asked for here"));
    let operator = if let Phrase::Binary { operator, .. } = parent.phrase { Some(operator) } else { None };
    match (expected, culprit.phrase) {
        _ if operator == Some(Operator::Plus) && analysis.ty(node) == Type::STRING => {
            error.help("join strings with `a.concat(b)`")
        }
        (Type::BOOL, Phrase::Assign { .. }) => {
            error.help("`<-` assigns; to compare with a negative number, write `x < ~1`")
        }
        (Type::BOOL, _) if analysis.ty(node) == Type::INT => {
            error.help("a number is not a truth value; write `not n = 0`")
        }
        (_, Phrase::Binary { operator: Operator::Equal, .. }) => error.help("`=` compares; to assign, write `<-`"),
        (Type::SelfOf(_), Phrase::New(_)) => {
            error.help("`self` may belong to a subclass; did you mean `new SELF_TYPE`?")
        }
        (_, Phrase::While { .. }) => error.help("a loop's type is always `Object`"),
        _ => error,
    }
}

//! The rules of types, calls and access.

use hourglass_source::Diagnostic;

use super::{not_joos, signature, signature_of};
use crate::ast::{Node, Nodes, Phrase};
use crate::attributes::{Analysis, Meaning};
use crate::operators::Infix;
use crate::types::Type;

pub fn check<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    operands(analysis, node).or_else(|| use_of_member(analysis, node)).or_else(|| assignability(analysis, node))
}

fn assignability<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    if node.phrase.is_statement() {
        return None;
    }
    let wanted = Some(analysis.expected_type(node)).filter(|&wanted| wanted != Type::Unknown)?;
    let found = Some(analysis.ty(node)).filter(|&found| !analysis.is_assignable(wanted, found))?;
    let [wanted_name, found_name] = [wanted, found].map(|ty| match ty {
        Type::Class(class) if wanted.to_string() == found.to_string() => analysis.packages.name_of(class).to_owned(),
        _ => ty.to_string(),
    });
    let error =
        Diagnostic::error("J0301", format!("`{wanted_name}` is needed here, but this is `{found_name}`"), node.span);
    Some(if analysis.is_castable(wanted, found) {
        error.help(format!("a cast would do it: `({wanted_name}) …`"))
    } else {
        error
    })
}

/// The rules that are more than assignability.
fn operands<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let misfit = |message: String| Diagnostic::error("J0301", message, node.name().span.or(node.span));
    let known = |node| Some(analysis.ty(node)).filter(|&ty| ty != Type::Unknown);
    Some(match node.phrase {
        Phrase::Binary { left, operator, right } => {
            let (left, right) = (known(left)?, known(right)?);
            match operator.kind {
                Infix::Plus if [left, right].contains(&Type::Void) || analysis.ty(node) == Type::Unknown => {
                    misfit(format!("`+` takes two numbers, or a `String` and a value, but not `{left}` and `{right}`"))
                }
                Infix::Equal | Infix::NotEqual if !analysis.is_castable(left, right) => {
                    misfit(format!("`{left}` and `{right}` cannot be compared"))
                }
                Infix::And | Infix::Or if left.is_numeric() && right.is_numeric() => {
                    not_joos("bitwise operations", operator.mark.span)
                }
                _ => return None,
            }
        }
        Phrase::Cast { operand, .. } if !analysis.is_castable(known(node)?, known(operand)?) => {
            misfit(format!("`{}` cannot be cast to `{}`", analysis.ty(operand), analysis.ty(node)))
        }
        Phrase::InstanceOf { operand, ty } => match (known(operand)?, known(ty)?) {
            (found, wanted) if !found.is_reference() || !wanted.is_reference() => {
                misfit("`instanceof` is for objects and arrays".into())
            }
            (found, wanted) if !analysis.is_castable(found, wanted) => {
                misfit(format!("no `{found}` is ever a `{wanted}`"))
            }
            _ => return None,
        },
        Phrase::Index { array, .. } if !matches!(known(array)?, Type::Array(_)) => {
            misfit(format!("only an array can be indexed, and this is `{}`", analysis.ty(array)))
        }
        Phrase::Assign { target, .. } if matches!(analysis.meaning(target), Meaning::Length) => {
            misfit("an array's length cannot be changed".into())
        }
        Phrase::Return(value) => match (value, known(analysis.member(node)?)?) {
            (Some(_), Type::Void) => misfit("a constructor or a `void` method returns no value".into()),
            (None, wanted) if wanted != Type::Void => misfit(format!("this `return` needs a value of type `{wanted}`")),
            _ => return None,
        },
        Phrase::This if analysis.is_in_static(node) => {
            Diagnostic::error("J0303", "there is no `this` in a static member", node.span)
        }
        Phrase::New { .. } => match known(node)? {
            Type::Class(class) if !class.is_abstract() => return None,
            ty => {
                Diagnostic::error("J0302", format!("`{ty}` is not a class that can have objects of its own"), node.span)
            }
        },
        _ => return None,
    })
}

/// Whether a field, a method or a constructor exists, is used as static or not as it is declared, and is accessible.
fn use_of_member<'a>(analysis: &Analysis<'a>, node: Node<'a>) -> Option<Diagnostic> {
    let field = || if let Meaning::Field(field) = analysis.meaning(node) { Some(field) } else { None };
    let (member, qualifier) = match node.phrase {
        Phrase::Identifier(_) => (field()?, None),
        Phrase::Select { object, .. } => (field()?, Some(object)),
        Phrase::Call { arguments, .. } | Phrase::New { arguments, .. } if analysis.callee(node).is_none() => {
            return no_callee(analysis, node, arguments);
        }
        Phrase::Call { receiver, .. } => (analysis.callee(node)?, receiver),
        Phrase::New { .. } => (analysis.callee(node)?, Some(node)),
        _ => return None,
    };
    let name = member.name();
    let owner = analysis.class(member).name();
    let place = node.name().span.or(node.span);
    let by_type = qualifier.is_some_and(|qualifier| matches!(analysis.meaning(qualifier), Meaning::Type(_)));
    let through = qualifier.map_or(Some(analysis.class(node)), |qualifier| analysis.ty(qualifier).class());
    let error = match member.phrase.is("static") {
        true if !by_type => {
            not_joos("use of a static member without its class", place).help(format!("write `{owner}.{name}`"))
        }
        false if by_type || qualifier.is_none() && analysis.is_in_static(node) => {
            Diagnostic::error("J0303", format!("`{name}` is not static, so it needs an object"), place)
        }
        _ if matches!(node.phrase, Phrase::New { .. }) && !analysis.is_accessible(node, member, through) => {
            Diagnostic::error("J0304", "this constructor is protected, so `new` can use it only in its package", place)
        }
        _ if !analysis.is_accessible(node, member, through) => {
            Diagnostic::error("J0304", format!("`{name}` is protected in `{owner}`"), place)
                .help("outside its package, only a subclass may use it, and only on objects of that subclass")
        }
        _ => return None,
    };
    Some(error.label(name.span, "declared here"))
}

fn no_callee<'a>(analysis: &Analysis<'a>, call: Node<'a>, arguments: Nodes<'a>) -> Option<Diagnostic> {
    let missing = |message: String| Diagnostic::error("J0302", message, call.name().span.or(call.span));
    let Some(class) = analysis.searched_class(call) else {
        let Phrase::Call { receiver: Some(receiver), .. } = call.phrase else { return None };
        return match (analysis.meaning(receiver), analysis.ty(receiver)) {
            (Meaning::Package(package), _) => Some(missing(format!("`{package}` is a package, so it has no methods"))),
            (_, Type::Unknown) => None,
            (_, ty) => Some(missing(format!("`{ty}` has no methods"))),
        };
    };
    let candidates = analysis.candidates(call);
    let lists = candidates.iter().map(|candidate| candidate.phrase.formals()).chain([arguments]);
    if lists.flatten().any(|node| analysis.ty(node) == Type::Unknown) {
        return None;
    }
    let (what, name) =
        if let Phrase::New { .. } = call.phrase { ("constructor", class.name()) } else { ("method", call.name()) };
    let error =
        missing(format!("`{}` has no {what} `{}`", class.name(), signature(name.text, analysis.types_of(arguments))));
    let would_convert = |candidate: &&Node<'a>| {
        let mut pairs = analysis.types_of(candidate.phrase.formals()).zip(analysis.types_of(arguments));
        candidate.phrase.formals().len() == arguments.len()
            && pairs.all(|(wanted, found)| analysis.is_assignable(wanted, found))
    };
    Some(match (candidates.iter().find(would_convert), candidates.first()) {
        (Some(near), _) => error
            .help(format!("Joos does not convert arguments; cast them to match `{}`", signature_of(analysis, near))),
        (_, Some(other)) => error.label(other.name().span, format!("there is `{}`", signature_of(analysis, other))),
        _ => error.suggest(name.text, analysis.methods(class).names().take(1000)),
    })
}
